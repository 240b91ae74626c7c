import type { Bar } from '../../data/index.js';
import { Timeliness } from '../../data/stream/timeliness.js';
import { closedCandles } from '../../fetch/candles.js';
import { isoTime } from '../../support/format.js';
import { DEFAULT_WAIT_SECONDS, lateEvent } from '../gather.js';
import { type FedSlice, type Slice, slicesFrom } from '../slice.js';
import type { PaperEvent } from '../types.js';
import { type Connection, isOfKind } from './connection.js';
import { type Listing, timeframeOf } from './listings.js';
import type { LiveOptions } from './types.js';

/** No candle is marked as finished, so its last trades and a clock that runs ahead get this long. */
const CLOSING_MS = 2000;
const POLL_MS = 2000;
const MAX_POLL_MS = 60_000;

/** An instrument that the exchange has dropped has no candles, and must not hold up the others. */
function unlessDelisted(error: unknown): never[] {
  if ([error, Object(error).cause].some((each) => isOfKind(each, ['BadSymbol']))) return [];
  throw error;
}

/** An exchange's candles as slices, and its latest prices. */
export class Candles {
  readonly intervalMs: number;
  readonly #connection: Connection;
  readonly #listings: readonly Listing[];
  readonly #timeframe: string;
  readonly #report: (event: PaperEvent) => void;

  constructor(
    connection: Connection,
    listings: readonly Listing[],
    interval: string | number,
    report: (event: PaperEvent) => void,
  ) {
    this.#connection = connection;
    this.#listings = listings;
    this.#timeframe = timeframeOf(connection.exchange, interval);
    this.#report = report;
    this.intervalMs = connection.exchange.parseTimeframe(this.#timeframe) * 1000;
  }

  /** The last prices, from the candles that are open. An instrument that has stopped has none. */
  async quotes(listings: readonly Listing[]): Promise<Map<string, number>> {
    const connection = this.#connection;
    const quotes = new Map<string, number>();
    for (const { symbol, market } of listings) {
      const candles = await connection.ask(`the price of ${symbol}`, () =>
        connection.exchange
          .fetchOHLCV(market.symbol, this.#timeframe, undefined, 2)
          .catch(unlessDelisted),
      );
      const [time = 0, , , , close = 0] = candles.at(-1) ?? [];
      if (close > 0 && connection.now() - time < 2 * this.intervalMs) quotes.set(symbol, close);
      else
        this.#report({ type: 'limited', symbol, message: `${symbol}: there is no recent price.` });
    }
    return quotes;
  }

  /** The `count` latest closed slices. */
  async history(count: number): Promise<Slice[]> {
    const from = this.#connection.now() - CLOSING_MS - (count + 1) * this.intervalMs;
    return slicesFrom(await this.#fetch(this.#listings, from));
  }

  /** Each slice after the last of `past`, as it closes. Those that were missed come as backlog. */
  async *slices(past: readonly Slice[], options: LiveOptions): AsyncGenerator<FedSlice> {
    const { id } = this.#connection.exchange;
    const { intervalMs } = this;
    const timeliness = new Timeliness(id, { onEvent: this.#report }, { intervalMs });
    for (const { time } of past) timeliness.cadence.advance(time);
    let last = past.at(-1) ?? { time: this.#connection.now() - 2 * intervalMs, bars: {} };
    // A session may run for years, and must not keep its warm-up alive.
    past = [];
    do {
      const slices = await this.#next(last, timeliness, options);
      for (const [index, slice] of slices.entries()) {
        timeliness.saw(slice.time);
        const missing = Object.keys(last.bars).filter(
          (symbol) => !Object.hasOwn(slice.bars, symbol),
        );
        if (missing.length > 0) this.#report(lateEvent(missing, slice.time));
        yield index < slices.length - 1 ? { ...slice, backlog: 'history' } : slice;
        last = slice;
      }
    } while (!options.once);
  }

  /** Waits for the slices after `last`. With `once`, there may be none. */
  async #next(last: Slice, timeliness: Timeliness, options: LiveOptions): Promise<Slice[]> {
    const connection = this.#connection;
    const { once, waitSeconds = DEFAULT_WAIT_SECONDS } = options;
    const due = last.time + 2 * this.intervalMs + CLOSING_MS;
    if (once && connection.now() < due - CLOSING_MS) return [];
    await connection.sleepUntil(due);
    const [began, from] = [connection.now(), last.time + 1];
    let isOverdue = false;
    let found: (readonly [string, Bar])[] = [];
    for (let [wanted, delayMs] = [this.#listings, POLL_MS]; ; ) {
      found = found.concat(await this.#fetch(wanted, from));
      const slices = slicesFrom(found);
      const newest = slices.at(-1)?.bars ?? {};
      const isAwaited = ({ symbol }: Listing): boolean =>
        !Object.hasOwn(newest, symbol) && (slices.length === 0 || Object.hasOwn(last.bars, symbol));
      wanted = this.#listings.filter(isAwaited);
      const waited = connection.now() - began;
      const hasWaited = waited >= waitSeconds * 1000;
      if (wanted.length === 0 || (hasWaited && slices.length > 0)) return slices;
      if (hasWaited) {
        if (!isOverdue) timeliness.reportOverdue(connection.now() - due + this.intervalMs);
        if (once) return [];
        [isOverdue, delayMs] = [true, Math.min(MAX_POLL_MS, 2 * delayMs)];
      }
      await connection.sleepUntil(connection.now() + delayMs);
    }
  }

  async #fetch(listings: readonly Listing[], from: number): Promise<(readonly [string, Bar])[]> {
    const connection = this.#connection;
    const { exchange, signal } = connection;
    // One moment for all, or a candle that closes meanwhile would make a slice of a few.
    const to = connection.now() - CLOSING_MS - this.intervalMs;
    const series: (readonly [string, Bar])[][] = [];
    for (const { symbol, market } of listings) {
      const bars = await connection.ask(`the candles of ${symbol} since ${isoTime(from)}`, () =>
        closedCandles(exchange, market.symbol, this.#timeframe, { from, to, signal }).catch(
          unlessDelisted,
        ),
      );
      series.push(bars.map((bar) => [symbol, bar] as const));
    }
    return series.flat();
  }
}
