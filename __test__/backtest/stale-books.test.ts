// Feeds that would leave a book out of date, mixed with another or at the wrong time.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { backtest, type MarketEvent, replayBook } from '../../ts/index.js';
import { axon } from '../support/index.js';
import { buy, FREE, fills, refusal, written } from './support.js';

const buyAt = (time: number, ...files: string[]) =>
  backtest({ events: [...files, { ...buy(1, 1), time } as MarketEvent], costs: FREE });

const five = (best: number, step: number) =>
  [0, 1, 2, 3, 4].map((n) => [`${best + n * step}`, '5']);
const rest = (E: number | undefined, lastUpdateId: number, ask: number) =>
  JSON.stringify({ E, lastUpdateId, bids: five(ask - 2, -1), asks: five(ask, 1) });
const update = (E: number, u: number, more = {}) =>
  JSON.stringify({ e: 'depthUpdate', E, s: 'A', U: u, u, pu: u - 1, b: [], a: [], ...more });

describe('changes above the first snapshot of a later file are a gap', () => {
  const waited = [['1@111'], [{ cause: 'sequenceGap', count: 1, durationMs: 7 }]];

  test('Tardis', async () => {
    const header = 'exchange,symbol,local_timestamp,is_snapshot,side,price,amount';
    const result = await buyAt(
      5,
      written('1.csv', [header, 'x,A,1000,true,ask,101,5']),
      written('2.csv', [header, 'x,A,2000,false,ask,101,0', 'x,A,9000,true,ask,111,5']),
    );
    expect([fills(result), result.outages]).toMatchObject(waited);
  });

  test('Binance', async () => {
    const result = await buyAt(
      5,
      written('1.jsonl', [rest(1, 1, 101), update(1, 2)]),
      written('2.jsonl', [update(2, 3), update(3, 4), rest(9, 4, 111)]),
    );
    expect([fills(result), result.outages]).toMatchObject(waited);
    expect(result.warnings).toEqual([expect.stringMatching(/^Sequence gaps: 1\./)]);
  });
});

describe('Binance', () => {
  const best = update(2, 2, { b: five(109, -1), a: five(111, 1) });

  test.for([best, `{"stream":"a@depth5","data":${best}}`])(
    'the best levels replace a REST snapshot that no updates follow (%#)',
    async (line) => {
      expect(fills(await buyAt(5, written('a.jsonl', [rest(1, 1, 101), line])))).toEqual(['1@111']);
    },
  );

  test.for([
    ['1700000000', 250],
    ['1700000000.5', 500],
    ['1700000000.7500000001', 750],
  ] as const)('the stamp %s is in seconds', async ([stamp, milliseconds]) => {
    const sent = 1_700_000_000_250;
    const lines = [`${stamp} ${rest(sent, 1, 101)}`];
    const { equity } = await backtest({ events: written('a.jsonl', lines) });
    expect(equity.time.at(-1)).toBe(1_700_000_000_000 + milliseconds);
  });

  test('a capture without times says so', async () => {
    const { warnings } = await replayBook(written('a.jsonl', [rest(undefined, 1, 101)]));
    expect(warnings).toEqual([expect.stringMatching(/have no times/)]);
  });
});

describe('Databento instruments that share a symbol do not share a book', () => {
  const file = (day: string, header = 'symbol') =>
    written('mbo.csv', [
      `ts_recv,instrument_id,action,side,price,size,order_id,flags,${header}`,
      '2024-03-14T20:00:00Z,7,A,A,101.0,5,1,128,ES.c.0',
      `2024-03-${day}T21:00:00Z,8,A,A,111.0,5,2,128,ES.c.0`,
    ]);

  test('a roll starts an empty one', async () => {
    expect((await replayBook(file('15'))).asks).toEqual([[111, 5]]);
  });

  test('within a day they are refused, and go by their ids without the column', async () => {
    await expect(replayBook(file('14'))).rejects.toMatchObject(
      refusal('AMBIGUOUS_DATA', /line 3.*7 and 8 share a symbol/),
    );
    const { instruments } = await backtest({ events: file('14', 'note') });
    expect(instruments.map(({ symbol }) => symbol)).toEqual(['7', '8']);
  });
});

test("LOBSTER's messages are refused with the book of another day", async () => {
  const events = written('X_2012-06-22_1_2_message_1.csv', ['1,1,1,5,2010000,-1']);
  const orderBookFile = written('X_2012-06-21_1_2_orderbook_1.csv', ['1010000,5,990000,5']);
  await expect(backtest({ events, orderBookFile })).rejects.toMatchObject(
    refusal('INVALID_OPTION', /another ticker or day/),
  );
  writeFileSync(events.replace('_message_', '_orderbook_'), '2010000,5,1990000,5\n');
  expect((await replayBook(events)).asks).toEqual([[201, 5]]);
});

test('a faulty first order after --events is told as one', () => {
  const quotes = written('quotes.jsonl', ['{"time":1,"type":"quote","ask":101,"askSize":5}']);
  const order = '{"time":2,"type":"submit","id":1,"side":"bye","quantity":1}';
  const { stderr } = axon(['backtest', '--events', quotes, written('orders.jsonl', [order])]);
  expect(stderr).toMatch(/orders\.jsonl, line 1.*bye/);
});
