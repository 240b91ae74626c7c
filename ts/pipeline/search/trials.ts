import { setMaxListeners } from 'node:events';
import type { StrategyParams } from '../../backtest/index.js';
import { AxonError, type AxonErrorCode } from '../../errors.js';
import { createStudy, type Study, type Trial, type TrialResult } from '../../hpo/index.js';
import { resultsInOrder } from '../../jobs/batch.js';
import { jobFor } from '../../jobs/job.js';
import type { TrialRecord } from '../../runs/record.js';
import { joined } from '../../runs/series.js';
import { computeMetrics } from '../../walk-forward/index.js';
import type { Run } from '../run.js';
import type { Entrant } from './entrants.js';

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

/** A finished trial, numbered within its entrant's study, and its out-of-sample returns. */
export interface ScoredTrial extends TrialRecord {
  returns: Float64Array | null;
}

/** What the studies of one search share: their progress, and their end if one breaks down. */
export class SearchState {
  readonly signal: AbortSignal;
  firstFailure: unknown;
  readonly #run: Run;
  readonly #budget: number;
  readonly #breakdown = new AbortController();
  /** How much is done of each trial that has started, by the name of its series. */
  readonly #shares = new Map<string, number>();
  #done = 0;

  constructor(run: Run, budget: number) {
    const own = this.#breakdown.signal;
    this.signal = run.signal ? AbortSignal.any([run.signal, own]) : own;
    setMaxListeners(0, this.signal);
    this.#run = run;
    this.#budget = budget;
  }

  get started(): number {
    return this.#shares.size;
  }

  note(trial: string, share: number): void {
    this.#done += share - (this.#shares.get(trial) ?? 0);
    this.#shares.set(trial, share);
  }

  report(trial: string, share: number): void {
    this.note(trial, share);
    const fraction = Math.min(this.#done / this.#budget, 1);
    this.#run.emit({ type: 'progress', step: 'search', fraction });
  }

  noteFailure(error: unknown): void {
    if (error instanceof AxonError && FAILS_THE_TRIAL.includes(error.code)) {
      this.firstFailure ??= error;
    } else if (!this.signal.aborted) this.#breakdown.abort(error);
  }

  /** Waits for all of `work`, so that no trial is left running behind a failure. */
  async settle(work: Promise<void>[]): Promise<void> {
    const stopOthers = (error: unknown): never => {
      if (!this.signal.aborted) this.#breakdown.abort(error);
      throw error;
    };
    const outcomes = await Promise.allSettled(work.map((part) => part.catch(stopOthers)));
    this.#breakdown.signal.throwIfAborted();
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}

function isFinished({ state }: TrialResult): boolean {
  return state !== 'running' && state !== 'waiting';
}

/** One entrant's study. A repeated run finds its trials in the journal, and runs only the rest. */
export class EntrantStudy {
  /** How many trials it has been given. Decisions read no later ones, which a repeated run may hold. */
  quota = 0;

  private constructor(
    private readonly run: Run,
    private readonly state: SearchState,
    readonly entrant: Entrant,
    readonly study: Study,
  ) {}

  static async open(run: Run, state: SearchState, entrant: Entrant): Promise<EntrantStudy> {
    const { sampler, pruner, lookback } = run.settings.search;
    const study = await createStudy({
      space: entrant.space,
      directions: ['maximize', 'minimize'],
      ...{ sampler, pruner, lookback, seed: run.settings.seed, name: run.id },
      // A grid has every point in it already.
      starts: sampler === 'grid' ? [] : entrant.starts,
      journal: run.folder.path(entrant.name ? `study-${entrant.name}.log` : 'study.log'),
    });
    const opened = new EntrantStudy(run, state, entrant, study);
    for (const trial of study.trials.filter(isFinished)) state.note(opened.seriesOf(trial), 1);
    return opened;
  }

  /** Whether another trial could differ from the first. */
  get hasChoices(): boolean {
    return Object.keys(this.entrant.space).length > 0;
  }

  async runTrials(count: number): Promise<void> {
    const { state } = this;
    this.quota += count;
    const objective = (trial: Trial): Promise<number[] | 'pruned'> =>
      this.score(trial).catch((error) => {
        state.noteFailure(error);
        throw error;
      });
    await this.study.optimize(objective, {
      trials: this.quota,
      jobs: this.run.settings.search.lookback,
      signal: state.signal,
      onTrial: (trial) => state.report(this.seriesOf(trial), 1),
    });
  }

  /** The complete trial within the quota that has the highest Sharpe ratio, then the least drawdown. */
  async leader(): Promise<ScoredTrial | null> {
    const loss = ({ values }: TrialResult, objective: number): number => values?.[objective] ?? 0;
    const [best] = this.study.trials
      .filter(({ number, state }) => state === 'complete' && number < this.quota)
      .sort((a, b) => loss(b, 0) - loss(a, 0) || loss(a, 1) - loss(b, 1));
    return best ? this.describe(best) : null;
  }

  async finishedTrials(): Promise<ScoredTrial[]> {
    const trials: ScoredTrial[] = [];
    for (const trial of this.study.trials.filter(isFinished))
      trials.push(await this.describe(trial));
    return trials;
  }

  async describe(trial: TrialResult): Promise<ScoredTrial> {
    const { folder, development } = this.run;
    // A trial that another program added to the journal has left no returns.
    const isScored = trial.state !== 'failed' && folder.hasSeries(this.seriesOf(trial));
    const returns = isScored ? await folder.readSeries(this.seriesOf(trial)) : null;
    const metrics = returns && computeMetrics(returns, development.periodsPerYear);
    return {
      number: trial.number,
      state: trial.state as TrialRecord['state'],
      params: this.paramsOf(trial),
      sharpe: metrics?.sharpe ?? null,
      maxDrawdown: metrics?.maxDrawdown ?? null,
      folds: trial.reports.length,
      error: trial.error,
      returns,
    };
  }

  private seriesOf({ number }: { number: number }): string {
    return this.entrant.name ? `trial-${this.entrant.name}-${number}` : `trial-${number}`;
  }

  private paramsOf(trial: Pick<Trial, 'params'>): StrategyParams {
    return { ...this.entrant.fixed, ...trial.params };
  }

  /** Walks one trial through the folds. Its figures so far are reported after each. */
  private async score(trial: Trial): Promise<number[] | 'pruned'> {
    const { development: market, executor, folder, folds, settings, trialCount } = this.run;
    const [params, series, { state }] = [this.paramsOf(trial), this.seriesOf(trial), this];
    state.note(series, 0);
    await trialCount.record({ trials: state.started });
    // Trials share a seed, so that they differ in their parameters and not in their luck.
    const jobs = folds.map((fold) => jobFor(settings, { params, fold, seed: settings.seed }));
    const setting = { executor, market, signal: state.signal, certain: FOLDS_BEFORE_PRUNING };
    const returns: Float64Array[] = [];
    let values: number[] = [];
    for await (const result of resultsInOrder(jobs, setting)) {
      const done = returns.push(result.returns);
      const { sharpe, maxDrawdown } = computeMetrics(joined(returns), market.periodsPerYear);
      // Never trading has no Sharpe ratio, and ranks as earning nothing.
      values = [sharpe ?? 0, maxDrawdown ?? 0];
      trial.report(done, values);
      state.report(series, done / folds.length);
      if (done >= FOLDS_BEFORE_PRUNING && done < folds.length && trial.shouldPrune()) break;
    }
    await folder.writeSeries(series, joined(returns));
    return returns.length < folds.length ? 'pruned' : values;
  }
}
