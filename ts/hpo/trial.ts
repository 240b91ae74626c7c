import { inspect } from 'node:util';
import { AxonError, messageOf } from '../errors.js';
import { type History, progressOf, resultOf } from './history.js';
import type { StudyJournal } from './journal/journal.js';
import { Key, Op, type Operation, setState, setSystemAttribute } from './journal/operations.js';
import type { StoredTrial } from './journal/replay.js';
import { hold, isHeldBy, type Lease } from './lease.js';
import type { Pruner } from './pruners.js';
import type { Params, Trial, TrialReport, TrialResult } from './types.js';

export interface TrialContext {
  journal: StudyJournal;
  history: History;
  pruner: Pruner;
}

/** One number for each objective, or undefined for anything else. */
function toValues(given: unknown, objectives: number): number[] | undefined {
  const values: unknown[] =
    Array.isArray(given) || given instanceof Float64Array ? [...given] : [given];
  const fits = values.length === objectives && values.every((value) => typeof value === 'number');
  return fits ? (values as number[]) : undefined;
}

function shown(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 8, maxStringLength: 40, breakLength: 200 });
}

/** A typed array would otherwise become an object with a key for each index. */
function toJsonValue(value: unknown): unknown {
  const spread = (_key: string, member: unknown): unknown =>
    ArrayBuffer.isView(member) && Symbol.iterator in member ? [...(member as Uint8Array)] : member;
  return JSON.parse(JSON.stringify(value, spread) ?? 'null');
}

/** A trial from its claim to its end. */
export class ActiveTrial implements Trial {
  readonly number: number;
  readonly params: Params;
  readonly signal: AbortSignal;
  readonly #stored: StoredTrial;
  readonly #lease: Lease;
  readonly #context: TrialContext;
  readonly #reports: TrialReport[] = [];
  readonly #letGo: () => void;
  #ended = false;

  constructor(stored: StoredTrial, lease: Lease, signal: AbortSignal, context: TrialContext) {
    this.number = stored.number;
    this.params = Object.fromEntries(stored.params);
    this.signal = signal;
    this.#stored = stored;
    this.#lease = lease;
    this.#context = context;
    this.#letGo = hold(lease, context.journal, stored.id);
  }

  readonly report = (step: number, given: number | readonly number[]): void => {
    this.#checkOpen();
    const least = (this.#reports.at(-1)?.step ?? -1) + 1;
    if (!Number.isSafeInteger(step) || step < least) {
      throw this.#misuse(`the step is ${shown(step)}. Report a whole number from ${least} up.`);
    }
    const values = toValues(given, this.#objectives);
    if (!values) throw this.#misuse(`the report is ${shown(given)}. Give ${this.#expected}.`);
    this.#reports.push({ step, values });
    const { id } = this.#stored;
    this.#context.journal.post(
      values.length > 1
        ? setSystemAttribute(id, Key.report + step, values)
        : {
            op_code: Op.setIntermediateValue,
            trial_id: id,
            step,
            intermediate_value: values[0] ?? 0,
          },
    );
  };

  readonly shouldPrune = (): boolean => {
    const { pruner, history } = this.#context;
    const own = { number: this.number, state: 'running' as const, reports: this.#reports };
    return pruner(progressOf(own, this.#stored.study.directions), history.peers(this.number));
  };

  readonly setAttribute = (name: string, value: unknown): void => {
    this.#checkOpen();
    let user_attr: Record<string, unknown>;
    try {
      user_attr = { [name]: toJsonValue(value) };
    } catch (error) {
      throw this.#misuse(`attribute ${name} cannot be kept as JSON: ${messageOf(error)}`);
    }
    this.#context.journal.post({
      op_code: Op.setUserAttribute,
      trial_id: this.#stored.id,
      user_attr,
    });
  };

  belongsTo(journal: StudyJournal): boolean {
    return this.#context.journal === journal;
  }

  /** Records what the objective returned. Anything but its values or `'pruned'` fails the trial. */
  finish(outcome: unknown): Promise<TrialResult> {
    const { id } = this.#stored;
    if (outcome === 'pruned') return this.#end(() => [setState(id, 'pruned')]);
    const values = toValues(outcome, this.#objectives);
    if (values && !values.some(Number.isNaN)) {
      return this.#end(() => [setState(id, 'complete', values)]);
    }
    const remedy = values ? '' : ` Return ${this.#expected}, or 'pruned'.`;
    return this.fail(`The objective returned ${shown(outcome)}.${remedy}`);
  }

  fail(error: unknown): Promise<TrialResult> {
    const { id } = this.#stored;
    const reason =
      typeof error === 'string' || error instanceof Error ? messageOf(error) : shown(error);
    return this.#end(() => [setSystemAttribute(id, Key.error, reason), setState(id, 'failed')]);
  }

  /** Leaves the trial to be run again, by AXON or by Optuna, unless another has taken it over. */
  async release(): Promise<void> {
    const { id } = this.#stored;
    await this.#end(() =>
      isHeldBy(this.#stored, this.#lease)
        ? [setSystemAttribute(id, Key.lease, null), setState(id, 'waiting')]
        : [],
    );
  }

  async #end(operations: () => Operation[]): Promise<TrialResult> {
    this.#checkOpen();
    this.#ended = true;
    try {
      await this.#context.journal.transact((write) => write(...operations()));
      return resultOf(this.#stored);
    } finally {
      this.#letGo();
    }
  }

  get #objectives(): number {
    return this.#stored.study.directions.length;
  }

  get #expected(): string {
    return this.#objectives === 1
      ? 'a number'
      : `${this.#objectives} numbers, one for each direction`;
  }

  #checkOpen(): void {
    if (!this.#ended) return;
    throw new AxonError('INVALID_STATE', `Trial ${this.number} has ended. Ask for another.`);
  }

  #misuse(problem: string): AxonError {
    return new AxonError('INVALID_OPTION', `Trial ${this.number}: ${problem}`);
  }
}
