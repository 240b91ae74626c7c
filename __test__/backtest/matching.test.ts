import { describe, expect, test } from 'vitest';
import type { BacktestEngine } from '../../ts/index.js';
import {
  add,
  buy,
  depth,
  engineOn,
  fills,
  onEvents,
  quote,
  reasons,
  sell,
  trade,
} from './support.js';

/** The queue ahead of the first own order after each event. */
function queueAfterEach(engine: BacktestEngine) {
  const seen = [];
  while (!engine.step().done) seen.push(engine.openOrders()[0]?.queueAhead);
  return seen;
}

describe('without market data', () => {
  test('own orders match each other, and both sides are booked', async () => {
    const result = await onEvents([
      buy(1, 0.1, { price: 50_000 }),
      sell(2, 0.1, { price: 50_000 }),
    ]);
    expect(result).toMatchObject({
      eventsProcessed: 2,
      ordersAccepted: 2,
      fills: 1,
      openPositions: [],
      finalNav: 100_000,
      reservedCash: 0,
    });
    expect(result.fillLog).toMatchObject([
      { orderId: 1, price: 50_000, quantity: 0.1, liquidity: 'maker' },
      { orderId: 2, price: 50_000, quantity: 0.1, liquidity: 'taker' },
    ]);
  });

  test.for([
    ['shrinking keeps', { quantity: 1 }, 1],
    ['growing loses', { quantity: 3 }, 2],
    ['a new price loses', { price: 100 }, 2],
  ] as const)('%s the place in the queue', async ([name, change, first]) => {
    const price = name.includes('price') ? 101 : 100;
    const result = await onEvents([
      buy(1, 2, { price }),
      buy(2, 2, { price: 100 }),
      { type: 'amend', id: 1, ...change },
      sell(3, 1),
    ]);
    expect(result.fillLog[0]?.orderId).toBe(first);
  });

  test("an iceberg's next slice joins the back", async () => {
    const engine = engineOn([
      sell(1, 5, { price: 100, displayQuantity: 2 }),
      sell(2, 1, { price: 100 }),
      buy(3, 4),
    ]);
    const makers = (await engine.run()).fillLog.filter((fill) => fill.liquidity === 'maker');
    expect(makers.map((fill) => [fill.orderId, fill.quantity])).toEqual([
      [1, 2],
      [2, 1],
      [1, 1],
    ]);
    expect(engine.depth().asks).toEqual([[100, 1]]);
  });
});

describe('L1', () => {
  test('taken liquidity stays taken until a quote renews it', async () => {
    const start = [quote(99, 5, 100, 5), buy(1, 5, { price: 100 }), buy(2, 5, { price: 100 })];
    expect(fills(await onEvents(start))).toEqual(['5@100']);
    expect(fills(await onEvents([...start, quote(98, 5, 100, 5)]))).toEqual(['5@100']);
    expect(fills(await onEvents([...start, quote(99, 5, 100, 3)]))).toEqual(['5@100', '3@100']);
  });

  test('a target larger than the quote is completed from later ones', async () => {
    const quotes = [4, 3, 9, 8].map((size) => quote(100, 9, 100, size));
    const result = await onEvents(quotes, {
      cash: 1000,
      strategy: { onQuote: (_, context) => context.setTarget(1) },
    });
    expect(fills(result)).toEqual(['4@100', '3@100', '3@100']);
  });

  test('a rule says that it had no bars to act on', async () => {
    const { warnings } = await onEvents([quote(99, 5, 100, 5)], { strategy: 'buy-and-hold' });
    expect(warnings).toEqual([expect.stringContaining('act on bars')]);
  });

  test('an order queues behind the displayed size', async () => {
    const result = await onEvents([
      quote(99, 5, 101, 5),
      buy(1, 3, { price: 99 }),
      trade('sell', 6, 99),
    ]);
    expect(fills(result)).toEqual(['1@99']);
  });

  test('behind the best price its queue is unknown until that price shows', () => {
    const engine = engineOn([
      quote(99, 5, 101, 5),
      buy(1, 3, { price: 98 }),
      trade('sell', 50, 98),
      quote(98, 7, 99, 5),
      quote(97, 1, 99, 5),
    ]);
    expect(queueAfterEach(engine)).toEqual([undefined, null, null, 7, 0]);
  });

  test('a trade through its price fills it, up to that trade and at its own price', async () => {
    const result = await onEvents([
      quote(99, 50, 101, 5),
      buy(1, 3, { price: 99 }),
      trade('sell', 2, 98),
    ]);
    expect(fills(result)).toEqual(['2@99']);
  });

  test('buyers and unknown takers at its price do not fill a bid', async () => {
    const result = await onEvents([
      quote(98, 5, 101, 5),
      buy(1, 3, { price: 99 }),
      trade('buy', 9, 99),
      trade(undefined, 9, 99),
    ]);
    expect(fills(result)).toEqual([]);
  });

  test('two own orders do not both get the same trade', async () => {
    const result = await onEvents([
      quote(99, 5, 101, 5),
      buy(1, 2, { price: 99 }),
      buy(2, 2, { price: 99 }),
      trade('sell', 8, 99),
    ]);
    expect(fills(result)).toEqual(['2@99', '1@99']);
  });

  test('partial fills add up, with the fee on all', async () => {
    const trades = [3, 3, 4].map((quantity) => trade('sell', quantity, 100));
    const result = await onEvents([quote(99, 5, 101, 5), buy(1, 10, { price: 100 }), ...trades], {
      costs: { fee: 0.001 },
    });
    expect([result.fillLog.map((fill) => fill.position), result.fees]).toEqual([[3, 6, 10], 1]);
  });

  test('stops trigger on the price at which they could trade', async () => {
    const result = await onEvents([
      quote(100, 5, 101, 5),
      buy(1, 2),
      sell(2, 1, { stopPrice: 95 }),
      sell(3, 1, { trail: 3 }),
      quote(104, 5, 105, 5),
      quote(101, 5, 102, 5),
      quote(90, 5, 91, 5),
    ]);
    expect(fills(result)).toEqual(['2@101', '-1@101', '-1@90']);
  });

  test("a bracket's exits follow partial fills and shrink each other", async () => {
    const result = await onEvents([
      quote(99, 9, 100, 9),
      buy(1, 5, { takeProfit: 105, stopLoss: 95 }),
      trade('buy', 2, 106),
      quote(94, 9, 95, 9),
    ]);
    expect([fills(result), result.openOrders]).toEqual([['5@100', '-2@105', '-3@94'], []]);
  });

  test('a fill cancels the rest of its group', async () => {
    const result = await onEvents([
      quote(99, 9, 100, 9),
      buy(1, 1, { stopPrice: 105, ocoGroup: 7 }),
      sell(2, 1, { stopPrice: 95, ocoGroup: 7 }),
      quote(105, 9, 106, 9),
      quote(90, 9, 91, 9),
    ]);
    expect([fills(result), result.ordersCanceled]).toEqual([['1@106'], 1]);
  });

  test('a reduce-only order stops at flat', async () => {
    const result = await onEvents([
      quote(99, 9, 100, 9),
      buy(1, 2),
      sell(2, 5, { price: 99, reduceOnly: true }),
    ]);
    expect([fills(result), result.openOrders]).toEqual([['2@100', '-2@99'], []]);
  });

  test('with trades alone, a market order waits for the next ones', async () => {
    const result = await onEvents([
      trade('buy', 9, 100),
      buy(1, 3),
      trade('buy', 1, 101),
      trade('sell', 9, 102),
    ]);
    expect(fills(result)).toEqual(['1@101', '2@102']);
  });
});

describe('L2', () => {
  const book = [
    depth('buy', 10, 99),
    depth('sell', 2, 100),
    depth('sell', 3, 101),
    depth('sell', 9, 103),
  ];

  test.for([
    ['a market order walks the depth', {}, ['2@100', '3@101', '1@103'], 0],
    ['a limit stops the walk and rests', { price: 101 }, ['2@100', '3@101'], 1],
    ['IOC cancels the rest', { price: 101, timeInForce: 'IOC' }, ['2@100', '3@101'], 0],
    ['FOK takes nothing of too little', { price: 101, timeInForce: 'FOK' }, [], 0],
    ['FOK takes all of enough', { price: 103, timeInForce: 'FOK' }, ['2@100', '3@101', '1@103'], 0],
  ] as const)('%s', async ([, options, expected, open]) => {
    const result = await onEvents([...book, buy(1, 6, options)]);
    expect([fills(result), result.openOrders.length]).toEqual([expected, open]);
  });

  test('held to L1, it sees only the best level', async () => {
    expect(fills(await onEvents([...book, buy(1, 6)], { level: 'L1' }))).toEqual(['2@100']);
  });

  test('only an update of the level renews it', async () => {
    const result = await onEvents([
      ...book,
      buy(1, 2),
      depth('sell', 4, 101),
      buy(2, 1),
      depth('sell', 2, 100),
      buy(3, 1),
    ]);
    expect(fills(result)).toEqual(['2@100', '1@101', '1@100']);
  });

  test('cancellations count as behind for as long as they can, and a trade counts once', () => {
    const engine = engineOn([
      ...book,
      buy(1, 5, { price: 99 }),
      depth('buy', 20, 99),
      depth('buy', 12, 99),
      trade('sell', 4, 99),
      depth('buy', 8, 99),
      depth('buy', 2, 99),
    ]);
    expect(queueAfterEach(engine).slice(4)).toEqual([10, 10, 10, 6, 6, 2]);
  });
});

describe('L3', () => {
  const queue = [
    add(1, 'buy', 10, 100),
    add(2, 'buy', 10, 100),
    buy(1, 5, { price: 100 }),
    add(3, 'buy', 10, 100),
  ];
  const events = [
    ...queue,
    { type: 'remove', id: 3 },
    { type: 'remove', id: 1 },
    trade('sell', 12, 100),
  ] as const;

  test('the queue position is exact', () => {
    const engine = engineOn([...events]);
    expect(queueAfterEach(engine).slice(4)).toEqual([20, 10, 0]);
    expect(fills(engine.result())).toEqual(['2@100']);
  });

  test('held to L2, a cancellation ahead is not known to be', () => {
    const engine = (level: 'L2' | 'L3') =>
      engineOn([...queue, { type: 'remove', id: 1 }], { level });
    expect([queueAfterEach(engine('L2')).at(-1), queueAfterEach(engine('L3')).at(-1)]).toEqual([
      20, 10,
    ]);
  });

  test('a trade and the removal that it causes count once', () => {
    const engine = engineOn([
      ...queue,
      trade('sell', 4, 100),
      { type: 'remove', id: 1, quantity: 4 },
    ]);
    expect(queueAfterEach(engine).slice(4)).toEqual([16, 16]);
  });

  test('an order ahead that grows goes behind, and one that shrinks stays', () => {
    const modify = (id: number, quantity: number) =>
      ({ type: 'modify', id, side: 'buy', price: 100, quantity }) as const;
    expect(queueAfterEach(engineOn([...queue, modify(1, 11), modify(2, 4)])).slice(4)).toEqual([
      10, 4,
    ]);
  });

  test('an unknown id is counted and reported', async () => {
    const result = await onEvents([...queue, { type: 'remove', id: 77 }]);
    expect([result.unknownOrderIds, result.warnings]).toEqual([
      1,
      [expect.stringContaining('Unknown order ids: 1')],
    ]);
  });
});

describe('checks', () => {
  const market = quote(99, 1000, 100, 1000);

  test.for([
    ['insufficientCash', [buy(1, 11)], {}],
    ['insufficientCash', [buy(1, 10)], { costs: { fee: 0.001 } }],
    ['insufficientCash', [buy(1, 6, { price: 90 }), buy(2, 6, { price: 90 })], {}],
    ['insufficientMargin', [sell(1, 11)], {}],
    ['insufficientMargin', [buy(1, 51)], { risk: { maxLeverage: 5 } }],
    ['positionLimit', [buy(1, 2), buy(2, 2)], { risk: { maxPosition: 3 } }],
    ['shortSale', [buy(1, 2), sell(2, 3)], { risk: { allowShort: false } }],
    ['postOnly', [buy(1, 1, { price: 100, postOnly: true })], {}],
    ['reduceOnly', [sell(1, 1, { reduceOnly: true })], {}],
    ['offTick', [buy(1, 1, { price: 98.1 })], { instrument: { tick: 0.25 } }],
    ['offLot', [buy(1, 1.5)], { instrument: { lot: 1 } }],
    ['offLot', [buy(1, 1e300)], {}],
    ['duplicateId', [buy(1, 1, { price: 90 }), buy(1, 1, { price: 91 })], {}],
    ['expired', [buy(1, 1, { price: 90, expireTime: 1 })], {}],
  ] as const)('an order is rejected for %s', async ([reason, events, options]) => {
    const result = await onEvents([market, ...events], { cash: 1000, ...options });
    expect([result.ordersRejected, reasons(result)]).toEqual([1, [reason]]);
  });

  test('an order for exactly all the cash passes, and its exit needs none', async () => {
    const result = await onEvents([market, buy(1, 10), sell(2, 10, { price: 500 })], {
      cash: 1000,
    });
    expect(result).toMatchObject({ ordersAccepted: 2, cash: 0, reservedCash: 0 });
  });

  test('a refused amendment leaves the order as it was', async () => {
    const result = await onEvents(
      [
        market,
        buy(1, 5, { price: 90 }),
        { type: 'amend', id: 1, quantity: 50 },
        { type: 'cancel', id: 9 },
      ],
      { cash: 1000 },
    );
    expect(reasons(result)).toEqual(['insufficientCash', 'unknownOrder']);
    expect(result).toMatchObject({
      ordersRejected: 0,
      reservedCash: 450,
      openOrders: [{ quantity: 5 }],
    });
  });

  test.for([
    ['a round trip', [trade('sell', 9, 89), sell(2, 5)]],
    ['a cancel', [{ type: 'cancel', id: 1 }]],
    ['a rejection', [buy(2, 1e6), { type: 'cancel', id: 1 }]],
  ] as const)('after %s no cash stays reserved', async ([, events]) => {
    const engine = engineOn([market, buy(1, 5, { price: 90 }), ...events]);
    engine.step();
    expect(engine.step().reservedCash).toBe(450);
    expect((await engine.run()).reservedCash).toBe(0);
  });
});

describe('funding', () => {
  const events = [quote(99, 9, 101, 9), buy(1, 2), { type: 'funding', rate: 0.01 }] as const;

  test('a long in a perpetual pays it on its marked value', async () => {
    expect(await onEvents([...events], { instrument: { kind: 'perpetual' } })).toMatchObject({
      funding: 2,
      totalPnl: -4,
    });
  });

  test('spot refuses it', async () => {
    await expect(onEvents([...events], { instrument: { kind: 'spot' } })).rejects.toThrow(
      /perpetual/,
    );
  });
});
