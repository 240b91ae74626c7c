import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  averageModels,
  BacktestEngine,
  backtest,
  loadModel,
  loadUniverse,
  predictBars,
  predictWeights,
  ruleModel,
  syntheticBars,
  syntheticUniverse,
  Universe,
} from '../../ts/index.js';
import { fixture, marketData } from '../support/index.js';
import { COSTS, fixedUniverse, risk } from './support.js';

const sizing = { maxLeverage: 5 };

describe('sizing', () => {
  test.for([
    ['long', {}],
    ['trend', { targetVolatility: 0.2 }],
    ['trend', { longOnly: true }],
    ['momentum', { neutral: true }],
  ] as const)('brings %s with %o near its target', async ([name, own]) => {
    const bars = syntheticUniverse({ bars: 1500, staggered: true, volatilityClusters: true });
    const strategy = ruleModel(name, {}, { sizing: { maxLeverage: 20, ...own } });
    const { volatility } = await risk({ bars, start: 300, strategy });
    const target = strategy.manifest.portfolio!.sizing.targetVolatility;
    expect(Math.abs(volatility / target - 1)).toBeLessThan(0.15);
  });

  test('works on one instrument', async () => {
    const { volatility } = await risk({
      bars: syntheticBars(),
      start: 300,
      strategy: ruleModel('trend', {}, { sizing }),
    });
    expect(Math.abs(volatility - 0.1)).toBeLessThan(0.02);
  });

  test('lets no band carry the portfolio over its leverage', async () => {
    const bars = syntheticUniverse({ bars: 800, volatility: 0.002, staggered: true });
    const { equity } = await backtest({ bars, strategy: ruleModel('trend', {}, { band: 0.5 }) });
    // Prices move between a decision and the next close.
    expect(Math.max(...equity.gross)).toBeGreaterThan(0.99);
    expect(Math.max(...equity.gross)).toBeLessThan(1.01);
  });

  test('holds an instrument only while it is a member', async () => {
    const all = fixedUniverse();
    const bars = Universe.from(Object.fromEntries(all.symbols.map((one) => [one, all.get(one)])), {
      members: [
        { symbol: 'A', from: all.time[50], to: all.time[100] },
        { symbol: 'B' },
        { symbol: 'C' },
      ],
    });
    const strategy = ruleModel('long');
    const { weights } = await backtest({ bars, strategy, recordWeights: true });
    const targets = predictWeights(strategy, bars).weights;
    for (const table of [weights!, targets]) {
      const held = [49, 51, 99, 103, 199].map((row) => table[3 * row]! > 0);
      expect(held).toEqual([false, true, true, false, false]);
    }
  });
});

describe('the rules', () => {
  test.for([
    ['trend', {}, 'trend'],
    ['momentum', {}, 'crossSection'],
    ['momentum', { horizon: 2, sign: -1 }, 'reversal'],
  ] as const)('%s with %o earns a planted %s', async ([name, params, kind]) => {
    const bars = syntheticUniverse({ bars: 2500, edge: { kind } });
    const strategy = ruleModel(name, params, { sizing });
    const { sharpe } = await backtest({ bars, strategy, costs: { fee: 0, slippage: 0 } });
    expect(sharpe).toBeGreaterThan(1);
  });

  test('trend earns in the futures from 1994 to 2013', async (context) => {
    const bars = await loadUniverse(marketData(context, 'universes', 'futures'));
    const [start, end] = [0.3, 0.8].map((share) => Math.round(share * bars.length));
    const strategy = ruleModel('trend', {}, { sizing });
    const { sharpe, volatility } = await risk({ bars, start, end, strategy, costs: COSTS });
    expect(sharpe).toBeGreaterThan(0.9);
    expect(Math.abs(volatility - 0.1)).toBeLessThan(0.025);
  });
});

test('an engine that restarts between bars makes the trades of one backtest', async () => {
  const bars = fixedUniverse();
  const strategy = averageModels([
    ruleModel('trend', { horizon: 40 }, { smoothing: 3 }),
    ruleModel('momentum', { horizon: 10 }),
  ]);
  const start = 60;
  const whole = await backtest({ bars, start, strategy });
  let [engine, fills] = [new BacktestEngine(), [] as unknown[]];
  for (let row = start; row < bars.length; row++) {
    if ((row - start) % 17 === 0) {
      if (row > start) engine = new BacktestEngine({ checkpoint: engine.checkpoint() });
      engine.setStrategy(strategy, { warmUp: bars.slice(0, row) });
    }
    const now = bars.symbols.map((symbol) => [symbol, bars.get(symbol).at(row)]);
    fills = [...fills, ...engine.stepBars(Object.fromEntries(now.reverse())).fills];
  }
  expect(whole.fillLog.length).toBeGreaterThan(50);
  expect(fills).toEqual(whole.fillLog);
});

test("an average forecasts the mean of its members' smoothed forecasts", () => {
  const models = [ruleModel('trend', {}, { smoothing: 4 }), ruleModel('momentum')];
  const [one, other, mean] = [...models, averageModels(models)].map(
    (model) => predictWeights(model, fixedUniverse()).forecasts,
  );
  expect(mean).toEqual(one!.map((forecast, cell) => (forecast + other![cell]!) / 2));
});

test('a model says when the bars are of another length than it was made for', () => {
  const daily = ruleModel('trend', { horizon: 20 }, { market: fixedUniverse() });
  expect(predictWeights(daily, fixedUniverse()).warnings).toEqual([]);
  expect(predictWeights(daily, fixedUniverse().get('A').resample('5d')).warnings).toEqual([
    expect.stringContaining('bars of 1d, and these are of 5d'),
  ]);
});

test('a model that was stored in format 2 gives the weights that it gave then', async () => {
  const model = await loadModel(fixture('portfolio-v2', 'model.zip'));
  const expected = JSON.parse(readFileSync(fixture('portfolio-v2', 'weights.json'), 'utf8'));
  expect(model.manifest).toMatchObject({ formatVersion: 2, kind: 'average' });
  expect([...predictWeights(model, fixedUniverse()).weights.slice(-6)]).toEqual(expected);
});

test.for<[string, () => unknown]>([
  ['trend, momentum or long', () => ruleModel('carry' as never)],
  ['horizon', () => ruleModel('trend', { horizn: 5 })],
  ['horizon is 0', () => ruleModel('trend', { horizon: 0 })],
  ['sign is 0', () => ruleModel('momentum', { sign: 0 })],
  ['only one', () => ruleModel('momentum', {}, { market: syntheticBars() })],
  ['0.1 is 10%', () => ruleModel('long', {}, { sizing: { targetVolatility: 15 } })],
  ['hold nothing', () => ruleModel('long', {}, { sizing: { longOnly: true, neutral: true } })],
  ['band is -1', () => ruleModel('long', {}, { band: -1 })],
  ['needs a model', () => averageModels([])],
  ['sizing', () => averageModels([ruleModel('long'), ruleModel('long', {}, { sizing })])],
  ['more bars', () => predictWeights(ruleModel('long'), fixedUniverse().slice(0, 10))],
  ['predictWeights', () => predictBars(ruleModel('long'), syntheticBars())],
])('a mistake is refused with "%s"', async ([message, mistake]) => {
  await expect(async () => mistake()).rejects.toThrow(message);
});
