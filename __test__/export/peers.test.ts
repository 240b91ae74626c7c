import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { expect, it } from 'vitest';
import { createInferenceEngine, exportModel, type Model } from '../../ts/index.js';
import { PORTFOLIOS } from '../inference/portfolios.js';
import {
  expectSameAnswers,
  FORMATS,
  MODELS,
  nativeAnswers,
  observationsFor,
} from '../inference/support.js';
import { python, root, scratch } from '../support/index.js';

async function exportAll(model: Model) {
  const folder = scratch();
  for (const format of FORMATS) await exportModel(model, { path: join(folder, `model.${format}`) });
  return { model, folder, observations: observationsFor(model.observationSize) };
}

it.for(Object.entries(MODELS))(
  'onnxruntime-node acts as the native %s policy',
  async ([, make]) => {
    const { model, folder, observations } = await exportAll(await make());
    const session = await InferenceSession.create(join(folder, 'model.onnx'));
    for (const size of [1, 7]) {
      const answers = { actions: [] as number[], values: [] as number[] };
      for (let start = 0; start < observations.length; start += size) {
        const rows = observations.slice(start, start + size);
        const numbers = rows.flatMap((row) => [...row]);
        const observation = new Tensor('float32', numbers, [rows.length, model.observationSize]);
        const { action, value } = await session.run({ observation });
        answers.actions.push(...Array.from(action!.data as Float32Array, Number));
        answers.values.push(...(value!.data as Float32Array));
      }
      expectSameAnswers(answers, nativeAnswers(model, observations));
    }
  },
);

async function expectNativeForecasts(
  model: Model,
  rows: Float32Array[],
  actual: ArrayLike<number>,
) {
  const { actions } = (await createInferenceEngine(model)).inferBatch(rows);
  expect(actual.length).toBe(actions.length);
  expect(Math.max(...actions.map((value, at) => Math.abs(value - actual[at]!)))).toBeLessThan(1e-5);
}

/** Rows within a panel's bounds. The first few lie exactly on the thresholds of the first trees. */
async function exportPortfolio(model: Model) {
  const exported = await exportAll(model);
  const thresholds = model.tensors().find(({ name }) => name === 'threshold')?.data ?? [];
  const observations = exported.observations.map((row, at) =>
    row.map((value) => (at < 100 ? thresholds[at] : undefined) ?? Math.max(-3, Math.min(value, 3))),
  );
  return { ...exported, observations };
}

it.for(Object.entries(PORTFOLIOS))(
  'onnxruntime-node gives the native forecasts of %s',
  async ([, make]) => {
    const { model, folder, observations } = await exportPortfolio(await make());
    const session = await InferenceSession.create(join(folder, 'model.onnx'));
    const numbers = observations.flatMap((row) => [...row]);
    const features = new Tensor('float32', numbers, [observations.length, model.observationSize]);
    const { forecasts } = await session.run({ features });
    await expectNativeForecasts(model, observations, forecasts!.data as Float32Array);
  },
);

// One test, because importing PyTorch takes longer than all the rest.
it("PyTorch and Python's safetensors act as the native model, and ONNX's checker passes", async (context) => {
  const interpreter = python(context);
  const exports = [];
  for (const make of Object.values(MODELS)) exports.push(await exportAll(await make()));
  for (const make of Object.values(PORTFOLIOS)) exports.push(await exportPortfolio(await make()));
  for (const { folder, observations } of exports) {
    writeFileSync(
      join(folder, 'observations.json'),
      JSON.stringify(observations.map((row) => [...row])),
    );
  }
  const script = join(root, '__test__', 'export', 'peers.py');
  const args = ['-W', 'ignore', script, ...exports.map(({ folder }) => folder)];
  const opened = JSON.parse(
    execFileSync(interpreter, args, { encoding: 'utf8', maxBuffer: 1 << 26 }),
  );

  for (const [index, { model, observations }] of exports.entries()) {
    const { onnx, pt, safetensors, forecasts } = opened[index];
    const { manifest } = model;
    if (manifest.portfolio) {
      expect(onnx.ports).toEqual({
        features: ['batch', model.observationSize],
        forecasts: ['batch', manifest.portfolio.members.length],
      });
      await expectNativeForecasts(model, observations, forecasts);
      continue;
    }
    const space = manifest.actionSpace;
    expect(onnx).toEqual({
      opset: 17,
      manifest,
      ports: {
        observation: ['batch', model.observationSize],
        action: space.type === 'box' ? ['batch', space.low.length] : ['batch'],
        value: ['batch'],
      },
    });
    for (const answers of [pt, safetensors]) {
      expect(answers).toMatchObject({ manifest, names: model.tensors().map(({ name }) => name) });
      expectSameAnswers(answers, nativeAnswers(model, observations));
    }
  }
});
