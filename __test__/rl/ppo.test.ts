import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import {
  AsyncVecEnv,
  type LearnOptions,
  loadModel,
  PPO,
  type PpoOptions,
  SyncVecEnv,
  simdPath,
  syntheticBars,
  TradingEnv,
  type TrainingProgress,
} from '../../ts/index.js';
import { sha256 } from '../../ts/support/files.js';
import { root, scratch } from '../support/index.js';
import { CartPole } from './cart-pole.js';

const bars = syntheticBars({ bars: 3000, seed: 1, edge: 'momentum' });
const env = new TradingEnv({ bars });
const continuous = new TradingEnv({ bars, positions: { low: -1, high: 1 } });
/** Two groups of environments and two shards of a minibatch, so that threads have work to share. */
const small: PpoOptions = { nEnvs: 20, nSteps: 30, batchSize: 400, threads: 1 };
const ROLLOUT = 600;

async function train(options: PpoOptions, timesteps: number, on = env) {
  const ppo = new PPO(on, { ...small, ...options });
  await ppo.learn({ timesteps });
  return ppo.model;
}

const failure = (code: string, message: RegExp) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

const variants = [
  ['the trading preset', {}, env],
  ['continuous actions', {}, continuous],
  ['the sb3 preset', { preset: 'sb3', nEpochs: 2 }, env],
] as const;

describe('one seed gives the same bytes', () => {
  test.each(variants)('on any number of threads, with %s', async (_, options, on) => {
    const one = await train(options, 3 * ROLLOUT, on);
    for (const threads of [2, 4]) {
      expect(sha256((await train({ ...options, threads }, 3 * ROLLOUT, on)).toBytes())).toBe(
        sha256(one.toBytes()),
      );
    }
    expect((await train({ ...options, seed: 1 }, 3 * ROLLOUT, on)).weightsSha256).not.toBe(
      one.weightsSha256,
    );
  });

  // The gate's error rates and the learning figures were measured on these very bits.
  test('as on Linux x64 with AVX2, in release 0.1', async () => {
    const models = await Promise.all(
      variants.map(([, options, on]) => train(options, 3 * ROLLOUT, on)),
    );
    expect(models.map(({ weightsSha256 }) => weightsSha256.slice(0, 16))).toEqual([
      '2a05b279c97f88e5',
      '3821ab9e78fbc330',
      '9bbc863040239dd0',
    ]);
  });

  test('on every vector path', async () => {
    const script = `
      import { PPO, simdPath, syntheticBars, TradingEnv } from './ts/index.js';
      const bars = syntheticBars({ bars: 3000, seed: 1, edge: 'momentum' });
      const hashes = [];
      for (const options of [{}, { preset: 'sb3', nEpochs: 1 }]) {
        const ppo = new PPO(new TradingEnv({ bars }), { ...${JSON.stringify(small)}, ...options });
        await ppo.learn({ timesteps: ${2 * ROLLOUT} });
        hashes.push(ppo.model.weightsSha256);
      }
      console.log(simdPath(), ...hashes);`;
    const models = [
      await train({}, 2 * ROLLOUT),
      await train({ preset: 'sb3', nEpochs: 1 }, 2 * ROLLOUT),
    ];
    for (const path of simdPath() === 'avx512' ? ['avx2', 'scalar'] : ['scalar']) {
      const output = execFileSync(process.execPath, ['--import=tsx', '--input-type=module'], {
        input: script,
        cwd: root,
        env: { ...process.env, AXON_SIMD: path },
        encoding: 'utf8',
      });
      expect(output.trim().split(' ')).toEqual([
        path,
        ...models.map((model) => model.weightsSha256),
      ]);
    }
  });

  test('from a batch of copies as from the environment itself', async () => {
    const { weightsSha256 } = await train({}, ROLLOUT);
    for (const Batch of [SyncVecEnv, AsyncVecEnv]) {
      const ppo = new PPO(new Batch(env, { numEnvs: 20 }), small);
      await ppo.learn({ timesteps: ROLLOUT });
      expect(ppo.model.weightsSha256).toBe(weightsSha256);
    }
  });
});

describe('training on from a saved model', () => {
  test.each(variants)('equals never having stopped, with %s', async (_, options, on) => {
    const path = join(scratch(), 'model.zip');
    await (await train(options, 2.5 * ROLLOUT, on)).save(path);
    const resumed = new PPO(on, { model: await loadModel(path) });
    await resumed.learn({ timesteps: 4.5 * ROLLOUT });
    expect(sha256(resumed.model.toBytes())).toBe(
      sha256((await train(options, 7 * ROLLOUT, on)).toBytes()),
    );
  });

  test('equals it after an abort, under a linear schedule', async () => {
    const options = { ...small, learningRateSchedule: 'linear' } as const;
    const [ppo, controller] = [new PPO(env, options), new AbortController()];
    const onProgress = ({ iterations }: TrainingProgress) => {
      // This lands while the next iteration is under way.
      if (iterations === 2) void setImmediate().then(() => controller.abort());
    };
    const aborted = ppo.learn({ timesteps: 40 * ROLLOUT, signal: controller.signal, onProgress });
    await expect(aborted).rejects.toMatchObject({ code: 'ABORTED' });
    const resumed = new PPO(env, { model: await loadModel(ppo.model.toBytes()) });
    const { learningRate } = await resumed.learn({
      timesteps: 40 * ROLLOUT - ppo.model.manifest.timesteps,
    });
    expect(sha256(resumed.model.toBytes())).toBe(
      sha256((await train(options, 40 * ROLLOUT)).toBytes()),
    );
    expect(learningRate).toBeCloseTo(ppo.settings.learningRate / 40, 12);
  });

  test('keeps its normalisers on other bars', async () => {
    const model = await train({}, ROLLOUT);
    const later = syntheticBars({ bars: 2000, seed: 2, volatility: 0.03 });
    const ppo = new PPO(new TradingEnv({ bars: later }), { model });
    expect(ppo.model.weightsSha256).toBe(model.weightsSha256);
    await ppo.learn({ timesteps: ROLLOUT });
    expect(ppo.model.manifest).toMatchObject({ dataHash: later.hash, timesteps: 2 * ROLLOUT });
    expect(ppo.model.manifest.trading?.observation).toEqual(model.manifest.trading?.observation);
  });

  test('remembers the latest bar of its earlier training', async () => {
    const model = await train({}, ROLLOUT);
    const early = syntheticBars({ bars: 300, seed: 2 });
    expect(early.at(-1).time).toBeLessThan(model.manifest.trainedUntil!);
    const { manifest } = new PPO(new TradingEnv({ bars: early }), { model }).model;
    expect(manifest.trainedUntil).toBe(model.manifest.trainedUntil);
  });

  test('refuses another shape', async () => {
    const model = await train({}, ROLLOUT);
    expect(() => new PPO(env, { model, netArch: [3] })).toThrow(
      failure('INVALID_OPTION', /netArch/),
    );
    expect(() => new PPO(continuous, { model })).toThrow(failure('INVALID_OPTION', /positions/));
    expect(() => new PPO(new CartPole(), { model, preset: 'sb3' })).toThrow(
      failure('INVALID_OPTION', /gives 4/),
    );
  });
});

describe('learn', () => {
  test('reports each iteration to the callback and the log, and stops when told', async () => {
    const [logFile, seen] = [join(scratch(), 'logs', 'train.jsonl'), [] as TrainingProgress[]];
    const ppo = new PPO(env, small);
    const onProgress = async (progress: TrainingProgress) => seen.push(progress) < 6;
    const result = await ppo.learn({ timesteps: 1e9, onProgress, logFile });
    expect(result).toMatchObject({ ...seen[5], timesteps: 6 * ROLLOUT, stopped: true });
    expect(result.meanEpisodeLength).toBe(128);
    expect(seen[0]?.meanEpisodeReward).toBeNull();

    await ppo.learn({ timesteps: 2 * ROLLOUT, logFile });
    const lines = readFileSync(logFile, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.slice(0, 6)).toEqual(seen);
    expect(lines.map((line) => line.iterations)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  test('allows one call at a time', async () => {
    const ppo = new PPO(env, small);
    const controller = new AbortController();
    const first = ppo.learn({ timesteps: 1e9, signal: controller.signal });
    await setImmediate();
    expect(() => ppo.model).toThrow(failure('INVALID_STATE', /being trained/));
    await expect(ppo.learn()).rejects.toEqual(failure('INVALID_STATE', /already/));
    controller.abort();
    await expect(first).rejects.toMatchObject({ code: 'ABORTED' });
    expect(ppo.model.manifest.timesteps % ROLLOUT).toBe(0);
  });

  test.each([1e3, 1e9, 1e300])(
    'stops a run that diverges at a rate of %d',
    async (learningRate) => {
      for (const [, options, on] of variants) {
        const ppo = new PPO(on, { ...small, ...options, learningRate });
        await expect(ppo.learn({ timesteps: 20 * ROLLOUT })).rejects.toEqual(
          failure('DIVERGED', /Lower learningRate/),
        );
        const saved = await loadModel(ppo.model.toBytes());
        expect(saved.tensors().every(({ data }) => data.every(Number.isFinite))).toBe(true);
      }
    },
  );

  test.each([
    [{ timesteps: 0 }, /timesteps/],
    [{ timesteps: 1.5 }, /timesteps/],
    [{ timestep: 5 }, /Did you mean `timesteps`/],
    [{ onProgress: 'log' }, /onProgress/],
    [{ logFile: root }, /is a folder/],
  ])('refuses %o', async (options, message) => {
    await expect(new PPO(env).learn(options as LearnOptions)).rejects.toEqual(
      failure('INVALID_OPTION', message),
    );
  });
});

describe('options', () => {
  test('shape the networks, whose tensors have the names of Stable-Baselines3', () => {
    const { model } = new PPO(continuous, { netArch: { pi: [5, 4], vf: [] }, activation: 'tanh' });
    const inputs = model.observationSize;
    expect(Object.fromEntries(model.tensors().map(({ name, shape }) => [name, shape]))).toEqual({
      log_std: [1],
      'mlp_extractor.policy_net.0.weight': [5, inputs],
      'mlp_extractor.policy_net.0.bias': [5],
      'mlp_extractor.policy_net.2.weight': [4, 5],
      'mlp_extractor.policy_net.2.bias': [4],
      'action_net.weight': [1, 4],
      'action_net.bias': [1],
      'value_net.weight': [1, inputs],
      'value_net.bias': [1],
    });
  });

  test('may ask for a batch larger than the rollout', async () => {
    const whole = await train({ batchSize: ROLLOUT }, ROLLOUT);
    expect((await train({ batchSize: 2 ** 40 }, ROLLOUT)).weightsSha256).toBe(whole.weightsSha256);
  });

  test.each([
    [{ learning_rate: 0.1 }, 'INVALID_OPTION', /Did you mean `learningRate`/],
    [{ learningRate: 0 }, 'INVALID_OPTION', /learningRate is 0/],
    [{ gamma: 1.5 }, 'INVALID_OPTION', /gamma is 1.5. Give 0 to 1/],
    [{ entCoef: Number.NaN }, 'INVALID_OPTION', /entCoef is NaN/],
    [{ batchSize: 0 }, 'INVALID_OPTION', /batchSize is 0/],
    [{ nSteps: 2.5 }, 'INVALID_OPTION', /nSteps/],
    [{ seed: -1 }, 'INVALID_OPTION', /seed/],
    [{ preset: 'sb' }, 'INVALID_OPTION', /Did you mean `sb3`/],
    [{ netArch: [8, 0] }, 'INVALID_OPTION', /netArch/],
    [{ model: 'model.zip' }, 'INVALID_OPTION', /loadModel/],
    [{ netArch: [1e9] }, 'LIMIT_EXCEEDED', /netArch/],
    [{ nEnvs: 1e9 }, 'LIMIT_EXCEEDED', /nEnvs/],
    [{ nSteps: 1e15 }, 'LIMIT_EXCEEDED', /maxRolloutBytes/],
    [{ maxRolloutBytes: 1000 }, 'LIMIT_EXCEEDED', /limit of 1000/],
    [{ nSteps: 1e12, maxRolloutBytes: 1e18 }, 'LIMIT_EXCEEDED', /memory/],
  ])('%o is refused', (options, code, message) => {
    expect(() => new PPO(env, options as PpoOptions)).toThrow(failure(code, message));
  });

  test('must suit the environment', () => {
    expect(() => new PPO(null as never)).toThrow(failure('INVALID_OPTION', /needs an environment/));
    expect(() => new PPO(new CartPole(), { preset: 'trading' })).toThrow(
      failure('INVALID_OPTION', /TradingEnv/),
    );
    expect(() => new PPO(new SyncVecEnv(env, { numEnvs: 2 }), { nEnvs: 3 })).toThrow(
      failure('INVALID_OPTION', /nEnvs is 3/),
    );
    expect(() => new PPO(new TradingEnv({ bars: bars.slice(0, 15) }))).toThrow(
      failure('NOT_ENOUGH_DATA', /more bars/),
    );
  });
});
