import { setImmediate } from 'node:timers/promises';
import { type BarInput, Bars } from '../data/index.js';
import { AxonError, throwIfAborted } from '../errors.js';
import { type Costs, Model } from '../model/index.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { isoTime } from '../support/format.js';
import { checkKeys, checkPath, finite, invalid, levelCount } from './checks.js';
import { Driver } from './driver.js';
import { EventTape, FEED_KEYS, type MarketEvent, toLine } from './events.js';
import type {
  BacktestEngineOptions,
  BacktestOptions,
  EventInput,
  FeedOptions,
  StrategyParams,
  StrategySource,
} from './options.js';
import type { WorkingOrder } from './orders.js';
import type { BarOutcome, BookDepth, RunResult, RunStatistics } from './result.js';
import { readDepth, readFills, readReport } from './tables.js';

const EXCHANGE_KEYS = [
  'cash',
  'costs',
  'instrument',
  'instruments',
  'risk',
  'volumeCap',
  'feeTiers',
  'latency',
  'impact',
];
const ENGINE_KEYS = [
  'bars',
  'start',
  'events',
  'strategy',
  'params',
  'checkpoint',
  ...FEED_KEYS,
  ...EXCHANGE_KEYS,
];

/** A JavaScript strategy lets the event loop turn after this many events. */
const EVENTS_PER_TURN = 1 << 14;

/** A model trades as it was trained unless told otherwise. */
function withModelDefaults(options: BacktestEngineOptions): BacktestEngineOptions {
  const trading = options.strategy instanceof Model ? options.strategy.manifest.trading : null;
  if (!trading) return options;
  const { cash = trading.cash, instrument = trading.instrument, costs = {} } = options;
  if (typeof costs !== 'object') return options;
  return {
    ...options,
    cash,
    instrument,
    costs: { ...trading.costs, ...JSON.parse(toJson(costs)) },
  };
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
  readonly #seriesWithExtras = new Map<number, Bars>();
  #driver: Driver | undefined;
  #durationMs = 0;
  #isRunning = false;

  constructor(options: BacktestEngineOptions = {}) {
    checkKeys('BacktestEngine', options, ENGINE_KEYS);
    const {
      bars,
      start = 0,
      events = [],
      strategy,
      params,
      checkpoint,
      orderBookFile,
      limits,
      ...exchange
    } = withModelDefaults(options);
    this.#engine = new native.NativeEngine(toJson(exchange), checkpoint, false);
    this.#feed = { level: exchange.level, orderBookFile, limits };

    const isOneSeries = bars instanceof Bars;
    if (
      start !== 0 &&
      !(isOneSeries && Number.isInteger(start) && start > 0 && start < bars.length)
    ) {
      throw invalid(
        `Option start is ${String(start)}. Give the index of a bar in a single series.`,
      );
    }
    if (isOneSeries) this.#addBars(bars, bars.symbol, start);
    else if (bars !== undefined) this.#addSeries(bars);
    try {
      this.addEvents(events);
      if (strategy !== undefined || params !== undefined) {
        this.#install(strategy ?? null, params, isOneSeries ? bars : undefined, start);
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
    this.#addBars(bars, symbol ?? bars.symbol, 0);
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
   * Handles one event and the orders that it prompts, and returns the statistics so far. `done`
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
      while (this.#driver.runFor(EVENTS_PER_TURN)) {
        await setImmediate();
        throwIfAborted(signal);
      }
    } finally {
      stop();
    }
  }

  /** Handles one new bar of the first instrument at once, as paper trading does. */
  stepBar(bar: BarInput): BarOutcome {
    const known = this.#engine.fillCount();
    this.#exclusively(() => {
      const series = this.#addBars(Bars.from([bar]), null, 0);
      this.#step();
      this.#seriesWithExtras.delete(series);
    });
    const [position = 0, cash = 0, nav = 0] = this.#engine.standing(0);
    const fills = readFills(this.#engine.fillsFrom(known), this.#engine.symbols());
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

  /**
   * Swaps the strategy between two events, or with null removes it. The position and any working
   * orders stay. The new one first sees the `warmUp` bars; if that fails, the old one stays.
   */
  setStrategy(
    strategy: StrategySource | null,
    options: { params?: StrategyParams; warmUp?: Bars; costs?: Costs } = {},
  ): void {
    checkKeys('setStrategy', options, ['params', 'warmUp', 'costs']);
    const { params, warmUp, costs } = options;
    if (warmUp !== undefined && !(warmUp instanceof Bars))
      throw invalid('Option warmUp must be Bars.');
    // Bad costs must be refused before anything has changed.
    if (costs !== undefined) new native.NativeEngine(toJson({ costs }), null, false);
    this.#exclusively(() => this.#install(strategy, params, warmUp, warmUp?.length ?? 0));
    if (costs !== undefined) this.#engine.setCosts(toJson(costs));
  }

  /** @internal The first instrument's target in force. */
  target(): Pick<BarOutcome, 'targetWeight' | 'targetQuantity'> {
    const target: { weight?: number; quantity?: number } | null = JSON.parse(this.#engine.target());
    return { targetWeight: target?.weight ?? null, targetQuantity: target?.quantity ?? null };
  }

  /** Trades the first instrument to a share of NAV at its next price. */
  setTarget(weight: number): void {
    this.#engine.setTarget(0, finite('target weight', weight), false);
  }

  /** The figures after the latest event. */
  statistics(): RunStatistics {
    return JSON.parse(this.#engine.statistics());
  }

  /** Everything up to the latest event. */
  result(): RunResult {
    return this.report(false);
  }

  /** @internal A final report takes the equity curve instead of copying it. */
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

  #addSeries(series: Readonly<Record<string, Bars>>): void {
    const isRecord = typeof series === 'object' && series !== null && !Array.isArray(series);
    if (!isRecord)
      throw invalid('Option bars must be Bars, or an object of Bars by symbol. See Bars.from.');
    for (const [symbol, bars] of Object.entries(series)) this.addBars(bars, symbol);
  }

  #addBars(bars: Bars, symbol: string | null, start: number): number {
    const series = this.#engine.addBars(bars.handle, symbol, start);
    if (bars.handle.extraNames.length > 0) this.#seriesWithExtras.set(series, bars);
    return series;
  }

  #install(
    strategy: StrategySource | null,
    params: StrategyParams | undefined,
    past: Bars | undefined,
    length: number,
  ): void {
    const hasParams = params !== undefined && Object.keys(params ?? {}).length > 0;
    if (hasParams && (strategy === null || strategy instanceof Model)) {
      throw invalid(
        'Option params is for a rule or a strategy object. Give one, or leave params out.',
      );
    }
    let driver: Driver | undefined;
    if (typeof strategy === 'string')
      this.#engine.setRule(strategy, toJson(params), past?.handle, length);
    else if (strategy instanceof Model)
      this.#engine.setModel(strategy.handle, past?.handle, length);
    else {
      if (strategy !== null)
        driver = new Driver(this.#engine, strategy, params ?? {}, this.#seriesWithExtras);
      if (past && length > 0) driver?.warmUp(past.slice(0, length));
      this.#engine.clearStrategy();
    }
    this.#driver = driver;
  }

  /** Says whether there was an event. */
  #step(): boolean {
    return this.#driver?.runFor(1) ?? this.#engine.step();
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

function inSample({ manifest: { trainedUntil } }: Model, { equity }: RunResult): string[] {
  const [start] = equity.time;
  if (trainedUntil === undefined || start === undefined || start >= trainedUntil) return [];
  return [
    `The model was trained on bars up to ${isoTime(trainedUntil)}, and the backtest starts before that. On the same market, or one that moves with it, the result flatters the model.`,
  ];
}

/** Runs a strategy on bars or events, or the orders in an events file, to the end. */
export async function backtest(options: BacktestOptions): Promise<RunResult> {
  checkKeys('backtest', options, [...ENGINE_KEYS, 'signal']);
  const { signal, ...rest } = options;
  if (rest.events === undefined && (rest.bars === undefined || rest.strategy === undefined)) {
    throw invalid('backtest needs bars and a strategy, or events.');
  }
  const engine = new BacktestEngine(rest);
  await engine.finish(signal).finally(() => engine.dropSources());
  const result = engine.report(true);
  if (rest.strategy instanceof Model) result.warnings.push(...inSample(rest.strategy, result));
  return result;
}
