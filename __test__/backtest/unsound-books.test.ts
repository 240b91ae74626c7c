// Nothing fills on a book that is crossed, halted, half-built or past a gap, whatever its feed.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  BacktestEngine,
  type BacktestEngineOptions,
  backtest,
  type MarketEvent,
  type OrderOptions,
  replayBook,
} from '../../ts/index.js';
import { axon, fixture } from '../support/index.js';
import {
  buy,
  depth,
  FREE,
  fills,
  onEvents,
  quote,
  refusal,
  sell,
  trade,
  written,
} from './support.js';

type Order = [milliseconds: number, quantity: number, options?: OrderOptions & { symbol?: string }];

/** Trades on a feed. A negative quantity sells. */
function tradeOn(feed: string | string[], orders: Order[], options: BacktestEngineOptions = {}) {
  const submits = orders.map(([time, quantity, rest], id) => ({
    time,
    ...(quantity > 0 ? buy : sell)(id + 1, Math.abs(quantity), rest),
  }));
  return backtest({
    events: [...[feed].flat(), ...(submits as MarketEvent[])],
    costs: FREE,
    ...options,
  });
}

describe('a crossed book', () => {
  test('holds orders, marks and trades until it uncrosses, and is timed', async () => {
    const result = await onEvents([
      quote(99, 5, 101, 5),
      buy(1, 1, { price: 98 }),
      quote(110, 5, 90, 5),
      buy(2, 1),
      sell(3, 1),
      buy(4, 1, { timeInForce: 'IOC' }),
      trade('sell', 5, 90),
      quote(99, 5, 101, 5),
    ]);
    expect(result.fillLog.map(({ time, price }) => [time, price])).toEqual([
      [8, 101],
      [8, 99],
    ]);
    expect(result).toMatchObject({
      ordersCanceled: 1,
      outages: [{ symbol: null, cause: 'crossed', count: 1, durationMs: 5 }],
      warnings: ['Crossed books: 1. The bid was above the ask, so nothing could fill for 5 ms.'],
    });
  });

  test('is told when the data ends on one, and a locked book still trades', async () => {
    const crossed = await onEvents([depth('buy', 1, 101), depth('sell', 1, 100), buy(1, 1)]);
    expect([crossed.fills, crossed.outages]).toMatchObject([0, [{ cause: 'crossed' }]]);
    const locked = await onEvents([quote(100, 1, 100, 1), buy(1, 1)]);
    expect([fills(locked), locked.outages]).toEqual([['1@100'], []]);
  });
});

describe('LOBSTER', () => {
  /** Each row is a message and the book after it, in whole dollars. */
  function day(rows: [message: number[], book: number[]][]) {
    const messages = rows.map(([[time, type, id, size, price, side]]) =>
      [time, type, id, size, type === 7 ? price : price! * 1e4, side].join(),
    );
    const path = written('message.csv', messages);
    const book = rows.map(([, row]) =>
      row.map((cell, at) => (at % 2 ? cell : cell * 1e4)).join(';'),
    );
    writeFileSync(path.replace('message', 'orderbook'), book.join('\n'));
    return path;
  }

  test('an order that is cancelled beyond the levels shown does not come back', async () => {
    const path = day([
      [
        [1, 1, 1, 10, 100, 1],
        [102, 5, 100, 10],
      ],
      [
        [2, 1, 2, 7, 101, 1],
        [102, 5, 101, 7],
      ],
      [
        [3, 3, 2, 7, 101, 1],
        [102, 5, 95, 3],
      ],
      [
        [4, 1, 3, 4, 96, -1],
        [96, 4, 95, 3],
      ],
    ]);
    expect(await replayBook(path)).toMatchObject({ bids: [[95, 3]], asks: [[96, 4]], outages: [] });
    expect(
      fills(
        await tradeOn(path, [
          [4500, 1],
          [4500, -1],
        ]),
      ),
    ).toEqual(['1@96', '-1@95']);
  });

  test('an own order keeps its place while its level is out of view', async () => {
    const path = day([
      [
        [1, 1, 1, 10, 100, 1],
        [102, 5, 100, 10],
      ],
      [
        [2, 1, 2, 7, 101, 1],
        [102, 5, 101, 7],
      ],
      [
        [3, 3, 2, 7, 101, 1],
        [102, 5, 100, 8],
      ],
      [
        [4, 4, 1, 5, 100, 1],
        [102, 5, 100, 3],
      ],
    ]);
    expect(await tradeOn(path, [[1500, 1, { price: 100 }]])).toMatchObject({
      fills: 0,
      openOrders: [{ queueAhead: 3 }],
    });
  });

  test('a halt lasts through the quoting period, until trading resumes', async () => {
    const path = day([
      [
        [1, 1, 1, 10, 100, 1],
        [102, 5, 100, 10],
      ],
      [
        [2, 7, 0, 0, -1, -1],
        [102, 5, 100, 10],
      ],
      [
        [3, 7, 0, 0, 0, -1],
        [102, 5, 100, 10],
      ],
      [
        [4, 3, 9, 5, 102, -1],
        [120, 5, 100, 10],
      ],
      [
        [9, 7, 0, 0, 1, -1],
        [120, 5, 100, 10],
      ],
    ]);
    expect(await tradeOn(path, [[2500, 1]])).toMatchObject({
      fillLog: [{ time: 9000, price: 120 }],
      outages: [{ cause: 'halted', count: 1, durationMs: 7000 }],
      warnings: expect.arrayContaining([expect.stringMatching(/^Trading halts: 1\. .* 7 s\.$/)]),
    });
  });

  test('a row that does not follow from its message is a gap', async () => {
    const path = day([
      [
        [1, 1, 1, 10, 100, 1],
        [102, 5, 100, 10],
      ],
      [
        [2, 1, 2, 7, 100, 1],
        [102, 5, 100, 99],
      ],
      [
        [3, 1, 3, 1, 100, 1],
        [102, 5, 100, 100],
      ],
    ]);
    expect(await tradeOn(path, [[2500, 1]])).toMatchObject({
      fillLog: [{ time: 3000 }],
      outages: [{ cause: 'sequenceGap', durationMs: 1000 }],
    });
  });
});

describe('Tardis', () => {
  const file = (...rows: string[]) =>
    written('tardis.csv', [
      'exchange,symbol,timestamp,local_timestamp,is_snapshot,side,price,amount',
      ...rows.map((row) => row.replace(/^(\w+),(\d+)/, '$1,BTC,$2000,$2000')),
    ]);
  const snapshot = (venue: string, time: number, bid: number) => [
    `${venue},${time},true,bid,${bid},1`,
    `${venue},${time},true,ask,${bid + 2},1`,
  ];

  test('each of two snapshots in a row clears the book', async () => {
    const path = file(...snapshot('x', 1, 99), ...snapshot('x', 2, 109));
    expect(fills(await tradeOn(path, [[3, 1]]))).toEqual(['1@111']);
  });

  test('rows before the first snapshot are skipped, and told', async () => {
    const path = file('x,1,false,ask,50,1', 'x,3,false,bid,40,1', ...snapshot('x', 5, 99));
    const result = await tradeOn(path, [
      [2, 1],
      [6, 1],
    ]);
    expect(fills(result)).toEqual(['1@101']);
    expect(result.warnings[0]).toMatch(/before a book's first snapshot .*: 2, from .* to /);
  });

  test.for([1, 2])('two exchanges in %i files have a book each', async (count) => {
    const [x, y] = [snapshot('x', 1, 99), snapshot('y', 2, 199)];
    const result = await tradeOn(count === 1 ? file(...x, ...y) : [file(...x), file(...y)], [
      [3, 1, { symbol: 'BTC' }],
      [3, 1, { symbol: 'y:BTC' }],
    ]);
    expect(fills(result)).toEqual(['1@101', '1@201']);
    expect(result.warnings).toEqual([expect.stringMatching(/`BTC` is that of x, and `y:BTC`/)]);
  });
});

describe('Databento', () => {
  const file = (...rows: string[]) =>
    written('mbo.csv', [
      'ts_recv,action,side,price,size,order_id,flags',
      ...rows.map((row) => row.replace(/^\d+/, '$&000000')),
    ]);

  test.for([40, 0])(
    'an opening snapshot with flags %i trades after its last record',
    async (flags) => {
      const path = file(`1,R,N,,0,0,${flags}`, `1,A,A,6500.0,1,1,${flags}`, '3,A,A,5500.0,1,2,168');
      expect(await tradeOn(path, [[2, 1]])).toMatchObject({
        fillLog: [{ time: 3, price: 5500 }],
        outages: [{ cause: 'halfBuilt', durationMs: 2 }],
      });
    },
  );

  test('a snapshot that the file cuts short never trades', async () => {
    const result = await tradeOn(file('1,R,N,,0,0,40', '1,A,A,6500.0,1,1,40'), [[2, 1]]);
    expect([result.fills, result.warnings]).toEqual([0, [expect.stringMatching(/^Half-built/)]]);
  });

  test.for<[string[], number[]]>([
    [
      ['720000', '1500000'],
      [0.00072, 0.0015],
    ],
    [
      ['5000', '5500000000'],
      [0.000005, 5.5],
    ],
    [
      ['720000.0', '1000000000.0'],
      [0.00072, 1],
    ],
    [
      ['1200000', '1200000.5'],
      [1_200_000, 1_200_000.5],
    ],
    [
      ['5500.000000000', '5501.000000000'],
      [5500, 5501],
    ],
  ])('the prices %j are on one scale', async ([cells, prices]) => {
    const book = await replayBook(file(...cells.map((cell, id) => `1,A,A,${cell},1,${id},128`)));
    expect([book.asks.map(([price]) => price), book.warnings]).toEqual([prices, []]);
  });

  test('a scale in doubt is told', async () => {
    expect(await replayBook(file('1,A,A,55,1,1,128'))).toMatchObject({
      asks: [[55, 1]],
      warnings: [expect.stringMatching(/small whole numbers, and were read as they stand/)],
    });
  });

  test('a crossed book before the open gives nothing away', async () => {
    const path = file('1,A,B,105.0,1,1,128', '1,A,A,95.0,1,2,128');
    expect(
      (
        await tradeOn(path, [
          [2, 1],
          [2, -1],
        ])
      ).fills,
    ).toBe(0);
  });

  test('a bad book stays so until the next snapshot', async () => {
    const path = file(
      '1,A,A,50.0,1,1,128',
      '2,A,B,40.0,1,2,132',
      '4,A,B,41.0,1,3,128',
      '6,R,N,,0,0,40',
      '6,A,A,60.0,1,4,168',
    );
    expect(await tradeOn(path, [[3, 1]])).toMatchObject({
      fillLog: [{ time: 6, price: 60 }],
      outages: [{ cause: 'sequenceGap', count: 1, durationMs: 4 }],
    });
  });
});

describe('Binance', () => {
  const capture = (...messages: object[]) =>
    written(
      'ws',
      messages.map((one) => JSON.stringify(one)),
    );
  const levels = (best: number, step: number, count = 1) =>
    Array.from({ length: count }, (_, level) => [String(best + step * level), '1']);
  const update = (E: number, pu: number, u: number, bid: number, count = 1) => ({
    e: 'depthUpdate',
    E,
    s: 'BTCUSDT',
    U: pu + 1,
    u,
    pu,
    b: levels(bid, -1, count),
    a: levels(bid + 2, 1, count),
  });
  const snapshot = (E: number | undefined, lastUpdateId: number, bid: number) => ({
    E,
    lastUpdateId,
    bids: levels(bid, -1),
    asks: levels(bid + 2, 1),
  });

  test.for(['btcusdt@depth5', 'btcusdt@depth5@100ms', undefined])(
    'each message of the futures stream %s replaces the book',
    async (stream) => {
      const messages = [update(1, 0, 5, 99, 5), update(2, 8, 9, 199, 5)];
      const book = await replayBook(
        capture(...messages.map((data) => (stream ? { stream, data } : data))),
      );
      expect([book.bids.length, book.asks[0], book.warnings]).toEqual([5, [201, 1], []]);
    },
  );

  test('the best levels do not cut down a whole book that updates keep current', async () => {
    const deep = { stream: 'btcusdt@depth', data: update(2, 5, 6, 99) };
    const shallow = { stream: 'btcusdt@depth5', data: update(3, 6, 7, 50) };
    expect((await replayBook(capture(snapshot(1, 5, 99), deep, shallow))).bids).toEqual([[99, 1]]);
  });

  test('after a gap there is no book until the next snapshot', async () => {
    const lost = [snapshot(1, 5, 99), update(2, 8, 9, 98), update(4, 9, 10, 97)];
    expect(await replayBook(capture(...lost))).toMatchObject({ bids: [], asks: [] });
    expect(await tradeOn(capture(...lost, snapshot(7, 12, 199)), [[3, 1]])).toMatchObject({
      fillLog: [{ time: 7, price: 201 }],
      outages: [{ symbol: 'BTCUSDT', cause: 'sequenceGap', count: 1, durationMs: 5 }],
      warnings: [expect.stringMatching(/^Sequence gaps: 1\. .* 5 ms\.$/)],
    });
  });

  test('a snapshot that is sent again does not turn the book back', async () => {
    const path = capture(snapshot(1, 5, 99), snapshot(2, 9, 199), snapshot(3, 5, 99));
    expect((await replayBook(path)).bids).toEqual([[199, 1]]);
  });

  const NOON = Date.UTC(2025, 0, 1, 12);

  test.for([1, 1000])(
    'times in units of 1/%i ms are read, also for a snapshot without one',
    async (unit) => {
      const engine = new BacktestEngine({
        events: capture(snapshot(undefined, 5, 99), update(NOON * unit, 5, 6, 99)),
      });
      engine.step();
      expect(engine.time).toBe(NOON);
      await engine.run();
      expect(engine.time).toBe(NOON);
    },
  );

  test('a queue moves by the trades that met the book, once each', async () => {
    const sale = (E: number, q: string, nq: string) => ({
      e: 'aggTrade',
      E,
      s: 'BTCUSDT',
      a: E,
      p: '99',
      q,
      nq,
      m: true,
    });
    const path = capture(
      snapshot(1, 5, 99),
      sale(3, '50', '0'),
      sale(4, '50', '3'),
      sale(4, '50', '3'),
    );
    expect(fills(await tradeOn(path, [[2, 10, { price: 99 }]]))).toEqual(['2@99']);
  });

  test.for([0, 1, 2])('an unnamed snapshot at line %i among two symbols is refused', async (at) => {
    const updates: object[] = [update(1, 5, 6, 99), { ...update(1, 5, 6, 9), s: 'ETHUSDT' }];
    await expect(
      replayBook(capture(...updates.toSpliced(at, 0, snapshot(1, 5, 99))), { symbol: 'BTCUSDT' }),
    ).rejects.toMatchObject(refusal('AMBIGUOUS_DATA', /snapshot that names none/));
  });
});

describe('own events', () => {
  test.for([
    ['ACME', 'acme'],
    ['BRK B', 'BRK\u00a0B'],
    ['NESTL\u00c9', 'NESTLE\u0301'],
  ])('%s beside %s is warned of', async (symbols) => {
    const { warnings } = await onEvents(
      symbols.map((symbol) => ({ ...quote(9, 1, 11, 1), symbol })),
    );
    expect(warnings).toEqual([expect.stringMatching(/differ only in case, spacing or Unicode/)]);
  });

  test('of all the files on a command line merge, and prices stay prices', () => {
    const file = (time: number, event: object) =>
      written('events.jsonl', [JSON.stringify({ time, ...event })]);
    const [quotes, orders] = [file(1, quote(99, 5, 101, 5)), file(2, buy(7, 2))];
    const run = (...args: string[]) => axon(['backtest', ...args, '--json']).json();
    const merged = { eventsProcessed: 2, fillLog: [{ orderId: 7, price: 101 }] };
    expect(run('--events', quotes, '--events', orders)).toMatchObject(merged);
    expect(run('--events', quotes, orders)).toMatchObject(merged);
    expect(run('--events', orders, fixture('reference', 'bars.csv')).eventsProcessed).toBe(1501);
  });
});
