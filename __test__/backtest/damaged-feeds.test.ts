import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AxonError, backtest, type MarketEvent } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { buy, FREE, sell } from './support.js';

/** A market with one order on each side, which move at each millisecond from 1 on. */
interface Move {
  time: number;
  bid: number;
  was: number | undefined;
  isSnapshot: boolean;
}

const SPREAD = 2;
const both = (bid: number) => [[1, bid] as const, [-1, bid + SPREAD] as const];

/** Removals come first, so an undamaged feed never crosses. */
const changes = ({ time, bid, was }: Move) => [
  ...(was ? both(was) : []).map(([side, price]) => ({
    side,
    price,
    size: 0,
    id: 2 * time - 2 + +(side > 0),
  })),
  ...both(bid).map(([side, price]) => ({ side, price, size: 1000, id: 2 * time + +(side > 0) })),
];

const restated = (move: Move) => changes(move.isSnapshot ? { ...move, was: undefined } : move);

function lobsterRows(move: Move) {
  const book = new Map<number, number>(move.was ? both(move.was) : []);
  return changes(move).map(({ side, price, size, id }) => {
    if (size) book.set(side, price);
    else book.delete(side);
    const level = (at: number) =>
      book.has(at) ? `${book.get(at)! * 1e4},1000` : `${-at * 9999999999},0`;
    return [
      `${move.time / 1000},${size ? 1 : 3},${id},1000,${price * 1e4},${side}`,
      `${level(-1)},${level(1)}`,
    ] as const;
  });
}

const binanceSide = (move: Move, wanted: number) =>
  restated(move)
    .filter(({ side }) => side === wanted)
    .map(({ price, size }) => [`${price}`, `${size}`]);

interface Feed {
  header?: string;
  lines(move: Move): string[];
  book?(move: Move): string[];
}

const FEEDS: Record<string, Feed> = {
  LOBSTER: {
    lines: (move) => lobsterRows(move).map(([message]) => message),
    book: (move) => lobsterRows(move).map(([, row]) => row),
  },
  'LOBSTER without its book': { lines: (move) => lobsterRows(move).map(([message]) => message) },
  Databento: {
    header: 'ts_recv,action,side,price,size,order_id,flags',
    lines: (move) => [
      ...(move.isSnapshot ? [`${move.time}000000,R,N,,0,0,40`] : []),
      ...restated(move).map(({ side, price, size, id }, index, { length }) =>
        [
          move.time * 1e6,
          size ? 'A' : 'C',
          side > 0 ? 'B' : 'A',
          price * 1e9,
          1000,
          id,
          index === length - 1 ? 128 : 0,
        ].join(),
      ),
    ],
  },
  'Tardis increments': {
    header: 'exchange,symbol,local_timestamp,is_snapshot,side,price,amount',
    lines: (move) =>
      restated(move).map(({ side, price, size }) =>
        ['x,A', move.time * 1000, move.isSnapshot, side > 0 ? 'bid' : 'ask', price, size].join(),
      ),
  },
  'Tardis snapshots': {
    header: 'symbol,local_timestamp,bids[0].amount,bids[0].price,asks[0].amount,asks[0].price',
    lines: ({ time, bid }) => [`A,${time}000,1000,${bid},1000,${bid + SPREAD}`],
  },
  'Tardis quotes': {
    header: 'symbol,local_timestamp,bid_amount,bid_price,ask_amount,ask_price',
    lines: ({ time, bid }) => [`A,${time}000,1000,${bid},1000,${bid + SPREAD}`],
  },
  Binance: {
    lines(move) {
      const [E, b, a] = [move.time, binanceSide(move, 1), binanceSide(move, -1)];
      const update = { e: 'depthUpdate', E, s: 'A', U: E, u: E, b, a };
      return [JSON.stringify(move.isSnapshot ? { E, lastUpdateId: E, bids: b, asks: a } : update)];
    },
  },
  'own events': {
    lines: (move) =>
      changes(move).map(({ side, price, size: quantity }) =>
        JSON.stringify({
          time: move.time * 1e6,
          type: 'depth',
          side: side > 0 ? 'buy' : 'sell',
          price,
          quantity,
        }),
      ),
  },
};

const bids = fc.array(fc.integer({ min: 90, max: 110 }), { minLength: 12, maxLength: 12 });
const damages = fc.array(
  fc.record({
    kind: fc.constantFrom('drop', 'drop', 'repeat', 'replay', 'cutLine', 'cutFile'),
    place: fc.nat(999),
    keep: fc.nat(3),
  }),
  { maxLength: 4 },
);
type Damage = (typeof damages extends fc.Arbitrary<infer List> ? List : never)[number];

function damaged(lines: string[], { kind, place, keep }: Damage) {
  const at = place % lines.length;
  const line = lines[at] ?? '';
  if (kind === 'drop') return lines.toSpliced(at, 1);
  if (kind === 'cutFile') return lines.slice(0, at + 1);
  if (kind === 'cutLine') return lines.toSpliced(at, 1, line.slice(0, -1 - keep));
  return lines.toSpliced(kind === 'repeat' ? at : at + 3 + keep, 0, line);
}

test.for(Object.entries(FEEDS))(
  'no round trip at one instant earns money on %s',
  async ([, feed]) => {
    const path = join(scratch(), 'message.csv');
    let roundTrips = 0;
    const property = fc.asyncProperty(bids, damages, async (prices, harms) => {
      const moves = prices.map((bid, at) => ({
        time: at + 1,
        bid,
        was: prices[at - 1],
        isSnapshot: at % 5 === 0,
      }));
      const lines = harms.reduce(damaged, moves.flatMap(feed.lines));
      writeFileSync(path, [feed.header ?? '', ...lines].join('\n'));
      if (feed.book)
        writeFileSync(path.replace('message', 'orderbook'), moves.flatMap(feed.book).join('\n'));
      const orders = moves.flatMap(({ time }) =>
        [buy(2 * time, 1), sell(2 * time + 1, 1)].map((order) => ({ time: time + 0.5, ...order })),
      );
      const events = [path, ...(orders as MarketEvent[])];
      const result = await backtest({ events, costs: FREE }).catch((error) => {
        // To refuse a damaged file is as good as to wait it out.
        expect([error instanceof AxonError, harms.length > 0]).toEqual([true, true]);
        expect(error.code).toMatch(/_DATA$/);
      });
      const fills = result?.fillLog ?? [];
      for (const bought of fills.filter(({ side }) => side === 'buy')) {
        const sold = fills.find(({ orderId }) => orderId === bought.orderId + 1);
        if (sold?.time !== bought.time) continue;
        expect(sold.price).toBeLessThanOrEqual(bought.price);
        roundTrips++;
      }
      if (harms.length === 0)
        expect(result).toMatchObject({ totalPnl: -SPREAD * moves.length, outages: [] });
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
    expect(roundTrips).toBeGreaterThan(300);
  },
);
