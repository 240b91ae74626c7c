import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../ts/hpo/random.js';
import { Alarm } from '../../ts/live/alarm.js';
import { sessionStatus } from '../../ts/live/status.js';
import { barsOf } from '../features/support.js';
import { floor, hourly } from './exchange-support.js';
import { bars, desk, interrupted, modelOf, rule, zip } from './support.js';

const BTC = hourly(1);
const VALIDATED = { sharpe: 1, volatility: 0.1, periodsPerYear: 252 };
const near = (figures: Record<string, number>) =>
  Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 4)]),
  );

async function startWebhook(status = 200) {
  const posts: { type: string; text: string }[] = [];
  const server = createServer(async (request, response) => {
    posts.push((await json(request)) as (typeof posts)[0]);
    response.writeHead(status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return {
    posts,
    webhook: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook/secret`,
  };
}

test('a paper session differs in nothing from its backtest, through changes of version', async () => {
  const { run, promote, registry, stateFile, fills } = desk();
  await promote(zip(await modelOf(1)));
  const source = interrupted({
    80: () => promote(rule('sma-cross', { fast: 2, slow: 4 })),
    150: () => registry.transitionStage('alpha', 2, 'archived'),
    160: () => promote(rule('buy-and-hold')),
  });
  const { nav } = await run({ stateFile, source, warmUp: bars.slice(0, 40) });
  const status = await sessionStatus({ registry, name: 'alpha', stateFile });
  expect(status).toMatchObject({
    version: 3,
    bars: 200,
    live: { nav, fills: fills.length },
    alarm: null,
  });
  expect(status.backtest).toEqual(status.live);
  expect(status.warnings).toEqual([expect.stringMatching(/has no alarm/)]);
});

test('the difference from the backtest is split into slippage, fees, funding and missed trades', async () => {
  const { trade, promote, registry, stateFile, exchange } = await floor({ BTC }, 60, {
    slippage: 0.003,
    fee: 0.004,
  });
  await promote(rule('buy-and-hold', { quantity: 100 }));
  // The first order fails for a whole bar, so the purchase comes one bar late.
  exchange.fault = (route) => (route.startsWith('POST') ? '502' : undefined);
  const options = { symbols: ['BTC/USDT:USDT'] };
  await trade(60, options);
  exchange.fault = () => undefined;
  await trade(62, options);
  exchange.payFunding('BTC', -7);
  await trade(70, options);
  const { difference, live, backtest } = await sessionStatus({
    registry,
    name: 'alpha',
    stateFile,
  });
  const [planned, actual] = [100 * BTC.open[61]!, 100 * BTC.open[62]!];
  const parts = {
    slippage: 0.0005 * planned - 0.003 * actual,
    fees: 0.002 * 1.0005 * planned - 0.004 * 1.003 * actual,
    funding: -7,
    missedTrades: planned - actual,
  };
  expect(difference).toEqual(near({ ...parts, total: live.nav - backtest.nav }));
});

test('the alarm is rare while the edge lasts, and mostly comes within two years of its end', () => {
  const random = new Random(1, 'returns');
  const yearsUntilAlarm = (sharpe: number, alarm: Alarm) => {
    for (let [day, nav] = [0, 1]; day <= 504; day++) {
      if (alarm.update(day, nav)) return day / 252;
      nav *= 1 + (0.1 * sharpe) / 252 + (0.1 / Math.sqrt(252)) * random.normal();
    }
    return Number.POSITIVE_INFINITY;
  };
  const share = (sharpe: number, years: number) =>
    Array.from({ length: 300 }, () =>
      yearsUntilAlarm(sharpe, new Alarm({ ...VALIDATED, sharpe: 2 })),
    ).filter((delay) => delay <= years).length / 300;
  expect(share(2, 1)).toBeLessThan(0.08);
  expect(share(0, 2)).toBeGreaterThan(0.75);
});

test('the alarm and a halt go to the webhook, once, also across a restart', async () => {
  const [{ run, promoteWith, registry, stateFile }, { posts, webhook }] = [
    desk(),
    await startWebhook(),
  ];
  await promoteWith({ metrics: VALIDATED }, rule('buy-and-hold'));
  const source = barsOf(Array.from({ length: 60 }, (_, row) => 100 * 0.99 ** row));
  const options = { stateFile, webhook, maxDrawdown: 0.3 };
  for (const end of [10, 25]) await run({ ...options, source: source.slice(0, end) });
  const { alarm } = await sessionStatus({ registry, name: 'alpha', stateFile });
  expect(source.time.indexOf(alarm!.raisedTime!)).toBeGreaterThan(15);
  await run({ ...options, source });
  expect(posts).toMatchObject([
    { type: 'alarm', text: expect.stringMatching(/^alpha: .*Sharpe ratio of 1.00/) },
    { type: 'halted' },
  ]);
});

test('a failure goes to the webhook too, and a broken hook is a warning that does not name it', async () => {
  const [{ run, promote, ofType }, { posts, webhook }] = [desk(), await startWebhook(500)];
  await promote(rule('buy-and-hold'));
  await expect(
    run({ webhook, onDecision: () => Promise.reject(new Error('Down.')) }),
  ).rejects.toThrow('Down.');
  expect(posts).toMatchObject([{ type: 'failed' }]);
  expect(ofType('warning')).toEqual([
    { type: 'warning', message: 'The webhook did not take the failed event: it answered 500.' },
  ]);
  await expect(run({ webhook: 'hook/secret' })).rejects.toThrow(/option webhook: expected an http/);
});
