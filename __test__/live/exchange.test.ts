import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Bars, backtest, type Fill, Universe } from '../../ts/index.js';
import { ruleModel } from '../../ts/model/index.js';
import { barsOf } from '../features/support.js';
import { KEYS, type MockExchange } from '../support/exchange/index.js';
import { COSTS, floor, HOUR, hourly, LOT } from './exchange-support.js';
import { modelOf, rule, script, tagged, zip } from './support.js';

const BTC = hourly(1);
const PERPETUAL = { symbols: ['BTC/USDT:USDT'] };
const terms = { cash: 50_000, costs: COSTS, instrument: { lot: LOT } };

const ofBacktest = (fills: Fill[]) =>
  fills.map(({ time, side, quantity, price }) => [time, side, quantity, price]);
const ofExchange = ({ orders }: MockExchange) =>
  orders.map(({ time, side, filled, price }) => [
    time - (time % HOUR),
    side.toLowerCase(),
    filled,
    price,
  ]);

function hourlyOf(closes: number[]) {
  return Bars.from(
    [...barsOf(closes)].map((bar, row) => ({ ...bar, time: BTC.time[row]!, volume: 1 })),
  );
}

test("with no fault, a model's trades on a perpetual are the backtest's, across a restart", async () => {
  const [{ trade, promote, exchange, fills }, model] = [await floor({ BTC }, 60), await modelOf(1)];
  await promote(zip(model));
  const costs = { ...COSTS, borrowRate: 0 };
  await trade(80, { ...PERPETUAL, costs });
  const result = await trade(118, { ...PERPETUAL, costs });
  const expected = await backtest({ bars: BTC, start: 60, strategy: model, ...terms, costs });
  expect(expected.fills).toBeGreaterThan(10);
  expect(ofExchange(exchange)).toEqual(ofBacktest(expected.fillLog));
  expect(fills.map(({ fee }) => fee)).toEqual(
    expected.fillLog.map(({ fee }) => expect.closeTo(fee, 6)),
  );
  expect(result.position).toBe(exchange.positions.BTC);
});

test("a universe's trades on spot are the backtest's, reductions first", async () => {
  const candles = { BTC: hourly(1, 300), ETH: hourly(2, 300), SOL: hourly(3, 300) };
  const { trade, promote, exchange } = await floor(candles, 270, { minNotional: 0 });
  const market = Universe.from({
    BTC_USDT: candles.BTC,
    ETH_USDT: candles.ETH,
    SOL_USDT: candles.SOL,
  });
  const model = ruleModel(
    'trend',
    {},
    { market, sizing: { longOnly: true, targetVolatility: 0.3 } },
  );
  await promote(zip(model));
  await trade(298, { symbols: undefined, interval: undefined });
  const expected = await backtest({ bars: market, start: 270, strategy: model, ...terms });
  expect(expected.fills).toBeGreaterThan(5);
  expect(ofExchange(exchange).sort()).toEqual(ofBacktest(expected.fillLog).sort());
  const sides = exchange.orders.map(({ time, side }) => `${time} ${side === 'SELL' ? 0 : 1}`);
  expect(sides).toEqual(sides.toSorted());
});

test('without sandbox or live, orders are reported and nothing private is asked', async () => {
  const { trade, promote, exchange, orders, fills } = await floor({ BTC }, 60);
  await promote(rule('sma-cross', { fast: 2, slow: 4 }));
  await trade(80, { sandbox: false, broker: exchange.client({}) });
  expect(orders.length).toBeGreaterThan(3);
  expect(orders.every(({ dryRun }) => dryRun)).toBe(true);
  expect([fills, exchange.requests.filter(({ params }) => params.signature)]).toEqual([[], []]);
});

test('bars missed while it was down are fetched, and only the newest target is traded', async () => {
  const { trade, promote, exchange, decisions } = await floor({ BTC }, 60);
  await promote(
    ...script(
      'export const onBar = (bar, context) => context.setPosition(Math.floor(bar.time / 36e6) % 50);',
    ),
  );
  await trade(61, { allowScripts: true });
  const sent = exchange.orders.length;
  exchange.now = BTC.time[100]! + HOUR + 5000;
  await trade(100, { allowScripts: true });
  expect(decisions.map(({ time }) => time)).toEqual([...BTC.time.slice(60, 101)]);
  expect(decisions.filter(({ backlog }) => backlog)).toHaveLength(38);
  expect(exchange.orders).toHaveLength(sent + 1);
  expect(exchange.balances.BTC).toBe(decisions.at(-1)!.targetQuantity);
});

test('the strategy sees the real position, funding and fees taken in the coin', async () => {
  const { trade, promote, exchange, decisions, ofType } = await floor({ BTC }, 60, {
    feeInBase: true,
  });
  await promote(rule('buy-and-hold', { quantity: 100 }));
  await trade(61);
  expect([decisions.at(-1)!.position, exchange.orders.length]).toEqual([99.9, 1]);
  const worth = (row: number) => exchange.balances.USDT! - 50_000 + 99.9 * BTC.close[row]!;
  expect(decisions.at(-1)!.nav).toBeCloseTo(worth(61), 4);
  exchange.balances.BTC = 40;
  await trade(62);
  expect(decisions.at(-1)!.position).toBe(40);
  expect(ofType('warning').at(-1)!.message).toMatch(/the exchange holds 40.*come to 99.9/);
  expect(exchange.orders.at(-1)).toMatchObject({ side: 'BUY', filled: 60 });

  const perpetual = await floor({ BTC }, 60, { fee: 0 });
  await perpetual.promote(rule('buy-and-hold', { quantity: 100 }));
  await perpetual.trade(61, PERPETUAL);
  perpetual.exchange.payFunding('BTC', -12);
  await perpetual.trade(63, PERPETUAL);
  expect(perpetual.decisions.at(-1)!.nav).toBeCloseTo(
    49_988 + 100 * (BTC.close[63]! - BTC.open[61]!),
    4,
  );
});

test('limits cut orders and exposure, spot is never sold short, and each says so', async () => {
  const { trade, promote, exchange, ofType } = await floor({ BTC }, 60);
  await promote(rule('buy-and-hold'));
  await trade(66, { maxOrder: 4000, maxExposure: 10_000 });
  const values = exchange.orders.map(({ filled, price }) => filled * price);
  expect(values.slice(0, 2)).toEqual([expect.closeTo(4000, 0), expect.closeTo(4000, 0)]);
  expect(exchange.orders).toHaveLength(3);
  expect(exchange.balances.BTC! * exchange.orders[2]!.price).toBeCloseTo(10_000, 0);
  expect(
    ofType('limited')
      .map(({ message }) => message)
      .join(),
  ).toMatch(/exposure limit.*order limit/);

  await promote(...script('export const onBar = (bar, context) => context.setTarget(-1);'));
  await trade(68, { allowScripts: true });
  expect(exchange.balances.BTC).toBe(0);
  expect(ofType('limited').at(-1)!.message).toMatch(/cannot be sold short/);
});

test('an order below the minimum is not sent, and a refused one stands until it is taken', async () => {
  const { trade, promote, exchange, ofType } = await floor({ BTC }, 60, { minNotional: 500 });
  await promote(rule('buy-and-hold', { quantity: 1 }));
  await trade(61);
  expect(ofType('limited')).toMatchObject([
    { message: expect.stringMatching(/less than the exchange takes/) },
  ]);
  await promote(rule('buy-and-hold', { quantity: 100 }));
  exchange.balances.USDT = 10;
  await trade(62);
  expect(ofType('refused')).toMatchObject([
    { message: expect.stringMatching(/insufficient balance/) },
  ]);
  exchange.balances.USDT = 50_000;
  await trade(63);
  expect(exchange.orders).toMatchObject([{ filled: 100 }]);
});

test('the drawdown limit and flatten close the position and halt for good', async () => {
  const falling = hourlyOf([100, 100, 100, 100, 70, 60, 50, 50]);
  for (const isByHand of [false, true]) {
    const { trade, promote, exchange, registry, ofType } = await floor({ BTC: falling }, 1);
    await promote(rule('buy-and-hold'));
    if (isByHand) {
      await trade(1, PERPETUAL);
      vi.spyOn(registry, 'getProduction').mockRejectedValue(new Error('Offline.'));
    }
    const result = await trade(6, {
      ...PERPETUAL,
      maxDrawdown: 0.2,
      maxOrder: isByHand ? 20_000 : undefined,
      flatten: isByHand,
    });
    expect(result).toMatchObject({ halted: true, position: 0 });
    expect(exchange.positions.BTC).toBe(0);
    expect(exchange.orders.slice(1).map(({ reduceOnly }) => reduceOnly)).toEqual(
      Array(isByHand ? 3 : 1).fill(true),
    );
    expect(ofType('halted')).toHaveLength(1);
    // What the user buys afterwards is not the session's to sell.
    exchange.positions.BTC = 3;
    expect(await trade(6, PERPETUAL)).toMatchObject({ halted: true, bars: 0 });
    expect(exchange.positions.BTC).toBe(3);
  }
});

test('a silent exchange is reported as overdue, and a late instrument is left out after the wait', async () => {
  const { trade, promote, exchange, ofType, decisions } = await floor({ BTC, ETH: hourly(2) }, 60);
  await promote(rule('buy-and-hold', { quantity: 1 }));
  exchange.candles.ETH!.splice(62, 1);
  for (const series of Object.values(exchange.candles))
    series.splice(
      series.findIndex(({ time }) => time === BTC.time[64]),
      1,
    );
  await trade(66, { symbols: ['BTC/USDT', 'ETH/USDT'], waitSeconds: 10 });
  expect(ofType('late')).toMatchObject([{ time: BTC.time[62], symbols: ['ETH/USDT'] }]);
  expect(ofType('overdue')).toMatchObject([{ after: BTC.time[63] }]);
  expect(ofType('gap')).toMatchObject([{ after: BTC.time[63], before: BTC.time[65] }]);
  expect(decisions.at(-1)!.time).toBe(BTC.time[66]);
});

test('what would put money at risk by mistake is refused before any order', async () => {
  const balances = { USDT: 60_000, BTC: 1000 };
  const { trade, promote, promoteWith, exchange } = await floor({ BTC, ETH: hourly(2) }, 60, {
    balances,
  });
  await promoteWith(tagged(HOUR, 'ETHUSDT'), rule('buy-and-hold', { quantity: 1 }));
  const ETH = { symbols: undefined };
  for (const [options, message] of [
    [{ sandbox: false, live: true, capital: undefined }, /stated capital/],
    [{ live: true }, /not both/],
    [{ stateFile: undefined }, /needs a stateFile/],
    [{ flatten: true }, /no session to flatten/],
    [{}, /already holds BTC\/USDT.*more than the capital/],
    [{ ...ETH, capital: 70_000 }, /the account has 60,000/],
    [{ ...ETH, interval: '1m' }, /interval of 1h/],
    [{ symbols: ['DOGE/USDT'] }, /does not list DOGE/],
    [{ symbols: ['ETH/USDT', 'BTC/USDT:USDT'] }, /mix spot in USDT, swap in USDT/],
  ] as const) {
    await expect(trade(60, options)).rejects.toThrow(message);
  }
  expect(exchange.orders).toEqual([]);

  await trade(60, ETH);
  await expect(trade(61, { ...ETH, sandbox: false, live: true })).rejects.toThrow(/in its sandbox/);
  await expect(trade(61, { ...ETH, capital: 1000 })).rejects.toThrow(/capital of 50,000/);
  exchange.balances.ETH = 5000;
  await expect(trade(61, ETH)).rejects.toThrow(/more of ETHUSDT than this session has traded/);
  exchange.balances.ETH = 1;
  await promote(...script('export const onBar = (bar, context) => context.buy(1);'));
  await expect(trade(62, { ...ETH, allowScripts: true })).rejects.toThrow(/only targets/);
  expect(exchange.orders).toHaveLength(1);
});

test('keys come from the environment, and reach no error, event or journal', async () => {
  const { trade, promote, exchange, events, stateFile } = await floor({ BTC }, 60);
  await promote(rule('buy-and-hold'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const byId = { broker: 'binance', brokerConfig: exchange.config };
  vi.stubEnv('AXON_BINANCE_SANDBOX_API_KEY', '');
  await expect(trade(60, byId)).rejects.toThrow(/Set AXON_BINANCE_SANDBOX_API_KEY/);
  await expect(
    trade(60, { ...byId, brokerConfig: { ...exchange.config, ...KEYS } }),
  ).rejects.toThrow(/holds apiKey/);
  const wrong = exchange.client({ ...KEYS, apiKey: 'dummy-key-mistyped' });
  const refusal = await trade(60, { broker: wrong }).catch((error) => error);
  expect(refusal.message).toMatch(/API-key format invalid: \*\*\*/);

  let count = 0;
  exchange.fault = (route) =>
    /account|order/.test(route) && count++ % 2 === 0 ? 'lostRequest' : undefined;
  await trade(61);
  expect(events.filter(({ type }) => type === 'reconnecting').length).toBeGreaterThan(0);
  expect(inspect([refusal, events], { depth: 9 }) + readFileSync(stateFile)).not.toMatch(
    /dummy-|signature/,
  );
});

test('a page in place of the positions is not taken for an empty account', async () => {
  const { trade, promote, exchange } = await floor({ BTC }, 60);
  await promote(rule('buy-and-hold', { quantity: 10 }));
  await trade(60, PERPETUAL);
  let count = 0;
  exchange.fault = (route) => (route.endsWith('positionRisk') && count++ < 3 ? 'page' : undefined);
  await trade(63, PERPETUAL);
  expect([count > 3, exchange.orders.length, exchange.positions.BTC]).toEqual([true, 1, 10]);
});

test('an order that is only acknowledged is found by its id, and no request is logged', async () => {
  const { trade, promote, exchange, fills } = await floor({ BTC }, 60);
  await promote(rule('buy-and-hold', { quantity: 10 }));
  const log = vi.fn();
  const broker = Object.assign(exchange.client(), { id: 'elsewhere', verbose: true, log });
  const createOrder = broker.createOrder.bind(broker);
  // As some exchanges do, it ignores the client id and answers before the order has filled.
  broker.createOrder = async (symbol, type, side, amount) => {
    return { ...(await createOrder(symbol, type, side, amount)), status: undefined };
  };
  await trade(61, { broker });
  expect([fills, exchange.orders]).toMatchObject([[{ quantity: 10 }], [{ filled: 10 }]]);
  expect(log).not.toHaveBeenCalled();
});
