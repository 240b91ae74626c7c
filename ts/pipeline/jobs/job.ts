import { z } from 'zod';
import type { Bars } from '../../data/index.js';

const range = z.strictObject({ start: z.int().min(0), end: z.int().min(1) });

/** Options that the core checks in full when it reads them. */
const options = z.record(z.string(), z.json());

const candidate = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('policy'),
    env: options,
    ppo: options,
    timesteps: z.int().min(1),
  }),
  z.strictObject({ kind: z.literal('rule'), name: z.string().regex(/^[a-z-]+$/), params: options }),
]);

/** A job is plain data. It can name a built-in rule, but never a path or code. */
export const jobSchema = z.strictObject({
  candidate,
  account: z.strictObject({
    cash: z.number().optional(),
    costs: options.optional(),
    instrument: options.optional(),
  }),
  train: range,
  test: range,
  seed: z.int().min(0),
  /** Also backtests the training range, which only the winner's validation has a use for. */
  inSample: z.boolean().optional(),
});

/** Train one candidate on one fold with one seed, and test it. Equal jobs give equal results. */
export type Job = z.infer<typeof jobSchema>;

export type PolicyCandidate = Extract<Job['candidate'], { kind: 'policy' }>;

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
