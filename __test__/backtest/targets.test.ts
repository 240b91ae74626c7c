import { describe, expect, test } from 'vitest';
import { backtest, loadBars, type StrategyContext } from '../../ts/index.js';
import { marketData } from '../support/index.js';
import { days, level, said, scripted, weights } from './markets.js';
import { buy, DAY, FREE, fills, onEvents, quote, reasons, refusal } from './support.js';

const flat = days(level(4));

describe('a target beyond a limit', () => {
  test('that may not go short goes flat, and is told so', async () => {
    const result = await scripted(
      days([100, 100, 100, 50]),
      { 0: (c) => c.setTarget(1), 1: (c) => c.setTarget(-1) },
      { risk: { allowShort: false } },
    );
    expect(result).toMatchObject({ finalNav: 100_000, openPositions: [] });
    expect([reasons(result), said(result)]).toEqual([
      ['shortSale'],
      expect.stringMatching(/Clipped targets: 1.*Reasons: shortSale/),
    ]);
  });

  test.for<[string, (context: StrategyContext) => void, object, string]>([
    ['positionLimit', (c) => c.setTarget(1), { risk: { maxPosition: 300 } }, '300@100'],
    ['positionLimit', (c) => c.setPosition(-500), { risk: { maxPosition: 300 } }, '-300@100'],
    ['insufficientMargin', (c) => c.setTarget(-5), { risk: { maxLeverage: 2 } }, '-2000@100'],
    ['insufficientCash', (c) => c.setPosition(2500), {}, '1000@100'],
    ['offLot', (c) => c.setPosition(10.7), { instrument: { lot: 1 } }, '10@100'],
  ])('is clipped for %s', async ([reason, target, options, fill]) => {
    const result = await scripted(flat, { 0: target }, options);
    expect([fills(result), reasons(result)]).toEqual([[fill], [reason]]);
  });

  test('is clipped in a book too', async () => {
    const result = await onEvents([quote(100, 1e4, 100, 1e4)], {
      strategy: { onQuote: (_, context) => context.setTarget(3) },
      risk: { maxLeverage: 2 },
    });
    expect([fills(result), reasons(result)]).toEqual([['2000@100'], ['insufficientMargin']]);
  });

  test('shares what room there is with the others', async () => {
    const options = { risk: { maxLeverage: 1 } };
    const result = await scripted(
      { A: flat, B: flat },
      { 0: weights({ A: 1, B: -0.25 }) },
      options,
    );
    expect(result.openPositions.map(({ quantity }) => quantity)).toEqual([
      expect.closeTo(800),
      expect.closeTo(-200),
    ]);
  });

  test('stands until a halted holding has made room for it', async () => {
    const A = days(level(5), { 2: { volume: 0 } });
    const script = { 0: weights({ A: 1 }), 1: weights({ B: 1 }) };
    const result = await scripted({ A, B: days(level(5, 50)) }, script, {
      risk: { maxLeverage: 1 },
    });
    expect(result.fillLog.slice(1)).toMatchObject([
      { symbol: 'A', side: 'sell', time: 3 * DAY },
      { symbol: 'B', quantity: 2000, time: 3 * DAY },
    ]);
  });
});

describe('a target within the limits', () => {
  test('is sized anew for each bar that the volume holds it back, as one order', async () => {
    const thin = { volume: 5000 };
    const result = await scripted(
      days([100, 100, 200, 200], { 1: thin, 2: thin }),
      { 0: (c) => c.setTarget(1) },
      { volumeCap: 0.1, costs: { ...FREE, flatFee: 1 }, instrument: { lot: 1 } },
    );
    expect(fills(result)).toEqual(['500@100', '249@200']);
    expect(result).toMatchObject({ ordersAccepted: 1, fees: 1, cash: 199 });
    expect(said(result)).toMatch(/held back by volume: 1/);
  });

  test('leaves room for impact, and for the costs of the other trades', async () => {
    const impact = { model: 'linear', quantity: 1000, temporary: 0.01 } as const;
    const alone = await scripted(flat, { 0: (c) => c.setTarget(1) }, { impact });
    expect([alone.cash >= 0, alone.cash < 20]).toEqual([true, true]);
    const script = { 0: weights({ B: 1 }), 1: weights({ A: 0.5, C: 0.5 }) };
    const rotated = await scripted({ A: flat, B: flat, C: flat }, script, { costs: {} });
    expect([rotated.cash >= 0, rotated.cash < 1]).toEqual([true, true]);
    expect(rotated.fillLog.map(({ symbol }) => symbol)).toEqual(['B', 'B', 'A', 'C']);
  });

  test.for<[RegExp, number[], object]>([
    [/size of a lot: 1/, level(3), { instrument: { lot: 1, multiplier: 5000 } }],
    [/size of a lot: 1/, level(3), { instrument: { lot: 1, multiplier: 600 } }],
    [/without a size: 1/, [10, -5, -5], {}],
    [/rounded by over 0.1%/, level(3, 0.014), { instrument: { tick: 0.01 } }],
  ])('that is missed says why: %s', async ([warning, closes, options]) => {
    expect(said(await scripted(days(closes), { 0: (c) => c.setTarget(1) }, options))).toMatch(
      warning,
    );
  });

  test('that never gets a price says so', async () => {
    const result = await scripted(
      { A: flat },
      { 0: (c) => c.of('B').setTarget(1) },
      { instruments: { B: {} } },
    );
    expect(said(result)).toMatch(/not reached by the end: 1 \(B\)/);
    expect(said(result)).toMatch(/instruments names B, for which there are no bars/);
  });

  test('that is met, or asked for on the last bar, gives no warning', async () => {
    const script = { 0: weights({ A: 0.5, B: 0.5 }), 3: weights({ A: 1 }) };
    const result = await scripted({ A: flat, B: flat }, script, {
      costs: {},
      risk: { maxLeverage: 1 },
    });
    expect([result.warnings, result.rejections]).toEqual([[], []]);
  });
});

test('a market order that a book cannot fill says so', async () => {
  const result = await onEvents([quote(99, 5, 100, 5), buy(1, 8)]);
  expect([fills(result), reasons(result)]).toEqual([['5@100'], ['noMarket']]);
});

describe('drift', () => {
  const short = { onBar: (_: unknown, context: StrategyContext) => context.setTarget(-1) };
  const rising = days(Array.from({ length: 46 }, (_, day) => 100 + Math.max(0, day - 1)));

  test('is reported, and a band holds it in', async () => {
    const left = await backtest({ bars: rising, strategy: short, costs: FREE });
    expect(said(left)).toMatch(/drifted from -100% to -257% of NAV.*rebalanceBand/);
    const held = await backtest({ bars: rising, strategy: short, costs: FREE, rebalanceBand: 0.1 });
    expect(Math.min(...held.equity.weight)).toBeGreaterThan(-1.13);
    expect([held.warnings, held.fills > 4 && held.fills < 12]).toEqual([[], true]);
  });

  test('of many small positions is reported together', async () => {
    const bars = Object.fromEntries([...'ABCDEFGHIJ'].map((symbol) => [symbol, rising]));
    const result = await scripted(bars, { 0: (c) => c.setTarget(-0.1) });
    expect(said(result)).toMatch(/Gross exposure drifted from 100% to 257%/);
  });

  test('of a short on the S&P 500 is no longer silent', async (context) => {
    const bars = await loadBars(marketData(context, 'bars', 'sp500-2000.csv'));
    expect(said(await backtest({ bars, strategy: short, costs: FREE }))).toMatch(/drifted/);
    const held = await backtest({ bars, strategy: short, costs: FREE, rebalanceBand: 0.05 });
    expect(Math.max(...held.equity.gross)).toBeLessThan(1.35);
  });
});

describe('margin', () => {
  const risk = { maintenanceMargin: 0.05 };
  const dip = days(level(4), { 2: { low: 70 } });

  test.for<[number, object, number, number]>([
    [5, { low: 70 }, 0.05, 84.2105],
    [-5, { high: 130 }, 0.05, 114.2857],
    [5, { low: 70 }, 0, 80],
    [5, { open: 82 }, 0.05, 82],
  ])(
    'of weight %d is called within a bar with %j',
    async ([weight, range, maintenanceMargin, price]) => {
      const bars = days(level(4), { 2: range });
      const result = await scripted(
        bars,
        { 0: (c) => c.setTarget(weight) },
        { risk: { maintenanceMargin } },
      );
      expect(result.liquidations).toBe(1);
      expect(result.fillLog[1]).toMatchObject({ time: 2 * DAY, price: expect.closeTo(price, 4) });
    },
  );

  test.for([
    [95, 0, 75_000],
    [75, 1, 21_052.63],
  ])('with a stop at %d is called %d times', async ([stopPrice, liquidations, nav]) => {
    const script = {
      0: (c: StrategyContext) => c.setTarget(5),
      1: (c: StrategyContext) => c.sell(5000, { stopPrice, reduceOnly: true }),
    };
    expect(await scripted(dip, script, { risk })).toMatchObject({
      liquidations,
      finalNav: expect.closeTo(nav!, 1),
    });
  });

  test.for(['AB', 'BA'])('is not called on a hedge that is half marked: %s', async (order) => {
    const same = days([100, 100, 88, 100]);
    const seen = new Set<number>();
    const onBar = (_: unknown, context: StrategyContext) => {
      seen.add(context.nav);
      weights({ A: 5, B: -5 })(context);
    };
    const bars = Object.fromEntries([...order].map((symbol) => [symbol, same]));
    const result = await backtest({ bars, strategy: { onBar }, costs: FREE, risk });
    expect([result.finalNav, result.liquidations, [...seen]]).toEqual([100_000, 0, [100_000]]);
  });

  test('of several positions is only warned of when their extremes would have breached it', async () => {
    const result = await scripted({ A: dip, B: dip }, { 0: (c) => c.setTarget(2.5) }, { risk });
    expect([result.liquidations, said(result)]).toEqual([
      0,
      expect.stringMatching(/may have been breached: 1/),
    ]);
  });
});

describe('the terms of a symbol', () => {
  test('a multiplier scales value, profit and dividends', async () => {
    const result = await scripted(
      days([100, 100, 102], { 2: { extra: { dividend: 1 } } }),
      { 0: (c) => c.setTarget(1) },
      { instrument: { multiplier: 50, lot: 1 } },
    );
    expect(fills(result)).toEqual(['20@100']);
    expect(result).toMatchObject({
      finalNav: 103_000,
      tradedValue: 100_000,
      openPositions: [{ entryPrice: 100 }],
    });
    expect([...result.equity.turnover]).toEqual([0, 1, 0]);
  });

  test("its own costs take the place of the account's", async () => {
    const instruments = { B: { costs: { fee: 0.01, slippage: 0.02 } } };
    const costs = { fee: 0.001, slippage: 0, flatFee: 1 };
    const result = await scripted(
      { A: flat, B: flat },
      { 0: (c) => c.buy(10) },
      { instruments, costs },
    );
    expect(result.fillLog).toMatchObject([
      { symbol: 'A', price: 100, fee: 2 },
      { symbol: 'B', price: 102, fee: 11.2 },
    ]);
  });

  test.for<[object, RegExp]>([
    [{ instrument: { multiplier: 0 } }, /multiplier is 0/],
    [{ instruments: { A: { costs: { fee: 2 } } } }, /Instrument A.*fee is 2/],
    [{ instruments: { A: { multipler: 2 } } }, /Did you mean `multiplier`/],
    [{ rebalanceBand: -1 }, /rebalanceBand is -1/],
    [{ delistingLoss: 30 }, /delistingLoss is 30/],
    [{ end: 5 }, /end is 5/],
  ])('%j is refused by name', async ([options, message]) => {
    await expect(scripted(flat, {}, options)).rejects.toMatchObject(
      refusal('INVALID_OPTION', message),
    );
  });
});
