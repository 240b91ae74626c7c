import { describe, expect, test } from 'vitest';
import { backtest, type StrategyContext } from '../../ts/index.js';
import { DAY, daily, FREE, fills, onBars, type Row, reasons } from './support.js';

describe('orders on bars', () => {
  test('a market order fills at the next open, and a limit ignores the signal bar', async () => {
    const result = await onBars(
      [
        [100, 101, 95, 100],
        [103, 104, 102, 103],
      ],
      { 0: (c) => [c.buy(1), c.buy(1, { price: 96 })] },
    );
    expect(fills(result)).toEqual(['1@103']);
    expect(result.openOrders).toMatchObject([{ price: 96, filled: 0 }]);
  });

  test('a stop that the open gaps over fills at the open', async () => {
    const result = await onBars([100, 100, 90], {
      0: (c) => c.buy(1),
      1: (c) => c.sell(1, { stopPrice: 95 }),
    });
    expect(fills(result)).toEqual(['1@100', '-1@90']);
  });

  test('so does a trailing stop', async () => {
    const result = await onBars([100, 100, 200], {
      0: (c) => c.sell(1),
      1: (c) => c.buy(1, { trail: 5 }),
    });
    expect(fills(result)).toEqual(['-1@100', '1@200']);
  });

  test('a trailing stop follows the highs and never falls back', async () => {
    const rows: Row[] = [100, 100, [100, 110, 99, 109], [108, 109, 106, 107], [107, 108, 100, 101]];
    const result = await onBars(rows, { 0: (c) => c.buy(1), 1: (c) => c.sell(1, { trail: 5 }) });
    expect(result.fillLog[1]).toMatchObject({ price: 105, time: 4 * DAY });
  });

  test('a close below the trailed level stops out within the bar', async () => {
    const result = await onBars([100, 100, [100, 110, 99, 101]], {
      0: (c) => c.buy(1),
      1: (c) => c.sell(1, { trail: 5 }),
    });
    expect(fills(result)).toEqual(['1@100', '-1@105']);
  });

  test.for<[string, Row[], string[]]>([
    ['is not filled by a touch', [[100, 100, 96, 99]], []],
    ['fills at its price when passed', [[100, 100, 95, 99]], ['1@96']],
    ['fills at an open that gaps through it', [100, 90], ['1@90']],
  ])('a limit %s', async ([, rows, expected]) => {
    expect(fills(await onBars([100, ...rows], { 0: (c) => c.buy(1, { price: 96 }) }))).toEqual(
      expected,
    );
  });

  test('slippage stops at the limit', async () => {
    const result = await onBars(
      [100, 100],
      { 0: (c) => [c.buy(1), c.buy(1, { price: 100.5 })] },
      { costs: { fee: 0, slippage: 0.01 } },
    );
    expect(fills(result)).toEqual(['1@101', '1@100.5']);
  });

  test('a stop-limit that is gapped over waits for its limit', async () => {
    const result = await onBars([100, 110, [108, 108, 104, 105]], {
      0: (c) => c.buy(1, { stopPrice: 105, price: 106 }),
    });
    expect(result.fillLog).toMatchObject([{ price: 106, time: 2 * DAY, liquidity: 'maker' }]);
  });

  test('a stop-limit cannot use a low that may have come before its trigger', async () => {
    const result = await onBars([100, [100, 106, 99, 106]], {
      0: (c) => c.buy(1, { stopPrice: 105, price: 103 }),
    });
    expect(result.openOrders).toMatchObject([{ price: 103, stopPrice: null, filled: 0 }]);
  });

  test('the volume cap spreads an order over bars, and the fee is on all of it', async () => {
    const rows = [0, 30, 30, 100].map((volume): Row => [100, 100, 100, 100, volume]);
    const costs = { fee: 0.001, flatFee: 1, slippage: 0 };
    const result = await onBars(rows, { 0: (c) => c.buy(10) }, { volumeCap: 0.1, costs });
    expect(result.fillLog.map((fill) => fill.position)).toEqual([3, 6, 10]);
    expect(result.fees).toBe(2);
  });

  test.for([
    ['IOC', ['3@100']],
    ['FOK', []],
  ] as const)('%s does not wait for volume', async ([timeInForce, expected]) => {
    const rows = [0, 30, 100].map((volume): Row => [100, 100, 100, 100, volume]);
    const result = await onBars(rows, { 0: (c) => c.buy(10, { timeInForce }) }, { volumeCap: 0.1 });
    expect([fills(result), result.openOrders]).toEqual([expected, []]);
  });

  test('a good-till-date order expires', async () => {
    const place = (days: number) => ({
      0: (c: StrategyContext) => c.buy(1, { price: 96, expireTime: c.time + days * DAY }),
    });
    expect(fills(await onBars([100, 100, 90], place(2)))).toEqual([]);
    expect(fills(await onBars([100, 100, 90], place(3)))).toEqual(['1@90']);
  });

  test('a post-only order that meets a better open is cancelled', async () => {
    const result = await onBars([100, 90], { 0: (c) => c.buy(1, { price: 96, postOnly: true }) });
    expect([fills(result), reasons(result)]).toEqual([[], ['postOnly']]);
  });
});

describe('brackets', () => {
  const exits = { takeProfit: 110, stopLoss: 95 };

  test.for<[string, Row[], string]>([
    ['the target', [100, [100, 111, 99, 105]], '-1@110'],
    ['the stop when one bar holds both', [100, [100, 111, 94, 105]], '-1@95'],
    ['the stop in the bar of the entry', [[100, 111, 94, 105]], '-1@95'],
    ['the target when the open is already beyond it', [100, [112, 112, 90, 90]], '-1@112'],
  ])('exit at %s', async ([, rows, exit]) => {
    const result = await onBars([100, ...rows, [100, 200, 50, 100]], { 0: (c) => c.buy(1, exits) });
    expect([fills(result), result.openOrders]).toEqual([['1@100', exit], []]);
  });

  test('an entry within a bar can be stopped out in it, but cannot take profit', async () => {
    const enter = { 0: (c: StrategyContext) => c.buy(1, { price: 98, ...exits }) };
    expect(fills(await onBars([100, [100, 111, 97, 99]], enter))).toEqual(['1@98']);
    expect(fills(await onBars([100, [100, 111, 94, 99]], enter))).toEqual(['1@98', '-1@95']);
  });

  test('exits end with the position', async () => {
    const result = await onBars([100, 100, 100, 80], {
      0: (c) => c.buy(1, exits),
      1: (c) => c.setTarget(0),
    });
    expect([fills(result), result.openOrders]).toEqual([['1@100', '-1@100'], []]);
  });
});

describe('the account', () => {
  test('a target of 1 leaves room for the fee', async () => {
    const options = { cash: 1000, costs: { fee: 0.001, slippage: 0 }, instrument: { lot: 1 } };
    const result = await onBars([100, 100], { 0: (c) => c.setTarget(1) }, options);
    expect([fills(result), result.cash]).toEqual([['9@100'], 99.1]);
  });

  test('a flat fee is paid on a trade, and nothing on a hold', async () => {
    const costs = { fee: 0.001, flatFee: 1, slippage: 0 };
    const result = await onBars([100, 100, 100], { 0: (c) => c.buy(10) }, { costs });
    expect([...result.equity.nav]).toEqual([100_000, 99_998, 99_998]);
  });

  test('a closed trade bears both fees', async () => {
    const result = await onBars(
      [0.2166, 0.2166, 0.2183],
      { 0: (c) => c.buy(1500), 1: (c) => c.sell(1500) },
      { costs: { fee: 0.004, slippage: 0 } },
    );
    expect(result.trades).toMatchObject([{ entryFee: 1.2996, exitFee: 1.3098, pnl: -0.0594 }]);
  });

  test('NAV shows its realised and its unrealised part', async () => {
    const script = {
      0: (c: StrategyContext) => c.buy(1),
      1: (c: StrategyContext) => c.sell(1),
      2: (c: StrategyContext) => c.buy(1),
    };
    expect(await onBars([100, 100, 90, 100, 150], script, { cash: 1000 })).toMatchObject({
      finalNav: 1040,
      totalPnl: 40,
      realizedPnl: -10,
      unrealizedPnl: 50,
      openPositions: [{ quantity: 1, entryPrice: 100, markPrice: 150, unrealizedPnl: 50 }],
    });
  });

  test('a reversal ends one trade and starts another, which share its fee', async () => {
    const result = await onBars(
      [100, 100, 110, 100],
      { 0: (c) => c.buy(1), 1: (c) => c.sell(4), 2: (c) => c.buy(3) },
      { costs: { fee: 0.01, slippage: 0 } },
    );
    expect(result.trades).toMatchObject([
      { side: 'long', quantity: 1, exitFee: 1.1, pnl: 7.9 },
      { side: 'short', quantity: 3, entryFee: 3.3, pnl: 23.7 },
    ]);
  });

  test('an order that a gap makes too dear is not filled on credit', async () => {
    const result = await onBars([100, 101], { 0: (c) => c.buy(10) }, { cash: 1000 });
    expect([fills(result), reasons(result), result.reservedCash]).toEqual([
      [],
      ['insufficientCash'],
      0,
    ]);
  });

  test('ruin liquidates, and the curve still has a point for each bar', async () => {
    const result = await onBars(
      [100, 100, 250, 50],
      { 0: (c) => c.setTarget(-1), 2: (c) => c.buy(1) },
      { cash: 1000 },
    );
    expect([...result.equity.nav]).toEqual([1000, 1000, -500, -500]);
    expect([result.liquidations, reasons(result)]).toEqual([1, ['liquidated']]);
  });

  test('a maintenance margin liquidates before ruin', async () => {
    const risk = { maxLeverage: 10, maintenanceMargin: 0.05 };
    const result = await onBars([100, 100, 96, 94], { 0: (c) => c.buy(100) }, { cash: 1000, risk });
    expect([fills(result), result.finalNav]).toEqual([['100@100', '-100@94'], 400]);
  });

  test.for([
    ['spot', 1],
    ['perpetual', -0.2],
  ] as const)('a short in %s pays %d for a day', async ([kind, paid]) => {
    const costs = { ...FREE, borrowRate: 0.365, fundingRate: 0.073 };
    const result = await onBars(
      [100, 100],
      { 0: (c) => c.sell(10) },
      { costs, instrument: { kind } },
    );
    expect([result.funding, result.totalPnl]).toEqual([paid, -paid]);
  });
});

describe('several instruments', () => {
  test('share one account and one equity curve', async () => {
    const result = await backtest({
      bars: { A: daily([100, 100, 110]), B: daily([10, 10, 8]) },
      strategy: { onBar: (_, c) => c.setTarget(c.symbol === 'A' ? 0.5 : -0.5) },
      cash: 1000,
      costs: FREE,
    });
    expect(result.openPositions).toMatchObject([
      { symbol: 'A', quantity: 5 },
      { symbol: 'B', quantity: -50 },
    ]);
    expect([...result.equity.nav]).toEqual([1000, 1000, 1150]);
  });

  test("one's close cannot be traded at another's open of the same bar", async () => {
    const result = await backtest({
      bars: { A: daily([100, 100, 100]), B: daily([10, [10, 20, 10, 20], 21]) },
      strategy: {
        onBar: (bar, c) => void (bar.time === DAY && c.symbol === 'A' && c.of('B').buy(1)),
      },
      costs: FREE,
    });
    expect(fills(result)).toEqual(['1@21']);
  });

  test("one's close does not size a trade at another's open of the same bar", async () => {
    const result = await backtest({
      bars: { A: daily([100, [100, 300, 100, 300]]), B: daily([10, 10]) },
      strategy: { onBar: (_, c) => c.setTarget(0.5) },
      cash: 1000,
      costs: FREE,
    });
    expect(fills(result)).toEqual(['5@100', '50@10']);
  });
});
