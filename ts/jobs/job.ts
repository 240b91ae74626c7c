import { z } from 'zod';
import type { StrategyParams } from '../backtest/index.js';
import type { Bars } from '../data/index.js';
import { type LearnerSettings, learnerSettings } from '../learners/learner.js';
import { type Account, accountOf, paramsSchema, type RunSettings } from '../runs/settings.js';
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
  }),
  params: paramsSchema,
  account: z.strictObject({
    cash: z.number().optional(),
    costs: options.optional(),
    instrument: options.optional(),
  }),
  train: range,
  test: range,
  seed: z.int().min(0),
  inSample: z.boolean().optional(),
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
}

export function jobFor(
  settings: RunSettings,
  { params, fold, seed }: { params: StrategyParams; fold: Fold; seed: number },
): Job {
  const { train, test } = fold;
  const [learner, account] = [learnerSettings(settings), accountOf(settings)];
  return { learner, params, account, train, test, seed };
}

export interface JobResult {
  /** The account's return over each bar of the test range, after costs. */
  returns: Float64Array;
  /** The position at each of those closes, as a weight of NAV. */
  weights: Float64Array;
  fills: number;
  /** Annualised, on the training range. Null unless the job asks for it. */
  inSampleSharpe: number | null;
}

/** Does one job. Rejects with the job's own `AxonError`, or with `ABORTED` once `signal` aborts. */
export type RunJob = (job: Job, bars: Bars, signal?: AbortSignal) => Promise<JobResult>;

/** Runs jobs somewhere. Callers may submit any number at once; the executor queues them. */
export interface Executor {
  /** Settles as a `RunJob` does. While `isNeeded` says no, later jobs may go first. */
  run(job: Job, bars: Bars, signal?: AbortSignal, isNeeded?: () => boolean): Promise<JobResult>;
  close(): Promise<void>;
}
