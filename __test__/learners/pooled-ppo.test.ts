import { expect, test } from 'vitest';
import { predictWeights, syntheticUniverse, Universe } from '../../ts/index.js';
import { defaultTimesteps } from '../../ts/learners/pooled-ppo.js';
import { COSTS, fitPooled, fixedUniverse, risk } from '../model/support.js';

test.for([
  ['trend', { horizon: 21, smoothing: 5 }],
  ['column', { horizon: 2 }],
  ['trend', { gamma: 0.9, smoothing: 2, advantages: 'sampled' }],
] as const)('finds a planted %s with %o, in instruments it never saw', async ([kind, params]) => {
  const [seen, bars] = [1, 2].map((seed) => syntheticUniverse({ seed, edge: { kind } }));
  const strategy = await fitPooled(seen!, 4000, params, { timesteps: 200_000 });
  const { sharpe, volatility } = await risk({ bars: bars!, start: 300, strategy, costs: COSTS });
  expect(sharpe).toBeGreaterThan(1.5);
  expect(Math.abs(volatility - 0.1)).toBeLessThan(0.025);
});

test('gives the same bytes on any number of threads, whatever follows its range', async () => {
  const market = syntheticUniverse({ instruments: 5, bars: 600, staggered: true });
  const model = await fitPooled(market, 400, {});
  const other = await fitPooled(market.slice(0, 400), 400, {}, { threads: 3 });
  expect(other.toBytes()).toEqual(model.toBytes());
  expect(model.manifest.trainedUntil).toBe(market.time[399]);
  expect((await fitPooled(market, 400, {}, { seed: 2 })).weightsSha256).not.toBe(
    model.weightsSha256,
  );
});

test("changes its mind less where the instruments' own costs are high", async () => {
  const cheap = syntheticUniverse({ bars: 2000, edge: { kind: 'reversal' } });
  const each = <T>(of: (symbol: string) => T) =>
    Object.fromEntries(cheap.symbols.map((symbol) => [symbol, of(symbol)]));
  const instruments = each(() => ({ costs: { fee: 0.005 } }));
  const dear = Universe.from(
    each((symbol) => cheap.get(symbol)),
    { instruments },
  );
  const changes = async (market: Universe): Promise<number> => {
    const { forecasts } = predictWeights(await fitPooled(market, 2000, { horizon: 1 }), cheap);
    return forecasts.reduce((sum, now, at) => sum + (Math.abs(now - forecasts[at - 30]!) || 0), 0);
  };
  expect(await changes(dear)).toBeLessThan((await changes(cheap)) / 2);
});

test('has a budget that grows with the data', () => {
  expect([fixedUniverse(), syntheticUniverse()].map(defaultTimesteps)).toEqual([200_000, 360_000]);
});

test('stops when it is aborted', async () => {
  const options = { timesteps: 1e9, signal: AbortSignal.timeout(50) };
  await expect(fitPooled(fixedUniverse(), 200, {}, options)).rejects.toMatchObject({
    code: 'ABORTED',
  });
});

test.for([
  ['shorter horizon', { horizon: 180 }],
  ['Give horizon', { horizon: 5, gamma: 0.9 }],
  ['validationFraction', { validationFraction: 0.1 }],
  ['learningRate', { learningRat: 0.1 }],
] as const)('refuses a mistake with "%s"', async ([message, params]) => {
  await expect(fitPooled(fixedUniverse(), 200, params)).rejects.toThrow(message);
});
