import { z } from 'zod';
import type { RunResult, StrategyParams } from '../backtest/index.js';
import type { Market } from '../data/index.js';
import { type Insight, type LearnerSettings, learnerSettings } from '../learners/learner.js';
import {
  type Account,
  accountOf,
  accountSchema,
  paramsSchema,
  type RunSettings,
} from '../runs/settings.js';
import type { Fold, IndexRange } from '../walk-forward/index.js';

const range = z.strictObject({ start: z.int().min(0), end: z.int().min(1) });

/** Options that the core checks in full when it reads them. */
const options = z.record(z.string(), z.json());

/** A job is plain data. It can name a built-in learner, but never a path or code. */
export const jobSchema = z.strictObject({
  learner: z.strictObject({
    strategy: z.string().regex(/^[a-z-]+$/),
    env: options,
    ppo: options,
    timesteps: z.int().min(1),
    sizing: options.optional(),
    features: z.array(z.json()).optional(),
  }),
  params: paramsSchema,
  account: accountSchema,
  train: range,
  test: range,
  seed: z.int().min(0),
  inSample: z.boolean().optional(),
  detailed: z.boolean().optional(),
}) as z.ZodType<Job>;

/** Fit one learner on one fold with one seed, and test it. Equal jobs give equal results. */
export interface Job {
  learner: LearnerSettings;
  params: StrategyParams;
  account: Account;
  train: IndexRange;
  test: IndexRange;
  seed: number;
  /** Also backtests the training range, which only the winner's validation has a use for. */
  inSample?: boolean;
  /** Also returns the `detail` of the test, which a search has no use for. */
  detailed?: boolean;
}

export function jobFor(
  settings: RunSettings,
  { params, fold, seed }: { params: StrategyParams; fold: Fold; seed: number },
): Job {
  const { train, test } = fold;
  const [learner, account] = [learnerSettings(settings), accountOf(settings)];
  return { learner, params, account, train, test, seed };
}

/** What a test found besides its returns. Each series has a point for each bar of the test range. */
export interface JobDetail {
  /** The weight held in each instrument: a row for each bar, a column for each of the market's symbols. */
  holdings: Float64Array;
  gross: Float64Array;
  turnover: Float64Array;
  instruments: RunResult['instruments'];
  warnings: string[];
  insight: Insight | null;
}

export interface JobResult {
  /** The account's return over each bar of the test range, after costs. */
  returns: Float64Array;
  /** The net position at each of those closes, as a weight of NAV. */
  weights: Float64Array;
  fills: number;
  /** Annualised, on the training range. Null unless the job asks for it. */
  inSampleSharpe: number | null;
  detail?: JobDetail;
}

/** Does one job. Rejects with the job's own `AxonError`, or with `ABORTED` once `signal` aborts. */
export type RunJob = (job: Job, market: Market, signal?: AbortSignal) => Promise<JobResult>;

/** Runs jobs somewhere. Callers may submit any number at once; the executor queues them. */
export interface Executor {
  /** Settles as a `RunJob` does. While `isNeeded` says no, later jobs may go first. */
  run(job: Job, market: Market, signal?: AbortSignal, isNeeded?: () => boolean): Promise<JobResult>;
  close(): Promise<void>;
}
