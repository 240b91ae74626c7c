import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { AxonError } from '../errors.js';
import { parseOptions } from '../support/options.js';
import { firstFront, toLosses } from './dominance.js';
import { resultOf } from './history.js';
import { importances } from './importance.js';
import type { StoredTrial } from './journal/replay.js';
import { optimize } from './optimize.js';
import { POLL_MS, Scheduler, type SchedulerContext } from './scheduler.js';
import { pointOf } from './space.js';
import { ActiveTrial } from './trial.js';
import type {
  Objective,
  OptimizeOptions,
  SearchSpace,
  Study,
  StudyDirection,
  Trial,
  TrialOutcome,
  TrialResult,
} from './types.js';

const optimizeSchema = z.strictObject({
  trials: z.int().min(0).optional(),
  jobs: z.int().min(1).optional(),
  timeoutSeconds: z.number().positive().optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onTrial: z
    .custom<OptimizeOptions['onTrial']>(
      (given) => typeof given === 'function',
      'expected a function',
    )
    .optional(),
});

/** A study whose state is its journal's, and nothing else. */
export class JournalStudy implements Study {
  readonly name: string;
  readonly space: SearchSpace;
  readonly directions: readonly StudyDirection[];
  readonly #context: SchedulerContext;
  readonly #scheduler: Scheduler;

  constructor(context: SchedulerContext) {
    this.name = context.study.name;
    this.space = context.space;
    this.directions = [...context.study.directions];
    this.#context = context;
    this.#scheduler = new Scheduler(context);
  }

  get trials(): TrialResult[] {
    return this.#context.study.trials.map(resultOf);
  }

  get front(): TrialResult[] {
    return this.#front()
      .sort((a, b) => a.number - b.number)
      .map(resultOf);
  }

  get best(): TrialResult | null {
    const [best] = this.#front();
    return best ? resultOf(best) : null;
  }

  async optimize(objective: Objective, options: OptimizeOptions = {}): Promise<void> {
    if (typeof objective !== 'function') {
      throw new AxonError('INVALID_OPTION', 'optimize: give the objective, a function of a trial.');
    }
    const checked = parseOptions(optimizeSchema, options, 'optimize');
    const { trials, timeoutSeconds, signal } = checked;
    if (
      (trials ?? timeoutSeconds ?? signal) === undefined &&
      this.#context.sampler.size === Infinity
    ) {
      throw new AxonError(
        'INVALID_OPTION',
        'optimize: nothing would end this study. Give trials, timeoutSeconds or signal.',
      );
    }
    await optimize(this.#scheduler, objective, checked);
  }

  async ask(): Promise<Trial> {
    const request = { limit: Infinity, manual: true, signal: new AbortController().signal };
    for (;;) {
      const next = await this.#scheduler.claim(request);
      if (next instanceof ActiveTrial) return next;
      if (next === 'done') {
        throw new AxonError(
          'INVALID_STATE',
          'Every point of the grid has been tried. Stop asking.',
        );
      }
      await sleep(POLL_MS);
    }
  }

  async tell(trial: Trial, outcome: TrialOutcome | Error): Promise<TrialResult> {
    if (!(trial instanceof ActiveTrial && trial.belongsTo(this.#context.journal))) {
      throw new AxonError('INVALID_OPTION', "tell: give a trial that this study's ask returned.");
    }
    return outcome instanceof Error ? trial.fail(outcome) : trial.finish(outcome);
  }

  importances(objective = 0): Record<string, number> {
    if (!Number.isInteger(objective) || this.directions[objective] === undefined) {
      throw new AxonError(
        'INVALID_OPTION',
        `importances: there is no objective ${objective}. Give 0 to ${this.directions.length - 1}.`,
      );
    }
    const { dimensions } = this.#context;
    const samples = this.#complete().flatMap(({ params, values }) => {
      const [point, value = Number.NaN] = [pointOf(dimensions, params), values?.[objective]];
      return point && Number.isFinite(value) ? { point, value } : [];
    });
    const shares = importances(dimensions, samples);
    const named = dimensions.map(({ name }, axis) => [name, shares[axis] ?? 0] as const);
    return Object.fromEntries(named.sort(([, a], [, b]) => b - a));
  }

  async refresh(): Promise<void> {
    this.#context.journal.refresh();
  }

  #complete(): StoredTrial[] {
    return this.#context.study.trials.filter(({ state }) => state === 'complete');
  }

  /** Best first objective first. */
  #front(): StoredTrial[] {
    const scored = this.#complete().map((trial) => ({
      trial,
      losses: toLosses(trial.values ?? [], this.directions),
    }));
    return firstFront(scored).map(({ trial }) => trial);
  }
}
