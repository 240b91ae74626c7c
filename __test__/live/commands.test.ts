import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Bars, saveBars } from '../../ts/index.js';
import { KEYS, startExchange } from '../support/exchange/index.js';
import { axon, cliPath } from '../support/index.js';
import { HOUR, hourly } from './exchange-support.js';
import { bars, CSV_HEADER, csvRow, desk, rule, tagged } from './support.js';

function start(args: string[], env = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], { env: { ...process.env, ...env } });
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
  return { child, ended: ended.then(([[status], stderr]) => ({ status, stderr })) };
}

const linesOf = (output: string) =>
  output
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** The same bars, with the last one open at this moment. */
function endingNow(series: Bars, step: number) {
  const last = Math.floor(Date.now() / step) * step;
  return Bars.from(
    [...series].map((bar, row) => ({ ...bar, time: last - (series.length - 1 - row) * step })),
  );
}

test('axon paper fails when its reader has died, and tells that decision again after a restart', async () => {
  const { promote, folder } = desk();
  await promote(rule('buy-and-hold'));
  const args = ['paper', 'alpha', '--home', folder];
  const { child, ended } = start(args);
  child.stdout.destroy();
  child.stdin.write(CSV_HEADER + csvRow(bars.at(0)));
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/Nothing reads/) });
  const again = axon(args, { input: CSV_HEADER + csvRow(bars.at(0)) });
  expect(linesOf(again.stdout)).toMatchObject([{ changed: true, redelivered: true }]);
});

test('axon trade, killed between an order and its reply, does not send it again', async () => {
  const { promoteWith, folder } = desk();
  await promoteWith(tagged(168 * HOUR, 'BTC/USDT'), rule('buy-and-hold', { quantity: 10 }));
  // Weekly candles, so that none closes while the test runs.
  const BTC = endingNow(hourly(1, 30), 168 * HOUR);
  const exchange = await startExchange({
    candles: { BTC },
    intervalMs: 168 * HOUR,
    now: Date.now(),
  });
  const config = join(folder, 'broker.json');
  writeFileSync(config, JSON.stringify(exchange.config));
  const args = ['trade', 'alpha', '--home', folder, '--broker', 'binance', '--sandbox', '--once'];
  const keys = {
    AXON_BINANCE_SANDBOX_API_KEY: KEYS.apiKey,
    AXON_BINANCE_SANDBOX_SECRET: KEYS.secret,
  };
  const trade = (...more: string[]) => start([...args, '--broker-config', config, ...more], keys);

  const first = trade();
  exchange.fault = (route) => void (route.startsWith('POST') && first.child.kill('SIGKILL'));
  expect(linesOf(await text(first.child.stdout))).toMatchObject([
    { type: 'decision', symbol: 'BTC/USDT', targetQuantity: 10 },
    { type: 'order', side: 'buy', quantity: 10 },
  ]);
  await first.ended;
  exchange.fault = () => undefined;
  const second = trade();
  expect(linesOf(await text(second.child.stdout))).toMatchObject([{ type: 'fill', quantity: 10 }]);
  expect([(await second.ended).status, exchange.orders.length]).toEqual([0, 1]);

  const status = axon(['status', 'alpha', '--home', folder]);
  expect(status.stdout).toMatch(/alpha version 1 on binance \(sandbox\)[\s\S]*missed trades/);
  expect((await trade('--flatten').ended).stderr).toMatch(/Halted after/);
  expect(exchange.balances.BTC).toBe(0);
});

test('axon orders prints a table, JSON, or CSV in which no symbol is a formula', async () => {
  const { promote, folder } = desk();
  await promote(rule('buy-and-hold', { quantity: 10 }));
  const [prices, holdings] = [join(folder, 'prices.csv'), join(folder, 'held.csv')];
  await saveBars(endingNow(bars, 24 * HOUR), prices);
  writeFileSync(holdings, 'Symbol,Quantity\n=A,4\nGLD,7\n');
  const args = [
    'orders',
    'alpha',
    prices,
    '--home',
    folder,
    '--symbol',
    '=A',
    '--holdings',
    holdings,
  ];
  const orders = (...more: string[]) => axon([...args, ...more]);
  expect(orders('--cash', '5000', '--json').json()).toMatchObject([
    {
      symbol: '=A',
      targetWeight: expect.any(Number),
      targetQuantity: 10,
      side: 'buy',
      quantity: 6,
    },
  ]);
  expect(orders('--cash', '5000', '--csv').stdout).toMatch(
    /^symbol,targetWeight.*\n'=A,[\d.]+,10,buy,6,/,
  );
  expect(orders('--cash', '5000')).toMatchObject({
    stdout: expect.stringMatching(/=A +buy +6/),
    stderr: expect.stringMatching(/left alone.*GLD/),
  });
  expect(orders()).toMatchObject({ status: 2, stderr: expect.stringMatching(/--cash/) });
});
