import { AxonError } from '../errors.js';
import { encodeDistribution, toStored } from './journal/distributions.js';
import type { Write } from './journal/journal.js';
import {
  Key,
  Op,
  type Operation,
  setState,
  setSystemAttribute,
  timestamp,
} from './journal/operations.js';
import type { StoredStudy, StoredTrial } from './journal/replay.js';
import { holderOf, type Lease, newLease } from './lease.js';
import { Random } from './random.js';
import type { Sampler } from './samplers/sampler.js';
import type { Dimension } from './space.js';
import { ActiveTrial, type TrialContext } from './trial.js';
import type { Distribution, ParamValue, SearchSpace } from './types.js';

/** How often a study that waits for another process looks at the journal again. */
export const POLL_MS = 100;

export interface SchedulerContext extends TrialContext {
  study: StoredStudy;
  space: SearchSpace;
  dimensions: readonly Dimension[];
  sampler: Sampler;
  seed: number;
  starts: readonly Readonly<Record<string, ParamValue>>[];
}

export interface Request {
  /** No trial is started with this number or a higher one. */
  limit: number;
  manual: boolean;
  signal: AbortSignal;
}

/** Decides which trial runs next, under the journal's lock, so that each number runs once. */
export class Scheduler {
  private readonly context: SchedulerContext;
  private readonly encodedSpace: Record<string, string>;

  constructor(context: SchedulerContext) {
    this.context = context;
    this.encodedSpace = Object.fromEntries(
      Object.entries(context.space).map(([name, range]) => [name, encodeDistribution(range)]),
    );
  }

  /** An interrupted trial, or else a new one. `'wait'` means that other trials must end first. */
  claim({ limit, manual, signal }: Request): Promise<ActiveTrial | 'wait' | 'done'> {
    const { journal, study, sampler } = this.context;
    return journal.transact((write) => {
      const open = [...study.unfinished]
        .filter((trial) => trial.number < limit)
        .map((trial) => ({ trial, holder: holderOf(trial) }));
      const orphan = open.find(({ holder }) => holder === 'nobody')?.trial;
      const number = orphan?.number ?? study.trials.length;
      if (!orphan && number >= Math.min(limit, sampler.size)) {
        // A worker may yet die and leave its trial to us.
        return !manual && open.some(({ holder }) => holder === 'worker') ? 'wait' : 'done';
      }
      if (this.mustWait(number, open)) return 'wait';
      const lease = newLease(manual);
      if (orphan) this.resume(orphan, lease, write);
      else this.create(number, lease, write);
      return new ActiveTrial(study.trials[number] as StoredTrial, lease, signal, this.context);
    });
  }

  private mustWait(
    number: number,
    open: readonly { trial: StoredTrial; holder: ReturnType<typeof holderOf> }[],
  ): boolean {
    const horizon = this.context.history.horizon(number);
    if (horizon > number) return false;
    const needed = open.filter(({ trial }) => trial.number <= horizon);
    const unreported = needed.find(({ holder }) => holder === 'askerHere')?.trial.number;
    if (unreported !== undefined) {
      throw new AxonError(
        'INVALID_STATE',
        `Trial ${number} needs the result of trial ${unreported}. Tell that first, or raise lookback.`,
      );
    }
    return needed.some(({ holder }) => holder !== 'otherProgram');
  }

  /** One record holds the trial, its parameters and its lease, so a crash cannot part them. */
  private create(number: number, lease: Lease, write: Write): void {
    write({
      op_code: Op.createTrial,
      study_id: this.context.study.id,
      datetime_start: timestamp(),
      distributions: this.encodedSpace,
      params: Object.fromEntries(this.propose(number, this.context.starts[number] ?? {})),
      system_attrs: { [Key.lease]: lease },
    });
  }

  /** A trial that Optuna queued may have some parameters fixed, and none set. */
  private resume(trial: StoredTrial, lease: Lease, write: Write): void {
    const missing = this.propose(trial.number, Object(trial.system.get(Key.fixedParams)))
      .filter(([name]) => !trial.params.has(name))
      .map(
        ([name, stored]): Operation => ({
          op_code: Op.setParam,
          trial_id: trial.id,
          param_name: name,
          param_value_internal: stored,
          distribution: this.encodedSpace[name] ?? '',
        }),
      );
    write(
      ...missing,
      setSystemAttribute(trial.id, Key.lease, lease),
      setState(trial.id, 'running'),
    );
  }

  /** Each parameter's name, and its value as the journal stores it. */
  private propose(number: number, fixed: Record<string, ParamValue>): [string, number][] {
    const { sampler, history, seed, dimensions, space } = this.context;
    const point = sampler.propose(number, history.observations(number), new Random(seed, number));
    return dimensions.map(({ name, valueAt, positionOf }, axis) => {
      const wanted = fixed[name];
      const usable = wanted !== undefined && positionOf(wanted) !== undefined;
      return [
        name,
        toStored(space[name] as Distribution, usable ? wanted : valueAt(point[axis] ?? 0)),
      ];
    });
  }
}
