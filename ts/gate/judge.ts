import type { GateCheck } from '../runs/gate-record.js';
import type { ValidationRecord } from '../runs/record.js';
import type { GateSettings } from '../runs/settings.js';
import { counted, fixed, grouped, percent, probability } from '../support/format.js';
import {
  deflatedSharpe,
  estimateSharpe,
  luckHurdle,
  type Metrics,
  regressExposure,
  sharpeVariance,
} from '../walk-forward/index.js';

type Estimate = NonNullable<ReturnType<typeof estimateSharpe>>;

/** How hard the winner was looked for. */
export interface Effort {
  trials: number;
  /** Of the per-period Sharpe ratio across those trials. */
  trialVariance: number | null;
  earlierTrials: number;
}

export interface Evidence {
  /** Out of sample and after costs. */
  returns: Float64Array;
  buyAndHold: Float64Array;
  periodsPerYear: number;
  effort: Effort;
}

export type Judgement = Pick<
  ValidationRecord,
  | 'deflatedSharpe'
  | 'deflatedAlpha'
  | 'textbookDeflatedSharpe'
  | 'trials'
  | 'earlierTrials'
  | 'luckSharpe'
  | 'sharpeError'
  | 'beta'
  | 'checks'
>;

/** More than this many times the data is no remedy that anybody could act on. */
const MOST_DATA_WORTH_NAMING = 100;

/**
 * Trials that churn away fees spread the Sharpe ratios far wider than luck does, and would sink a
 * real edge, so their variance is capped at the estimator's own. Earlier trials are charged the cap.
 */
function luckOf(estimate: Estimate, effort: Effort): { trials: number; trialVariance: number } {
  const cap = sharpeVariance(estimate);
  const trials = effort.trials + effort.earlierTrials;
  const own = Math.min(effort.trialVariance ?? cap, cap);
  return { trials, trialVariance: (own * effort.trials + cap * effort.earlierTrials) / trials };
}

function deflate(estimate: Estimate, effort: Effort): number {
  return deflatedSharpe({ ...estimate, ...luckOf(estimate, effort) });
}

/** The least value up to `high` at which a rising condition holds. */
function leastThatHolds(low: number, high: number, holds: (at: number) => boolean): number | null {
  if (!holds(high)) return null;
  let [fails, passes] = [low, high];
  for (let halving = 0; halving < 40; halving++) {
    const middle = (fails + passes) / 2;
    if (holds(middle)) passes = middle;
    else fails = middle;
  }
  return passes;
}

/** What would turn the failure into a pass, each found by asking the gate itself. */
function remedyFor(estimate: Estimate, evidence: Evidence, confidence: number): string {
  const { effort, periodsPerYear } = evidence;
  const sharpe = leastThatHolds(
    estimate.sharpe,
    Math.max(estimate.sharpe, 0) + 10 / Math.sqrt(estimate.periods),
    (sharpe) => deflate({ ...estimate, sharpe }, effort) >= confidence,
  );
  const scale = leastThatHolds(1, MOST_DATA_WORTH_NAMING, (scale) => {
    const longer = { ...estimate, periods: Math.ceil(estimate.periods * scale) };
    const spread = effort.trialVariance === null ? null : effort.trialVariance / scale;
    return deflate(longer, { ...effort, trialVariance: spread }) >= confidence;
  });
  const better =
    sharpe === null
      ? 'It would take a much higher Sharpe ratio'
      : `It would take a Sharpe ratio of ${fixed(sharpe * Math.sqrt(periodsPerYear))}`;
  if (scale === null) return `${better}; more bars like these would not help.`;
  const more = Math.max(1, Math.ceil(estimate.periods * (scale - 1)));
  return `${better}, or about ${grouped(more)} more out-of-sample bars like these.`;
}

const DEFLATED_CHECKS = {
  deflatedSharpe: {
    title: 'Deflated Sharpe ratio',
    subject: 'The out-of-sample Sharpe ratio',
    undefinedBecause: 'the returns never vary, as when a strategy does not trade',
  },
  deflatedAlpha: {
    title: 'Deflated Sharpe ratio beyond buy-and-hold',
    subject: 'With the exposure to buy-and-hold taken out, the Sharpe ratio',
    undefinedBecause: 'nothing is left once the exposure to buy-and-hold is taken out',
  },
} as const;

function deflatedCheck(
  name: keyof typeof DEFLATED_CHECKS,
  estimate: Estimate | null,
  evidence: Evidence,
  threshold: number,
): GateCheck {
  const { title, subject, undefinedBecause } = DEFLATED_CHECKS[name];
  const check = { name, title, comparison: 'atLeast', threshold } as const;
  if (!estimate) {
    const explanation = `${title} is undefined and must reach ${threshold}: ${undefinedBecause}. It would take trades that beat their costs.`;
    return { ...check, figure: null, passed: false, explanation };
  }
  const luck = luckOf(estimate, evidence.effort);
  const figure = deflate(estimate, evidence.effort);
  const passed = figure >= threshold;
  const annual = (sharpe: number): string => fixed(sharpe * Math.sqrt(evidence.periodsPerYear));
  const explanation = [
    `${title} is ${probability(figure)}, ${passed ? 'at least' : 'below'} the ${threshold} required.`,
    `${subject} is ${annual(estimate.sharpe)}, where luck would give ${annual(luckHurdle(luck))} to the best of ${counted(luck.trials, 'trial')}.`,
    ...(passed ? [] : [remedyFor(estimate, evidence, threshold)]),
  ].join(' ');
  return { ...check, figure, passed, explanation };
}

/** The two checks on development data. */
export function judgeWalkForward(evidence: Evidence, { confidence }: GateSettings): Judgement {
  const { returns, buyAndHold, periodsPerYear, effort } = evidence;
  const estimate = estimateSharpe(returns);
  const exposure = estimate && regressExposure(returns, buyAndHold);
  const residual = exposure && estimateSharpe(exposure.residuals);
  const sharpeCheck = deflatedCheck('deflatedSharpe', estimate, evidence, confidence);
  const alphaCheck = deflatedCheck('deflatedAlpha', residual, evidence, confidence);
  const trials = effort.trials + effort.earlierTrials;
  const annual = Math.sqrt(periodsPerYear);
  return {
    deflatedSharpe: sharpeCheck.figure,
    deflatedAlpha: alphaCheck.figure,
    textbookDeflatedSharpe:
      estimate &&
      deflatedSharpe({
        ...estimate,
        trials,
        trialVariance: effort.trialVariance ?? sharpeVariance(estimate),
      }),
    trials,
    earlierTrials: effort.earlierTrials,
    luckSharpe: estimate && luckHurdle(luckOf(estimate, effort)) * annual,
    sharpeError: estimate && Math.sqrt(sharpeVariance(estimate)) * annual,
    beta: exposure?.beta ?? null,
    checks: [sharpeCheck, alphaCheck],
  };
}

/** The two checks on the holdout. */
export function judgeHoldout(
  { totalReturn, maxDrawdown }: Pick<Metrics, 'totalReturn' | 'maxDrawdown'>,
  breakEvenFee: number | null,
  gate: GateSettings,
): GateCheck[] {
  const earned = totalReturn !== null && totalReturn > 0;
  const contained = maxDrawdown !== null && maxDrawdown <= gate.maxDrawdown;
  const cheaper =
    breakEvenFee === null
      ? 'No lower fee would change that.'
      : `It would take a fee below ${breakEvenFee.toPrecision(2)}.`;
  const limit = percent(gate.maxDrawdown);
  return [
    {
      name: 'holdoutReturn',
      title: 'Return on the holdout',
      figure: totalReturn,
      comparison: 'above',
      threshold: 0,
      passed: earned,
      explanation: `The holdout returned ${percent(totalReturn, 2)} after costs, ${earned ? 'above 0.' : `and must be above 0. ${cheaper}`}`,
    },
    {
      name: 'holdoutDrawdown',
      title: 'Drawdown on the holdout',
      figure: maxDrawdown,
      comparison: 'atMost',
      threshold: gate.maxDrawdown,
      passed: contained,
      explanation: `The holdout's deepest drawdown was ${percent(maxDrawdown)}, ${contained ? `within the limit of ${limit}.` : `beyond the limit of ${limit} (gate.maxDrawdown). It would take smaller positions.`}`,
    },
  ];
}
