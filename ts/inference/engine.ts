import { AxonError } from '../errors.js';
import type { ModelManifest } from '../model/index.js';
import { parseManifest } from '../model/manifest.js';
import { toFloats } from '../model/model.js';
import type { Binding } from '../native/index.js';

/** What does the arithmetic: AXON's own kernels, ONNX Runtime, LibTorch or Candle. */
export type Backend = 'native' | 'ort' | 'tch' | 'candle';

/** An engine's answer to one observation. */
export interface Inference {
  /** An index, or one continuous action. Several continuous actions come as an array. */
  action: number | Float32Array;
  /** The critic's estimate. Null for a model without one. */
  value: number | null;
}

/** An engine's answers to a batch. */
export interface BatchInference {
  /** `actionSize` numbers for each observation, row after row. */
  actions: Float32Array;
  values: Float32Array | null;
}

/**
 * A model on one back end. `createInferenceEngine` makes one. For a portfolio model, an observation
 * is one instrument's row of features, and the action is the forecast of each of its members.
 *
 * @example
 * ```ts
 * import { createInferenceEngine } from 'axon-quant';
 *
 * const engine = await createInferenceEngine('model.onnx', { backend: 'ort' });
 * const { action } = engine.infer(new Float32Array(engine.observationSize));
 * console.log(action);
 * ```
 */
export class InferenceEngine {
  readonly backend: Backend;
  /** Null for a policy that another program exported. */
  readonly manifest: ModelManifest | null;
  /** How many numbers make up one observation. */
  readonly observationSize: number;
  /** How many numbers make up one action. A discrete action is one number, its index. */
  readonly actionSize: number;
  readonly #hasValue: boolean;
  readonly #handle: Binding.NativeInferenceEngine;
  /** One action and its value. A new typed array would cost more than the inference. */
  readonly #outputs: Float32Array;

  private constructor(backend: Backend, handle: Binding.NativeInferenceEngine) {
    const signature: { observationSize: number; actionSize: number; hasValue: boolean } =
      JSON.parse(handle.signature());
    this.backend = backend;
    const stored = handle.manifest();
    this.manifest = stored === 'null' ? null : parseManifest(stored);
    this.observationSize = signature.observationSize;
    this.actionSize = signature.actionSize;
    this.#hasValue = signature.hasValue;
    this.#handle = handle;
    this.#outputs = new Float32Array(this.actionSize + 1);
  }

  /** @internal */
  static wrap(backend: Backend, handle: Binding.NativeInferenceEngine): InferenceEngine {
    return new InferenceEngine(backend, handle);
  }

  /** @internal As the core stores it. */
  get storedManifest(): string {
    return this.#handle.manifest();
  }

  /** The likeliest action and the value. A `Float32Array` is read in place, which is fastest. */
  infer(observation: ArrayLike<number>): Inference {
    const outputs = this.#outputs;
    const size = this.actionSize;
    this.#handle.infer(toFloats(observation), 1, outputs);
    return {
      action: size === 1 ? (outputs[0] as number) : outputs.slice(0, size),
      value: this.#hasValue ? (outputs[size] as number) : null,
    };
  }

  /** Takes a list of observations, or their numbers end to end. */
  inferBatch(observations: ArrayLike<number> | readonly ArrayLike<number>[]): BatchInference {
    const numbers = isRows(observations) ? this.#joined(observations) : toFloats(observations);
    const rows = Math.ceil(numbers.length / this.observationSize);
    const firstValue = rows * this.actionSize;
    const outputs = new Float32Array(firstValue + rows);
    this.#handle.infer(numbers, rows, outputs);
    return {
      actions: outputs.slice(0, firstValue),
      values: this.#hasValue ? outputs.slice(firstValue) : null,
    };
  }

  #joined(rows: readonly ArrayLike<number>[]): Float32Array {
    const size = this.observationSize;
    const wrong = rows.findIndex((row) => row?.length !== size);
    if (wrong >= 0) {
      throw new AxonError(
        'INVALID_DATA',
        `The policy takes ${size} numbers for each observation, and observation ${wrong} has ` +
          `${rows[wrong]?.length ?? 'none'}. Build observations as in training.`,
      );
    }
    const numbers = new Float32Array(rows.length * size);
    for (const [index, row] of rows.entries()) numbers.set(toFloats(row), index * size);
    return numbers;
  }
}

function isRows(observations: unknown): observations is readonly ArrayLike<number>[] {
  return Array.isArray(observations) && typeof observations[0] === 'object';
}
