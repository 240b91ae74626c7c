import type { RunResult } from '../backtest/index.js';
import { builtInLearner } from '../learners/catalogue.js';
import type { Learner } from '../learners/learner.js';
import { tradeRange } from '../learners/trade-range.js';
import { padded, returnsOf } from '../runs/series.js';
import type { Job, JobResult, RunJob } from './job.js';

/** Does jobs with `learner`, each on one thread. */
export function jobRunner(learner: Learner): RunJob {
  return async (job, market, signal) => {
    const { params, account, train, test, seed, inSample, detailed } = job;
    const fitted = await learner.fit({ market, train, params, account, seed, threads: 1, signal });
    const trade = async (range: Job['test'], recordWeights = false): Promise<RunResult> =>
      tradeRange(await fitted.tradable(), { market, account, range, signal, recordWeights });
    const { equity, fills, weights, instruments, warnings } = await trade(test, detailed);
    const length = test.end - test.start;
    // The first point is the close before the test.
    const tested = (series: Float64Array, width = 1): Float64Array =>
      padded(series.subarray(width), length * width);
    const result: JobResult = {
      returns: padded(returnsOf(equity.nav), length),
      weights: tested(equity.weight),
      fills,
      inSampleSharpe: inSample ? (await trade(train)).sharpe : null,
    };
    if (!detailed || !weights) return result;
    const detail = {
      holdings: tested(weights, instruments.length),
      gross: tested(equity.gross),
      turnover: tested(equity.turnover),
      ...{ instruments, warnings, insight: (await fitted.explain?.(market, test)) ?? null },
    };
    return { ...result, detail };
  };
}

/** Does a job with the built-in learner that it names, as a worker does. */
export const runJob: RunJob = async (job, market, signal) =>
  jobRunner(builtInLearner(job.learner))(job, market, signal);
