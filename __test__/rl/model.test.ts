import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import {
  AxonError,
  loadModel,
  type Model,
  PPO,
  predictBars,
  syntheticBars,
  TradingEnv,
} from '../../ts/index.js';

const bars = syntheticBars({ bars: 2000, seed: 1, edge: 'momentum', strength: 0.4 });
const env = new TradingEnv({ bars });
let model: Model;

beforeAll(async () => {
  const ppo = new PPO(env, { netArch: [8], threads: 1 });
  await ppo.learn({ timesteps: 20_000 });
  model = ppo.model;
});

/** The model's file, with one text entry edited. */
function edited(name: string, edit: (text: string) => string) {
  const entries = unzipSync(model.toBytes());
  return zipSync({ ...entries, [name]: strToU8(edit(strFromU8(entries[name]!))) });
}

test('a reloaded model acts the same from raw bars, and acting changes nothing in it', async () => {
  const bytes = model.toBytes();
  const loaded = await loadModel(bytes);
  const unseen = syntheticBars({ bars: 500, seed: 2, volatility: 0.03 });
  const predictions = await predictBars(loaded, unseen);
  expect(predictions).toEqual(await predictBars(model, unseen));
  expect(new Set(predictions.map(({ targetWeight }) => targetWeight)).size).toBeGreaterThan(1);
  expect(loaded.toBytes()).toEqual(bytes);
  expect(loaded.manifest).toMatchObject({
    formatVersion: 1,
    dataHash: bars.hash,
    trainedUntil: bars.at(-1).time,
    trading: env.spec,
  });
});

test('predict refuses what is not an observation', () => {
  const zeros = Array(model.observationSize).fill(0);
  expect(model.predict(zeros)).toEqual(model.predict(Float32Array.from(zeros)));
  expect(() => model.predict([1, 2])).toThrow(`takes ${zeros.length} numbers`);
  expect(() => model.predict(zeros.with(3, Number.NaN))).toThrow('Entry 3 of observation 0 is NaN');
  expect(() => model.predict(zeros.with(1, null))).toThrow('Entry 1');
  expect(() => model.predict(undefined as never)).toThrow(AxonError);
});

test('a newer format is refused by its version', async () => {
  const newer = edited('manifest.json', () => '{"formatVersion": 3, "anything": []}');
  await expect(loadModel(newer)).rejects.toMatchObject({ code: 'UNSUPPORTED_VERSION' });
});

test('a manifest that describes other weights is refused', async () => {
  const other = edited('manifest.json', (text) =>
    text.replace(/"observationSize": \d+/, '"observationSize": 3'),
  );
  await expect(loadModel(other)).rejects.toThrow('observation size');
});

test('a damaged training state still predicts, but does not train on', async () => {
  const damaged = await loadModel(edited('training/learner.json', () => '{}'));
  expect(damaged.weightsSha256).toBe(model.weightsSha256);
  expect(() => new PPO(env, { model: damaged })).toThrow('training state is damaged');
});

test('a file that is cut short or has a wrong byte never loads as another model', async () => {
  const bytes = model.toBytes();
  const damage = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), fc.boolean());
  const property = fc.asyncProperty(damage, async ([at, flip, isCut]) => {
    const damaged = isCut
      ? bytes.subarray(0, at)
      : Uint8Array.from(bytes).with(at, bytes[at]! ^ flip);
    const outcome = await loadModel(damaged).catch((error) => error);
    if (outcome instanceof AxonError) expect(outcome.code).toMatch(/INVALID_MODEL|LIMIT_EXCEEDED/);
    else
      expect([outcome.weightsSha256, outcome.manifest]).toEqual([
        model.weightsSha256,
        model.manifest,
      ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
