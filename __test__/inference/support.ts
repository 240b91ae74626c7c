import { expect, type TestContext } from 'vitest';
import { networkOf } from '../../ts/export/network.js';
import { encodeSafetensors } from '../../ts/export/safetensors.js';
import {
  availableBackends,
  type Backend,
  loadModel,
  type Model,
  PPO,
  syntheticBars,
  TradingEnv,
  type TradingEnvOptions,
} from '../../ts/index.js';
import { fixture, need } from '../support/index.js';

export const BACKENDS = ['native', 'ort', 'tch', 'candle'] as const;
export const FORMATS = ['onnx', 'pt', 'safetensors'] as const;

export function needBackend(context: TestContext, backend: Backend) {
  need(context, availableBackends().includes(backend), `${backend} is not installed`);
}

export const bars = syntheticBars({ bars: 1500, seed: 1, edge: 'momentum' });

async function train(options: Partial<TradingEnvOptions>) {
  const ppo = new PPO(new TradingEnv({ bars, ...options }), { seed: 1, threads: 1 });
  await ppo.learn({ timesteps: 20_000 });
  return ppo.model;
}

export function once<T>(make: () => T) {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Two policies trained here, and two whose layers and actions are unlike ours. */
export const MODELS = {
  discrete: once(() => train({})),
  continuous: once(() => train({ positions: { low: -1, high: 1 } })),
  'ReLU with three bounded actions': once(() => loadModel(fixture('inference', 'sb3-relu.zip'))),
  linear: once(() => loadModel(fixture('inference', 'sb3-linear.zip'))),
};

/** A copy of `model` whose actor gives `outputs` whatever it observes. */
export function withConstantActor(model: Model, outputs: number[]) {
  const network = networkOf(model);
  const tensors = network.tensors.map((tensor) => {
    if (tensor.name === 'action_net.weight') {
      return { ...tensor, bytes: new Uint8Array(tensor.bytes.length) };
    }
    const bias = new Uint8Array(Float32Array.from(outputs).buffer);
    return tensor.name === 'action_net.bias' ? { ...tensor, bytes: bias } : tensor;
  });
  return loadModel(encodeSafetensors({ ...network, tensors }));
}

/** 1,000 observations: all zeros, all 1e6, all -1e6, one 1e6 among ordinary numbers, and ordinary. */
export function observationsFor(size: number) {
  const noise = syntheticBars({ bars: 1000 * size + 1, seed: 2 }).close;
  const steps = noise.slice(1).map((close, at) => Math.log(close / noise[at]!));
  const deviation = Math.sqrt(steps.reduce((sum, step) => sum + step * step, 0) / steps.length);
  return Array.from({ length: 1000 }, (_, row) => {
    const ordinary = Float32Array.from(
      steps.subarray(row * size, (row + 1) * size),
      (step) => step / deviation,
    );
    if (row < 3) return ordinary.fill([0, 1e6, -1e6][row]!);
    if (row % 50 === 0) ordinary[(row / 50) % size] = 1e6;
    return ordinary;
  });
}

export interface Answers {
  actions: ArrayLike<number>;
  values: ArrayLike<number> | null;
}

export function nativeAnswers(model: Model, observations: Float32Array[]): Answers {
  const predictions = observations.map((observation) => model.predict(observation));
  return {
    actions: predictions.flatMap(({ action }) =>
      typeof action === 'number' ? action : [...action],
    ),
    values: predictions.map(({ value }) => value),
  };
}

/**
 * The largest relative error. Rounding in a float32 sum follows the size of its terms, so a result
 * that cancels to nearly zero is measured against the median size of the results instead.
 */
function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  expect(actual.length).toBe(expected.length);
  const sizes = Array.from(expected, Math.abs);
  const median = sizes.toSorted((a, b) => a - b)[sizes.length >> 1]!;
  const errors = sizes.map(
    (size, at) => Math.abs(actual[at]! - expected[at]!) / Math.max(size, median, Number.MIN_VALUE),
  );
  return Math.max(...errors);
}

/** An index that is off by one is far outside the tolerance, so discrete actions must be equal. */
export function expectSameAnswers(actual: Answers, expected: Answers) {
  expect(relativeError(actual.actions, expected.actions)).toBeLessThan(1e-5);
  if (expected.values === null) expect(actual.values).toBeNull();
  else expect(relativeError(actual.values!, expected.values)).toBeLessThan(1e-5);
}

export const failure = (code: string, message: RegExp) =>
  expect.objectContaining({ name: 'AxonError', code, message: expect.stringMatching(message) });
