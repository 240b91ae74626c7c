import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { type FetchOptions, fetchBars } from '../../ts/fetch/index.js';
import { scratch } from '../support/index.js';
import { type Listing, startYahoo } from './yahoo-server.js';

afterEach(() => void vi.useRealTimers());

const ACME: Listing = {
  bell: '2024-03-08T21:00Z',
  sessions: [
    { at: '2024-03-04T14:30Z', price: 400.2 },
    { at: '2024-03-05T14:30Z', price: 398, dividend: 2 },
    { at: '2024-03-06T14:30Z', price: null },
    { at: '2024-03-07T14:30Z', price: 100, split: 4 },
    { at: '2024-03-08T14:30Z', price: 101 },
  ],
};

const AS_TRADED = [
  'time,symbol,open,high,low,close,volume,dividend,split',
  '2024-03-04T00:00:00Z,ACME,400.2,401.2,399.2,400.45,1000,0,1',
  '2024-03-05T00:00:00Z,ACME,398,399,397,398.25,1000,2,1',
  '2024-03-07T00:00:00Z,ACME,100,101,99,100.25,1000,0,4',
  '2024-03-08T00:00:00Z,ACME,101,102,100,101.25,1000,0,1',
];

async function setUp(listings: Record<string, Listing>) {
  const { client, failures } = await startYahoo(listings);
  const out = scratch();
  const fetchAt = (now: string, options: Partial<FetchOptions> = {}) => {
    vi.setSystemTime(now);
    return fetchBars({ source: 'yahoo', symbols: Object.keys(listings), client, out, ...options });
  };
  const lines = (name = 'ACME') =>
    readFileSync(join(out, `${name}.csv`), 'utf8')
      .trim()
      .split('\n');
  return { fetchAt, lines, out, failures };
}

test.for([false, true])('bars are stored as they traded (unadjusted: %s)', async (isUnadjusted) => {
  const { fetchAt, lines } = await setUp({ ACME: { ...ACME, isUnadjusted } });
  expect(await fetchAt('2024-03-09T12:00Z', { symbols: ['acme'] })).toMatchObject([
    { symbol: 'ACME', count: 4, warnings: [expect.stringMatching(/1 row without prices/)] },
  ]);
  expect(lines()).toEqual(AS_TRADED);
});

test('nothing is stored between a split and its first trade', async () => {
  const sessions = ACME.sessions.map((day) => (day.split ? { ...day, price: null } : day));
  const { fetchAt, lines } = await setUp({ ACME: { ...ACME, sessions } });
  await expect(fetchAt('2024-03-07T15:00Z')).rejects.toThrow(/not traded since its split/);
  await fetchAt('2024-03-09T12:00Z');
  expect(lines().slice(0, 3)).toEqual(AS_TRADED.slice(0, 3));
});

test('a split between two fetches, or after the range, changes nothing stored', async () => {
  const daily = await setUp({ ACME });
  await daily.fetchAt('2024-03-06T12:00Z');
  expect(await daily.fetchAt('2024-03-09T12:00Z')).toMatchObject([{ added: 2 }]);
  expect(daily.lines()).toEqual(AS_TRADED);
  const past = await setUp({ ACME });
  await past.fetchAt('2024-03-09T12:00Z', { to: '2024-03-05' });
  expect(past.lines()).toEqual(AS_TRADED.slice(0, 3));
});

test("today's bar is stored only some time after the bell", async () => {
  const { fetchAt } = await setUp({ ACME });
  expect(await fetchAt('2024-03-08T18:00Z')).toMatchObject([{ count: 3 }]);
  expect(await fetchAt('2024-03-08T21:01Z')).toMatchObject([{ count: 3 }]);
  expect(await fetchAt('2024-03-08T21:30Z')).toMatchObject([{ count: 4 }]);
});

test("a daily bar has its exchange's date, and any symbol a safe file name", async () => {
  const sessions = [{ at: '2024-03-03T23:00Z', price: 50 }];
  const sydney = { zone: 'Australia/Sydney', bell: '2024-03-04T05:00Z', sessions };
  const { fetchAt, out } = await setUp({ '^AXJO': sydney, 'CON.AX': sydney, '../UP': sydney });
  const files = await fetchAt('2024-03-04T06:00Z');
  expect(files.map(({ first }) => first)).toEqual(Array(3).fill(Date.UTC(2024, 2, 4)));
  expect(readdirSync(out).sort()).toEqual([
    '-.-UP.csv',
    '.axon-fetch.json',
    'CON_.AX.csv',
    '^AXJO.csv',
  ]);
});

test('hourly bars get each action once, and leave out the latest quote', async () => {
  const sessions = [
    { at: '2024-03-07T14:30Z', price: 100, dividend: 1 },
    { at: '2024-03-07T15:30Z', price: 101 },
    { at: '2024-03-07T16:30Z', price: 102 },
    { at: '2024-03-07T16:41:07Z', price: 103 },
  ];
  const { fetchAt, lines } = await setUp({ ACME: { bell: '2024-03-07T21:00Z', sessions } });
  const [file] = await fetchAt('2024-03-07T16:00Z', { interval: '1h', from: '2020' });
  expect([file!.count, file!.warnings[0]]).toEqual([1, expect.stringMatching(/for 729 days/)]);
  await fetchAt('2024-03-07T20:00Z');
  expect(
    lines()
      .slice(1)
      .map((line) => line.split(',')[7]),
  ).toEqual(['1', '0', '0']);
});

test('a failing server is tried again, and a delisted symbol spares the others', async () => {
  const { fetchAt, lines, failures } = await setUp({ ACME });
  failures.push(502);
  await expect(fetchAt('2024-03-09T12:00Z', { symbols: ['GONE', 'ACME'] })).rejects.toThrow(
    /Yahoo, GONE: .*may be delisted.*\nThe other symbols are up to date/,
  );
  expect(lines()).toEqual(AS_TRADED);
});

test('being throttled starts a long pause, which a signal ends', async () => {
  const { fetchAt, failures } = await setUp({ ACME });
  failures.push(429);
  const [stop, onEvent] = [new AbortController(), vi.fn(() => stop.abort())];
  await expect(
    fetchAt('2024-03-09T12:00Z', { signal: stop.signal, onEvent }),
  ).rejects.toMatchObject({ code: 'ABORTED' });
  expect(onEvent).toHaveBeenCalledWith({
    type: 'notice',
    message: 'Yahoo, ACME: HTTP 429. Trying again in 10 s.',
  });
});
