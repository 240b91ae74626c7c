import type { GateCheck } from '../runs/gate-record.js';
import type { HoldoutRecord, RunRecord, ValidationRecord } from '../runs/record.js';
import { fixed, percent } from '../support/format.js';

type Conclusion = Pick<RunRecord, 'verdict' | 'summary' | 'reasons' | 'checks'>;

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

/** The verdict on the checks made so far, in plain words. */
export function conclude(validation: ValidationRecord, holdout: HoldoutRecord | null): Conclusion {
  const checks = [...validation.checks, ...(holdout?.checks ?? [])];
  const failures = checks.filter(({ passed }) => !passed);
  const [failed] = failures;
  return {
    verdict: failed ? 'rejected' : 'passed',
    summary: failed
      ? `Rejected: ${whyRejected(failed, validation, holdout)}.`
      : `Passed: ${whyPassed(validation, holdout)}.`,
    reasons: (failed ? failures : checks).map(({ explanation }) => explanation),
    checks,
  };
}
