import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { loadBars } from '../../ts/index.js';
import { axon, cliPath, scratch } from '../support/index.js';
import { startYahoo } from './yahoo-server.js';

test('axon fetch writes a folder that axon data reads, with its actions', async () => {
  const sessions = Array.from({ length: 40 }, (_, day) => ({
    at: new Date(Date.UTC(2024, 0, day + 1, 14, 30)).toISOString(),
    price: day < 20 ? 200 + day : 100 + day / 2,
    ...(day === 10 && { dividend: 2 }),
    ...(day === 20 && { split: 2 }),
  }));
  const listing = { bell: '2024-02-09T21:00Z', sessions };
  const { client } = await startYahoo({ 'EURUSD=X': listing, '^GSPC': listing });
  const cwd = scratch();
  // Whatever the command asks for goes to the local server.
  const preload = join(cwd, 'loopback.cjs');
  writeFileSync(
    preload,
    `const send = fetch;
     globalThis.fetch = (url, init) => {
       const { pathname, search } = new URL(url);
       return send('http://${client.YF_QUERY_HOST}' + pathname + search, init);
     };`,
  );
  const command = ['fetch', 'yahoo', 'EURUSD=X', '^GSPC', '--from', '2024', '--json'];
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--require', preload, cliPath, ...command],
    { cwd },
  );
  expect(JSON.parse(stdout)).toMatchObject([
    { symbol: 'EURUSD=X', file: join('yahoo-1d', 'EURUSD=X.csv'), count: 40 },
    { symbol: '^GSPC', first: '2024-01-01T00:00:00Z', last: '2024-02-09T00:00:00Z' },
  ]);
  expect(axon(['data', 'yahoo-1d', '--json'], { cwd }).json().instruments).toMatchObject([
    { symbol: 'EURUSD=X', bars: 40 },
    { symbol: '^GSPC', bars: 40 },
  ]);
  const { extra, warnings } = await loadBars(join(cwd, 'yahoo-1d', '^GSPC.csv'));
  expect([extra.dividend?.[10], extra.split?.[20], warnings]).toEqual([2, 2, []]);
});
