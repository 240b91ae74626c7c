import type { Caveat, GateCheck, WaivableCheck } from '../runs/gate-record.js';
import type { HoldoutRecord, RunRecord, ValidationRecord } from '../runs/record.js';
import { fixed, percent } from '../support/format.js';
import { waiverCaveats } from './waivers.js';

type Conclusion = Pick<RunRecord, 'verdict' | 'summary' | 'reasons' | 'checks' | 'caveats'>;

/** Why the profit is false, where each of these checks fails. */
const FALSE_PROFITS: Record<WaivableCheck, string> = {
  tradablePrices:
    'its orders fill at opens at which nobody could trade, as with Heikin-Ashi candles',
  columnLookAhead: 'it reads a column that knows the future',
  moduleLookAhead: 'the module knows the future',
  hitRate: 'it is right more often than any market allows',
  suspectPrints: 'its profit rests on suspect prices',
  bestBars: 'its profit rests on a few bars',
};

function whyRejected(
  failed: GateCheck,
  { sharpe, metrics, buyAndHold }: ValidationRecord,
  holdout: HoldoutRecord | null,
): string {
  const market = `buy-and-hold: ${fixed(buyAndHold.sharpe)}`;
  const figures = `Sharpe ratio of ${fixed(sharpe)} (${market})`;
  switch (failed.name) {
    case 'deflatedSharpe':
      if (sharpe === null)
        return `the best strategy found does not trade after costs (Sharpe ratio of ${market})`;
      return (metrics.totalReturn ?? 0) <= 0
        ? `out of sample and after costs it does not earn, with a ${figures}`
        : `its out-of-sample ${figures} could well be luck`;
    case 'deflatedAlpha':
      return `its out-of-sample ${figures} may come from holding the market, not from timing it`;
    case 'holdoutReturn':
      return `it passed the walk-forward test, but returned ${percent(failed.figure)} on the holdout (buy-and-hold: ${percent(holdout?.buyAndHold?.totalReturn ?? null)})`;
    case 'holdoutDrawdown':
      return `it passed the walk-forward test, but fell ${percent(failed.figure)} from its peak on the holdout, beyond the limit of ${percent(failed.threshold)}`;
    default:
      return FALSE_PROFITS[failed.name];
  }
}

function whyPassed(
  { sharpe, buyAndHold }: ValidationRecord,
  holdout: HoldoutRecord | null,
): string {
  const edge = `its out-of-sample Sharpe ratio of ${fixed(sharpe)} (buy-and-hold: ${fixed(buyAndHold.sharpe)}) is unlikely to be luck`;
  if (!holdout) return `${edge}; the holdout is yet to be tested`;
  return `${edge}, and it returned ${percent(holdout.metrics.totalReturn)} on the holdout (buy-and-hold: ${percent(holdout.buyAndHold?.totalReturn ?? null)})`;
}

function aside(caveats: readonly Caveat[]): string {
  if (caveats.length === 0) return '';
  const titles = caveats.map(({ title }) => title).join('; ');
  return ` ${caveats.length > 1 ? 'Caveats' : 'Caveat'}: ${titles}.`;
}

/** The verdict on the checks made so far, in plain words. */
export function conclude(validation: ValidationRecord, holdout: HoldoutRecord | null): Conclusion {
  const checks = [...validation.checks, ...(holdout?.checks ?? [])];
  const failures = checks.filter(({ passed }) => !passed);
  // That a profit is false says more than how large it is.
  const failed = failures.find(({ name }) => name in FALSE_PROFITS) ?? failures[0];
  const caveats = [...waiverCaveats(checks), ...(validation.audit?.caveats ?? [])];
  const sentence = failed
    ? `Rejected: ${whyRejected(failed, validation, holdout)}.`
    : `Passed: ${whyPassed(validation, holdout)}.`;
  return {
    verdict: failed ? 'rejected' : 'passed',
    summary: sentence + aside(caveats),
    reasons: (failed ? failures : checks).map(({ explanation }) => explanation),
    checks,
    caveats,
  };
}
