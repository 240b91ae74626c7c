// Gathers from a run what the gate judges.
import { BacktestEngine } from '../backtest/index.js';
import type { Market } from '../data/index.js';
import { AxonError } from '../errors.js';
import { audit } from '../gate/audit.js';
import {
  type Benchmarks,
  type Evidence,
  type Judgement,
  judgeWalkForward,
  scoreTrial,
} from '../gate/judge.js';
import { resultsInOrder } from '../jobs/batch.js';
import type { Job, JobResult } from '../jobs/job.js';
import type { ValidationRecord } from '../runs/record.js';
import { namesIn } from '../runs/run-folder.js';
import { joined } from '../runs/series.js';
import type { Winner } from '../runs/winner.js';
import { contractIn } from './contracts.js';
import type { Run } from './run.js';

/** Parameters to be judged, and how hard they were looked for. */
export type Finalist = Pick<Winner, 'params' | 'trials' | 'trialVariance' | 'pbo' | 'runId'>;

/** The folds of the seed that the gate judges. */
export type TestedFolds = readonly { job: Job; result: JobResult }[];

/** Trials without returns go first, so that a longer search only adds to the end of a shorter one. */
async function scoresOf(
  { id, folder }: Run,
  { runId, trials }: Finalist,
  benchmarks: Benchmarks,
): Promise<Evidence['scores']> {
  // Another run's trials may have had other folds.
  const files = runId === id ? await namesIn(folder.path('series')) : [];
  const series = files
    .map((file) => /^(trial-(?:.+-)?(\d+))\.f64$/.exec(file))
    .filter((match) => match !== null)
    .sort((a, b) => Number(a[2]) - Number(b[2]));
  const scores: Evidence['scores'][number][] = Array(Math.max(trials - series.length, 0)).fill(
    null,
  );
  for (const [, name = ''] of series)
    scores.push(scoreTrial(await folder.readSeries(name), benchmarks));
  return scores;
}

function weightsOf(results: readonly JobResult[]): Float64Array {
  return joined(results.map(({ detail, weights }) => detail?.holdings ?? weights));
}

function joinedReturns(results: readonly JobResult[]): Float64Array {
  return joined(results.map(({ returns }) => returns));
}

/** Null if the strategy fails on `market`. */
async function resultsOn(
  run: Run,
  folds: TestedFolds,
  market: Market,
): Promise<JobResult[] | null> {
  const { executor, signal } = run;
  const jobs = folds.map(({ job }) => ({ ...job, inSample: false }));
  const results: JobResult[] = [];
  try {
    for await (const result of resultsInOrder(jobs, { executor, market, signal }))
      results.push(result);
  } catch (error) {
    const failed =
      error instanceof AxonError && ['STRATEGY_FAILED', 'DIVERGED'].includes(error.code);
    if (failed) return null;
    throw error;
  }
  return results;
}

/** Tests the folds' returns against luck and against the benchmarks, and looks for false profit in them. */
export async function judgeFolds(
  run: Run,
  finalist: Finalist,
  folds: TestedFolds,
  benchmarks: Benchmarks,
): Promise<Judgement & Pick<ValidationRecord, 'audit' | 'warnings'>> {
  const { development: market, settings, trialCount } = run;
  const results = folds.map(({ result }) => result);
  const returns = joinedReturns(results);
  const start = market.length - returns.length;
  const evidence: Evidence = {
    returns,
    benchmarks,
    periodsPerYear: market.periodsPerYear,
    scores: await scoresOf(run, finalist, benchmarks),
    earlierTrials: await trialCount.earlierTrials(finalist.runId),
    trialVariance: finalist.trialVariance,
  };
  const judgement = judgeWalkForward(evidence, settings.gate);

  const { initialCash, costs } = new BacktestEngine({
    cash: settings.cash,
    costs: settings.costs,
  }).result();
  const contractOf = contractIn(settings, market);
  const restarts = folds.map(({ job }) => job.test.start - start);
  const { record, failures, warnings } = await audit({
    history: { market, start, returns, weights: weightsOf(results), restarts },
    evidence,
    gate: settings.gate,
    whole: run.market,
    cash: initialCash,
    costOf({ symbol }) {
      const { fee, slippage } = { ...costs, ...contractOf(symbol).costs };
      return fee + slippage;
    },
    multiplierOf: ({ symbol }) => contractOf(symbol).multiplier ?? 1,
    isUserCode: run.learner.codeHash !== undefined,
    weightsOn: (other) => resultsOn(run, folds, other).then((again) => again && weightsOf(again)),
    returnsOn: (other) =>
      resultsOn(run, folds, other).then((again) => again && joinedReturns(again)),
    otherMarkets: () => trialCount.otherMarkets(),
  });
  return { ...judgement, checks: [...judgement.checks, ...failures], audit: record, warnings };
}
