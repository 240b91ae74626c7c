import { describe, expect, test } from 'vitest';
import {
  BacktestEngine,
  type BacktestOptions,
  type Bar,
  Bars,
  backtest,
  type MarketEvent,
  ruleModel,
  type Strategy,
  syntheticBars,
  syntheticUniverse,
  TradingEnv,
  Universe,
} from '../../ts/index.js';
import { restlessModel } from '../env/support.js';
import { bar, days, level, scripted, weights } from './markets.js';
import { DAY, FREE, fills } from './support.js';

const HOUR = DAY / 24;

/** The same number in [0, 1) for the same arguments. */
function chance(...keys: number[]): number {
  const mixed = Math.sin(keys.reduce((sum, key) => sum * 31.7 + key, 1)) * 43_758.5453;
  return mixed - Math.floor(mixed);
}

/** 60 days with gaps at the open, missing days, halts and dividends. */
function share(seed: number): Bar[] {
  let close = 100;
  const all = Array.from({ length: 60 }, (_, day): Bar => {
    const open = close * (0.98 + 0.04 * chance(seed, day, 1));
    const isHalted = chance(seed, day, 2) < 0.08;
    close = isHalted ? open : open * (0.96 + 0.08 * chance(seed, day, 3));
    const reach = isHalted ? 1 : 1.02;
    const [high, low] = [Math.max(open, close) * reach, Math.min(open, close) / reach];
    const extra = { dividend: chance(seed, day, 4) < 0.1 ? 1 : 0, split: 1 };
    return { time: day * DAY, open, high, low, close, volume: isHalted ? 0 : 4000, extra };
  });
  return all.filter((_, day) => day === 0 || day === 59 || chance(seed, day, 5) > 0.08);
}

/** Targets and stops that depend on nothing but the day and the symbol, and never on its units. */
const trading = (seed: number): Strategy => ({
  onBars(bars, account) {
    for (const symbol of ['A', 'B', 'C'].filter((name) => bars[name])) {
      const [context, close] = [account.of(symbol), bars[symbol]!.close];
      const draw = chance(seed, account.time / DAY, symbol.charCodeAt(0));
      if (draw < 0.3) context.setTarget(draw * 8 - 1.2);
      else if (draw < 0.4)
        context.buy(4000 / close, { price: close * 0.99, stopLoss: close * 0.96 });
      else if (draw < 0.5) context.cancelAll();
    }
  },
});

const TERMS: BacktestOptions = {
  costs: { borrowRate: 0.1, flatFee: 1 },
  feeTiers: [{ volume: 3e5, fee: 0.0005 }],
  risk: { maxLeverage: 2, maintenanceMargin: 0.3 },
  volumeCap: 0.1,
  rebalanceBand: 0.05,
};

function splitOn(bars: Bar[], row: number, ratio: number): Bar[] {
  return bars.map((one, at) => {
    if (at < row) return one;
    const [open, high, low, close] = [one.open, one.high, one.low, one.close].map(
      (price) => price / ratio,
    ) as [number, number, number, number];
    const extra = { dividend: one.extra!.dividend! / ratio, split: at === row ? ratio : 1 };
    return { time: one.time, open, high, low, close, volume: one.volume * ratio, extra };
  });
}

describe.for(Array.from({ length: 12 }, (_, seed) => seed))('with seed %d', (seed) => {
  const [A, B, C] = [1, 2, 3].map((place) => share(10 * seed + place)) as [Bar[], Bar[], Bar[]];
  const run = (series: Record<string, Bar[]>) => {
    const bars = Object.fromEntries(
      Object.entries(series).map(([symbol, rows]) => [symbol, Bars.from(rows)]),
    );
    return backtest({ ...TERMS, bars, strategy: trading(seed) });
  };

  test('the order of the symbols and an idle instrument change no NAV', async () => {
    const { equity, fills } = await run({ A, B, C });
    expect(fills).toBeGreaterThan(30);
    expect((await run({ C, A, B })).equity.nav).toEqual(equity.nav);
    const idle = share(999).filter(({ time }) => equity.time.includes(time));
    expect((await run({ B, AA: idle, C, A })).equity.nav).toEqual(equity.nav);
    const navOf = async (series: Record<string, Bar[]>) => (await run(series)).finalNav;
    expect(await navOf({ Z: idle, A })).toBe(await navOf({ A }));
  });

  test('a split on any bar changes no NAV, and nothing at all before it', async () => {
    const plain = await run({ A, B, C });
    for (const [place, ratio] of [2, 1.25, 0.1].entries()) {
      const row = 1 + Math.floor(chance(seed, place) * (B.length - 1));
      const { equity } = await run({ A, B: splitOn(B, row, ratio), C });
      const before = equity.time.indexOf(B[row]!.time);
      expect(equity.nav.slice(0, before)).toEqual(plain.equity.nav.slice(0, before));
      expect([...equity.nav]).toEqual([...plain.equity.nav].map((nav) => expect.closeTo(nav, 1)));
    }
  });

  test('stepping, with a restart at every time, makes the same trades', async () => {
    const series = { A, B: splitOn(B, 20, 3), C };
    const whole = await run(series);
    let checkpoint: string | undefined;
    const log = [...whole.equity.time].flatMap((time) => {
      const engine = new BacktestEngine({ ...TERMS, strategy: trading(seed), checkpoint });
      const now = Object.entries(series).flatMap(([symbol, rows]) =>
        rows.filter((one) => one.time === time).map((one) => [symbol, one] as const),
      );
      const outcome = engine.stepBars(Object.fromEntries(now));
      checkpoint = engine.checkpoint();
      return outcome.fills;
    });
    expect(log).toEqual(whole.fillLog);
    expect(whole).toMatchObject(new BacktestEngine({ ...TERMS, checkpoint }).statistics());
  });
});

describe('series of different intervals', () => {
  const noise = syntheticBars({ bars: 24 * 20, seed: 2 });
  const H = Bars.from([...noise].map((one, row) => ({ ...one, time: row * HOUR })));

  test.for(['HD', 'DH'])('show a day only after its last hour: %s', async (order) => {
    const all: Record<string, Bars> = { H, D: H.resample('1d') };
    const seen: number[][] = [];
    const strategy: Strategy = {
      onBars({ H, D }, { time }) {
        if (D) seen.push([(time - D.time) / HOUR, D.close - H!.close]);
      },
    };
    await backtest({
      bars: Object.fromEntries([...order].map((name) => [name, all[name]!])),
      strategy,
    });
    expect(seen).toEqual(level(20).map(() => [23, 0]));
  });

  test('fill an order in the longer one at an open that is still to come', async () => {
    const D = H.resample('1d');
    const result = await scripted({ H, D }, { 0.25: (c) => c.of('D').buy(1) });
    expect(result.fillLog).toMatchObject([{ time: DAY, price: expect.closeTo(D.open[1]!, 6) }]);
  });

  test('let nobody withdraw an order that the open day has already filled', async () => {
    const hours = Bars.from(level(72).map((price, row) => bar(row / 24, row === 30 ? 90 : price)));
    const result = await scripted(
      { H: hours, D: hours.resample('1d') },
      { 0.25: (c) => c.of('D').buy(1, { price: 95 }), 1.5: (c) => c.of('D').cancelAll() },
    );
    expect(fills(result)).toEqual(['1@95']);
  });

  test('and series that are stamped apart cannot trade one on the close of the other', async () => {
    const late = Bars.from([0.5, 1.5, 2.5].map((day) => bar(day, 100 + day)));
    const result = await scripted({ A: days(level(3)), B: late }, { 0: (c) => c.of('B').buy(1) });
    expect(fills(result)).toEqual(['1@101.5']);
  });
});

test('bars that come as events also make one step for each time', async () => {
  const events = [100, 100, 88, 100].flatMap((close, day) =>
    ['A', 'B'].map((symbol) => ({ type: 'bar', symbol, ...bar(day, close) }) as MarketEvent),
  );
  const risk = { maintenanceMargin: 0.05 };
  const result = await scripted(undefined, { 0: weights({ A: 5, B: -5 }) }, { events, risk });
  expect(result).toMatchObject({ fills: 2, finalNav: 100_000, eventsProcessed: 8 });
});

describe('a strategy for one instrument, given several', () => {
  const [A, B] = [1, 2].map((seed) => syntheticBars({ bars: 400, seed })) as [Bars, Bars];

  test.for(['a model', 'a rule'])('runs on each alone, with half of NAV: %s', async (kind) => {
    const features = [{ source: 'logReturn' }, { source: 'position' }];
    const strategy =
      kind === 'a rule' ? 'breakout' : await restlessModel(new TradingEnv({ bars: A, features }));
    const both = await backtest({ bars: { A, B }, strategy, start: 50, recordWeights: true });
    for (const [place, bars] of [A, B].entries()) {
      const alone = await backtest({ bars, strategy, start: 50 });
      const held = both.weights!.filter((_, at) => at % 2 === place);
      expect(alone.fills).toBeGreaterThan(5);
      expect(held.map(Math.sign)).toEqual(alone.equity.weight.map(Math.sign));
      expect(Math.abs(held.find((weight) => weight !== 0)!)).toBeCloseTo(0.5, 1);
    }
  });
});

describe('a universe', () => {
  const series = { A: days([100, 100, 100, 110, 121]), B: days([50, 50, 50, 45, 45]) };
  const universe = Universe.from(series, { instruments: { B: { lot: 300 } } });

  test('warms up before start, stops at end, and trades on the terms of its table', async () => {
    const calls: unknown[] = [];
    const strategy: Strategy = {
      onBars(bars, context) {
        calls.push([Object.keys(bars).join(''), context.warmingUp, context.weight('A')]);
        context.setTargets({ A: 0.5, B: -0.5 });
      },
    };
    const result = await backtest({
      bars: universe,
      strategy,
      start: 1,
      end: 4,
      costs: FREE,
      recordWeights: true,
    });
    expect(calls).toEqual([
      ['AB', true, 0],
      ['AB', false, 0],
      ['AB', false, 0.5],
      ['AB', false, 55_000 / 109_500],
    ]);
    expect(result.instruments).toMatchObject([
      { symbol: 'A', pnl: 5000, longPnl: 5000, shortPnl: 0, tradedValue: 50_000 },
      { symbol: 'B', pnl: 4500, longPnl: 0, shortPnl: 4500, tradedValue: 45_000 },
    ]);
    expect([...result.weights!.slice(0, 4)]).toEqual([0, 0, 0.5, -0.45]);
    expect([result.equity.gross[1], result.equity.turnover[1]]).toEqual([0.95, 0.95]);
  });

  test('is measured against equal weights of its instruments', async () => {
    const { buyAndHold } = await backtest({ bars: universe, strategy: 'buy-and-hold' });
    expect(buyAndHold?.totalReturn).toBeCloseTo(0.05, 12);
  });
});

test('a step in two halves follows a real account, and tells the strategy only when asked', () => {
  const heard: unknown[] = [];
  const strategy: Strategy = {
    onFill: ({ price }) => void heard.push(price),
    onBars: (_, context) => void heard.push(context.of('A').position, context.setTargets({ A: 1 })),
  };
  const engine = new BacktestEngine({ strategy, cash: 1000, costs: FREE });
  engine.stepBars({ A: bar(0, 100) });
  heard.length = 0;
  engine.reconcile({
    fills: [{ symbol: 'A', side: 'buy', quantity: 9, price: 101, fee: 1 }],
    cash: 88,
  });
  expect([engine.matchBars({ A: bar(1, 100) }), heard]).toEqual([[], []]);
  engine.decide();
  expect(heard).toEqual([101, 9, undefined]);
  expect(engine.holdings()).toMatchObject({
    nav: 988,
    instruments: [{ position: 9, targetWeight: 1, pending: false }],
  });
  expect(engine.delist('A')).toMatchObject([{ side: 'sell', price: 100, fee: 0 }]);
});

describe('sizing by volatility', () => {
  const bars = syntheticUniverse({ instruments: 4, bars: 600, seed: 1 });
  const sizing = { targetVolatility: 0.05 };

  test('makes the rule trend its portfolio model', async () => {
    const named = await backtest({ bars, strategy: 'trend', sizing });
    const model = ruleModel('trend', {}, { sizing, market: bars });
    expect(named.fills).toBeGreaterThan(10);
    expect(named.fillLog).toEqual((await backtest({ bars, strategy: model })).fillLog);
  });

  test('takes forecasts from onBars, whose size follows the target', async () => {
    const strategy: Strategy = { onBars: () => ({ S001: 1, S002: -1 }) };
    const held = async (targetVolatility: number) => {
      const options = { bars, strategy, start: 400, end: 402, costs: FREE, recordWeights: true };
      return [...(await backtest({ ...options, sizing: { targetVolatility } })).weights!.slice(4)];
    };
    const [small, large] = [await held(0.02), await held(0.04)];
    expect(small.map(Math.sign)).toEqual([1, -1, 0, 0]);
    expect(large[0]! / small[0]!).toBeCloseTo(2, 1);
  });

  test.for<[RegExp, BacktestOptions]>([
    [/forecast for `S001` is 2/, { strategy: { onBars: () => ({ S001: 2 }) } }],
    [/No instrument is named `X`/, { strategy: { onBars: () => ({ X: 1 }) } }],
    [/other than forecasts/, { strategy: { onBars: () => [1] as never } }],
    [/sizing is for the rules/, { strategy: 'breakout', sizing }],
  ])('refuses a mistake: %s', async ([message, options]) => {
    await expect(backtest({ bars, ...options })).rejects.toThrow(message);
  });
});

test('an instrument that is stepped as no member is left by a rule', () => {
  const engine = new BacktestEngine({ strategy: 'buy-and-hold' });
  engine.matchBars({ A: bar(0, 100), B: bar(0, 100) }, ['B']);
  engine.decide();
  expect(engine.holdings().instruments.map(({ targetWeight }) => targetWeight)).toEqual([1, 0]);
});

test('a script holds an instrument only while it is a member', async () => {
  const members = [{ symbol: 'A' }, { symbol: 'B', to: '1970-01-03' }];
  const bars = Universe.from({ A: days(level(8)), B: days(level(8)) }, { members });
  const result = await scripted(bars, { 0: weights({ B: 1 }), 6: weights({ B: 0.5 }) });
  expect(fills(result)).toEqual(['1000@100', '-1000@100']);
  expect(result.rejections).toMatchObject([{ symbol: 'B', reason: 'noMarket' }]);
});

test('a rotation out of a halted share says that it bought on credit', async () => {
  const bars = { A: days(level(5), { 2: { volume: 0 } }), B: days(level(5)) };
  const result = await scripted(bars, { 0: weights({ A: 1 }), 1: weights({ B: 1 }) });
  expect(result.warnings.join()).toMatch(/on credit while a sale had to wait: 1/);
});
