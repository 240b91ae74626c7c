import { expect, test } from 'vitest';
import {
  bouncing,
  columnsOf,
  forwardReturn,
  fromCloses,
  heikinAshi,
  stale,
  withColumn,
} from '../../bench/false-profits.js';
import { Bars, syntheticUniverse, Universe } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { alarms, runModule, walk, withEdge } from './support.js';

const DAY = 86_400_000;

function universeOf(count: number, make: (seed: number) => Bars) {
  return Universe.from(
    Object.fromEntries(Array.from({ length: count }, (_, seed) => [`S${seed}`, make(seed)])),
  );
}

test('an edge that ends halfway through the folds has faded', async () => {
  const [early, late] = [withEdge(1, 1800).close, walk(2, 1200).close];
  const close = Float64Array.from([
    ...early,
    ...late.map((price) => (price / 100) * early.at(-1)!),
  ]);
  const run = await runModule(fromCloses(walk(1, 3000), close), 'move(2)');
  expect(run.caveats).toMatchObject([{ name: 'fadedEdge' }]);
});

test.each([
  ['its level', "bar.extra['Adj Close'] < bar.close ? move(2) : 0", ['adjustedLevel']],
  ['other things', 'move(2)', []],
])('beside an adjusted close, a strategy that reads %s', async (_, view, expected) => {
  const bars = withEdge();
  const extra = { 'Adj Close': bars.close.map((close) => 0.9 * close) };
  expect(alarms(await runModule(Bars.from({ ...columnsOf(bars), extra }), view))).toEqual(expected);
});

/** The distance of a price from its trailing mean, in money, as a MACD is. */
function macd(prices: Float64Array) {
  let mean = prices[0]!;
  return prices.map((price) => {
    mean += (price - mean) / 10;
    return price - mean;
  });
}

test.each<[string, (adjusted: Float64Array, traded: Float64Array) => Float64Array, string[]]>([
  ['of adjusted prices', (adjusted) => macd(adjusted), ['adjustedLevel']],
  ['of traded prices', (_, traded) => macd(traded), []],
  [
    'over its price',
    (adjusted) => macd(adjusted).map((gap, row) => (100 * gap) / adjusted[row]!),
    [],
  ],
])('beside a split, a strategy that reads the size of a MACD %s', async (_, make, expected) => {
  const adjusted = withEdge();
  const [open, high, low, close] = [adjusted.open, adjusted.high, adjusted.low, adjusted.close].map(
    (prices) => prices.map((price, row) => (row < 700 ? 4 * price : price)),
  );
  const split = adjusted.close.map((_, row) => (row === 700 ? 4 : 1));
  const extra = { split, signal: make(adjusted.close, close!) };
  const data = Bars.from({ ...columnsOf(adjusted), open, high, low, close: close!, extra });
  const view = 'Math.abs(bar.extra.signal) > 0.2 ? move(2) : 0';
  expect(alarms(await runModule(data, view))).toEqual(expected);
});

test.each([
  ['Math.abs(bar.extra.signal) > 2 ? move(2) : 0', ['adjustedLevel']],
  ['Math.abs(bar.extra.signal / bar.close) > 0.02 ? move(2) : 0', []],
])('among shares without dividends or splits, %s gives %j', async (view, expected) => {
  const common = withEdge(99, 700);
  const time = common.time.map((_, row) => (4 + Math.floor(row / 5) * 7 + (row % 5)) * DAY);
  const data = universeOf(6, (seed) => {
    const close = withEdge(seed, 700).close.map(
      (own, row) => (1 + seed) * 0.003 * own * common.close[row]!,
    );
    return withColumn(Bars.from({ ...columnsOf(fromCloses(common, close)), time }), macd(close));
  });
  expect(alarms(await runModule(data, view))).toEqual(expected);
});

test('a pass after many rejected markets says so, and retries of one market are one market', async () => {
  const home = scratch();
  const reject = async (data: Bars) =>
    expect((await runModule(data, '', { home, strategy: 'buy-and-hold' })).verdict).toBe(
      'rejected',
    );
  for (const seed of [11, 12, 13, 14]) await reject(walk(seed));
  for (const trim of [10, 50]) await reject(walk(11).slice(trim));
  expect(alarms(await runModule(withEdge(), 'move(2)', { home }))).toEqual([]);

  await reject(walk(15));
  const { verdict, caveats } = await runModule(withEdge(), 'move(2)', { home, seed: 1 });
  expect(verdict).toBe('passed');
  expect(caveats).toMatchObject([
    { name: 'manyMarkets', explanation: expect.stringMatching(/5 other markets.* 7 trials/) },
  ]);
});

test('shares of which none ever dies are survivors', async () => {
  const shares = syntheticUniverse({ instruments: 10, bars: 1000 });
  const weekdays = shares.time.map((_, row) => (4 + Math.floor(row / 5) * 7 + (row % 5)) * DAY);
  const listed = (seed: number) =>
    Bars.from({ ...columnsOf(shares.get(shares.symbols[seed]!)), time: weekdays });
  const caveatsOf = async (make: (seed: number) => Bars) =>
    (await runModule(universeOf(10, make), '', { strategy: 'buy-and-hold' })).caveats.map(
      ({ name }) => name,
    );

  expect(await caveatsOf(listed)).toEqual(['survivorship']);
  expect(await caveatsOf((seed) => listed(seed).slice(0, seed === 3 ? 900 : 1000))).toEqual([]);
  const unrelated = (seed: number) => Bars.from({ ...columnsOf(walk(seed, 1000)), time: weekdays });
  expect(await caveatsOf(unrelated)).toEqual([]);
});

test.each<[string, (bars: Bars, seed: number) => Bars, string, string[]]>([
  ['an honest edge', (_, seed) => withEdge(seed, 600), 'move(2)', []],
  ['bounce', (bars, seed) => bouncing(bars, 0.012, seed), '-move(1)', ['bidAskBounce']],
  [
    'two stale instruments',
    (bars, seed) => (seed < 2 ? stale(bars, 0.5) : bars),
    'move(1)',
    ['stalePrices'],
  ],
  [
    'one of Heikin-Ashi candles',
    (bars, seed) => (seed ? bars : heikinAshi(bars)),
    'bar.close - bar.open',
    ['tradablePrices', 'stalePrices'],
  ],
  [
    'a leak in one instrument',
    (bars, seed) => withColumn(bars, forwardReturn(seed === 4 ? bars : walk(99, 600), 1)),
    'bar.extra.signal',
    ['columnLookAhead'],
  ],
])('a universe with %s', async (_, change, view, expected) => {
  const run = await runModule(
    universeOf(6, (seed) => change(walk(seed, 600), seed)),
    view,
  );
  expect(alarms(run)).toEqual(expected);
});
