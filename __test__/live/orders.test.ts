import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  Bars,
  backtest,
  type PlanOrdersOptions,
  planOrders,
  syntheticUniverse,
  Universe,
} from '../../ts/index.js';
import { readHoldings } from '../../ts/live/holdings-file.js';
import { ruleModel } from '../../ts/model/index.js';
import { scratch } from '../support/index.js';
import { desk, rule, script, tagged, zip } from './support.js';

const DAY = 86_400_000;
const FREE = { fee: 0, slippage: 0 };
const universe = syntheticUniverse({ instruments: 5, bars: 320, seed: 4 });

function setClock(time: number) {
  const now = vi.spyOn(Date, 'now').mockReturnValue(time);
  onTestFinished(() => now.mockRestore());
}

/** Weekdays at a price of 100, the last of them Friday, 22 March 2024. */
const flat = Bars.from(
  [4, 5, 6, 7, 8, 11, 12, 13, 14, 15, 18, 19, 20, 21, 22].map((day) => {
    return { time: Date.UTC(2024, 2, day), open: 100, high: 101, low: 99, close: 100, volume: 9 };
  }),
);

function planner(time = Date.UTC(2024, 2, 25, 8)) {
  const own = desk();
  setClock(time);
  const plan = (options: Partial<PlanOrdersOptions>) =>
    planOrders({
      registry: own.registry,
      name: 'alpha',
      data: flat,
      symbol: 'BRK-B',
      cash: 10_050,
      costs: FREE,
      ...options,
    });
  return { ...own, plan };
}

test("a universe's orders are a backtest's first trades, and once filled leave none", async () => {
  const { plan, promote } = planner(universe.time.at(-1)! + DAY);
  const model = ruleModel('trend', {}, { market: universe });
  await promote(zip(model));
  const { orders, nav } = await plan({ data: universe, cash: 1e6 });
  const nextOpen = (bars: Bars) => {
    const { time, close } = bars.at(-1);
    return Bars.from([
      ...bars,
      { ...bars.at(-1), time: time + DAY, open: close, high: close, low: close },
    ]);
  };
  const longer = Universe.from(
    Object.fromEntries(universe.symbols.map((symbol) => [symbol, nextOpen(universe.get(symbol))])),
  );
  const { fillLog } = await backtest({
    bars: longer,
    start: 319,
    strategy: model,
    cash: 1e6,
    costs: FREE,
    instrument: { lot: 1 },
  });
  expect(orders.length).toBeGreaterThan(2);
  expect(orders).toMatchObject(
    fillLog.map(({ symbol, side, quantity }) => ({ symbol, side, quantity })),
  );

  const holdings = Object.fromEntries(
    orders.map(({ symbol, targetQuantity }) => [symbol, targetQuantity]),
  );
  const cash = orders.reduce(
    (left, { targetQuantity, price }) => left - targetQuantity * price,
    nav,
  );
  const again = await plan({ data: universe, cash, holdings: { ...holdings, GLD: 40 } });
  expect([again.orders, again.nav]).toEqual([[], expect.closeTo(nav, 6)]);
  expect(again.warnings.join()).toMatch(/left alone.*GLD/);

  const [{ symbol, targetQuantity, price }] = orders as [(typeof orders)[0]];
  const doubled = {
    data: universe,
    cash: cash - targetQuantity * price,
    holdings: { ...holdings, [symbol]: 2 * targetQuantity },
  };
  const [back, ...others] = (await plan(doubled)).orders;
  expect([back?.symbol, others]).toEqual([symbol, []]);
  expect(Math.abs(back!.targetQuantity)).toBeLessThan(Math.abs(1.5 * targetQuantity));
});

test('orders are in whole lots, from the holding under any spelling of its symbol', async () => {
  const { plan, promote } = planner();
  await promote(rule('buy-and-hold'));
  const order = { symbol: 'BRK-B', targetWeight: 1, side: 'buy', price: 100 };
  expect((await plan({})).orders).toEqual([{ ...order, targetQuantity: 100, quantity: 100 }]);
  expect((await plan({ holdings: { 'brk.b': 50 } })).orders).toEqual([
    { ...order, targetQuantity: 150, quantity: 100 },
  ]);
  expect((await plan({ holdings: { 'BRK B': -20 } })).orders).toMatchObject([
    { targetQuantity: 80, quantity: 100 },
  ]);
  expect((await plan({ holdings: { 'BRK-B': 0.75 } })).orders).toMatchObject([
    { targetQuantity: 100.75, quantity: 100 },
  ]);
  expect((await plan({ holdings: { 'BRK-B': 1000 }, cash: 500 })).orders).toEqual([]);
  const coarse = await plan({ instrument: { lot: 60 } });
  expect(coarse.orders).toMatchObject([{ quantity: 60 }]);
  expect(coarse.warnings).toEqual([expect.stringMatching(/lots of 60.*59.7% of NAV/)]);
  await expect(plan({ symbol: undefined, holdings: { A: 1 } })).rejects.toThrow(/--symbol/);
});

test("a script's target from long ago still stands, and a split on the last bar is not applied twice", async () => {
  const { plan, promote } = planner();
  await promote(
    ...script(
      'let seen = 0; export const onBar = (bar, context) => { if (++seen === 2) context.setTarget(0.5); };',
    ),
  );
  const data = Bars.from(
    [...flat].map((bar, row) => {
      const prices = row < 14 ? { open: 200, high: 202, low: 198, close: 200 } : {};
      return { ...bar, ...prices, extra: { split: row < 14 ? 1 : 2 } };
    }),
  );
  const { orders, nav } = await plan({
    data,
    allowScripts: true,
    cash: 0,
    holdings: { 'BRK-B': 200 },
  });
  expect([nav, orders]).toMatchObject([20_000, [{ side: 'sell', quantity: 100 }]]);
});

test('stale data and a wrong interval are refused, and a holiday is not', async () => {
  const { plan, promote, promoteWith } = planner();
  await promote(rule('buy-and-hold'));
  expect((await plan({})).warnings).toEqual([]);
  setClock(Date.UTC(2024, 2, 26, 8));
  expect((await plan({})).warnings).toEqual([expect.stringMatching(/Unless the market was shut/)]);
  setClock(Date.UTC(2024, 2, 27, 8));
  await expect(plan({})).rejects.toThrow(
    /2024-03-22T00:00:00Z, 5.3 days old, so the data is stale/,
  );
  expect((await plan({ maxAgeDays: 6 })).orders).toHaveLength(1);
  await promoteWith(tagged(3_600_000), rule('buy-and-hold'));
  await expect(plan({ maxAgeDays: 6 })).rejects.toThrow(/interval of 1h/);
});

async function read(content: string | Buffer) {
  const path = join(scratch(), 'positions');
  writeFileSync(path, content);
  const rows = (await readHoldings(path)).filter(({ symbol }) => ['AAA', 'BBB'].includes(symbol));
  return rows.map(({ symbol, quantity }) => [symbol, quantity()]);
}

test.each([
  ['a plain table', 'symbol,quantity\nAAA,1200\nBBB,-2.5'],
  [
    'titles, quotes, cash and totals',
    '"Positions for account Individual as of 09:00 AM ET"\r\n\r\n"Symbol","Description","Qty (Quantity)","Price",\r\n"AAA","A, INC ""A""","1,200","$10.50",\r\n"BBB","B\nCORP","(2.5)","$3.00",\r\n"Cash & Cash Investments","--","--","--",\r\n"Account Total","--","--","--",\r\n',
  ],
  [
    'a disclaimer',
    '\ufeffAccount Number,Symbol,Quantity,Type\nX1,SPAXX**,,Cash\nX1,AAA,1200,Cash\nX1,BBB,2.5,Short\n\n"The data is provided, as it is"\n',
  ],
  ['a decimal comma', 'Symbol;Stück;Kurs\nAAA;1.200;10,50\nBBB;-2,5;3,00\n'],
  [
    'tabs in UTF-16',
    Buffer.from('\ufeffFinancial Instrument\tPosition\nAAA\t1 200\nBBB\t−2.5\n', 'utf16le'),
  ],
  ['a JSON object', '{"AAA": 1200, "BBB": -2.5}'],
  [
    'a JSON list',
    '{"positions": [{"symbol": "AAA", "qty": "1200"}, {"symbol": "BBB", "qty": "2.5", "side": "short"}]}',
  ],
])('holdings are read from %s', async (_, content) => {
  expect(await read(content)).toEqual([
    ['AAA', 1200],
    ['BBB', -2.5],
  ]);
});

test.each([
  ['symbol,price\nAAA,1', /no column of symbols beside one of quantities/],
  ['symbol,quantity\nBBB,1\nAAA,n/a', /line 3: the quantity "n\/a" is not a number/],
  ['symbol,quantity\nAAA,', /line 2: the quantity "" is not a number/],
  ['symbol,quantity\nAAA,1,200', /line 2 has more cells than the header/],
  ['symbol;quantity\nAAA;1.200', /may be thousands or a fraction/],
  ['{"AAA": 1', /not valid JSON/],
])('holdings of %j are refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('what whole lots take off many small targets is a warning, as is too short a history', async () => {
  const data = syntheticUniverse({ instruments: 40, bars: 300 });
  const { plan, promote } = planner(data.time.at(-1)! + DAY);
  await promote(zip(ruleModel('trend')));
  const warnings = async (options: Partial<PlanOrdersOptions>) =>
    (await plan({ data, symbol: undefined, ...options })).warnings.join();
  expect(await warnings({ cash: 3000 })).toMatch(
    /whole lots and the limits allow .* nothing of S0/,
  );
  expect(await warnings({ cash: 1e7 })).toBe('');
  expect(await warnings({ cash: 1e7, data: data.slice(200) })).toContain('look back 252 bars');
});

test('a fraction that whole lots cannot sell is a warning', async () => {
  const { plan, promote } = planner();
  await promote(...script('export const onBar = (bar, context) => context.setTarget(0);'));
  const { orders, warnings } = await plan({ holdings: { 'BRK-B': 10.5 }, allowScripts: true });
  expect(orders).toMatchObject([{ side: 'sell', quantity: 10, targetQuantity: 0.5 }]);
  expect(warnings.join()).toContain('Less than a lot stays held of BRK-B');
});

test('a holding whose bars have ended is named with its share of NAV', async () => {
  const { plan, promote } = planner();
  await promote(rule('buy-and-hold'));
  const data = Universe.from({ LIVE: flat, GONE: flat.slice(0, 5) });
  const { warnings } = await plan({ data, holdings: { GONE: 25 }, cash: 7500 });
  expect(warnings.join()).toContain('You hold GONE, valued at an older close as 25.0% of NAV');
});

test('far fewer instruments than were tested is a warning', async () => {
  const { plan, promoteWith } = planner(universe.time.at(-1)! + DAY);
  await promoteWith(tagged(DAY, ...universe.symbols), zip(ruleModel('trend')));
  const warnings = async (count: number) =>
    (await plan({ data: universe.select(universe.symbols.slice(0, count)), cash: 1e7 })).warnings;
  expect(await warnings(3)).toEqual([]);
  expect(await warnings(2)).toEqual([expect.stringContaining('5 instruments, and has 2 here')]);
});

test('an instrument that is halted on the newest bar gets no order, and is named', async () => {
  const { plan, promote } = planner(universe.time.at(-1)! + DAY);
  await promote(zip(ruleModel('trend')));
  const series = Object.fromEntries(universe.symbols.map((one) => [one, [...universe.get(one)]]));
  const { close } = series.S001!.at(-2)!;
  Object.assign(series.S001!.at(-1)!, { open: close, high: close, low: close, close, volume: 0 });
  const data = Universe.from(series);
  const { orders, warnings } = await plan({ data, cash: 1e7, holdings: { S001: 900 } });
  expect(orders.map(({ symbol }) => symbol)).toEqual(universe.symbols.slice(1));
  expect(warnings).toEqual([expect.stringContaining('No forecast, so no order: S001.')]);
});

test('bands that leave a neutral account lopsided are warned of, and holding still is no fault', async () => {
  const { plan, promote } = planner(universe.time.at(-1)! + DAY);
  const planAt = async (band: number, holdings = {}) => {
    await promote(zip(ruleModel('trend', {}, { band, sizing: { neutral: true, maxLeverage: 5 } })));
    return plan({ data: universe, cash: 1e6, holdings });
  };
  const { orders, warnings } = await planAt(0);
  expect(warnings).toEqual([]);
  const tiltedBy = (share: number) =>
    Object.fromEntries(
      orders.map(({ symbol, targetQuantity: held }) => [
        symbol,
        Math.round(held + share * Math.abs(held)),
      ]),
    );
  expect(await planAt(1, tiltedBy(0))).toMatchObject({ orders: [], warnings: [] });
  expect(await planAt(1, tiltedBy(0.2))).toMatchObject({
    orders: [],
    warnings: [expect.stringContaining('net long by')],
  });
});
