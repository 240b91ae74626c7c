import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  createInferenceEngine,
  exportModel,
  loadModel,
  type PortfolioWeights,
  predictWeights,
} from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { PORTFOLIOS, universe } from './portfolios.js';
import { BACKENDS, FORMATS, failure, MODELS, needBackend } from './support.js';

function expectSameWeights(actual: PortfolioWeights, expected: PortfolioWeights) {
  for (const table of ['forecasts', 'weights'] as const) {
    const gaps = (weights: PortfolioWeights) => Array.from(weights[table], Number.isNaN).join();
    expect(gaps(actual)).toBe(gaps(expected));
    const errors = expected[table].map((value, at) => Math.abs(actual[table][at]! - value) || 0);
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  }
}

describe.for(Object.entries(PORTFOLIOS))('a model of kind %s', ([kind, make]) => {
  it.for(FORMATS)('comes back whole from an export to %s', async (format) => {
    const model = await make();
    const { path } = await exportModel(model, { path: join(scratch(), `model.${format}`) });
    const copy = await loadModel(path);
    expect(copy.kind).toBe(kind);
    expect(Buffer.compare(copy.toBytes(), model.toBytes())).toBe(0);
  });

  it.for(BACKENDS)('gives its weights on %s', async (backend, context) => {
    needBackend(context, backend);
    const model = await make();
    const engine = await createInferenceEngine(model.toBytes(), { backend });
    expect(engine.manifest).toEqual(model.manifest);
    const expected = predictWeights(model, universe);
    expect(expected.weights.some((weight) => Math.abs(weight) > 0.01)).toBe(true);
    expectSameWeights(predictWeights(engine, universe), expected);
  });
});

it('refuses to size a policy that chooses its own weight', async () => {
  const engine = await createInferenceEngine(await MODELS.linear());
  expect(() => predictWeights(engine, universe)).toThrow(failure('INVALID_MODEL', /predictBars/));
});
