import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fromCloses, knownFromFile, withColumn } from '../../bench/false-profits.js';
import { instrumentsOf } from '../../ts/gate/markets.js';
import { Random } from '../../ts/hpo/random.js';
import { type Bars, type Market, runPipeline, syntheticBars, Universe } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { alarms, costs, runModule, walk, withEdge } from './support.js';

const bars = walk(1, 3000);

/**
 * Runs a module that has a file of the closes. In `view`, `row` is the bar's place in it, `file(k)`
 * the close `k` rows on, and `mean(a, b)` the mean of those from `a` to `b` rows on.
 */
function runReader(data: Market, view: string, row = 'rows.get(bar.time)') {
  const path = join(scratch(), 'closes.json');
  const series = instrumentsOf(data).map(({ symbol, bars }) => [symbol, [...bars.close]]);
  writeFileSync(path, JSON.stringify({ time: [...data.time], series }));
  const preamble = `import { readFileSync } from 'node:fs';
const { time, series } = JSON.parse(readFileSync(${JSON.stringify(path)}, 'utf8'));
const [rows, tables] = [new Map(time.map((when, row) => [when, row])), new Map(series)];
function decide(bar, context, closes, move) {
  const table = tables.get(context.symbol) ?? series[0][1];
  const row = ${row};
  const file = (k) => table[Math.max(0, Math.min(row + k, table.length - 1))];
  const mean = (a, b) => {
    let total = 0;
    for (let k = a; k <= b; k++) total += file(k);
    return total / (b - a + 1);
  };
  return ${view};
}`;
  return runModule(data, 'decide(bar, context, closes, move)', { preamble });
}

/** A walk that also gains `gain` in the bar after each row. */
function planted(gain: (row: number, price: number) => number): Bars {
  const close = bars.close.slice();
  for (let row = 1; row < close.length; row++) {
    const last = close[row - 1]!;
    close[row] = ((last * bars.close[row]!) / bars.close[row - 1]!) * (1 + gain(row - 1, last));
  }
  return fromCloses(bars, close);
}

describe('a module that knows later prices is rejected', () => {
  test.each<[string, string, string?]>([
    ['a centred mean of 5 bars', 'mean(-2, 2) - bar.close'],
    ['one of 101', 'mean(-50, 50) - bar.close'],
    ['one of 301', 'mean(-150, 150) - bar.close'],
    ['one found by counting bars', 'mean(-50, 50) - bar.close', 'closes.length - 1'],
    ['one found by the price', 'mean(-50, 50) - bar.close', 'table.indexOf(bar.close)'],
    ["one held against the file's own close", 'mean(-150, 150) - file(0)'],
    ['the close 120 bars on', 'file(120) - bar.close'],
    ['a smoothed slope', 'mean(1, 40) - mean(-40, -1)'],
    ['the coming month, once a month', 'row % 21 ? context.position : file(21) - file(0)'],
    ['a warning of falls', 'file(1) < 0.985 * bar.close ? 0 : 1'],
  ])('%s', async (_, view, row) => {
    expect(alarms(await runReader(bars, view, row))).toEqual(['moduleLookAhead']);
  });

  test('beside an honest edge that makes most of the profit', async () => {
    const run = await runReader(withEdge(1, 3000), 'row % 5 ? move(2) : file(1) - bar.close');
    expect(alarms(run)).toEqual(['moduleLookAhead']);
  });

  test.each([1e-5, 1e3])('at %s times the usual prices', async (factor) => {
    const data = fromCloses(
      bars,
      bars.close.map((close) => factor * close),
    );
    expect(alarms(await runReader(data, 'mean(-50, 50) - bar.close'))).toEqual(['moduleLookAhead']);
  });

  test.each([
    ['each instrument', 'mean(-100, 100) - bar.close'],
    ['one instrument', "context.symbol === 'B' ? mean(-25, 25) - bar.close : 0"],
  ])('in a universe, of %s', async (_, view) => {
    const data = Universe.from({ A: walk(1), B: walk(2), C: walk(3) });
    expect(alarms(await runReader(data, view))).toEqual(['moduleLookAhead']);
  });
});

describe('an honest module is left alone', () => {
  const trending = syntheticBars({ bars: 3500, seed: 1, wanderingDrift: { deviation: 0.2 } });
  const dateOf = (row: number) => new Date(bars.time[row]!);
  const ranging = planted((_, price) => -0.03 * Math.log(price / 100));
  const date = 'new Date(bar.time)';
  test.each<[string, Bars, string]>([
    [
      'by the weekday',
      planted((row) => (dateOf(row).getUTCDay() === 2 ? 0.004 : 0)),
      `+(${date}.getUTCDay() === 2)`,
    ],
    [
      'by the weekday, after two falls',
      planted((row) => (dateOf(row).getUTCDay() === 2 ? 0.008 : -0.002)),
      `+(${date}.getUTCDay() === 2 && move(2) < 0 && move(3) < 0)`,
    ],
    [
      'on the third Friday',
      planted((row) =>
        dateOf(row).getUTCDay() === 5 && Math.ceil(dateOf(row).getUTCDate() / 7) === 3 ? 0.012 : 0,
      ),
      `+(${date}.getUTCDay() === 5 && Math.ceil(${date}.getUTCDate() / 7) === 3)`,
    ],
    [
      'at the end of the year',
      planted((row) =>
        dateOf(row).getUTCMonth() === 11 && dateOf(row).getUTCDate() > 19 ? 0.006 : 0,
      ),
      `+(${date}.getUTCMonth() === 11 && ${date}.getUTCDate() > 19)`,
    ],
    [
      'that follows a trend once a month',
      trending,
      `${date}.getUTCDate() > 1 ? context.position : bar.close - closes.at(-60)`,
    ],
    ['with a fixed price level', ranging, '100 - bar.close'],
    [
      'that looks at its level once a month',
      ranging,
      'closes.length % 21 ? context.position : 100 - bar.close',
    ],
  ])('%s', async (_, data, view) => {
    const run = await runModule(data, view);
    expect(alarms(run)).toEqual([]);
    expect(run.validation.audit?.cleared).toContain('moduleLookAhead');
    expect(run.warnings.join()).not.toContain('look-ahead');
  });
});

describe('outside data that may be honest gives a caveat', () => {
  test('earlier closes from a file', async () => {
    expect(alarms(await runReader(withEdge(), 'file(-1) - file(-2)'))).toEqual(['outsideData']);
  });

  test('a calendar of events', async () => {
    const random = new Random(1, 'events');
    const rows = new Set([...bars.time.keys()].filter(() => random.below(6) === 0));
    const preamble = `const events = new Set([${[...rows].map((row) => bars.time[row])}]);`;
    const data = planted((row) => (rows.has(row) ? 0.005 : 0));
    const run = await runModule(data, '+events.has(bar.time)', { preamble });
    expect(alarms(run)).toEqual(['outsideData']);
    expect(run.verdict).toBe('passed');
  });
});

describe('a zigzag with few turns is rejected', () => {
  const legs = new Float64Array(bars.length);
  let [way, pivot, extreme] = [1, 0, 0];
  for (const [row, close] of bars.close.entries()) {
    const move = way * (close / bars.close[extreme]! - 1);
    if (move > 0) extreme = row;
    if (move > -0.1) continue;
    legs.fill(way, pivot, extreme);
    [way, pivot, extreme] = [-way, extreme, row];
  }
  legs.fill(way, pivot);

  test('in a file', async () => {
    const run = await runModule(bars, 'known(bar)', {
      preamble: knownFromFile(scratch(), bars, legs),
    });
    expect(alarms(run)).toEqual(['moduleLookAhead']);
  });

  test('in a column', async () => {
    const falling = withColumn(
      bars,
      legs.map((leg) => +(leg < 0)),
    );
    const run = await runModule(falling, '0.5 - bar.extra.signal');
    expect(alarms(run)).toEqual(['columnLookAhead']);
    expect(run.reasons.join()).toContain('at the very top or bottom');
  });
});

describe('a module that decides otherwise each time', () => {
  const atTimes = (view: string) => `Math.random() < 0.05 ? 0 : ${view}`;

  test('is rejected for a leak all the same', async () => {
    const run = await runReader(bars, atTimes('file(1) - file(0)'));
    expect(alarms(run)).toEqual(['moduleLookAhead']);
  });

  test('is not called clear', async () => {
    const run = await runModule(withEdge(1, 3000), atTimes('move(2)'));
    expect(run.warnings.join()).toContain('Seed its random numbers');
    expect(run.validation.audit?.cleared).not.toContain('moduleLookAhead');
  });
});

describe('a module whose trades end in the bar in which they begin', () => {
  /** Every bar opens at the last close and goes 1% to the side that `way` gives. */
  function swinging(way: (row: number) => number): Bars {
    const close = bars.close.slice();
    for (let row = 1; row < close.length; row++)
      close[row] = close[row - 1]! * (1 + 0.01 * way(row));
    return fromCloses(bars, close);
  }

  function runDayTrader(data: Bars, view: string, preamble = '', stop = 0.005) {
    const home = scratch();
    const strategy = join(home, 'day.mjs');
    const source = `${preamble}
const bodies = [];
export default {
  onBar(bar, context) {
    bodies.push(bar.close - bar.open);
    const side = Math.sign(${view});
    if (!side || context.position) return;
    const level = (step) => Number((bar.close * (1 + side * step)).toPrecision(6));
    const exits = { takeProfit: level(0.005), stopLoss: level(-${stop}) };
    context[side > 0 ? 'buy' : 'sell'](Math.floor((0.2 * context.nav) / bar.close), exits);
  },
};`;
    writeFileSync(strategy, source);
    return runPipeline({ data, home, strategy, costs, folds: 2, threads: 1 });
  }

  const random = new Random(1, 'ways');
  const coins = bars.close.map(() => 2 * random.below(2) - 1);
  const noise = swinging((row) => coins[row]!);

  test.each([
    ['every day', () => true],
    ['on days that rise', (row: number) => coins[row]! > 0],
  ])('is rejected for signals that are a bar early, %s', async (_, trades) => {
    const signals = coins.map((_, row) => (trades(row + 1) ? (coins[row + 1] ?? 0) : 0));
    const run = await runDayTrader(noise, 'known(bar)', knownFromFile(scratch(), noise, signals));
    expect(alarms(run)).toEqual(['moduleLookAhead']);
  });

  test('is not left alone where other prices keep it from its exits', async () => {
    const rises = coins.map((_, row) => +(coins[row + 1]! > 0));
    const run = await runDayTrader(
      noise,
      'known(bar)',
      knownFromFile(scratch(), noise, rises),
      0.5,
    );
    expect(alarms(run).join()).toMatch(/^(moduleLookAhead|outsideData)$/);
  });

  const ways = coins.slice();
  for (let row = 2; row < ways.length; row++) if (random.below(4) === 0) ways[row] = ways[row - 2]!;
  const afterTuesday = (row: number) => new Date(bars.time[row - 1]!).getUTCDay() === 2;
  test.each([
    ['its bars', swinging((row) => ways[row]!), 'bodies.at(-2)'],
    [
      'the weekday',
      swinging((row) => (afterTuesday(row) && row % 2 ? 1 : coins[row]!)),
      '+(new Date(bar.time).getUTCDay() === 2)',
    ],
  ])('is left alone if it goes by %s', async (_, data, view) => {
    const run = await runDayTrader(data, view);
    expect(alarms(run)).toEqual([]);
    expect(run.warnings.join()).toContain('fill inside bars');
    expect(run.validation.audit?.cleared).toContain('moduleLookAhead');
  });
});
