import { setMaxListeners } from 'node:events';
import type { StrategyParams } from '../../backtest/index.js';
import { AxonError, type AxonErrorCode, messageOf } from '../../errors.js';
import { createStudy, type Study, type Trial, type TrialResult } from '../../hpo/index.js';
import { resultsInOrder } from '../../jobs/batch.js';
import { jobFor } from '../../jobs/job.js';
import type { SearchRecord, TrialRecord } from '../../runs/record.js';
import { joined } from '../../runs/series.js';
import { WINNER_FILE, type Winner } from '../../runs/winner.js';
import { counted, fixed, percent } from '../../support/format.js';
import { computeMetrics, probabilityOfOverfitting } from '../../walk-forward/index.js';
import type { Run } from '../run.js';

/** One fold says too little about a trial to end it. */
const FOLDS_BEFORE_PRUNING = 2;

/** These are the trial's own fault. Any other failure, such as a full disk, stops the run. */
const FAILS_THE_TRIAL: readonly AxonErrorCode[] = [
  'DIVERGED',
  'INVALID_OPTION',
  'JOB_FAILED',
  'LIMIT_EXCEEDED',
  'NOT_ENOUGH_DATA',
  'STRATEGY_FAILED',
];

export interface SearchOutcome {
  record: SearchRecord;
  winner: Winner;
  study: Study;
}

function seriesOf(trial: { number: number }): string {
  return `trial-${trial.number}`;
}

function paramsOf(run: Run, trial: Pick<Trial, 'params'>): StrategyParams {
  return { ...run.settings.params, ...trial.params };
}

/** Walks one trial through the folds. Its figures so far are reported after each. */
async function scoreTrial(
  run: Run,
  trial: Trial,
  signal: AbortSignal,
  onFold: (foldsDone: number) => void,
): Promise<number[] | 'pruned'> {
  const { development: bars, executor, folds, settings } = run;
  const params = paramsOf(run, trial);
  await run.trialCount.record({ trials: trial.number + 1 });
  // Trials share a seed, so that they differ in their parameters and not in their luck.
  const jobs = folds.map((fold) => jobFor(settings, { params, fold, seed: settings.seed }));
  const returns: Float64Array[] = [];
  let values: number[] = [];
  const results = resultsInOrder(jobs, { executor, bars, signal, certain: FOLDS_BEFORE_PRUNING });
  for await (const result of results) {
    const foldsDone = returns.push(result.returns);
    const { sharpe, maxDrawdown } = computeMetrics(joined(returns), bars.periodsPerYear);
    // Never trading has no Sharpe ratio, and ranks as earning nothing.
    values = [sharpe ?? 0, maxDrawdown ?? 0];
    trial.report(foldsDone, values);
    onFold(foldsDone);
    if (foldsDone >= FOLDS_BEFORE_PRUNING && foldsDone < folds.length && trial.shouldPrune()) break;
  }
  await run.folder.writeSeries(seriesOf(trial), joined(returns));
  return returns.length < folds.length ? 'pruned' : values;
}

function isFinished({ state }: TrialResult): boolean {
  return state !== 'running' && state !== 'waiting';
}

/** Runs the study to its budget, and returns the error of the first trial that failed. */
async function optimize(run: Run, study: Study, trials: number): Promise<unknown> {
  const breakdown = new AbortController();
  const signal = run.signal ? AbortSignal.any([run.signal, breakdown.signal]) : breakdown.signal;
  setMaxListeners(0, signal);
  const shares = new Map(study.trials.filter(isFinished).map(({ number }) => [number, 1]));
  let sum = shares.size;
  const advance = (number: number, share: number): void => {
    sum += share - (shares.get(number) ?? 0);
    shares.set(number, share);
    run.emit({ type: 'progress', step: 'search', fraction: sum / trials });
  };

  let firstFailure: unknown;
  const objective = async (trial: Trial): Promise<number[] | 'pruned'> => {
    try {
      return await scoreTrial(run, trial, signal, (done) =>
        advance(trial.number, done / run.folds.length),
      );
    } catch (error) {
      if (error instanceof AxonError && FAILS_THE_TRIAL.includes(error.code))
        firstFailure ??= error;
      else if (!signal.aborted) breakdown.abort(error);
      throw error;
    }
  };
  try {
    const jobs = run.settings.search.lookback;
    await study.optimize(objective, { trials, jobs, signal, onTrial: (t) => advance(t.number, 1) });
  } catch (error) {
    throw breakdown.signal.aborted ? breakdown.signal.reason : error;
  }
  return firstFailure;
}

function varianceOf(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}

async function describeStudy(run: Run, study: Study, winner: number): Promise<SearchRecord> {
  const { periodsPerYear } = run.development;
  const trials: TrialRecord[] = [];
  const fullReturns: Float64Array[] = [];
  for (const trial of study.trials.filter(isFinished)) {
    // A trial that another program added to the journal has left no returns.
    const scored = trial.state !== 'failed' && run.folder.hasSeries(seriesOf(trial));
    const returns = scored ? await run.folder.readSeries(seriesOf(trial)) : undefined;
    const metrics = returns && computeMetrics(returns, periodsPerYear);
    if (returns && trial.state === 'complete') fullReturns.push(returns);
    trials.push({
      number: trial.number,
      state: trial.state as TrialRecord['state'],
      params: paramsOf(run, trial),
      sharpe: metrics?.sharpe ?? null,
      maxDrawdown: metrics?.maxDrawdown ?? null,
      folds: trial.reports.length,
      error: trial.error,
    });
  }
  // As in the study, a trial that never traded stands at 0.
  const sharpes = trials.filter(({ state }) => state !== 'failed').map(({ sharpe }) => sharpe ?? 0);
  return {
    trials,
    front: study.front.map(({ number }) => number),
    winner,
    importances: study.importances(),
    trialVariance: varianceOf(sharpes.map((sharpe) => sharpe / Math.sqrt(periodsPerYear))),
    pbo: probabilityOfOverfitting({ returns: fullReturns }),
  };
}

function everyTrialFailed(study: Study, firstFailure: unknown): AxonError {
  const code = firstFailure instanceof AxonError ? firstFailure.code : 'JOB_FAILED';
  const cause = messageOf(firstFailure ?? study.trials.find(({ error }) => error)?.error);
  const message = `No trial of the search finished. The first failed with: ${cause}`;
  return new AxonError(code, message, { cause: firstFailure });
}

/** Step 3. */
export async function search(run: Run): Promise<SearchOutcome> {
  const { space, folder, settings } = run;
  const { sampler, pruner, lookback } = settings.search;
  const study = await createStudy({
    space,
    directions: ['maximize', 'minimize'],
    sampler,
    pruner,
    lookback,
    seed: settings.seed,
    name: run.id,
    journal: folder.path('study.log'),
  });
  const hasChoices = Object.keys(space).length > 0;
  const firstFailure = await optimize(run, study, hasChoices ? settings.trials : 1);
  const { best } = study;
  if (!best) throw everyTrialFailed(study, firstFailure);

  const record = await describeStudy(run, study, best.number);
  await run.trialCount.record({ trials: record.trials.length });
  const figures = record.trials.find(({ number }) => number === best.number);
  const winner: Winner = {
    params: paramsOf(run, best),
    sharpe: figures?.sharpe ?? null,
    maxDrawdown: figures?.maxDrawdown ?? null,
    trials: record.trials.length,
    trialVariance: record.trialVariance,
    pbo: record.pbo,
    runId: run.id,
    dataHash: run.data.hash,
    settings,
  };
  await folder.write(WINNER_FILE, winner);

  const count = (state: string): number => record.trials.filter((t) => t.state === state).length;
  const failed = count('failed') > 0 ? `, ${count('failed')} failed` : '';
  const summary = `${counted(winner.trials, 'trial')}, ${count('pruned')} pruned${failed}; the best has Sharpe ${fixed(winner.sharpe)}, drawdown ${percent(winner.maxDrawdown)}`;
  run.emit({ type: 'step', step: 'search', summary });
  return { record, winner, study };
}
