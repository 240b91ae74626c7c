import { luckHurdle } from '../walk-forward/index.js';

/** How hard the winner was looked for. */
export interface Effort {
  /** This search's per-period Sharpe ratios, in the order of its trials. Null where unknown. */
  sharpes: readonly (number | null)[];
  /** Those of other runs on the same data. */
  earlierTrials: number;
}

/** The variance of the per-period Sharpe ratio of so many returns without an edge. */
export function varianceOfLuck(periods: number): number {
  return 1 / Math.max(periods - 1, 1);
}

/**
 * The Sharpe ratio that luck gives the best trial, in standard errors.
 *
 * Trials that resemble each other spread less than luck does, and are charged less. Those that churn
 * away fees spread far wider and would sink a real edge, so none is charged more than luck's own
 * variance, which is what earlier trials pay. A flood of near copies shrinks the spread, so the hurdle
 * is the highest that it has been after any trial.
 */
export function hurdleOf({ sharpes, earlierTrials }: Effort, periods: number): number {
  let [highest, scored, mean, squares] = [0, 0, 0, 0];
  for (const [index, sharpe] of sharpes.entries()) {
    if (sharpe !== null) {
      const step = sharpe - mean;
      mean += step / ++scored;
      squares += step * (sharpe - mean);
    }
    const spread = scored < 2 ? 1 : Math.min(squares / (scored - 1) / varianceOfLuck(periods), 1);
    const trials = earlierTrials + index + 1;
    const trialVariance = (earlierTrials + spread * (index + 1)) / trials;
    highest = Math.max(highest, luckHurdle({ trials, trialVariance }));
  }
  return highest;
}
