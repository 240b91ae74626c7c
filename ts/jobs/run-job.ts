import type { RunResult } from '../backtest/index.js';
import { builtInLearner } from '../learners/catalogue.js';
import type { Learner } from '../learners/learner.js';
import { tradeRange } from '../learners/trade-range.js';
import { returnsOf } from '../runs/series.js';
import type { Job, RunJob } from './job.js';

/** An account that was liquidated has no points after that, and stays flat. */
function padded(values: Float64Array, length: number): Float64Array {
  const whole = new Float64Array(length);
  whole.set(values);
  return whole;
}

/** Does jobs with `learner`, each on one thread. */
export function jobRunner(learner: Learner): RunJob {
  return async ({ params, account, train, test, seed, inSample }, market, signal) => {
    const fitted = await learner.fit({ market, train, params, account, seed, threads: 1, signal });
    const trade = async (range: Job['test']): Promise<RunResult> =>
      tradeRange(await fitted.tradable(), { market, account, range, signal });
    const { equity, fills } = await trade(test);
    const length = test.end - test.start;
    return {
      returns: padded(returnsOf(equity.nav), length),
      weights: padded(equity.weight.subarray(1), length),
      fills,
      inSampleSharpe: inSample ? (await trade(train)).sharpe : null,
    };
  };
}

/** Does a job with the built-in learner that it names, as a worker does. */
export const runJob: RunJob = async (job, market, signal) =>
  jobRunner(builtInLearner(job.learner))(job, market, signal);
