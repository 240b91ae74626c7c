import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BacktestEngine, Bars, backtest, loadBars, type StrategyContext } from '../../ts/index.js';
import { fixture, marketData } from '../support/index.js';
import { bar, days, level, said, scripted, weights } from './markets.js';
import { DAY, FREE, fills, reasons, written } from './support.js';

const split = (ratio: number) => ({ extra: { split: ratio } });
const dividend = (amount: number) => ({ extra: { dividend: amount } });

describe('dividends', () => {
  test.for([1, -1])('leave a weight of %d where it was, and are in its trade', async (weight) => {
    const bars = days([100, 100, 99, 99], { 2: dividend(1) });
    const result = await scripted(bars, {
      0: (c) => c.setTarget(weight),
      2: (c) => c.setTarget(0),
    });
    expect([...result.equity.nav]).toEqual(level(4, 100_000));
    expect(result).toMatchObject({
      dividends: 1000 * weight,
      realizedPnl: -1000 * weight,
      trades: [{ pnl: 0 }],
      instruments: [{ pnl: 0, dividends: 1000 * weight }],
    });
  });

  test('go to whoever held the close before, and not to a buyer at the open', async () => {
    const bars = days([100, 99, 99, 98], { 1: dividend(1), 3: dividend(1) });
    const result = await scripted(bars, { 0: (c) => c.buy(10), 2: (c) => c.sell(10) });
    expect([result.dividends, result.finalNav]).toEqual([10, 100_000]);
  });

  test('known from an adjusted close alone earn a short over each ex-date nothing', async () => {
    const rows = Array.from({ length: 252 }, (_, day) => {
      const close = (100 * 0.99 ** Math.floor(day / 21)).toFixed(6);
      const date = new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10);
      return [date, close, close, close, close, (100 * 0.99 ** 11).toFixed(6), 1000].join();
    });
    const header = 'Date,Open,High,Low,Close,Adj Close,Volume';
    const bars = await loadBars(written('payer.csv', [header, ...rows]));
    let day = 0;
    const onBar = (_: unknown, c: StrategyContext) => c.setTarget(day++ % 21 === 19 ? -1 : 0);
    const result = await backtest({ bars, strategy: { onBar }, costs: FREE });
    expect(result.realizedPnl).toBeCloseTo(11_000, 0);
    expect(result.finalNav).toBeCloseTo(100_000, 0);
  });
});

describe('a split', () => {
  test('of 5 for 4 leaves 125 shares, a stop at 72, and NAV as it was', async () => {
    const result = await scripted(days([100, 100, 80], { 2: split(1.25) }), {
      0: (c) => c.buy(100),
      1: (c) => c.sell(100, { stopPrice: 90 }),
    });
    expect(result).toMatchObject({
      finalNav: 100_000,
      openPositions: [{ quantity: 125, entryPrice: 80 }],
      openOrders: [{ quantity: 125, stopPrice: 72 }],
    });
    expect(result.buyAndHold?.totalReturn).toBe(0);
  });

  test('pays cash for what is left of a whole share', async () => {
    const options = { instrument: { lot: 1 } };
    const bars = days([90, 90, 60, 60], { 2: split(1.5) });
    const result = await scripted(bars, { 0: (c) => c.buy(5), 2: (c) => c.setTarget(0) }, options);
    expect([fills(result), result.finalNav]).toEqual([['5@90', '-7@60'], 100_000]);
    expect(result.trades).toMatchObject([{ pnl: 0, entryPrice: 60 }]);
  });

  test('in reverse says so when it leaves less than a share', async () => {
    const result = await scripted(
      days([10, 10, 100], { 2: split(0.1) }),
      { 0: (c) => [c.buy(5), c.buy(5, { price: 5 })] },
      { instrument: { lot: 1 } },
    );
    expect(result).toMatchObject({ cash: 100_000, openPositions: [], openOrders: [] });
    expect(said(result)).toMatch(/split left below one lot: 2/);
  });

  test.for<[string, (context: StrategyContext) => unknown, object]>([
    ['a quantity asked for before it', (c) => c.setPosition(10), {}],
    ['a limit order', (c) => c.buy(10, { price: 101 }), {}],
    ['an order on its way', (c) => c.buy(10, { price: 101 }), { latency: { order: 1.5 * DAY } }],
  ])('restates %s', async ([, order, options]) => {
    const result = await scripted(days([100, 50, 50], { 1: split(2) }), { 0: order }, options);
    expect(fills(result)).toEqual(['20@50']);
  });

  test('is no signal to a rule', async () => {
    const bars = days([...level(30), ...level(30, 25)], { 30: split(4) });
    const result = await backtest({ bars, strategy: 'breakout', params: { short: true } });
    expect(result.fills).toBe(0);
  });
});

describe('real shares', () => {
  const held = async (path: string) => {
    const result = await backtest({
      bars: await loadBars(path),
      strategy: 'buy-and-hold',
      costs: FREE,
    });
    return 1 + result.buyAndHold!.totalReturn!;
  };

  test("Apple's raw prices make 398.24 times", async (context) => {
    expect(await held(marketData(context, 'hard', 'AAPL_raw.csv.gz'))).toBeCloseTo(398.24, 2);
  });

  test('the benchmark of each stock is its total return', async (context) => {
    const folder = marketData(context, 'universes', 'us_stocks');
    for (const file of readdirSync(folder).filter((_, index) => index % 10 === 0)) {
      const { close } = (await loadBars(join(folder, file))).totalReturn();
      expect((await held(join(folder, file))) / (close.at(-1)! / close[0]!)).toBeCloseTo(1, 7);
    }
  });
});

describe('a halt', () => {
  const locked = { volume: 0 };
  const bars = days([10, 11, 12.1, 13.31, 14, 7], { 1: locked, 2: locked, 3: locked });

  test.for([undefined, 0.5])(
    'keeps a target waiting, with a volume cap of %s',
    async (volumeCap) => {
      const result = await scripted(bars, { 0: (c) => c.setTarget(1) }, { volumeCap });
      expect(result.fillLog).toMatchObject([{ price: 14, quantity: expect.closeTo(7142.86, 2) }]);
      expect(result.finalNav).toBeCloseTo(50_000, 4);
      expect(said(result)).toMatch(/Halted bars .*: 3, first at 1970-01-02/);
    },
  );

  test('keeps orders waiting, except those that may not wait', async () => {
    const result = await scripted(bars, {
      0: (c) => [c.buy(1), c.buy(2, { stopPrice: 10.5 }), c.buy(3, { timeInForce: 'IOC' })],
    });
    expect([fills(result), reasons(result)]).toEqual([['1@14', '2@14'], ['noMarket']]);
  });

  test('is known after a later start too', async () => {
    const result = await scripted(bars, { 2: (c) => c.buy(1) }, { start: 2 });
    expect(fills(result)).toEqual(['1@14']);
  });

  test('puts a liquidation off until the market trades', async () => {
    const falling = days([100, 100, 90, 81, 75], { 2: locked, 3: locked });
    const risk = { maintenanceMargin: 0.2 };
    const result = await scripted(falling, { 0: (c) => c.setTarget(4) }, { risk });
    expect([fills(result), result.liquidations]).toEqual([['4000@100', '-4000@75'], 1]);
  });
});

describe('a series that ends', () => {
  const bars = { A: days(level(400)), B: days([100, 100, 80]) };
  const halves = { 0: weights({ A: 0.5, B: 0.5 }) };

  test.for([
    [0, 90_000],
    [0.25, 80_000],
  ])('on day 3 of 400 is delisted, with a loss of %d', async ([delistingLoss, finalNav]) => {
    const result = await scripted(bars, halves, { delistingLoss });
    expect(result).toMatchObject({
      finalNav,
      openPositions: [{ symbol: 'A' }],
      delistings: [{ symbol: 'B', quantity: 500, price: 80 * (1 - delistingLoss!) }],
    });
    expect(said(result)).toMatch(/Delistings: 1 \(B\)/);
  });

  test('gives a strategy no way out, and takes no more orders', async () => {
    const script = {
      ...halves,
      2: (c: StrategyContext) => c.symbol === 'B' && c.setTarget(0),
      50: (c: StrategyContext) => [c.of('B').buy(1), c.of('B').setTarget(0.1)],
    };
    const result = await scripted(bars, script, { delistingLoss: 1 });
    expect([result.finalNav, reasons(result)]).toEqual([50_000, ['noMarket', 'noMarket']]);
  });

  test('a few days before the others is still held', async () => {
    const result = await scripted({ ...bars, B: days(level(397)) }, halves);
    expect([result.openPositions.length, result.warnings]).toEqual([2, []]);
  });

  test('only for a while keeps its mark, takes the gap, and says what waited', async () => {
    const B = Bars.from([bar(0, 100), bar(1, 100), bar(2, 100), bar(30, 60), bar(399, 60)]);
    const result = await scripted({ ...bars, B }, { ...halves, 5: (c) => c.of('B').setTarget(0) });
    expect([...result.equity.nav.slice(29, 31)]).toEqual([100_000, 80_000]);
    expect([result.delistings, fills(result).at(-1)]).toEqual([[], '-500@60']);
    expect(said(result)).toMatch(/Gaps that kept an order or target waiting: 1, first in B/);
  });
});

test('a share that doubles in two years makes 41.5% a year, 180 days of suspension or not', async () => {
  const open = Array.from({ length: 730 }, (_, day) => day).filter(
    (day) => day < 200 || day >= 380,
  );
  const bars = Bars.from(
    open.map((day) => bar(day, 100 * 2 ** (day / 729), day === 1 ? { open: 100 } : {})),
  );
  const { metrics, buyAndHold } = await backtest({ bars, strategy: 'buy-and-hold', costs: FREE });
  expect(metrics.annualReturn).toBeCloseTo(0.415, 3);
  expect(buyAndHold?.annualReturn).toBeCloseTo(0.415, 3);
});

test.for([
  ['perpetual', 1, 200],
  ['perpetual', -1, -200],
  ['spot', 1, 0],
] as const)('a funding column charges %s at weight %d with %d', async ([kind, weight, funding]) => {
  const rate = { extra: { fundingRate: 0.001 } };
  const bars = days(level(4), { 0: rate, 2: rate, 3: rate });
  const result = await scripted(bars, { 0: (c) => c.setTarget(weight) }, { instrument: { kind } });
  expect([result.funding, result.finalNav]).toEqual([funding, 100_000 - funding]);
});

test('a stored checkpoint of format 2 keeps its dividends, multiplier and delisting', () => {
  const checkpoint = readFileSync(fixture('backtest', 'checkpoint-2.json'), 'utf8');
  const engine = new BacktestEngine({ checkpoint, costs: FREE });
  engine.setTarget(0.1, 'B');
  expect(engine.stepBars({ A: bar(3, 101) }).nav).toBe(101_000);
  expect(engine.result()).toMatchObject({ dividends: 500, rejections: [{ reason: 'noMarket' }] });
});
