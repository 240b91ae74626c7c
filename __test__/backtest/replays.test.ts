import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BacktestEngine, backtest, replayBook, type Strategy } from '../../ts/index.js';
import { marketData } from '../support/index.js';

const table = (path: string) =>
  readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(/[,;]/));

function records(path: string) {
  const [header, ...rows] = table(path);
  return rows.map((row) => Object.fromEntries(header!.map((name, column) => [name, row[column]!])));
}

test("Databento's orders give its ten levels after every sequence number", (context) => {
  const path = marketData(context, 'book', 'databento_ARL_mbo.csv');
  const expected = new Map(
    records(marketData(context, 'book', 'databento_ARL_mbp10.csv')).map((row) => [
      row.sequence,
      row,
    ]),
  );
  const side = (row: Record<string, string>, name: string) =>
    Array.from({ length: 10 }, (_, level) =>
      [row[`${name}_px_0${level}`], row[`${name}_sz_0${level}`]].map(Number),
    ).filter(([, size]) => size! > 0);

  const engine = new BacktestEngine({ events: path });
  const orders = records(path);
  let compared = 0;
  for (const [index, { sequence }] of orders.entries()) {
    engine.step();
    const row = expected.get(sequence);
    if (!row || orders[index + 1]?.sequence === sequence) continue;
    expect(engine.depth({ levels: 10 }), `sequence ${sequence}`).toEqual({
      bids: side(row, 'bid'),
      asks: side(row, 'ask'),
    });
    compared++;
  }
  expect(compared).toBe(3360);
  expect(engine.step()).toMatchObject({ done: true, unknownOrderIds: 0, sequenceGaps: 0 });
  expect(engine.result().outages).toEqual([]);
});

test("Binance's depth gives its quote at every update id that the two streams share", (context) => {
  const path = marketData(context, 'book', 'binance_usdm_btcusdt_ws_20240808.gz');
  const lines = gunzipSync(readFileSync(path)).toString().trim().split('\n');
  const messages = lines.map((line) => JSON.parse(line.slice(line.indexOf(' '))));
  const quotes = new Map(
    messages.filter(({ data }) => data?.e === 'bookTicker').map(({ data }) => [data.u, data]),
  );

  const engine = new BacktestEngine({ events: path });
  let updateId: number | undefined;
  let snapshotId = Number.POSITIVE_INFINITY;
  let compared = 0;
  for (const { data, lastUpdateId } of messages) {
    engine.step();
    if (data?.e === 'depthUpdate') updateId = data.u;
    else if (lastUpdateId) snapshotId = lastUpdateId;
    else continue;
    const quote = quotes.get(updateId);
    if (!quote || updateId! < snapshotId) continue;
    expect(engine.depth({ levels: 1 }), `update ${updateId}`).toEqual({
      bids: [[+quote.b, +quote.B]],
      asks: [[+quote.a, +quote.A]],
    });
    compared++;
  }
  expect(compared).toBe(629);
  expect(engine.step()).toMatchObject({ done: true, sequenceGaps: 0 });
  expect(engine.result().outages).toEqual([]);
});

test.for([
  ['book', 'MSFT_2012-06-21_34200000_37800000', 50, 1000],
  ['hard', 'AMZN_2012-06-21_34200000_57600000', 1, 8000],
] as const)(
  "LOBSTER's %s/%s gives the vendor's whole book after each row",
  ([folder, day, levels, rows], context) => {
    const path = (kind: string) => marketData(context, folder, `${day}_${kind}_${levels}.csv`);
    const engine = new BacktestEngine({ events: path('message') });
    for (const [index, row] of table(path('orderbook')).entries()) {
      engine.step();
      const side = (offset: number) =>
        Array.from({ length: levels }, (_, level) => 4 * level + offset)
          .map((at) => [Number(row[at]) / 1e4, Number(row[at + 1])])
          .filter(([, size]) => size! > 0);
      const { asks, bids } = engine.depth();
      expect(JSON.stringify([asks, bids]), `message ${index}`).toBe(
        JSON.stringify([side(0), side(2)]),
      );
    }
    expect(engine.step()).toMatchObject({ done: true, eventsProcessed: rows, sequenceGaps: 0 });
    expect(engine.result().outages).toEqual([]);
  },
);

test("Tardis's books end as their files do", async (context) => {
  const book = (name: string) => replayBook(marketData(context, 'book', `tardis_${name}.csv`));
  const last = records(marketData(context, 'book', 'tardis_book_snapshot_25.csv')).at(-1)!;
  const bids = Array.from({ length: 25 }, (_, level) => [
    Number(last[`bids[${level}].price`]),
    Number(last[`bids[${level}].amount`]),
  ]);
  expect(await book('book_snapshot_25')).toMatchObject({ events: 10, bids });
  const { asks } = await book('deribit_incremental_book_L2');
  expect([asks.length, asks[0], asks.at(-1)]).toEqual([15, [6421.5, 18_640], [6428.5, 39_950]]);
});

test("a market maker on Tardis's quotes and trades only ever makes, within its limit", async (context) => {
  const events = ['quotes', 'trades'].map((kind) =>
    marketData(context, 'book', `tardis_binance-futures_${kind}.csv`),
  );
  const strategy: Strategy = {
    onQuote({ bid, ask }, market) {
      if (market.openOrders().length === 2) return;
      market.cancelAll();
      market.buy(0.01, { price: bid, postOnly: true });
      market.sell(0.01, { price: ask, postOnly: true });
    },
  };
  const result = await backtest({ events, strategy, risk: { maxPosition: 0.05 } });
  expect([result.eventsProcessed, result.fills > 50]).toEqual([19_998, true]);
  expect(
    result.fillLog.filter((fill) => fill.liquidity !== 'maker' || Math.abs(fill.position) > 0.05),
  ).toEqual([]);
  expect(result.totalPnl).toBeCloseTo(result.realizedPnl + result.unrealizedPnl - result.fees, 9);
});
