import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  bouncing,
  centredMean,
  columnsOf,
  forwardReturn,
  fromCloses,
  heikinAshi,
  stale,
  withColumn,
} from '../../bench/false-profits.js';
import { Random } from '../../ts/hpo/random.js';
import { Bars, openRegistry, runPipeline, syntheticBars } from '../../ts/index.js';
import { mean } from '../../ts/support/statistics.js';
import { scratch } from '../support/index.js';
import { alarms, byPeriod, costs, runModule, walk, withEdge } from './support.js';

const bars = walk();
const DAY = 86_400_000;

function noisy(values: Float64Array, deviation: number) {
  const random = new Random(1, 'noise');
  return values.map((value) => value + deviation * random.normal());
}

/** Every price times `factor(row)`. */
function scaled(series: Bars, factor: (row: number) => number) {
  const [open, high, low, close] = [series.open, series.high, series.low, series.close].map(
    (prices) => prices.map((price, row) => price * factor(row)),
  );
  return Bars.from({ ...columnsOf(series), open, high, low, close: close! });
}

test('an honest edge passes every check, without a caveat', async () => {
  const run = await runModule(withEdge(), 'move(2)');
  expect(run).toMatchObject({ verdict: 'passed', caveats: [], warnings: [] });
  expect(run.checks).toHaveLength(4);
  expect(run.validation.audit?.cleared).toHaveLength(6);
});

describe('prices at which nobody can trade', () => {
  test('bid-ask bounce is named with its spread', async () => {
    const run = await runModule(bouncing(walk(1, 3000), 0.012), '-move(1)');
    expect(alarms(run)).toEqual(['bidAskBounce']);
    expect(run.summary).toMatch(/^Passed: .* Caveat: the profit may be bid-ask bounce\.$/);
    const spread = Number(/([\d.]+)% apart/.exec(run.caveats[0]!.explanation)![1]);
    expect(Math.abs(spread - 1.2)).toBeLessThan(0.15);
  });

  test('an edge from elsewhere must still pay the spread', async () => {
    const edge = syntheticBars({ bars: 3000, edge: 'momentum', lag: 5, strength: 0.25 });
    const run = await runModule(bouncing(edge, 0.008), 'move(5)');
    expect(alarms(run)).toEqual(['bidAskBounce']);
  });

  test.each([
    ['a stale index', stale(bars, 0.6)],
    [
      'closes that are averages',
      fromCloses(
        bars,
        bars.close.map((close, row) => (3 * close + (bars.close[row - 1] ?? close)) / 4),
      ),
    ],
    [
      'a stale index of closes only',
      Bars.from({ time: bars.time, close: stale(bars, 0.45).close }),
    ],
  ])('%s', async (_, data) => {
    expect(alarms(await runModule(data, 'move(1)'))).toEqual(['stalePrices']);
  });

  const candles = heikinAshi(bars);
  const cents = (prices: Float64Array) => prices.map((price) => Math.round(price * 100) / 100);
  const lateOpens = bars.close.map((close, row) => bars.close[row - 2] ?? close);
  test.each([
    ['Heikin-Ashi candles', candles],
    [
      'the same in cents',
      Bars.from({ time: bars.time, open: cents(candles.open), close: cents(candles.close) }),
    ],
    [
      'opens that are a bar late',
      Bars.from({ time: bars.time, open: lateOpens, close: bars.close }),
    ],
  ])('%s are rejected', async (_, data) => {
    const run = await runModule(data, 'bar.close - bar.open');
    expect(alarms(run)).toContain('tradablePrices');
    expect(run.summary).toMatch(/^Rejected: .*Heikin-Ashi/);
    expect(run.backtest).toBeNull();
  });
});

describe('a column that knows the future', () => {
  const level = 'bar.extra.signal - bar.close';
  test.each<[string, Float64Array, string]>([
    ['a centred mean of 5 bars', centredMean(bars, 5), level],
    ['a centred mean of 51 bars', centredMean(bars, 51), level],
    ['the next return', forwardReturn(bars, 1), 'bar.extra.signal'],
    ['the next return under noise', noisy(forwardReturn(bars, 1), 0.015), 'bar.extra.signal'],
    ['the return of the next 100 bars', forwardReturn(bars, 100), 'bar.extra.signal'],
    ['whether the next 10 bars rise', forwardReturn(bars, 10).map(Math.sign), 'bar.extra.signal'],
    [
      "the week's last close",
      bars.close.map((close, row) => bars.close[row - (row % 5) + 4] ?? close),
      level,
    ],
  ])('%s is rejected', async (_, column, view) => {
    const run = await runModule(withColumn(bars, column), view);
    expect(alarms(run)).toContain('columnLookAhead');
    expect(run.reasons.join()).toContain('Column "signal" foretells');
  });

  const long = walk(2, 5000);
  const inMonth = (row: number) => row - (row % 21);
  test.each<[string, Float64Array]>([
    [
      "a month's return on each of its days",
      long.close.map(
        (_, row) => long.close[inMonth(row) + 20]! / long.close[inMonth(row) - 1]! - 1,
      ),
    ],
    ['whether the next 60 bars rise', forwardReturn(long, 60).map(Math.sign)],
    ['the return of the next 20 bars under noise', noisy(forwardReturn(long, 20), 0.035)],
  ])('%s is rejected', async (_, column) => {
    const run = await runModule(withColumn(long, column), 'bar.extra.signal');
    expect(alarms(run)).toContain('columnLookAhead');
  });

  test("the close over its own year's mean is rejected", async () => {
    const column = byPeriod(long, 'year', (close, all) => close / mean(all) - 1);
    const run = await runModule(withColumn(long, column), '-bar.extra.signal');
    expect(alarms(run)).toContain('columnLookAhead');
  });

  const wide = centredMean(long, 101);
  const smoothed = (values: Float64Array) => {
    let mean = values[0]!;
    return values.map((value) => {
      mean += (value - mean) / 50;
      return mean;
    });
  };
  test.each<[string, Float64Array, string, string]>([
    ['a centred mean of 101 bars', wide, level, 'columnLookAhead'],
    ['a centred mean of 601 bars', centredMean(long, 601), level, 'columnLookAhead'],
    [
      'the close over a centred mean of 101 bars',
      long.close.map((close, row) => close / wide[row]!),
      '1 - bar.extra.signal',
      'columnLookAhead',
    ],
    [
      'a mean that was smoothed forwards and backwards',
      smoothed(smoothed(long.close).reverse()).reverse(),
      level,
      'columnLookAhead',
    ],
    [
      'whether the next 250 bars rise',
      forwardReturn(long, 250).map(Math.sign),
      'bar.extra.signal',
      'columnLookAhead',
    ],
    [
      'whether the close is under a centred mean',
      long.close.map((close, row) => Math.sign(wide[row]! - close)),
      'bar.extra.signal',
      'strongColumn',
    ],
  ])('slowly, as %s does', async (_, column, view, alarm) => {
    expect(alarms(await runModule(withColumn(long, column), view))).toEqual([alarm]);
  });

  test('is not confused with a trailing mean in a market that trends', async () => {
    const trending = syntheticBars({ bars: 3500, seed: 1, wanderingDrift: { deviation: 0.2 } });
    const run = await runModule(withColumn(trending, smoothed(trending.close)), `-(${level})`);
    expect(alarms(run)).toEqual([]);
  });

  test('does no harm where the strategy does not read it', async () => {
    const honest = withEdge();
    const run = await runModule(withColumn(honest, forwardReturn(honest, 1)), 'move(2)');
    expect(alarms(run)).toEqual([]);
    expect(run.warnings).toEqual([expect.stringContaining('does not read it')]);
  });

  test('is found in a policy, which is fitted again to tell whether it reads it', async () => {
    const run = await runPipeline({
      data: withColumn(bars, forwardReturn(bars, 1)),
      home: scratch(),
      env: { features: [{ source: 'signal' }] },
      ppo: { nEnvs: 16, nSteps: 64 },
      validation: { seeds: 1 },
      trials: 1,
      folds: 1,
      timesteps: 4096,
    });
    expect(alarms(run)).toContain('columnLookAhead');
  });

  test.each([
    [0.06, []],
    [0.03, ['strongColumn']],
  ])('a forecast under noise of %s gives %j', async (deviation, expected) => {
    const long = walk(1, 3000);
    const data = withColumn(long, noisy(forwardReturn(long, 1), deviation));
    expect(alarms(await runModule(data, 'bar.extra.signal'))).toEqual(expected);
  });

  test('in a code that no correlation shows, is right too often', async () => {
    const code = forwardReturn(bars, 1).map((next, row) => (row % 2 ? next : -next));
    const view = 'bar.extra.signal * (closes.length % 2 ? -1 : 1)';
    expect(alarms(await runModule(withColumn(bars, code), view))).toEqual(['hitRate']);
  });
});

describe('profit from a few bars', () => {
  test('bad prints that a strategy buys', async () => {
    const isBad = (row: number) => row % 100 === 50;
    const data = fromCloses(
      bars,
      bars.close.map((close, row) => (isBad(row) ? close / 3 : close)),
    );
    const run = await runModule(data, 'move(1) < -0.5 ? 1 : 0');
    expect(alarms(run)).toContain('suspectPrints');
    expect(run.reasons.join()).toMatch(/a bad print at \d{4}-/);
  });

  test('splits that the file does not mention', async () => {
    const factor = (row: number) => (row < 700 ? 1 : row < 900 ? 0.5 : row < 1100 ? 1.5 : 0.75);
    const data = fromCloses(bars, scaled(bars, factor).close);
    const view = '{ 700: -1, 900: 1, 1100: -1 }[closes.length] ?? move(4)';
    expect(alarms(await runModule(data, view))).toContain('bestBars');
  });

  test('the best days of a crash give only a warning', async () => {
    const isWild = (row: number) => row > 690 && row < 720;
    const data = fromCloses(bars, scaled(bars, (row) => (isWild(row) && row % 2 ? 0.85 : 1)).close);
    const view = '{ 700: 1, 702: 1, 704: 1, 706: 1, 708: 1 }[closes.length] ?? 0';
    const run = await runModule(data, view);
    expect(run.validation.audit?.cleared).toContain('bestBars');
    expect(run.warnings).toContainEqual(expect.stringContaining('comes from the best 5 bars'));
  });

  test('a jump across a pause, without which the holdout loses', async () => {
    const honest = withEdge();
    const time = honest.time.map((when, row) => when + (row < 1400 ? 0 : 60 * DAY));
    const data = Bars.from({ ...columnsOf(scaled(honest, (row) => (row < 1400 ? 1 : 50))), time });
    const view =
      'closes.length < 1200 ? move(2) : Math.abs(closes.length - 1400) < 3 ? 1 : -move(2)';
    const run = await runModule(data, view, { gate: { maxDrawdown: 1 } });
    expect(alarms(run)).toEqual(['suspectPrints']);
    expect(run.reasons[0]).toMatch(/holdout returned .* jump across a pause/);
  });
});

test('a waiver resumes the run, and the version records it', async () => {
  const home = scratch();
  const data = withColumn(bars, forwardReturn(bars, 1));
  const run = (waive: 'columnLookAhead'[]) =>
    runModule(data, 'bar.extra.signal', { home, gate: { waive } });
  const rejected = await run([]);
  expect(rejected.reasons[0]).toContain('--waive columnLookAhead');

  const waived = await run(['columnLookAhead']);
  expect(waived).toMatchObject({ id: rejected.id, verdict: 'passed', validation: { trials: 1 } });
  expect(waived.checks[2]).toMatchObject({ name: 'columnLookAhead', waived: true });
  const version = await openRegistry(join(home, 'registry')).getVersion(waived.name, 'latest');
  expect(version.caveats).toEqual(waived.caveats);
  expect(version.description).toContain('the check columnLookAhead was waived');

  expect((await run([])).verdict).toBe('rejected');
});

test('orders that fill inside bars are not taken for foresight', async () => {
  const home = scratch();
  const strategy = join(home, 'stops.mjs');
  writeFileSync(
    strategy,
    `export function onBar(bar, context) {
      context.cancelAll();
      if (context.position > 0) context.sell(context.position);
      else context.buy(100, { stopPrice: bar.close * 1.012 });
    }`,
  );
  const run = await runPipeline({ data: bars, home, strategy, costs, folds: 2 });
  expect(run.validation.audit?.delays).toHaveLength(1);
  expect(run.warnings).toContainEqual(expect.stringContaining('fill inside bars'));
});
