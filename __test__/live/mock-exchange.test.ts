import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startExchange } from '../support/exchange/index.js';
import { root } from '../support/index.js';

const HOUR = 3_600_000;
const candles = {
  BTC: [0, 1].map((hour) => {
    return { time: hour * HOUR, open: 100, high: 103, low: 99, close: 102, volume: 7 };
  }),
};

/** The replies that ccxt's authors recorded from Binance and keep beside its parsers, by field. */
const recorded = readFileSync(join(root, 'node_modules/ccxt/js/src/binance.js'), 'utf8')
  .split(/\n\s*(?:\/\/\s*\n|[^\s/].*\n)/)
  .map(
    (block) => new Set([...block.matchAll(/^\s*\/\/.*$/gm)].flatMap(([line]) => fieldsIn(line))),
  );

/** Such as `price text` and `orderId other`: Binance sends amounts as text. */
function fieldsIn(json: string) {
  const fields = [...json.matchAll(/"?(\w+)"?\s*:\s*("?)/g)];
  return fields.map(([, name, quote]) => `${name} ${quote ? 'text' : 'other'}`);
}

test("each of the mock's replies has only fields of one that Binance has sent, typed alike", async () => {
  const exchange = await startExchange({ candles, intervalMs: HOUR, now: HOUR });
  const client = exchange.client();
  const replies: unknown[] = [];
  const fetch = client.fetch;
  client.fetch = async (url, ...rest) => {
    const reply = await fetch(url, ...rest);
    replies.push(reply);
    return reply;
  };
  exchange.payFunding('BTC', -1);
  for (const symbol of ['BTC/USDT', 'BTC/USDT:USDT']) {
    const sent = await client.createOrder(symbol, 'market', 'buy', 2, undefined, {
      clientOrderId: 'a',
    });
    const found = await client.fetchOrder('', symbol, { clientOrderId: 'a' });
    for (const order of [sent, found]) {
      expect(order).toMatchObject({ symbol, status: 'closed', filled: 2, average: 100 });
    }
    expect(await client.fetchMyTrades(symbol)).toMatchObject([{ amount: 2, fee: { cost: 0.2 } }]);
  }
  expect((await client.fetchBalance()).total).toEqual({ BTC: 2, USDT: 99_598.6 });
  expect(await client.fetchPositions()).toMatchObject([{ contracts: 2, side: 'long' }]);
  expect(await client.fetchFundingHistory('BTC/USDT:USDT')).toMatchObject([{ amount: -1 }]);
  await client.fetchBalance({ type: 'swap' });

  const unmatched = replies
    .map((reply) => fieldsIn(JSON.stringify(reply)))
    .map((fields) => recorded.map((known) => fields.filter((field) => !known.has(field))))
    .map((misses) =>
      misses.reduce((fewest, each) => (each.length < fewest.length ? each : fewest)),
    );
  // The recorded list of linear contracts is older than two fields, which that of inverse ones has.
  const newer = ['contractType text', 'marginAsset text'];
  expect(unmatched.flat()).toEqual(newer);
  expect(recorded.some((known) => newer.every((field) => known.has(field)))).toBe(true);
  expect(replies).toHaveLength(13);
});

test('the mock enforces its filters and keys, hides the open candle, and its client goes nowhere else', async () => {
  const exchange = await startExchange({ candles, intervalMs: HOUR, now: HOUR, lot: 0.01 });
  const client = exchange.client();
  const buy = (quantity: string) =>
    client.request('order', ['private'], 'POST', {
      symbol: 'BTCUSDT',
      type: 'MARKET',
      side: 'BUY',
      quantity,
    });
  await expect(buy('1.005')).rejects.toThrow('LOT_SIZE');
  await expect(buy('0.04')).rejects.toThrow('NOTIONAL');
  await expect(buy('1000')).rejects.toThrow('insufficient balance');
  expect(exchange.orders).toEqual([]);
  expect((await client.fetchOHLCV('BTC/USDT', '1h')).map((row) => row[4])).toEqual([102, 100]);
  await expect(exchange.client({ apiKey: 'a', secret: 'b' }).fetchBalance()).rejects.toThrow(
    'API-key',
  );
  const neighbour = await startExchange({ candles, intervalMs: HOUR });
  expect(() => client.fetch(`${neighbour.origin}/api/v3/klines`)).toThrow('may not reach');
});
