import type { Bar, Bars } from '../data/index.js';
import { AxonError, messageOf } from '../errors.js';
import { type Binding, translateError } from '../native/index.js';
import { invalid } from './checks.js';
import { MarketContext } from './context.js';
import type { StrategyParams } from './options.js';
import type { Strategy } from './strategy.js';
import { cell, readFill } from './tables.js';

/** What `poll` returns. Each handler's kind of notice is one bit, in the order of `HANDLERS`. */
const PAUSED = 0;
const [BAR, QUOTE, TRADE] = [1, 2, 4];
const FINISHED = 16;
const HANDLERS = ['onBar', 'onQuote', 'onTrade', 'onFill'] as const;

/** A frame holds the market, the strategy's time, position, cash and NAV, and then the notice. */
const BODY = 5;
const FRAME_LENGTH = BODY + 9;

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

/**
 * Runs a JavaScript strategy by pulling notices from the engine, one native call each. Nothing
 * calls back into JavaScript, so a handler may use the engine and its exceptions unwind normally.
 */
export class Driver {
  readonly #engine: Binding.NativeEngine;
  readonly #strategy: Strategy;
  readonly #params: StrategyParams;
  /** The series that have extra columns, by their number in the engine. */
  readonly #series: ReadonlyMap<number, Bars>;
  readonly #poll: (events: number) => number;
  readonly #frame = new Float64Array(FRAME_LENGTH);
  readonly #contexts: MarketContext[] = [];
  readonly #symbols: (string | null)[] = [];

  constructor(
    engine: Binding.NativeEngine,
    strategy: unknown,
    params: StrategyParams,
    series: ReadonlyMap<number, Bars>,
  ) {
    if (!isStrategy(strategy)) {
      throw invalid(
        `Option strategy is no strategy. Give a model, a built-in rule's name, or an object with one of ${HANDLERS.join(', ')}.`,
      );
    }
    this.#engine = engine;
    this.#strategy = strategy;
    this.#params = params;
    this.#series = series;
    const wanted = HANDLERS.reduce(
      (mask, name, bit) => (strategy[name] ? mask | (1 << bit) : mask),
      0,
    );
    this.#poll = engine.poller(this.#frame, wanted);
  }

  warmUp(bars: Bars): void {
    const context = new MarketContext(this.#engine, 0, this.#params);
    context.warmingUp = true;
    for (const bar of bars) {
      context.time = bar.time;
      try {
        refusePromise(this.#strategy.onBar?.(bar, context));
      } catch (cause) {
        throw failure('onBar', bar.time, cause);
      }
    }
  }

  /** Says whether there were so many events. */
  runFor(count: number): boolean {
    const events = this.#engine.eventsProcessed() + count;
    for (;;) {
      const kind = this.#next(events);
      if (kind === PAUSED || kind === FINISHED) return kind === PAUSED;
      try {
        const outcome: unknown = this.#dispatch(kind, this.#context());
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

  #context(): MarketContext {
    const frame = this.#frame;
    const market = cell(frame, 0) | 0;
    this.#contexts[market] ??= new MarketContext(this.#engine, market, this.#params);
    const context = this.#contexts[market];
    context.time = cell(frame, 1);
    context.position = cell(frame, 2);
    context.cash = cell(frame, 3);
    context.nav = cell(frame, 4);
    return context;
  }

  #dispatch(kind: number, context: MarketContext): unknown {
    const frame = this.#frame;
    const time = cell(frame, BODY);
    switch (kind) {
      case BAR:
        return this.#strategy.onBar?.(this.#bar(), context);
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
        this.#symbols[cell(frame, 0)] = context.symbol;
        return this.#strategy.onFill?.(readFill(frame, BODY, this.#symbols), context);
    }
  }

  #bar(): Bar {
    const frame = this.#frame;
    const bar: Bar = {
      time: cell(frame, BODY),
      open: cell(frame, BODY + 1),
      high: cell(frame, BODY + 2),
      low: cell(frame, BODY + 3),
      close: cell(frame, BODY + 4),
      volume: cell(frame, BODY + 5),
    };
    const columns =
      this.#series.size > 0 ? this.#series.get(cell(frame, BODY + 6))?.extra : undefined;
    if (columns) {
      const row = cell(frame, BODY + 7);
      bar.extra = Object.fromEntries(
        Object.entries(columns).map(([name, values]) => [name, cell(values, row)]),
      );
    }
    return bar;
  }
}
