import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isSameMarket, sketchOf } from '../../ts/gate/sketch.js';
import { TrialCount } from '../../ts/gate/trial-count.js';
import { Bars, shuffleReturns, syntheticBars } from '../../ts/index.js';
import { isoTime } from '../../ts/support/format.js';
import { scratch } from '../support/index.js';

const HOUR = 3_600_000;

function hourly(seed: number, length = 40_000) {
  const { close } = syntheticBars({ bars: length, seed });
  return Bars.from({ time: close.map((_, row) => Date.UTC(2020, 0) + row * HOUR), close });
}

const bars = hourly(1);
const other = hourly(2);
const changed = (price: (close: number, row: number) => number) =>
  Bars.from({ time: bars.time, close: bars.close.map(price) });

test.each<[string, Bars, boolean]>([
  ['without its first bar', bars.slice(1), true],
  ['cut to a tenth', bars.slice(3000, 7000), true],
  ['cut to a hundredth', bars.slice(3000, 3400), true],
  ['resampled to four hours', bars.resample('4h'), true],
  ['resampled to days', bars.resample('1d'), true],
  ['resampled to weeks', bars.resample('1w'), true],
  [
    'in another zone',
    Bars.from({ time: bars.time.map((t) => t + 5 * HOUR), close: bars.close }),
    true,
  ],
  [
    'adjusted for dividends and two splits',
    changed((close, row) => close * 1.01 ** Math.floor(row / 2000) * 4 ** Math.floor(row / 15_000)),
    true,
  ],
  ['quoted the other way round', changed((close) => 1 / close), true],
  ['of another market on the same days', other, false],
  [
    'that correlates with it at 0.8',
    changed((close, row) => close ** 0.8 * other.close[row]! ** 0.6),
    false,
  ],
  ['with its returns shuffled', shuffleReturns(bars, { seed: 1 }), false],
  ['that never moves', changed(() => 7), false],
])('a series %s', (_, series, same) => {
  expect(isSameMarket(bars, sketchOf(series))).toBe(same);
  expect(isSameMarket(series, sketchOf(bars))).toBe(same);
});

test('a pegged price, which seldom moves, is known again', () => {
  const pegged = changed((_, row) => (row % 97 === 0 ? 1.0001 : 1));
  expect(isSameMarket(pegged.slice(1), sketchOf(pegged))).toBe(true);
});

test('two periods of one market are different data, unless they mostly overlap', () => {
  const first = sketchOf(bars.slice(0, 4000));
  expect(isSameMarket(bars.slice(3000, 7000), first)).toBe(false);
  expect(isSameMarket(bars.slice(1000, 5000), first)).toBe(true);
});

test('no two of forty unrelated markets are taken for one', () => {
  const markets = Array.from({ length: 40 }, (_, seed) => hourly(seed, 200));
  const sketches = markets.map((market) => sketchOf(market));
  expect(markets.map((market) => sketches.filter((s) => isSameMarket(market, s)).length)).toEqual(
    Array(40).fill(1),
  );
});

test('a run counts the others on its data, and never itself', async () => {
  const home = scratch();
  const first = new TrialCount(home, 'first', bars.slice(0, 8000));
  const readUntil = isoTime(bars.at(9999).time);
  await Promise.all([first.record({ trials: 20 }), first.record({ readUntil })]);
  await first.record({ trials: 3 });
  await new TrialCount(home, 'unrelated', other).record({ trials: 7 });

  const second = new TrialCount(home, 'second', bars.slice(10, 8000));
  await second.record({ trials: 5 });
  expect(await second.earlierTrials()).toBe(20);
  expect(await second.earlierTrials('first')).toBe(0);
  expect(await first.earlierTrials()).toBe(5);

  const third = new TrialCount(home, 'third', bars.slice(0, 6000));
  const readers = [7999, 8000, 9999, 10_000].map((row) => third.readersOf(bars.at(row).time));
  expect(await Promise.all(readers)).toEqual([2, 1, 1, 0]);
});

test('a damaged entry is named', async () => {
  const home = scratch();
  mkdirSync(join(home, 'ledger'));
  writeFileSync(join(home, 'ledger', 'old.json'), '{ "formatVersion": 1, "trials": "many" }');
  await expect(new TrialCount(home, 'new', bars).earlierTrials()).rejects.toMatchObject({
    code: 'CORRUPT_STORE',
    message: expect.stringContaining('old.json has no valid trials'),
  });
});
