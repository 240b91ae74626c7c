import { expect, it } from 'vitest';
import {
  explainModel,
  fitLinear,
  fitTrees,
  ruleModel,
  syntheticBars,
  syntheticUniverse,
} from '../../ts/index.js';
import { failure, MODELS } from '../inference/support.js';
import { scaled } from './support.js';

const size = { instruments: 10, bars: 2000 };

it.for([fitLinear, fitTrees])('finds the column that holds the edge', async (fit) => {
  const market = syntheticUniverse({ ...size, edge: { kind: 'column', strength: 0.1 } });
  const model = await fit(market, { end: 1200, horizon: 5 });
  const { importance } = await explainModel(model, market, { start: 1200 });
  const [first] = Object.entries(importance).sort(([, a], [, b]) => b - a);
  expect(first![0]).toMatch(/^signal/);
  expect(first![1]).toBeGreaterThan(0.03);
  expect(Object.keys(importance)).toHaveLength(model.observationSize);
});

it('shows that a short reversal fades with the horizon', async () => {
  const market = syntheticUniverse({ ...size, edge: { kind: 'reversal', strength: 0.15 } });
  const model = await fitLinear(market, { end: 1000, horizon: 1 });
  const { correlation } = await explainModel(model, market, { start: 1000 });
  expect(correlation.map(({ horizon }) => horizon)).toEqual([1, 2, 5, 10, 21, 63]);
  expect(correlation[0]!.value).toBeCloseTo(0.15, 1);
  expect(correlation[5]!.value).toBeLessThan(0.08);
});

it('reads no bar after its range, and has no figure for a horizon that is longer', async () => {
  const market = syntheticUniverse(size);
  const changed = scaled(market, (_, time) => (time >= market.time[540]! ? 2 : 1));
  const range = { start: 500, end: 540 };
  const found = await explainModel(ruleModel('trend'), market, range);
  expect(await explainModel(ruleModel('trend'), changed, range)).toEqual(found);
  expect(found.correlation.map(({ value }) => value === null)).toEqual([
    false,
    false,
    false,
    false,
    false,
    true,
  ]);
});

it('finds no correlation between a slow trend and noise, even in a short range', async () => {
  let total = 0;
  for (let seed = 0; seed < 100; seed++) {
    const bars = syntheticBars({ bars: 2470, seed });
    const { correlation } = await explainModel(ruleModel('trend'), bars, { start: 2000 });
    total += correlation.at(-1)!.value!;
  }
  expect(Math.abs(total / 100)).toBeLessThan(0.1);
});

it('gives zeros for a forecast that never varies', async () => {
  const { importance, correlation } = await explainModel(
    ruleModel('long'),
    syntheticUniverse(size),
  );
  expect(new Set([...Object.values(importance), ...correlation.map(({ value }) => value)])).toEqual(
    new Set([0]),
  );
});

it('refuses a policy, which makes no forecast', async () => {
  await expect(explainModel(await MODELS.linear(), syntheticUniverse(size))).rejects.toThrow(
    failure('INVALID_MODEL', /needs a portfolio model/),
  );
});
