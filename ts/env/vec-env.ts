import { AxonError } from '../errors.js';
import type { ActionSpace } from '../model/index.js';
import type { Binding } from '../native/index.js';
import { type Batch, NativeBatch } from './batch.js';
import { closedError, seedOf } from './checks.js';
import { ScriptBatch } from './script-batch.js';
import type { TradingEnv } from './trading-env.js';
import type { Env, ObservationSpace, ResetOptions, VecEnv, VecStep } from './types.js';

/**
 * Steps a batch on this thread, into reused arrays. Trading environments are copied, and take one
 * native call for the whole batch; your own environments are stepped as they are.
 *
 * @example
 * ```ts
 * import { SyncVecEnv, syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const env = new TradingEnv({ bars: syntheticBars({ bars: 1000 }) });
 * const envs = new SyncVecEnv(env, { numEnvs: 3 });
 * envs.reset({ seed: 1 });
 * console.log(envs.step([0, 1, 2]).rewards);
 * ```
 */
export class SyncVecEnv implements VecEnv {
  readonly numEnvs: number;
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  #batch: Batch | null;

  /** Each environment with its own market and seed. */
  constructor(envs: readonly Env[]);
  /** Copies that share their features. Copy `i` has the environment's seed plus `i`. */
  constructor(env: TradingEnv, options: { numEnvs: number });
  constructor(envs: Env | readonly Env[], options?: { numEnvs: number }) {
    this.#batch = NativeBatch.from(envs, options) ?? new ScriptBatch(envs as readonly Env[]);
    this.numEnvs = this.#batch.numEnvs;
    this.observationSpace = this.#batch.observationSpace;
    this.actionSpace = this.#batch.actionSpace;
  }

  /** @internal Null if the environments are written in JavaScript. */
  get handle(): Binding.NativeVecEnv | null {
    const batch = this.#open();
    return batch instanceof NativeBatch ? batch.handle : null;
  }

  /** Starts an episode everywhere and returns the observations. Environment `i` gets `seed + i`. */
  reset(options?: ResetOptions): Float32Array {
    return this.#open().reset(seedOf(options));
  }

  /** Takes an action for each environment, and resets those whose episode ends. */
  step(actions: ArrayLike<number>): VecStep {
    return this.#open().step(actions);
  }

  /** Lets go of the environments, and closes your own. */
  close(): void {
    this.#batch?.close();
    this.#batch = null;
  }

  #open(): Batch {
    if (!this.#batch) throw closedError();
    return this.#batch;
  }
}

/** Steps trading environments on other threads, with the very results of a `SyncVecEnv`. */
export class AsyncVecEnv implements VecEnv {
  readonly numEnvs: number;
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  #batch: NativeBatch | null;
  #pending: Promise<void> | null = null;

  /** Each environment with its own market and seed. */
  constructor(envs: readonly TradingEnv[]);
  /** Copies that share their features. Copy `i` has the environment's seed plus `i`. */
  constructor(env: TradingEnv, options: { numEnvs: number });
  constructor(envs: TradingEnv | readonly TradingEnv[], options?: { numEnvs: number }) {
    this.#batch = NativeBatch.from(envs, options);
    if (!this.#batch) {
      throw new AxonError(
        'INVALID_OPTION',
        'Only a plain TradingEnv can step on another thread. Put your own environments in a SyncVecEnv.',
      );
    }
    this.numEnvs = this.#batch.numEnvs;
    this.observationSpace = this.#batch.observationSpace;
    this.actionSpace = this.#batch.actionSpace;
  }

  /** @internal */
  get handle(): Binding.NativeVecEnv {
    return this.#idle().handle;
  }

  /** Starts an episode everywhere and returns the observations. Environment `i` gets `seed + i`. */
  reset(options?: ResetOptions): Float32Array {
    return this.#idle().reset(seedOf(options));
  }

  /** Begins a step and returns at once. The last step's arrays stay as they are until `stepWait`. */
  stepAsync(actions: ArrayLike<number>): void {
    this.#pending = this.#idle().stepInBackground(actions);
    // A failure belongs to stepWait, which may be called much later.
    this.#pending.catch(() => undefined);
  }

  /** The outcome of the step that `stepAsync` began. */
  async stepWait(): Promise<VecStep> {
    const [batch, pending] = [this.#batch, this.#pending];
    if (!batch) throw closedError();
    if (!pending)
      throw new AxonError('INVALID_STATE', 'No step is under way. Call stepAsync() first.');
    try {
      await pending;
      return batch.collect();
    } finally {
      this.#pending = null;
    }
  }

  /** `stepAsync`, then `stepWait`. */
  async step(actions: ArrayLike<number>): Promise<VecStep> {
    this.stepAsync(actions);
    return this.stepWait();
  }

  /** Lets go of the environments. */
  close(): void {
    this.#batch = null;
  }

  #idle(): NativeBatch {
    if (!this.#batch) throw closedError();
    if (this.#pending)
      throw new AxonError('INVALID_STATE', 'A step is under way. Await stepWait() first.');
    return this.#batch;
  }
}
