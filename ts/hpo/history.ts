import { toLosses } from './dominance.js';
import { Key } from './journal/operations.js';
import type { StoredStudy, StoredTrial } from './journal/replay.js';
import type { Progress } from './pruners.js';
import type { Observation } from './samplers/sampler.js';
import { type Dimension, pointOf } from './space.js';
import type { StudyDirection, TrialReport, TrialResult } from './types.js';

function reportsOf(trial: StoredTrial): TrialReport[] {
  return [...trial.reports]
    .map(([step, values]) => ({ step, values: [...values] }))
    .sort((a, b) => a.step - b.step);
}

/** A copy that the caller may keep and change. */
export function resultOf(trial: StoredTrial): TrialResult {
  const { number, state } = trial;
  const reports = reportsOf(trial);
  const lastReported = state === 'pruned' ? reports.at(-1)?.values : undefined;
  const error = state === 'failed' ? trial.system.get(Key.error) : undefined;
  return {
    number,
    state,
    params: Object.fromEntries(trial.params),
    values: (state === 'complete' ? trial.values : lastReported)?.slice() ?? null,
    reports,
    attributes:
      trial.attributes.size > 0 ? structuredClone(Object.fromEntries(trial.attributes)) : {},
    error: typeof error === 'string' ? error : null,
  };
}

export function progressOf(
  { number, state, reports }: Pick<TrialResult, 'number' | 'state' | 'reports'>,
  directions: readonly StudyDirection[],
): Progress {
  return {
    number,
    complete: state === 'complete',
    reports: reports.map(({ step, values }) => ({ step, losses: toLosses(values, directions) })),
  };
}

/** What each trial's sampler and pruner may know of the others. */
export class History {
  private readonly study: StoredStudy;
  private readonly dimensions: readonly Dimension[];
  private readonly lookback: number | undefined;
  /** By number, for finished trials, which never change. Null for one outside the space. */
  private readonly observed: (Observation | null)[] = [];
  private readonly progress: Progress[] = [];

  constructor(study: StoredStudy, dimensions: readonly Dimension[], lookback: number | undefined) {
    this.study = study;
    this.dimensions = dimensions;
    this.lookback = lookback;
  }

  /** The last trial whose results trial `number` may use. */
  horizon(number: number): number {
    return this.lookback === undefined ? Number.POSITIVE_INFINITY : number - this.lookback;
  }

  /** The trials before `number`. Those past its horizon show their parameters, and no more. */
  observations(number: number): Observation[] {
    const horizon = this.horizon(number);
    const observations: Observation[] = [];
    for (let earlier = 0; earlier < number; earlier++) {
      const known = earlier <= horizon ? this.observed[earlier] : undefined;
      const observation = known === undefined ? this.observe(earlier, earlier > horizon) : known;
      if (observation) observations.push(observation);
    }
    return observations;
  }

  /** The trials that trial `number` is compared with. */
  peers(number: number): Progress[] {
    const horizon = this.horizon(number);
    return this.study.trials
      .filter((trial) => trial.number !== number && trial.number <= horizon)
      .map((trial) => {
        const progress =
          this.progress[trial.number] ??
          progressOf({ ...trial, reports: reportsOf(trial) }, this.study.directions);
        if (!this.study.unfinished.has(trial)) this.progress[trial.number] = progress;
        return progress;
      });
  }

  private observe(number: number, hidden: boolean): Observation | null {
    const trial = this.study.trials[number] as StoredTrial;
    const point = pointOf(this.dimensions, trial.params);
    const { state } = trial;
    if (hidden || state === 'running' || state === 'waiting') {
      return point ? { number, point, state: 'pending', losses: [], step: 0 } : null;
    }
    const { values, reports } = resultOf(trial);
    const losses = toLosses(values ?? [], this.study.directions);
    const step = reports.at(-1)?.step ?? 0;
    this.observed[number] = point ? { number, point, state, losses, step } : null;
    return this.observed[number];
  }
}
