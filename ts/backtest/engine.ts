import { setImmediate } from 'node:timers/promises';
import { type BarInput, Bars, type Market } from '../data/index.js';
import { isMarket } from '../data/market.js';
import { AxonError, throwIfAborted } from '../errors.js';
import { type Costs, Model, type SizingOptions } from '../model/index.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { checkKeys, checkPath, finite, invalid, levelCount } from './checks.js';
import { isRecord } from './context.js';
import { Driver, type ExtraColumns, noteExtraColumns } from './driver.js';
import { EventTape, type MarketEvent, toLine } from './events.js';
import type {
  BacktestEngineOptions,
  EventInput,
  FeedOptions,
  StrategyParams,
  StrategySource,
} from './options.js';
import type { WorkingOrder } from './orders.js';
import type {
  BarOutcome,
  BarsOutcome,
  BookDepth,
  Fill,
  RunResult,
  RunStatistics,
} from './result.js';
import {
  ENGINE_KEYS,
  marketOf,
  rangeOf,
  resolveStrategy,
  type StrategyTerms,
  withModelDefaults,
} from './setup.js';
import { readDepth, readFills, readReport } from './tables.js';

/** A JavaScript strategy lets the event loop turn after this many events. */
const EVENTS_PER_TURN = 1 << 14;

/** @internal What a broker reports: its fills since the last time, and what it holds after them. */
export interface Statement {
  fills?: readonly Pick<Fill, 'symbol' | 'side' | 'quantity' | 'price' | 'fee'>[];
  positions?: readonly Pick<Fill, 'symbol' | 'quantity' | 'price'>[];
  cash?: number;
}

/**
 * Replays bars, quotes, depth or order-by-order data against own orders, on a simulated clock.
 * Events go in order of time and, at equal times, of arrival.
 *
 * @example
 * ```ts
 * import { BacktestEngine, syntheticBars } from 'axon-quant';
 *
 * const engine = new BacktestEngine({ strategy: 'sma-cross', params: { fast: 10, slow: 50 } });
 * engine.addBars(syntheticBars({ bars: 1000, seed: 1 }));
 * const { finalNav, sharpe } = await engine.run();
 * console.log(finalNav, sharpe);
 * ```
 */
export class BacktestEngine {
  readonly #engine: Binding.NativeEngine;
  readonly #feed: FeedOptions;
  /** The markets whose extra columns have yet to be noted, by the number of their first series. */
  readonly #unread = new Map<number, Market>();
  readonly #extras: ExtraColumns = new Map();
  /** The series of the latest bars that came one time at a time. */
  #stepped: number[] = [];
  #driver: Driver | undefined;
  #durationMs = 0;
  #isRunning = false;

  constructor(options: BacktestEngineOptions = {}) {
    checkKeys('BacktestEngine', options, ENGINE_KEYS);
    const {
      bars,
      start: _start,
      end: _end,
      events = [],
      strategy,
      params,
      sizing,
      checkpoint,
      orderBookFile,
      limits,
      ...exchange
    } = withModelDefaults(options);
    this.#engine = new native.NativeEngine(toJson(exchange), checkpoint, false);
    this.#feed = { level: exchange.level, orderBookFile, limits };

    const market = marketOf(options);
    const [start, end] = rangeOf(options, market);
    if (market) this.#addMarket(market, undefined, start, end);
    else for (const [symbol, series] of Object.entries(bars ?? {})) this.addBars(series, symbol);
    try {
      this.addEvents(events);
      if (strategy !== undefined || params !== undefined || sizing !== undefined) {
        this.#install(strategy ?? null, { params, sizing }, market, start);
      }
    } catch (error) {
      this.dropSources();
      throw error;
    }
  }

  /** The clock, in milliseconds. Null before the first event. */
  get time(): number | null {
    return this.#engine.time();
  }

  /** Queues bars. `symbol` defaults to their own. */
  addBars(bars: Bars, symbol?: string): void {
    if (!(bars instanceof Bars))
      throw invalid('Give bars from loadBars, syntheticBars or Bars.from.');
    this.#addMarket(bars, symbol ?? bars.symbol, 0, bars.length);
  }

  /**
   * Queues files, which are streamed as the clock reaches them, loaded events, or single events.
   * A list of single events may be in any order, and is refused whole if one is malformed or past.
   */
  addEvents(events: EventInput | readonly EventInput[]): void {
    let single: MarketEvent[] = [];
    for (const input of [events].flat()) {
      if (typeof input !== 'string' && !(input instanceof EventTape)) {
        single.push(input);
        continue;
      }
      this.#push(single);
      single = [];
      if (input instanceof EventTape) this.#engine.addTape(input.handle);
      else {
        checkPath('Option events', input);
        this.#engine.addFile(input, toJson(this.#feed));
      }
    }
    this.#push(single);
  }

  /**
   * Handles one event, or all the bars of one time, and the orders that follow, and
   * returns the statistics so far. `done`
   * says that no event was left. Stepping to the end equals running.
   */
  step(): RunStatistics & { done: boolean } {
    const done = !this.#exclusively(() => this.#step());
    return { ...this.statistics(), done };
  }

  /** Handles every queued event. More can be queued afterwards, and run in turn. */
  async run(options: { signal?: AbortSignal } = {}): Promise<RunResult> {
    checkKeys('run', options, ['signal']);
    await this.finish(options.signal);
    return this.result();
  }

  /** @internal */
  async finish(signal: AbortSignal | undefined): Promise<void> {
    if (signal !== undefined && !(signal instanceof AbortSignal))
      throw invalid('Option signal must be an AbortSignal.');
    const stop = this.#start();
    try {
      throwIfAborted(signal);
      if (!this.#driver) return await cancellable(signal, (token) => this.#engine.run(token));
      while (this.#runDriver(this.#driver, EVENTS_PER_TURN)) {
        await setImmediate();
        throwIfAborted(signal);
      }
    } finally {
      stop();
    }
  }

  /** Handles one new bar of the first instrument at once, as paper trading does. */
  stepBar(bar: BarInput): BarOutcome {
    const fills = this.#feedBars({ '': bar }, () => this.#step());
    const [position = 0, cash = 0, nav = 0] = this.#engine.standing(0);
    const { drawdown } = this.statistics();
    return {
      fills,
      ...this.target(),
      position,
      cash,
      nav,
      drawdown,
      liquidated: nav <= 0,
    };
  }

  /** Handles the new bars of one time at once, by symbol. An instrument without one stands still. */
  stepBars(bars: Readonly<Record<string, BarInput>>): BarsOutcome {
    return { fills: this.#feedBars(bars, () => this.#step()), ...this.holdings() };
  }

  /** @internal The first half of `stepBars`, of which the strategy hears nothing until `decide`. */
  matchBars(bars: Readonly<Record<string, BarInput>>, nonMembers: readonly string[] = []): Fill[] {
    return this.#feedBars(bars, () => {
      const outside = nonMembers.filter((symbol) => Object.hasOwn(bars, symbol));
      this.#engine.exclude(outside.map((symbol) => this.#marketOf(symbol)));
      this.#engine.settle();
    });
  }

  /** @internal Tells the strategy of the fills and bars that `matchBars` kept from it. */
  decide(): void {
    this.#exclusively(() =>
      this.#driver ? this.#runDriver(this.#driver, 0) : this.#engine.decide(),
    );
  }

  /** @internal */
  holdings(): Omit<BarsOutcome, 'fills'> {
    const { cash, finalNav: nav, drawdown } = this.statistics();
    const instruments = JSON.parse(this.#engine.holdings());
    return { cash, nav, drawdown, liquidated: nav <= 0, instruments };
  }

  /** @internal Books a real account's fills and any other difference, in place of pending targets. */
  reconcile(statement: Statement): void {
    this.#exclusively(() => this.#engine.reconcile(toJson(statement)));
  }

  /** @internal Closes a holding whose bars have ended for good. A later bar lists it again. */
  delist(symbol: string): Fill[] {
    return this.#fillsOf(() => this.#engine.delist(this.#marketOf(symbol)));
  }

  /** @internal Trades to a target at the next price, even if it is the one in force. */
  retarget(target: { weight: number } | { quantity: number }, symbol?: string | null): void {
    const size = 'weight' in target ? target.weight : target.quantity;
    this.#engine.retarget(this.#marketOf(symbol), finite('target', size), 'quantity' in target);
  }

  /** @internal Those of `result`, without its cost. */
  warnings(): string[] {
    return this.#engine.warnings();
  }

  /**
   * Swaps the strategy between two events, or with null removes it. The position and any working
   * orders stay. The new one first sees the `warmUp` bars; if that fails, the old one stays.
   */
  setStrategy(
    strategy: StrategySource | null,
    options: {
      params?: StrategyParams;
      sizing?: SizingOptions;
      warmUp?: Market;
      costs?: Costs;
    } = {},
  ): void {
    checkKeys('setStrategy', options, ['params', 'sizing', 'warmUp', 'costs']);
    const { warmUp, costs } = options;
    if (warmUp !== undefined && !isMarket(warmUp))
      throw invalid('Option warmUp must be Bars or a Universe.');
    // Bad costs must be refused before anything has changed.
    if (costs !== undefined) new native.NativeEngine(toJson({ costs }), null, false);
    this.#exclusively(() => this.#install(strategy, options, warmUp, warmUp?.length ?? 0));
    if (costs !== undefined) this.#engine.setCosts(toJson(costs));
  }

  /** @internal The first instrument's target in force. */
  target(): Pick<BarOutcome, 'targetWeight' | 'targetQuantity'> {
    const target: { weight?: number; quantity?: number } | null = JSON.parse(this.#engine.target());
    return { targetWeight: target?.weight ?? null, targetQuantity: target?.quantity ?? null };
  }

  /** Trades an instrument, by default the first, to a share of NAV at its next price. */
  setTarget(weight: number, symbol?: string): void {
    this.#engine.setTarget(this.#marketOf(symbol), finite('target weight', weight), false);
  }

  /** The figures after the latest event. */
  statistics(): RunStatistics {
    return JSON.parse(this.#engine.statistics());
  }

  /** Everything up to the latest event. */
  result(): RunResult {
    return this.report(false);
  }

  /** @internal A final report takes the equity curve and the logs instead of copying them. */
  report(isFinal: boolean): RunResult {
    return readReport(this.#engine.report(isFinal), this.#engine.symbols(), this.#durationMs);
  }

  /** @internal Frees the equity curve and the logs. The account and its statistics stay. */
  dropHistory(): void {
    this.#engine.dropHistory();
  }

  /** @internal Forgets the queued events, and closes their files. */
  dropSources(): void {
    this.#engine.dropSources();
  }

  /** The own orders that can still trade. */
  openOrders(): WorkingOrder[] {
    return JSON.parse(this.#engine.openOrders());
  }

  /** A book as the feed shows it, less what own orders took, plus what they show. */
  depth(options: { symbol?: string; levels?: number } = {}): BookDepth {
    checkKeys('depth', options, ['symbol', 'levels']);
    const market = options.symbol === undefined ? 0 : this.#engine.market(options.symbol);
    return readDepth(this.#engine.depth(market, levelCount(options.levels)));
  }

  /**
   * The account, its targets and its working orders as text, from which the option `checkpoint`
   * carries on exactly. It holds no book, log, equity curve or strategy.
   */
  checkpoint(): string {
    return this.#engine.checkpoint();
  }

  #push(events: readonly MarketEvent[]): void {
    if (events.length > 0) this.#engine.push(events.map(toLine).join('\n'));
  }

  #addMarket(
    market: Market,
    symbol: string | null | undefined,
    start: number,
    end: number,
  ): number {
    const first =
      market instanceof Bars
        ? this.#engine.addBars(
            market.handle,
            symbol === undefined ? market.symbol : symbol,
            start,
            end,
          )
        : this.#engine.addUniverse(market.handle, start, end);
    this.#unread.set(first, market);
    return first;
  }

  /** Queues one bar for each symbol, and does the `work` that handles them. Returns its fills. */
  #feedBars(bars: Readonly<Record<string, BarInput>>, work: () => unknown): Fill[] {
    if (!isRecord(bars)) throw invalid('Give an object of bars by symbol.');
    const series = Object.entries(bars).map(([symbol, bar]) => [symbol, Bars.from([bar])] as const);
    if (new Set(series.map(([, { time }]) => time[0])).size !== 1)
      throw invalid('Give one or more bars, all of the same time.');
    return this.#fillsOf(() => {
      for (const number of this.#stepped) {
        this.#unread.delete(number);
        this.#extras.delete(number);
      }
      this.#stepped = series.map(([symbol, one]) => this.#addMarket(one, symbol || null, 0, 1));
      work();
    });
  }

  #fillsOf(work: () => void): Fill[] {
    const known = this.#engine.fillCount();
    this.#exclusively(work);
    return readFills(this.#engine.fillsFrom(known), this.#engine.symbols());
  }

  #marketOf(symbol: string | null | undefined): number {
    return symbol ? this.#engine.market(symbol) : 0;
  }

  /** Only a JavaScript strategy needs extra columns on this side, so they are fetched late. */
  #runDriver(driver: Driver, events: number): boolean {
    for (const [first, market] of this.#unread) noteExtraColumns(this.#extras, market, first);
    this.#unread.clear();
    return driver.runFor(events);
  }

  #install(
    source: StrategySource | null,
    terms: StrategyTerms,
    past: Market | undefined,
    length: number,
  ): void {
    const strategy = resolveStrategy(source, terms, past);
    let driver: Driver | undefined;
    if (typeof strategy === 'string')
      this.#engine.setRule(strategy, toJson(terms.params), past?.handle, length);
    else if (strategy instanceof Model)
      this.#engine.setModel(strategy.handle, past?.handle, length);
    else {
      if (strategy !== null) driver = new Driver(this.#engine, strategy, terms, this.#extras);
      if (past && length > 0) driver?.warmUp(past, length);
      this.#engine.clearStrategy();
    }
    this.#driver = driver;
  }

  /** Says whether there was an event. */
  #step(): boolean {
    return this.#driver ? this.#runDriver(this.#driver, 1) : this.#engine.step();
  }

  /** Marks the engine as busy, and times it, until the returned function is called. */
  #start(): () => void {
    if (this.#isRunning)
      throw new AxonError('INVALID_STATE', 'The engine is running. Await run() first.');
    this.#isRunning = true;
    const started = performance.now();
    return () => {
      this.#isRunning = false;
      this.#durationMs += performance.now() - started;
    };
  }

  #exclusively<T>(work: () => T): T {
    const stop = this.#start();
    try {
      return work();
    } finally {
      stop();
    }
  }
}
