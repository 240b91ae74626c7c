import type { GateCheck } from '../runs/gate-record.js';
import type { ValidationRecord } from '../runs/record.js';
import type { GateSettings } from '../runs/settings.js';
import { counted, fixed, grouped, percent, probability } from '../support/format.js';
import {
  deflatedSharpe,
  estimateSharpe,
  type Metrics,
  probabilisticSharpe,
  regressExposure,
  type SharpeEstimate,
  sharpeVariance,
} from '../walk-forward/index.js';
import { hurdleOf, varianceOfLuck } from './hurdle.js';
import { withoutExposure } from './statistics.js';

/** The returns of what could be held without skill: buy-and-hold, then any others. */
export type Benchmarks = readonly [Float64Array, ...Float64Array[]];

/** One trial's per-period Sharpe ratio, as it is and with its exposure to the benchmarks taken out. */
export interface TrialScore {
  deflatedSharpe: number;
  deflatedAlpha: number;
}

export interface Evidence {
  /** Out of sample and after costs. */
  returns: Float64Array;
  benchmarks: Benchmarks;
  periodsPerYear: number;
  /** This search's trials, in order. Null for one whose returns are not known. */
  scores: readonly (TrialScore | null)[];
  earlierTrials: number;
  /** Of the per-period Sharpe ratio across this search's trials. Only the textbook figure uses it. */
  trialVariance: number | null;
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

type DeflatedCheck = keyof TrialScore;

/** A Sharpe ratio, and in standard errors the hurdle that it must clear. */
interface Claim {
  estimate: SharpeEstimate;
  hurdle: number;
}

/** More than this many times the data is no remedy that anybody could act on. */
const MOST_DATA_WORTH_NAMING = 100;

function estimateFor(
  name: DeflatedCheck,
  returns: Float64Array,
  benchmarks: Benchmarks,
): SharpeEstimate | null {
  const estimate = estimateSharpe(returns);
  if (name === 'deflatedSharpe' || !estimate) return estimate;
  // A pruned trial has the first folds only.
  const shared = benchmarks.map((benchmark) => benchmark.subarray(0, returns.length));
  return estimateSharpe(withoutExposure(returns, shared));
}

/** As in the search, a trial that never traded stands at 0. */
export function scoreTrial(returns: Float64Array, benchmarks: Benchmarks): TrialScore {
  return {
    deflatedSharpe: estimateFor('deflatedSharpe', returns, benchmarks)?.sharpe ?? 0,
    deflatedAlpha: estimateFor('deflatedAlpha', returns, benchmarks)?.sharpe ?? 0,
  };
}

function claimFor(name: DeflatedCheck, evidence: Evidence): Claim | null {
  const { returns, benchmarks, scores, earlierTrials } = evidence;
  const estimate = estimateFor(name, returns, benchmarks);
  const effort = { sharpes: scores.map((score) => score?.[name] ?? null), earlierTrials };
  return estimate && { estimate, hurdle: hurdleOf(effort, returns.length) };
}

/** The hurdle as a per-period Sharpe ratio. */
function luckOf({ estimate, hurdle }: Claim): number {
  return hurdle * Math.sqrt(varianceOfLuck(estimate.periods));
}

function deflate(claim: Claim): number {
  return probabilisticSharpe({ ...claim.estimate, benchmark: luckOf(claim) });
}

/** The lower of the two deflated Sharpe ratios, and 0 if either is undefined. */
export function lowerDeflated(evidence: Evidence): number {
  const claims = [claimFor('deflatedSharpe', evidence), claimFor('deflatedAlpha', evidence)];
  return Math.min(...claims.map((claim) => (claim ? deflate(claim) : 0)));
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
function remedyFor(claim: Claim, periodsPerYear: number, confidence: number): string {
  const { estimate, hurdle } = claim;
  const passesWith = (change: Partial<SharpeEstimate>): boolean =>
    deflate({ estimate: { ...estimate, ...change }, hurdle }) >= confidence;
  const sharpe = leastThatHolds(
    estimate.sharpe,
    Math.max(estimate.sharpe, 0) + 10 / Math.sqrt(estimate.periods),
    (sharpe) => passesWith({ sharpe }),
  );
  const scale = leastThatHolds(1, MOST_DATA_WORTH_NAMING, (scale) =>
    passesWith({ periods: Math.ceil(estimate.periods * scale) }),
  );
  const better =
    sharpe === null
      ? 'It would take a much higher Sharpe ratio'
      : `It would take a Sharpe ratio of ${fixed(sharpe * Math.sqrt(periodsPerYear))}`;
  if (scale === null) return `${better}; more bars like these would not help.`;
  const more = Math.max(1, Math.ceil(estimate.periods * (scale - 1)));
  return `${better}, or about ${grouped(more)} more out-of-sample bars like these.`;
}

function wordsFor(
  name: DeflatedCheck,
  benchmarks: Benchmarks,
): Record<'title' | 'subject' | 'undefinedBecause', string> {
  if (name === 'deflatedSharpe') {
    return {
      title: 'Deflated Sharpe ratio',
      subject: 'The out-of-sample Sharpe ratio',
      undefinedBecause: 'the returns never vary, as when a strategy does not trade',
    };
  }
  const several = benchmarks.length > 1;
  const passive = several ? 'buy-and-hold and to its own sizing always long' : 'buy-and-hold';
  return {
    title: `Deflated Sharpe ratio beyond ${several ? 'the benchmarks' : 'buy-and-hold'}`,
    subject: `With the exposure to ${passive} taken out, the Sharpe ratio`,
    undefinedBecause: `nothing is left once the exposure to ${passive} is taken out`,
  };
}

function deflatedCheck(
  name: DeflatedCheck,
  claim: Claim | null,
  { benchmarks, periodsPerYear, scores, earlierTrials }: Evidence,
  threshold: number,
): GateCheck {
  const { title, subject, undefinedBecause } = wordsFor(name, benchmarks);
  const check = { name, title, comparison: 'atLeast', threshold } as const;
  if (!claim) {
    const explanation = `${title} is undefined and must reach ${threshold}: ${undefinedBecause}. It would take trades that beat their costs.`;
    return { ...check, figure: null, passed: false, explanation };
  }
  const figure = deflate(claim);
  const passed = figure >= threshold;
  const annual = (sharpe: number): string => fixed(sharpe * Math.sqrt(periodsPerYear));
  const explanation = [
    `${title} is ${probability(figure)}, ${passed ? 'at least' : 'below'} the ${threshold} required.`,
    `${subject} is ${annual(claim.estimate.sharpe)}, where luck would give ${annual(luckOf(claim))} to the best of ${counted(scores.length + earlierTrials, 'trial')}.`,
    ...(passed ? [] : [remedyFor(claim, periodsPerYear, threshold)]),
  ].join(' ');
  return { ...check, figure, passed, explanation };
}

/** The two checks against luck, on development data. */
export function judgeWalkForward(evidence: Evidence, { confidence }: GateSettings): Judgement {
  const { returns, benchmarks, periodsPerYear, scores, earlierTrials, trialVariance } = evidence;
  const claim = claimFor('deflatedSharpe', evidence);
  const alphaClaim = claimFor('deflatedAlpha', evidence);
  const sharpeCheck = deflatedCheck('deflatedSharpe', claim, evidence, confidence);
  const alphaCheck = deflatedCheck('deflatedAlpha', alphaClaim, evidence, confidence);
  const trials = scores.length + earlierTrials;
  const annual = Math.sqrt(periodsPerYear);
  return {
    deflatedSharpe: sharpeCheck.figure,
    deflatedAlpha: alphaCheck.figure,
    textbookDeflatedSharpe:
      claim &&
      deflatedSharpe({
        ...claim.estimate,
        trials,
        trialVariance: trialVariance ?? sharpeVariance(claim.estimate),
      }),
    trials,
    earlierTrials,
    luckSharpe: claim && luckOf(claim) * annual,
    sharpeError: claim && Math.sqrt(sharpeVariance(claim.estimate)) * annual,
    beta: claim && regressExposure(returns, benchmarks[0]).beta,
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
