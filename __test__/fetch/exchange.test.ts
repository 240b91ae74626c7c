import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Exchange } from 'ccxt';
import { describe, expect, test } from 'vitest';
import { type FetchEvent, type FetchOptions, fetchBars } from '../../ts/fetch/index.js';
import { type Bar, loadBars, loadUniverse } from '../../ts/index.js';
import { type Fault, startExchange } from '../support/exchange/index.js';
import { fixture, scratch } from '../support/index.js';

const HOUR = 3_600_000;
const START = Date.UTC(2020, 0);

const candles = (count: number): Bar[] =>
  Array.from({ length: count }, (_, index) => {
    const open = 100 + (index % 97) / 8;
    const time = START + index * HOUR;
    return { time, open, high: open + 2, low: open - 1, close: open + 0.5, volume: index + 1 };
  });

async function setUp(bars: Bar[]) {
  const exchange = await startExchange({ candles: { BTC: bars, ETH: bars }, intervalMs: HOUR });
  const out = scratch();
  const fetch = (options: Partial<FetchOptions> = {}) =>
    fetchBars({
      source: exchange.client({}),
      symbols: ['BTC/USDT'],
      interval: '1h',
      from: START,
      out,
      ...options,
    });
  const stored = async () => [...(await loadBars(join(out, 'BTC-USDT.csv')))];
  const pages = () => exchange.requests.filter(({ route }) => route.endsWith('klines')).length;
  return { exchange, out, fetch, stored, pages };
}

const refusal = (code: string, message: RegExp) => ({
  code,
  message: expect.stringMatching(message),
});

test('35,001 candles arrive whole, with progress', async () => {
  const bars = candles(35_001);
  const { fetch, stored, pages, out } = await setUp(bars);
  const fractions: number[] = [];
  const onEvent = (event: FetchEvent) =>
    event.type === 'progress' && fractions.push(event.fraction);
  expect(await fetch({ onEvent })).toEqual([
    {
      symbol: 'BTC/USDT',
      file: join(out, 'BTC-USDT.csv'),
      count: 35_001,
      added: 35_001,
      first: START,
      last: bars.at(-1)!.time,
      warnings: [],
    },
  ]);
  expect(JSON.stringify(await stored())).toBe(JSON.stringify(bars));
  expect([pages(), fractions.length, fractions.at(-1)]).toEqual([36, 37, 1]);
  expect(fractions).toEqual(fractions.toSorted());
});

test('an interrupted fetch resumes, even from half a line', async () => {
  const bars = candles(3500);
  const { fetch, stored, pages, out } = await setUp(bars);
  const stop = new AbortController();
  await expect(
    fetch({ signal: stop.signal, onEvent: () => pages() === 2 && stop.abort() }),
  ).rejects.toMatchObject({ code: 'ABORTED' });
  appendFileSync(join(out, 'BTC-USDT.csv'), '2020-03-24T08:00:00Z,BTC/USDT,100,1');
  expect(await fetch()).toMatchObject([{ count: 3500, added: 1500 }]);
  expect([await stored(), pages()]).toEqual([bars, 4]);
});

test('the unfinished candle waits for the next fetch, which needs no options', async () => {
  const bars = candles(10);
  const { exchange, fetch, stored } = await setUp(bars);
  exchange.now = bars[7]!.time + HOUR - 1;
  expect(await fetch()).toMatchObject([{ count: 7, warnings: [] }]);
  exchange.advance(1);
  expect(await fetch({ from: undefined, interval: undefined })).toMatchObject([{ added: 1 }]);
  expect(await fetch()).toMatchObject([{ added: 0 }]);
  expect(await stored()).toEqual(bars.slice(0, 8));
});

test("a fast clock gives way to the exchange's", async () => {
  const { exchange, fetch } = await setUp(candles(10));
  const source = exchange.client({});
  source.fetchTime = async () => exchange.now - 1;
  expect(await fetch({ source })).toMatchObject([{ count: 9 }]);
});

test('ranges in any order leave one series without holes', async () => {
  const bars = candles(3000);
  const { fetch, stored, out } = await setUp(bars);
  expect(await fetch({ from: '2020-02', to: '2020-02' })).toMatchObject([{ count: 29 * 24 }]);
  await fetch({ from: '2020-04-01', to: '2020-04-01 05:00' });
  await fetch({ from: '2020', to: '2020-01-02' });
  expect(await stored()).toEqual(bars.slice(0, 91 * 24 + 6));
  expect(readdirSync(out).sort()).toEqual(['.axon-fetch.json', 'BTC-USDT.csv']);
});

test.for<Fault>(['429', '502', 'cutBody', 'lostReply'])('%s is waited out', async (fault) => {
  const bars = candles(2500);
  const { exchange, fetch, stored } = await setUp(bars);
  const failed = new Set<string>();
  exchange.fault = (route, { startTime }) =>
    failed.size < failed.add(route + startTime).size ? fault : undefined;
  const [before, notices] = [exchange.now, [] as string[]];
  await fetch({ onEvent: (event) => event.type === 'notice' && notices.push(event.message) });
  expect(await stored()).toEqual(bars);
  expect(notices.at(-1)).toMatch(/^binance, BTC\/USDT: .* Trying again in/);
  expect(exchange.now - before).toBeGreaterThanOrEqual(fault === '429' ? 40_000 : 4000);
});

test('an exchange that stays down ends the fetch, and its pages are kept', async () => {
  const { exchange, fetch, stored, pages } = await setUp(candles(2500));
  exchange.fault = () => (pages() > 1 ? '502' : undefined);
  await expect(fetch()).rejects.toMatchObject(refusal('CONNECTION_FAILED', /7 requests failed/));
  expect(await stored()).toHaveLength(1000);
});

test('an empty window is not the end, and what is missing is told', async () => {
  const bars = candles(6000).filter((_, index) => index >= 1500 && (index < 2000 || index >= 5000));
  const { exchange, fetch, stored } = await setUp(bars);
  exchange.advance(5 * HOUR);
  const source = exchange.client({});
  const unbounded: Exchange['fetchOHLCV'] = source.fetchOHLCV.bind(source);
  source.fetchOHLCV = async (symbol, timeframe, since, limit) =>
    (await unbounded(symbol, timeframe, since, limit)).filter(
      ([time]) => time! < since! + limit! * HOUR,
    );
  const [file] = await fetch({ source });
  expect(await stored()).toEqual(bars);
  expect(file!.warnings).toEqual([
    'binance left 1 gap, the first after 2020-03-24T07:00:00Z.',
    'binance has no bars before 2020-03-03T12:00:00Z.',
    'binance has no bars after 2020-09-06T23:00:00Z.',
  ]);
});

test("symbols are ccxt's, or the exchange's own", async () => {
  const { fetch, out } = await setUp(candles(3));
  expect(await fetch({ symbols: ['ETHUSDT', 'ETH/USDT', 'BTC/USDT:USDT'] })).toMatchObject([
    { symbol: 'ETH/USDT', warnings: [] },
    { file: join(out, 'BTC-USDT-USDT.csv'), warnings: [expect.stringMatching(/funding/)] },
  ]);
  expect((await loadUniverse(out)).symbols).toEqual(['BTC/USDT:USDT', 'ETH/USDT']);
});

describe('a folder', () => {
  test('of format 1 is brought up to date', async () => {
    const bars = candles(5);
    const { fetch, stored, out } = await setUp(bars);
    cpSync(fixture('fetch', 'format-1'), out, { recursive: true });
    expect(await fetch({ interval: undefined })).toMatchObject([{ count: 5, added: 3 }]);
    expect(await stored()).toEqual(bars);
  });

  test.for<[string, string, string, RegExp]>([
    ['BTC-USDT.csv', 'mine', 'INVALID_OPTION', /BTC-USDT.csv exists, and was not fetched/],
    ['.axon-fetch.json', '{"formatVersion":2}', 'UNSUPPORTED_VERSION', /format version 2/],
    ['.axon-fetch.json', '{', 'CORRUPT_STORE', /is damaged/],
  ])('with %s of %s is left alone', async ([name, content, code, message]) => {
    const { fetch, out } = await setUp(candles(3));
    writeFileSync(join(out, name), content);
    await expect(fetch()).rejects.toMatchObject(refusal(code, message));
    expect([readdirSync(out), readFileSync(join(out, name), 'utf8')]).toEqual([[name], content]);
  });

  test('takes neither a second interval nor more bars after an edit', async () => {
    const { fetch, out } = await setUp(candles(3));
    await fetch();
    await expect(fetch({ interval: '4h' })).rejects.toThrow(/holds 1h bars from binance/);
    writeFileSync(join(out, 'BTC-USDT.csv'), 'date,close\n2020-01-01,5');
    await expect(fetch()).rejects.toThrow(/has been changed since it was fetched/);
  });
});

test.for<[Partial<FetchOptions>, string, RegExp]>([
  [{ source: 'binanec' }, 'INVALID_OPTION', /Did you mean `binance`/],
  [{ symbols: ['btc'] }, 'NOT_FOUND', /no market `btc`.* such as BTC\/USDT, BTC\/USDT:USDT/],
  [{ symbols: ['=1+1'] }, 'INVALID_OPTION', /no symbol/],
  [{ interval: '7h' }, 'INVALID_OPTION', /no interval `7h`. Known: .*1h/],
  [{ from: '2020-02-30' }, 'INVALID_OPTION', /option from: give a time/],
  [{ to: '2019' }, 'INVALID_OPTION', /`from` is after `to`/],
  [{ from: '2021' }, 'NOT_ENOUGH_DATA', /no finished bars of BTC\/USDT/],
])('%j is refused', async ([options, code, message]) => {
  const { fetch, out } = await setUp(candles(3));
  await expect(fetch(options)).rejects.toMatchObject(refusal(code, message));
  expect(readdirSync(out)).toEqual([]);
});
