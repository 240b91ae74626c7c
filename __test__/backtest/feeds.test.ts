import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  BacktestEngine,
  backtest,
  loadEvents,
  type MarketEvent,
  replayBook,
  type Strategy,
} from '../../ts/index.js';
import { buy, FREE, fills, refusal, written } from './support.js';

async function heard(events: string | string[]) {
  const log: object[] = [];
  const strategy: Strategy = {
    onQuote: (quote) => void log.push(quote),
    onTrade: (trade) => void log.push(trade),
  };
  await backtest({ events, strategy });
  return log;
}

describe('an events file', () => {
  const lines = [
    '{"time":1,"type":"quote","bid":99,"bidSize":5,"ask":101,"askSize":5}',
    '{"time":2,"type":"submit","id":1,"side":"buy","orderType":"limit","price":99,"quantity":3,"timeInForce":"GTC"}',
    '{"time":3,"type":"trade","side":"sell","price":99,"quantity":6}',
    '{"time":4,"type":"amend","id":1,"price":100,"quantity":2}',
    '{"time":5,"type":"cancel","id":1}',
  ];
  const text = lines.join('\n');

  test.for<[string, string | Uint8Array]>([
    ['as it is', text],
    ['gzipped', gzipSync(text)],
    ['in UTF-16 with CRLF', Buffer.from(`\uFEFF${lines.join('\r\n\r\n')}`, 'utf16le')],
    ['out of order', lines.toReversed().join('\n')],
    ['with ISO times', text.replace(/"time":(\d)/g, '"time":"2024-01-01T09:00:0$1+01:00"')],
    [
      'with times a double cannot tell apart',
      lines
        .toReversed()
        .join('\n')
        .replace(/"time":/g, '"time":170000000000000000'),
    ],
  ])('is read %s', async ([, content]) => {
    for (const level of ['L1', 'L2', 'L3'] as const) {
      const result = await backtest({ events: written('events.jsonl', content), level });
      expect(result).toMatchObject({
        eventsProcessed: 5,
        fillLog: [{ orderId: 1, price: 99, quantity: 1 }],
        rejections: [],
        openOrders: [],
      });
    }
  });

  test('can be loaded once and replayed twice', async () => {
    const events = await loadEvents(written('events.jsonl', text));
    expect([
      events.length,
      fills(await backtest({ events })),
      fills(await backtest({ events })),
    ]).toEqual([5, ['1@99'], ['1@99']]);
  });

  test('of orders alone gives their book, whatever they would cost', async () => {
    const order = (id: number, side: string, price: number) =>
      JSON.stringify({ time: id, type: 'submit', id, side, price, quantity: 1e6 * id });
    const book = await replayBook(
      written('orders.jsonl', [order(1, 'buy', 99), order(2, 'buy', 100), order(3, 'sell', 100)]),
    );
    expect(book).toMatchObject({ events: 3, bids: [[99, 1e6]], asks: [[100, 1e6]] });
  });

  test('with several symbols needs one chosen for its book', async () => {
    const path = written(
      'two.jsonl',
      ['A', 'B'].map((symbol, bid) =>
        JSON.stringify({ time: 1, symbol, type: 'quote', bid: bid + 1, bidSize: 1 }),
      ),
    );
    await expect(replayBook(path)).rejects.toMatchObject(refusal('AMBIGUOUS_DATA', /A, B/));
    expect((await replayBook(path, { symbol: 'B' })).bids).toEqual([[2, 1]]);
  });

  test.for([
    ['{"time":2,"type":"trade","price":99', /line 2: EOF/],
    ['{"time":2,"type":"trade","price":"x","quantity":1}', /line 2: .*expected a number/],
    ['{"time":2,"type":"trade","price":1,"qty":1}', /line 2: unknown field `qty`/],
    ['{"time":2,"type":"trad"}', /line 2: unknown variant `trad`/],
    ['{"time":1.5,"type":"clear"}', /line 2: .*whole nanoseconds/],
    ['{"type":"clear"}', /line 2: `time` is missing/],
    ['{"time":2,"type":"quote","bid":1,"bidSize":-1}', /line 2: `bidSize` is -1/],
    ['{"time":2,"type":"quote","bid":1e300,"bidSize":1}', /cannot be held in ticks/],
    [
      '{"time":2,"type":"submit","id":1,"side":"buy","orderType":"limit","quantity":1}',
      /line 2: .*takes a `price`/,
    ],
    ['[1]', /line 2: .*not a JSON object/],
  ] as const)('refuses %s', async ([line, message]) => {
    await expect(
      backtest({ events: written('bad.jsonl', [lines[0]!, line]) }),
    ).rejects.toMatchObject(refusal('INVALID_DATA', message));
  });

  test.runIf(process.platform === 'linux').for<[string, (path: string) => Promise<unknown>]>([
    ['a bad event', (events) => backtest({ events })],
    ['a bad event in its book', (path) => replayBook(path)],
    ['an abort', (events) => backtest({ events, signal: AbortSignal.abort() })],
    ['a missing second file', (path) => backtest({ events: [path, 'absent.jsonl'] })],
    ['an unknown rule', (events) => backtest({ events, strategy: 'none' as never })],
  ])('is closed after %s', async ([, fail]) => {
    const path = written('bad.jsonl', ['{"time":2,"type":"quote","bid":1e300,"bidSize":1}']);
    await expect(fail(path)).rejects.toMatchObject({ name: 'AxonError' });
    const { dev, ino } = statSync(path);
    const held = readdirSync('/proc/self/fd').map((descriptor) =>
      statSync(`/proc/self/fd/${descriptor}`, { throwIfNoEntry: false }),
    );
    expect(held.filter((file) => file?.dev === dev && file.ino === ino)).toHaveLength(0);
  });

  test('that is missing, empty or something else is named', async () => {
    await expect(replayBook('absent.jsonl')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(replayBook(written('empty.jsonl', '\n'))).rejects.toMatchObject({
      code: 'NOT_ENOUGH_DATA',
    });
    await expect(
      replayBook(written('bars.csv', ['date,close', '2020-01-01,5'])),
    ).rejects.toMatchObject(refusal('INVALID_DATA', /line 1: this is no known/));
  });
});

test('LOBSTER starts from the book beside it, in New York time', async () => {
  const path = written('XYZ_2012-06-21_0_1_message_1.csv', [
    '34200.5,1,7,10,1000000,1',
    '34201,1,8,5,1000000,1',
    '34202,3,3,4,1000000,1',
    '34203,4,2,8,1000000,1',
  ]);
  writeFileSync(
    path.replace('message', 'orderbook'),
    '1010000,20,1000000,12,9999999999,0,-9999999999,0\n',
  );
  const order = { time: '2012-06-21T13:30:00.7Z', ...buy(1, 3, { price: 100 }) } as MarketEvent;
  const engine = new BacktestEngine({ events: [path, order] });
  expect(await engine.run()).toMatchObject({
    eventsProcessed: 5,
    fills: 0,
    unknownOrderIds: 2,
    openOrders: [{ symbol: 'XYZ', queueAhead: 0 }],
  });
  expect(engine.depth()).toEqual({ bids: [[100, 8]], asks: [[101, 20]] });
});

test.for([
  ['decimal', (price: number) => price.toFixed(9)],
  ['fixed-point', (price: number) => String(price * 1e9)],
] as const)('Databento with %s prices', async ([, format]) => {
  const rows = [
    ['R', 'N', 0, 0, 0, 8],
    ['A', 'B', 10.5, 100, 1, 128],
    ['A', 'A', 11, 50, 2, 128],
    ['M', 'B', 10.25, 70, 1, 128],
    ['T', 'B', 11, 20, 0, 0],
    ['F', 'A', 11, 20, 2, 0],
    ['C', 'A', 11, 20, 2, 128],
    ['C', 'A', 11, 1, 9, 132],
  ] as const;
  const lines = rows.map(([action, side, price, ...rest], time) =>
    [time, action, side, format(price), ...rest].join(),
  );
  expect(
    await replayBook(
      written('mbo.csv', ['ts_recv,action,side,price,size,order_id,flags', ...lines]),
    ),
  ).toMatchObject({
    events: 8,
    bids: [[10.25, 70]],
    asks: [[11, 30]],
    unknownOrderIds: 1,
    sequenceGaps: 1,
  });
});

test('Databento files that hold no single book of orders are refused', async () => {
  const header = 'ts_recv,publisher_id,action,side,price,size,order_id,flags';
  const book = (second: string) =>
    replayBook(written('mbo.csv', [header, '1,2,A,B,5.0,1,1,128', second]));
  await expect(book('2,3,A,B,5.0,1,1,128')).rejects.toThrow(/line 3: .*several publishers/);
  await expect(book('2,2,A,B,5.0,1,0,192')).rejects.toThrow(/line 3: .*not orders/);
});

describe('Tardis', () => {
  const file = (columns: string, rows: string[]) =>
    written('tardis.csv', [
      `exchange,symbol,timestamp,local_timestamp,${columns}`,
      ...rows.map((row) => `x,BTC,0,${row}`),
    ]);

  test('quotes and trades merge by arrival', async () => {
    const quotes = file('ask_amount,ask_price,bid_price,bid_amount', [
      '1000,2,101,99,3',
      '3000,,,98,1',
    ]);
    const trades = file('id,side,price,amount', ['2000,a,sell,99,0.5', '4000,b,unknown,98,1']);
    expect(await heard([trades, quotes])).toEqual([
      { time: 1, bid: 99, bidSize: 3, ask: 101, askSize: 2 },
      { time: 2, side: 'sell', price: 99, quantity: 0.5 },
      { time: 3, bid: 98, bidSize: 1, ask: Number.NaN, askSize: 0 },
      { time: 4, side: null, price: 98, quantity: 1 },
    ]);
  });

  test('increments that arrive together are one update, and a snapshot starts afresh', async () => {
    const path = file('is_snapshot,side,price,amount', [
      '1000,true,bid,99,1',
      '1000,true,ask,100,1',
      '2000,false,bid,100,2',
      '2000,false,ask,100,0',
      '2000,false,ask,101,3',
      '3000,true,bid,50,1',
      '3000,true,ask,151,1',
    ]);
    expect(await heard(path)).toMatchObject([
      { bid: 99, ask: 100 },
      { bid: 100, ask: 101 },
      { bid: 50, ask: 151 },
    ]);
  });

  test('each snapshot replaces the book', async () => {
    const columns = [0, 1].flatMap((level) =>
      ['asks', 'bids'].flatMap((side) => [`${side}[${level}].price`, `${side}[${level}].amount`]),
    );
    const book = await replayBook(
      file(columns.join(), ['1,101,1,99,2,102,3,98,4', '2,103,5,97,6,104,7,,']),
    );
    expect(book).toMatchObject({
      symbol: 'BTC',
      events: 2,
      bids: [[97, 6]],
      asks: [
        [103, 5],
        [104, 7],
      ],
    });
  });

  test("a spreadsheet's stamps are read, but its errors are no comments", async () => {
    const trades = (...rows: string[]) => file('id,side,price,amount', rows);
    expect(await heard(trades('2000.0,a,buy,9,1'))).toMatchObject([{ time: 2 }]);
    await expect(replayBook(trades())).rejects.toMatchObject({ code: 'NOT_ENOUGH_DATA' });
    const messages = written('messages.csv', ['1,1,7,10,1000000,1', '#DIV/0!,1,8,10,1000000,1']);
    await expect(replayBook(messages)).rejects.toThrow(/line 2: column 1 \(time\)/);
  });

  test('a bad cell or a short row is named', async () => {
    await expect(replayBook(file('id,side,price,amount', ['1,a,buy,NaN,1']))).rejects.toThrow(
      /line 2: column 7 \(price\) holds `NaN`/,
    );
    await expect(replayBook(file('id,side,price,amount', ['1,a,buy,9']))).rejects.toThrow(
      /line 2: it has 7 fields/,
    );
  });
});

describe('Binance', () => {
  test('is not taken for an events file whose symbol is one of its keys', async () => {
    const quote = { time: 1, type: 'quote', symbol: 'e', bid: 9, bidSize: 1, ask: 11, askSize: 1 };
    const book = await replayBook(written('e.jsonl', [JSON.stringify(quote)]));
    expect(book.bids).toEqual([[9, 1]]);
  });

  const update = (U: number, u: number, bid: number, pu?: number) =>
    JSON.stringify({
      e: 'depthUpdate',
      E: u,
      s: 'BTCUSDT',
      U,
      u,
      pu,
      b: [[String(bid), '1']],
      a: [],
    });
  const snapshot = JSON.stringify({ lastUpdateId: 12, bids: [['90', '2']], asks: [['100', '3']] });

  test('updates older than the snapshot are dropped and newer ones kept', async () => {
    const book = await replayBook(
      written('ws', [update(5, 10, 91), update(11, 15, 92), snapshot, update(16, 18, 93)]),
    );
    expect(book).toMatchObject({
      events: 4,
      sequenceGaps: 0,
      bids: [
        [93, 1],
        [92, 1],
        [90, 2],
      ],
    });
  });

  test.for([
    ['spot', [update(11, 15, 92), update(17, 18, 93)]],
    ['futures', [update(11, 15, 92, 9), update(20, 22, 93, 15), update(30, 31, 94, 25)]],
  ] as const)('a gap in a %s stream is counted and reported', async ([, updates]) => {
    const book = await replayBook(written('ws', [snapshot, ...updates]));
    expect([book.sequenceGaps, book.warnings]).toEqual([
      1,
      [expect.stringContaining('Sequence gaps: 1')],
    ]);
  });

  test('without a snapshot, the quotes are used and the depth is reported', async () => {
    const ticker = JSON.stringify({
      stream: 'btcusdt@bookTicker',
      data: { u: 1, s: 'BTCUSDT', b: '99', B: '1', a: '100', A: '2' },
    });
    const events = [
      written('ws', [`1000000 ${ticker}`, `1500000 ${update(1, 2, 50)}`]),
      { time: 2, ...buy(1, 5) } as MarketEvent,
    ];
    const result = await backtest({ events, costs: FREE });
    expect([fills(result), result.warnings]).toEqual([
      ['2@100'],
      [expect.stringContaining('no snapshot')],
    ]);
  });
});
