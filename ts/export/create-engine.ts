// An engine may need its model in another format, which is why it is made here and not below.
import { z } from 'zod';
import { AxonError } from '../errors.js';
import { BACKENDS, openGraph, openWeights } from '../inference/backends.js';
import type { Backend, InferenceEngine } from '../inference/engine.js';
import {
  type LoadModelOptions,
  loadModel,
  loadModelSchema,
  withModelBytes,
} from '../inference/load-model.js';
import { Model } from '../model/index.js';
import { native } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { encode } from './encode.js';

/** Options of `createInferenceEngine`. */
export interface InferenceEngineOptions extends LoadModelOptions {
  /** The default is `native`. */
  backend?: Backend;
  /** What the policy must take. Some TorchScript files of other programs do not tell. */
  observationSize?: number;
}

const schema = loadModelSchema.extend({
  backend: z.enum(BACKENDS).default('native'),
  observationSize: z.int32().positive().optional(),
});

async function openModel(model: Model, backend: Backend): Promise<InferenceEngine> {
  if (backend === 'native' || backend === 'candle') return openWeights(backend, model);
  return openGraph(backend, await encode(model, backend === 'ort' ? 'onnx' : 'pt'));
}

/**
 * Puts a policy on a back end. Each back end takes a `Model` and all that `loadModel` reads.
 * `ort` also runs the ONNX of other programs, and `tch` their TorchScript.
 */
export async function createInferenceEngine(
  source: Model | string | Uint8Array,
  options: InferenceEngineOptions = {},
): Promise<InferenceEngine> {
  const { backend, observationSize, ...limits } = parseOptions(
    schema,
    options,
    'createInferenceEngine',
  );
  const openBytes = async (bytes: Uint8Array): Promise<InferenceEngine> => {
    const runtime = native.runtimeOfModel(bytes);
    if (runtime === backend) return openGraph(runtime, bytes, observationSize);
    return openModel(await loadModel(bytes, limits), backend);
  };
  const engine = await (source instanceof Model
    ? openModel(source, backend)
    : withModelBytes(source, limits, openBytes));
  if (observationSize !== undefined && observationSize !== engine.observationSize) {
    throw new AxonError(
      'INVALID_OPTION',
      `Option observationSize is ${observationSize}, but the policy takes ` +
        `${engine.observationSize} numbers. Correct the option, or give another model.`,
    );
  }
  return engine;
}
