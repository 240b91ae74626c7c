import { type Bar, Bars, type Market } from '../data/index.js';
import { AxonError, messageOf } from '../errors.js';
import type { SizingOptions } from '../model/index.js';
import { type Binding, native, toJson, translateError } from '../native/index.js';
import { invalid } from './checks.js';
import { AccountContext } from './context.js';
import { ForecastSizer } from './forecasts.js';
import type { StrategyParams } from './options.js';
import type { Strategy } from './strategy.js';
import { cell, readFill } from './tables.js';

/** What `poll` returns. Each handler's kind of notice is one bit, in the order of `HANDLERS`. */
const PAUSED = 0;
const [BAR, QUOTE, TRADE, SLICE] = [1, 2, 4, 16];
const FINISHED = 32;
const HANDLERS = ['onBar', 'onQuote', 'onTrade', 'onFill', 'onBars'] as const;

/** A frame holds the market, the strategy's time, position, cash and NAV, and then the notice. */
const BODY = 5;
const FRAME_LENGTH = BODY + 8;
/** A row of a slice holds a bar as a frame does, and then its market and the position there. */
const [MARKET, POSITION, ROW_LENGTH] = [8, 9, 10];

/** The extra columns of those series that have any, by the series' number. */
export type ExtraColumns = Map<number, [name: string, values: Float64Array][]>;

/** Notes the extra columns of a market whose first series has the number `first`. */
export function noteExtraColumns(columns: ExtraColumns, market: Market, first: number): void {
  const series = market instanceof Bars ? [market] : market.symbols.map((name) => market.get(name));
  for (const [place, bars] of series.entries()) {
    if (bars.handle.extraNames.length > 0) columns.set(first + place, Object.entries(bars.extra));
  }
}

export function isStrategy(value: unknown): value is Strategy {
  return HANDLERS.some(
    (name) => typeof (value as Strategy | null | undefined)?.[name] === 'function',
  );
}

function failure(handler: string, time: number, cause: unknown): AxonError {
  const when = new Date(time).toISOString();
  const error = new AxonError(
    'STRATEGY_FAILED',
    `The strategy's ${handler} failed at ${when}: ${messageOf(cause)}`,
    { cause },
  );
  // The stack that helps is the strategy's own.
  const frames = cause instanceof Error ? cause.stack?.match(/^ +at .*$/gm) : null;
  if (frames) error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  return error;
}

function refusePromise(outcome: unknown): void {
  if (!(outcome instanceof Promise)) return;
  outcome.catch(() => undefined);
  throw new Error('it returned a promise. Handlers must be synchronous.');
}

function readBar(table: Float64Array, at: number, extras: ExtraColumns): Bar {
  const bar: Bar = {
    time: cell(table, at),
    open: cell(table, at + 1),
    high: cell(table, at + 2),
    low: cell(table, at + 3),
    close: cell(table, at + 4),
    volume: cell(table, at + 5),
  };
  const columns = extras.size > 0 ? extras.get(cell(table, at + 6)) : undefined;
  if (columns) {
    const row = cell(table, at + 7);
    bar.extra = Object.fromEntries(columns.map(([name, values]) => [name, cell(values, row)]));
  }
  return bar;
}

/**
 * Runs a JavaScript strategy by pulling notices from the engine, one native call each. Nothing
 * calls back into JavaScript, so a handler may use the engine and its exceptions unwind normally.
 */
export class Driver {
  readonly #engine: Binding.NativeEngine;
  readonly #native: Binding.NativeDriver;
  readonly #strategy: Strategy;
  readonly #extras: ExtraColumns;
  readonly #account: AccountContext;
  readonly #sizer: ForecastSizer;
  readonly #poll: (events: number) => number;
  readonly #frame = new Float64Array(FRAME_LENGTH);
  #slice = new Float64Array(0);
  readonly #symbols: (string | null)[] = [];

  constructor(
    engine: Binding.NativeEngine,
    strategy: unknown,
    { params = {}, sizing }: { params?: StrategyParams; sizing?: SizingOptions },
    extras: ExtraColumns,
  ) {
    if (!isStrategy(strategy)) {
      throw invalid(
        `Option strategy is no strategy. Give a model, a built-in rule's name, or an object with one of ${HANDLERS.join(', ')}.`,
      );
    }
    this.#engine = engine;
    this.#native = new native.NativeDriver(engine, toJson(sizing));
    this.#strategy = strategy;
    this.#extras = extras;
    this.#account = new AccountContext(engine, this.#native, params ?? {});
    this.#sizer = new ForecastSizer(this.#native, this.#account, sizing !== undefined);
    const wanted = HANDLERS.reduce(
      (mask, name, bit) => (strategy[name] ? mask | (1 << bit) : mask),
      0,
    );
    this.#poll = this.#native.poller(this.#frame, wanted);
  }

  /** Shows the strategy a market's times before `end`. */
  warmUp(market: Market, end: number): void {
    const extras: ExtraColumns = new Map();
    noteExtraColumns(extras, market, 1);
    if (market instanceof Bars) this.#native.replayBars(market.handle, end);
    else this.#native.replayUniverse(market.handle, end);
    const [, cash = 0, nav = 0] = this.#engine.standing(0);
    this.#account.warmingUp = true;
    for (let count = this.#native.nextPast(); count > 0; count = this.#native.nextPast()) {
      const slice = this.#readSlice(count);
      this.#account.refresh(cell(slice, 0), cash, nav);
      let handler = 'onBar';
      try {
        for (let at = 0; this.#strategy.onBar && at < count * ROW_LENGTH; at += ROW_LENGTH) {
          const context = this.#account.at(
            cell(slice, at + MARKET) | 0,
            cell(slice, at + POSITION),
          );
          refusePromise(this.#strategy.onBar(readBar(slice, at, extras), context));
        }
        handler = 'onBars';
        if (this.#strategy.onBars) this.#tellSlice(slice, count, extras);
      } catch (cause) {
        throw failure(handler, cell(slice, 0), cause);
      }
    }
    this.#account.warmingUp = false;
  }

  /** Handles what is left to be heard, and so many more events. Says whether there were so many. */
  runFor(count: number): boolean {
    const events = this.#engine.eventsProcessed() + count;
    for (;;) {
      const kind = this.#next(events);
      if (kind === PAUSED || kind === FINISHED) return kind === PAUSED;
      try {
        const outcome: unknown = this.#dispatch(kind);
        if (outcome !== undefined) refusePromise(outcome);
      } catch (cause) {
        throw failure(HANDLERS[Math.log2(kind)] ?? 'handler', cell(this.#frame, BODY), cause);
      }
    }
  }

  #next(events: number): number {
    try {
      return this.#poll(events);
    } catch (error) {
      throw translateError(error);
    }
  }

  #dispatch(kind: number): unknown {
    const frame = this.#frame;
    const time = cell(frame, BODY);
    const market = cell(frame, 0) | 0;
    this.#account.refresh(cell(frame, 1), cell(frame, 3), cell(frame, 4));
    const context = this.#account.at(market, cell(frame, 2));
    switch (kind) {
      case BAR:
        return this.#strategy.onBar?.(readBar(frame, BODY, this.#extras), context);
      case SLICE: {
        const count = cell(frame, BODY + 1);
        return this.#tellSlice(this.#readSlice(count), count, this.#extras);
      }
      case QUOTE: {
        const [bidSize, askSize] = [cell(frame, BODY + 2), cell(frame, BODY + 4)];
        const bid = bidSize > 0 ? cell(frame, BODY + 1) : Number.NaN;
        const ask = askSize > 0 ? cell(frame, BODY + 3) : Number.NaN;
        return this.#strategy.onQuote?.({ time, bid, bidSize, ask, askSize }, context);
      }
      case TRADE: {
        const sign = cell(frame, BODY + 1);
        const side = sign === 0 ? null : sign > 0 ? 'buy' : 'sell';
        const [price, quantity] = [cell(frame, BODY + 2), cell(frame, BODY + 3)];
        return this.#strategy.onTrade?.({ time, side, price, quantity }, context);
      }
      default:
        this.#symbols[market] = context.symbol;
        return this.#strategy.onFill?.(readFill(frame, BODY, this.#symbols), context);
    }
  }

  #readSlice(count: number): Float64Array {
    if (this.#slice.length < count * ROW_LENGTH) this.#slice = new Float64Array(count * ROW_LENGTH);
    this.#native.readSlice(this.#slice);
    return this.#slice;
  }

  #tellSlice(slice: Float64Array, count: number, extras: ExtraColumns): void {
    const account = this.#account;
    // Without a prototype, any symbol is a key like another.
    const bars: Record<string, Bar> = Object.create(null);
    for (let at = 0; at < count * ROW_LENGTH; at += ROW_LENGTH) {
      const context = account.at(cell(slice, at + MARKET) | 0, cell(slice, at + POSITION));
      bars[context.symbol ?? ''] = readBar(slice, at, extras);
    }
    account.gatherTargets();
    try {
      const returned = this.#strategy.onBars?.(bars, account);
      refusePromise(returned);
      account.sendTargets();
      this.#sizer.take(returned);
    } finally {
      account.sendTargets();
    }
  }
}
