import { expect, test } from 'vitest';
import { type Bars, shuffleReturns, syntheticBars, syntheticMarket } from '../../ts/index.js';
import { barsOf, expectRefusal } from './support.js';

const bars = 60_000;
const returnsOf = ({ close, open }: Bars) =>
  Array.from(close, (price, index) => Math.log(price / open[index]!));
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const moment = (values: number[], power: number) => mean(values.map((value) => value ** power));

function autocorrelation(values: number[], lag: number) {
  const center = mean(values);
  const centered = values.map((value) => value - center);
  return (
    mean(centered.slice(lag).map((value, index) => value * centered[index]!)) / moment(centered, 2)
  );
}

const near = (value: number, tolerance: number) =>
  expect.toSatisfy((found: number) => Math.abs(found - value) < tolerance);

test('a seed gives the same valid bars, and another seed others', () => {
  const market = syntheticBars({ seed: 1 });
  expect(syntheticBars({ seed: 1 }).hash).toBe(market.hash);
  expect(syntheticBars({ seed: 2 }).hash).not.toBe(market.hash);
  expect(
    [...market].every(
      ({ open, high, low, close }) => low <= Math.min(open, close) && high >= Math.max(open, close),
    ),
  ).toBe(true);
});

test.for([
  ['none', 0, 0],
  ['momentum', 0.15, 0],
  ['reversal', 0, -0.15],
  ['nonlinear', 0, 0],
  ['regime', 0, 0],
] as const)(
  'the edge %s has its autocorrelations, and its true rule earns it',
  ([edge, first, fifth]) => {
    const market = syntheticMarket({ bars, edge });
    const returns = returnsOf(market.bars);
    expect([autocorrelation(returns, 1), autocorrelation(returns, 5)]).toEqual([
      near(first, 0.015),
      near(fifth, 0.015),
    ]);
    const earned = mean(
      returns.slice(1).map((value, index) => value * market.truePositions[index]!),
    );
    expect(earned / 0.01).toEqual(near(edge === 'none' ? 0 : 0.12, 0.015));
  },
);

test('drift, volatility, fat tails and clusters are as asked', () => {
  const plain = returnsOf(syntheticBars({ bars, drift: 0.001, volatility: 0.02 }));
  expect([mean(plain), Math.sqrt(moment(plain, 2))]).toEqual([near(0.001, 3e-4), near(0.02, 3e-4)]);
  expect(autocorrelation(plain.map(Math.abs), 1)).toEqual(near(0, 0.015));
  const fat = returnsOf(syntheticBars({ bars, fatTails: true }));
  expect(Math.sqrt(moment(fat, 2))).toEqual(near(0.01, 3e-4));
  expect(moment(fat, 4) / moment(fat, 2) ** 2).toBeGreaterThan(5);
  expect(
    autocorrelation(returnsOf(syntheticBars({ bars, volatilityClusters: true })).map(Math.abs), 1),
  ).toBeGreaterThan(0.1);
});

test('shuffling keeps the returns and destroys the edge', () => {
  const market = syntheticBars({ bars, edge: 'momentum' });
  const shuffled = shuffleReturns(market, { seed: 1 });
  expect(shuffled.close.at(-1)! / market.close.at(-1)!).toBeCloseTo(1, 9);
  expect(moment(returnsOf(shuffled), 4) / moment(returnsOf(market), 4)).toBeCloseTo(1, 9);
  expect(autocorrelation(returnsOf(shuffled), 1)).toEqual(near(0, 0.015));
  expect(shuffleReturns(market, { seed: 1 }).hash).toBe(shuffled.hash);
  expect(shuffleReturns(market, { seed: 2 }).hash).not.toBe(shuffled.hash);
  expectRefusal(() => shuffleReturns(barsOf([1, -1, 2])), 'INVALID_DATA', /Bar 1 closes at -1/);
});

test.for([
  [{ bars: 1e12 }, 'LIMIT_EXCEEDED', /at most/],
  [{ strength: 1 }, 'INVALID_OPTION', /strength/],
  [{ lag: 11 }, 'INVALID_OPTION', /lag/],
  [{ drift: 5 }, 'INVALID_OPTION', /less drift/],
  [{ intervalSeconds: 1e9 }, 'INVALID_OPTION', /2262/],
] as const)('%j is refused', ([options, code, message]) => {
  expectRefusal(() => syntheticBars(options), code, message);
});
