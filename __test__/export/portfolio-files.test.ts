import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  createInferenceEngine,
  exportModel,
  loadModel,
  loadUniverse,
  predictWeights,
} from '../../ts/index.js';
import { PORTFOLIOS, universe } from '../inference/portfolios.js';
import { BACKENDS, FORMATS, MODELS, needBackend } from '../inference/support.js';
import { axon, fixture, scratch } from '../support/index.js';

// An average with a member of every kind, as release 0.2 wrote it.
describe.for(['zip', ...FORMATS])('a stored portfolio.%s', (ending) => {
  const path = fixture('export', `portfolio.${ending}`);
  const stored: { weightsSha256: string; rows: number[][]; forecasts: number[] } = JSON.parse(
    readFileSync(fixture('export', 'portfolio.json'), 'utf8'),
  );

  it('opens whole', async () => {
    const { manifest, weightsSha256 } = await loadModel(path);
    expect(weightsSha256).toBe(stored.weightsSha256);
    const kinds = manifest.portfolio!.members.map(({ kind }) => kind);
    expect(kinds).toEqual(['linear', 'trees', 'network', 'trend', 'momentum', 'long']);
  });

  it.for(BACKENDS)('gives its forecasts on %s', async (backend, context) => {
    needBackend(context, backend);
    const { actions, values } = (await createInferenceEngine(path, { backend })).inferBatch(
      stored.rows,
    );
    expect([...actions]).toEqual(stored.forecasts.map((value) => expect.closeTo(value, 5)));
    expect(values).toBeNull();
  });
});

describe('axon predict on a universe', () => {
  function project() {
    const cwd = scratch();
    const rows = universe.symbols.flatMap((symbol, index) => {
      const { time, close, extra } = universe.get(symbol);
      const name = index === 0 ? '"=A,B"' : symbol;
      return Array.from(time, (at, row) => [at, name, close[row], extra.signal![row]].join());
    });
    writeFileSync(join(cwd, 'prices.csv'), ['time,symbol,close,signal', ...rows, ''].join('\n'));
    return cwd;
  }

  it("prints the model's weights for each instrument that has one", async () => {
    const [cwd, model] = [project(), await PORTFOLIOS.trees!()];
    await exportModel(model, { path: join(cwd, 'model.onnx') });
    const { time, symbols, weights } = predictWeights(
      model,
      await loadUniverse(join(cwd, 'prices.csv')),
    );
    const expected = Array.from(weights, (targetWeight, at) => ({
      time: new Date(time[Math.floor(at / symbols.length)]!).toISOString().replace('.000', ''),
      symbol: symbols[at % symbols.length],
      targetWeight,
    })).filter(({ targetWeight }) => !Number.isNaN(targetWeight));
    const predict = (...flags: string[]) =>
      axon(['predict', 'model.onnx', 'prices.csv', ...flags], { cwd });
    expect(predict('--json').json()).toEqual(expected);
    const lines = predict('--backend', 'candle').stdout.trim().split('\n');
    expect(lines).toHaveLength(expected.length + 1);
    expect(lines[0]).toBe('time,symbol,targetWeight');
    expect(lines.some((line) => line.includes(`,"'=A,B",`))).toBe(true);
  });

  it('refuses a policy for one instrument, and says what to give it', async () => {
    const cwd = project();
    await (await MODELS.linear()).save(join(cwd, 'model.zip'));
    const { status, stderr } = axon(['predict', 'model.zip', 'prices.csv'], { cwd });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/the data is a universe. Give one instrument's file/);
  });
});
