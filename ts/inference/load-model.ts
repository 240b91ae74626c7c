import { z } from 'zod';
import { AxonError } from '../errors.js';
import { Model } from '../model/index.js';
import { native } from '../native/index.js';
import { parseOptions } from '../support/options.js';

/** Options of `loadModel`. */
export interface LoadModelOptions {
  /** The largest model to accept, as a file and unpacked. The default is 1 GiB. */
  maxModelBytes?: number;
}

export const loadModelSchema = z.strictObject({ maxModelBytes: z.int().positive().optional() });

/** Gives a model file's bytes to `read`, and puts the file's path in front of what it refuses. */
export async function withModelBytes<T>(
  source: string | Uint8Array,
  { maxModelBytes }: LoadModelOptions,
  read: (bytes: Uint8Array) => Promise<T>,
): Promise<T> {
  if (source instanceof Uint8Array) return read(source);
  if (typeof source !== 'string' || source === '') {
    throw new AxonError('INVALID_OPTION', "Give a model file's path, or its bytes.");
  }
  const bytes = await native.readModelFile(source, maxModelBytes);
  try {
    return await read(bytes);
  } catch (error) {
    if (!(error instanceof AxonError) || error.code === 'MISSING_DEPENDENCY') throw error;
    throw new AxonError(error.code, `${source}: ${error.message}`);
  }
}

/**
 * Reads a `model.zip`, any of its exports, or a Stable-Baselines3 PPO `.zip` with an MLP policy.
 * The content decides which it is. Nothing in the file is executed.
 */
export async function loadModel(
  source: string | Uint8Array,
  options: LoadModelOptions = {},
): Promise<Model> {
  const limits = parseOptions(loadModelSchema, options, 'loadModel');
  return withModelBytes(source, limits, async (bytes) =>
    Model.wrap(await native.readModel(bytes, limits.maxModelBytes)),
  );
}
