import { z } from 'zod';
import { AxonError } from '../errors.js';
import { isArrayLike, numberOrNaN } from '../features/arguments.js';
import type { ActionSpace } from '../model/index.js';
import { type Binding, native } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { isNativeEnv, type TradingEnv } from './trading-env.js';
import type { Env, ObservationSpace, VecStep } from './types.js';

const MAX_OBSERVATIONS = 2 ** 28;

const copiesSchema = z.strictObject({ numEnvs: z.int().min(1) });

/** The environments behind a `SyncVecEnv` or an `AsyncVecEnv`, and the arrays that they step into. */
export abstract class Batch {
  readonly numEnvs: number;
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  protected readonly out: VecStep;
  readonly #actions: Float32Array;

  protected constructor({ observationSpace, actionSpace }: Env, numEnvs: number) {
    const values = numEnvs * (observationSpace.shape[0] as number);
    if (values > MAX_OBSERVATIONS) {
      throw new AxonError(
        'LIMIT_EXCEEDED',
        'The observations of one step are over the limit of 1 GiB. Give fewer environments.',
      );
    }
    this.numEnvs = numEnvs;
    this.observationSpace = observationSpace;
    this.actionSpace = actionSpace;
    this.#actions = new Float32Array(
      numEnvs * (actionSpace.type === 'box' ? actionSpace.low.length : 1),
    );
    this.out = {
      observations: new Float32Array(values),
      rewards: new Float32Array(numEnvs),
      terminated: new Uint8Array(numEnvs),
      truncated: new Uint8Array(numEnvs),
      finalObservations: new Float32Array(values),
      episodeReturns: new Float64Array(numEnvs),
      episodeLengths: new Uint32Array(numEnvs),
    };
  }

  abstract reset(seed: number | undefined): Float32Array;

  abstract step(actions: ArrayLike<number>): VecStep;

  close(): void {}

  /** A copy of the actions, so that native code never reads an array that it also writes. */
  protected take(actions: ArrayLike<number>): Float32Array {
    const copy = this.#actions;
    if (!isArrayLike(actions) || actions.length !== copy.length) {
      throw new AxonError(
        'INVALID_OPTION',
        `A step of ${this.numEnvs} environments needs an array of ${copy.length} numbers.`,
      );
    }
    if (ArrayBuffer.isView(actions) && typeof actions[0] === 'number') copy.set(actions);
    else
      for (let index = 0; index < copy.length; index++) copy[index] = numberOrNaN(actions[index]);
    return copy;
  }
}

/** Copies of trading environments, stepped in native code. */
export class NativeBatch extends Batch {
  readonly handle: Binding.NativeVecEnv;

  private constructor(handle: Binding.NativeVecEnv, first: TradingEnv, numEnvs: number) {
    super(first, numEnvs);
    this.handle = handle;
  }

  /** Null unless every environment is a plain `TradingEnv`. */
  static from(envs: Env | readonly Env[], options: unknown): NativeBatch | null {
    if (isNativeEnv(envs)) {
      const { numEnvs } = parseOptions(copiesSchema, options ?? {}, 'A batch of copies');
      return new NativeBatch(native.NativeVecEnv.copies(envs.handle, numEnvs), envs, numEnvs);
    }
    if (!Array.isArray(envs) || envs.length === 0 || options !== undefined) {
      throw new AxonError(
        'INVALID_OPTION',
        'A batch takes a list of one or more environments, or one TradingEnv and { numEnvs }.',
      );
    }
    if (!envs.every(isNativeEnv)) return null;
    return new NativeBatch(
      native.NativeVecEnv.of(envs.map((env) => env.handle)),
      envs[0] as TradingEnv,
      envs.length,
    );
  }

  reset(seed: number | undefined): Float32Array {
    this.handle.reset(seed, this.out.observations);
    return this.out.observations;
  }

  step(actions: ArrayLike<number>): VecStep {
    return this.#fill(this.take(actions));
  }

  stepInBackground(actions: ArrayLike<number>): Promise<void> {
    return this.handle.stepInBackground(this.take(actions));
  }

  /** The outcome of the step that has run in the background. */
  collect(): VecStep {
    return this.#fill(null);
  }

  #fill(actions: Float32Array | null): VecStep {
    const { out } = this;
    this.handle.step(
      actions,
      out.observations,
      out.rewards,
      out.terminated,
      out.truncated,
      out.finalObservations,
      out.episodeReturns,
      out.episodeLengths,
    );
    return out;
  }
}
