import { AxonError } from '../errors.js';
import type { Binding } from '../native/index.js';
import { writeAtomic } from '../support/files.js';
import { type ModelManifest, parseManifest } from './manifest.js';
import type { ModelKind } from './portfolio-spec.js';

/** A policy's answer to one observation. */
export interface ModelPrediction {
  /** An index, or one continuous action. Several continuous actions come as an array. */
  action: number | Float32Array;
  /** The critic's estimate of the reward to come, in the units that it was trained in. */
  value: number;
}

/** @internal Row-major, under Stable-Baselines3's name. */
export interface NamedTensor {
  name: string;
  shape: number[];
  data: Float32Array;
}

/**
 * A trained policy or a portfolio model. It never changes: further training gives a new one.
 *
 * @example
 * ```ts
 * import { backtest, loadBars, loadModel } from 'axon-quant';
 *
 * const model = await loadModel('model.zip');
 * const { sharpe } = await backtest({ bars: await loadBars('prices.csv'), strategy: model });
 * console.log(model.weightsSha256, sharpe);
 * ```
 */
export class Model {
  /** @internal */
  readonly handle: Binding.NativeModel;
  readonly manifest: ModelManifest;
  readonly #action: Float32Array;

  private constructor(handle: Binding.NativeModel) {
    this.handle = handle;
    this.manifest = parseManifest(handle.manifest());
    const space = this.manifest.actionSpace;
    this.#action = new Float32Array(space.type === 'box' ? space.low.length : 1);
  }

  /** @internal */
  static wrap(handle: Binding.NativeModel): Model {
    return new Model(handle);
  }

  get kind(): ModelKind {
    return this.manifest.kind ?? 'network';
  }

  /** How many numbers make up one observation. */
  get observationSize(): number {
    return this.manifest.observationSize;
  }

  /** The SHA-256 of the weights alone. One seed gives one hash, on any machine. */
  get weightsSha256(): string {
    return this.handle.weightsSha256();
  }

  /**
   * The likeliest action, clipped to its bounds, or a portfolio model's forecast with a value of
   * NaN. To act from raw bars, see `predictBars` and `predictWeights`.
   */
  predict(observation: ArrayLike<number>): ModelPrediction {
    const value = this.handle.predict(toFloats(observation), this.#action);
    const action = this.#action.length === 1 ? (this.#action[0] as number) : this.#action.slice();
    return { action, value };
  }

  /** The content of `model.zip`. */
  toBytes(): Uint8Array {
    return this.handle.toBytes();
  }

  /** Writes `model.zip`, which appears whole or not at all. */
  async save(path: string): Promise<void> {
    if (typeof path !== 'string' || path === '') {
      throw new AxonError('INVALID_OPTION', "save needs a file's path, such as 'model.zip'.");
    }
    await writeAtomic(path, this.toBytes());
  }

  /** @internal In order of name. */
  tensors(): NamedTensor[] {
    return this.handle.tensors();
  }
}

export function toFloats(observation: ArrayLike<number>): Float32Array {
  if (observation instanceof Float32Array) return observation;
  if (typeof observation !== 'object' || typeof observation?.length !== 'number') {
    throw new AxonError('INVALID_DATA', 'An observation must be an array of numbers.');
  }
  // A null or a string must not pass for a number; as NaN it is refused with its place.
  return Float32Array.from(observation, (value) =>
    typeof value === 'number' ? value : Number.NaN,
  );
}
