// Generated from ts/ by `npm run build`. Do not edit.

/** Every failure of AXON. The message names the cause, the place and the remedy. */
export declare class AxonError extends Error {
    readonly name: string;
    readonly code: AxonErrorCode;
    constructor(code: AxonErrorCode, message: string, options?: {
        cause?: unknown;
    });
}

/** The stable kind of a failure. Later releases may add codes and never rename one. */
export type AxonErrorCode = 'INVALID_OPTION' | 'INVALID_DATA' | 'AMBIGUOUS_DATA' | 'NOT_ENOUGH_DATA' | 'INVALID_MODEL' | 'INVALID_STATE' | 'UNSUPPORTED_VERSION' | 'LIMIT_EXCEEDED' | 'NOT_FOUND' | 'CORRUPT_STORE' | 'MISSING_DEPENDENCY' | 'DIVERGED' | 'STRATEGY_FAILED' | 'JOB_FAILED' | 'CONNECTION_FAILED' | 'ABORTED' | 'IO' | 'INTERNAL';

/** What trading and holding cost. Rates are fractions: 0.001 is 0.1%. */
export interface Costs {
    /** Of the traded value. Default 0.001. */
    fee?: number;
    /** For fills of a resting order; negative for a rebate. By default the same as `fee`. */
    makerFee?: number;
    /** In currency, once for each order that trades. Default 0. */
    flatFee?: number;
    /** Of the price, against the taker, where the data shows no book. Default 0.0005. */
    slippage?: number;
    /** A year, on the value of a short position and on borrowed cash. Default 0. */
    borrowRate?: number;
    /** A year, on the position's value. Longs pay it and shorts receive it. Default 0. */
    fundingRate?: number;
}

/** The grid on which an instrument trades. What is left out is inferred from its first price. */
export interface InstrumentOptions {
    /** The step between prices. An order off a given tick is rejected. */
    tick?: number;
    /** The step between quantities: 1 for whole shares. By default fractions are allowed. */
    lot?: number;
    /** Spot pays interest and no funding, and a perpetual the reverse. By default both apply. */
    kind?: 'spot' | 'perpetual';
}

/** Only an order that shrinks at the same price keeps its place in the queue. */
export interface BookAmendment {
    price?: number;
    /** The new total, what has been filled included. */
    quantity?: number;
}

/** Messages for `OrderBook.apply`, which handles them all in one native call. */
export declare class BookBatch {
    #private;
    /** How many messages it holds. */
    get length(): number;
    /** Adds a new order. */
    submit(order: BookOrder): this;
    /** Adds a cancellation. */
    cancel(id: number): this;
    /** Adds an amendment. */
    amend(id: number, changes: BookAmendment): this;
    /** Empties the batch and keeps its memory. */
    clear(): this;
}

/** An order for an `OrderBook`. Without a price it is a market order, whose remainder is cancelled. */
export interface BookOrder {
    id: number;
    side: OrderSide;
    quantity: number;
    price?: number;
    /** Default GTC. */
    timeInForce?: 'GTC' | 'IOC' | 'FOK';
    postOnly?: boolean;
    /** Makes it an iceberg. Each new slice joins the back of the queue. */
    displayQuantity?: number;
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
export declare class BacktestEngine {
    #private;
    constructor(options?: BacktestEngineOptions);
    /** The clock, in milliseconds. Null before the first event. */
    get time(): number | null;
    /** Queues bars. `symbol` defaults to their own. */
    addBars(bars: Bars, symbol?: string): void;
    /**
     * Queues files, which are streamed as the clock reaches them, loaded events, or single events.
     * A list of single events may be in any order, and is refused whole if one is malformed or past.
     */
    addEvents(events: EventInput | readonly EventInput[]): void;
    /**
     * Handles one event and the orders that it prompts, and returns the statistics so far. `done`
     * says that no event was left. Stepping to the end equals running.
     */
    step(): RunStatistics & {
        done: boolean;
    };
    /** Handles every queued event. More can be queued afterwards, and run in turn. */
    run(options?: {
        signal?: AbortSignal;
    }): Promise<RunResult>;
    /** Handles one new bar of the first instrument at once, as paper trading does. */
    stepBar(bar: BarInput): BarOutcome;
    /**
     * Swaps the strategy between two events, or with null removes it. The position and any working
     * orders stay. The new one first sees the `warmUp` bars; if that fails, the old one stays.
     */
    setStrategy(strategy: StrategySource | null, options?: {
        params?: StrategyParams;
        warmUp?: Bars;
        costs?: Costs;
    }): void;
    /** Trades the first instrument to a share of NAV at its next price. */
    setTarget(weight: number): void;
    /** The figures after the latest event. */
    statistics(): RunStatistics;
    /** Everything up to the latest event. */
    result(): RunResult;
    /** The own orders that can still trade. */
    openOrders(): WorkingOrder[];
    /** A book as the feed shows it, less what own orders took, plus what they show. */
    depth(options?: {
        symbol?: string;
        levels?: number;
    }): BookDepth;
    /**
     * The account, its targets and its working orders as text, from which the option `checkpoint`
     * carries on exactly. It holds no book, log, equity curve or strategy.
     */
    checkpoint(): string;
}

/** Runs a strategy on bars or events, or the orders in an events file, to the end. */
export declare function backtest(options: BacktestOptions): Promise<RunResult>;

/** A file's events, parsed once and held in native memory, to replay many times. */
export declare class EventTape {
    /** How many records the file has. */
    readonly length: number;
    private constructor();
}

/** Reads a whole file of events into memory. To stream it instead, give its path to `backtest`. */
export declare function loadEvents(path: string, options?: FeedOptions & {
    signal?: AbortSignal;
}): Promise<EventTape>;

/** An event with the fields of a line in an events file. Only `time` differs: a number is milliseconds. */
export type MarketEvent = {
    time: EventTime;
    symbol?: string;
} & ({
    type: 'bar';
    open?: number;
    high?: number;
    low?: number;
    close: number;
    volume?: number;
} | {
    type: 'quote';
    bid?: number;
    bidSize?: number;
    ask?: number;
    askSize?: number;
} | {
    type: 'trade';
    side?: OrderSide;
    price: number;
    quantity: number;
} | {
    type: 'depth';
    side: OrderSide;
    price: number;
    quantity: number;
} | {
    type: 'add' | 'modify';
    id: number;
    side: OrderSide;
    price: number;
    quantity: number;
} | {
    type: 'remove';
    id: number;
    quantity?: number;
} | {
    type: 'clear';
} | {
    type: 'funding';
    rate: number;
} | ({
    type: 'submit';
    id: number;
} & OrderRequest) | ({
    type: 'amend';
    id: number;
} & OrderAmendment) | {
    type: 'cancel';
    id: number;
});

/** A user's strategy module. */
export interface LoadedStrategy {
    /** Absolute. */
    path: string;
    /** The module's text and its SHA-256, without what it imports. */
    source: string;
    sha256: string;
    /** The search space that it exports, in the form that `createStudy` takes. */
    space: Readonly<Record<string, object>> | null;
    /** Evaluates the module anew, so that no state is left from an earlier run. */
    create(params?: StrategyParams): Promise<Strategy>;
}

/**
 * Loads a JavaScript or TypeScript module, which runs it. It exports a strategy, or a class or
 * function that makes one from parameters, by default or as `strategy`; or the handlers by name.
 */
export declare function loadStrategy(path: string): Promise<LoadedStrategy>;

/** The data, the strategy and the exchange's rules. */
export interface BacktestEngineOptions extends FeedOptions {
    /** One series, or one for each symbol. */
    bars?: Bars | Readonly<Record<string, Bars>>;
    /** The index of the first bar on which to decide. Earlier ones only warm the strategy up. */
    start?: number;
    /** Merged with each other and with the bars by time. */
    events?: EventInput | readonly EventInput[];
    strategy?: StrategySource;
    params?: StrategyParams;
    /** Default 100,000. A model's own cash, costs and instrument are the defaults for it. */
    cash?: number;
    costs?: Costs;
    /** For every symbol that `instruments` does not name. */
    instrument?: InstrumentOptions;
    instruments?: Readonly<Record<string, InstrumentOptions>>;
    risk?: RiskLimits;
    /** The share of a bar's volume that own orders may fill. By default there is no cap. */
    volumeCap?: number;
    /** By rising volume. Below the first, `costs` applies. */
    feeTiers?: readonly FeeTier[];
    latency?: LatencyOptions;
    impact?: ImpactOptions;
    /** From `engine.checkpoint()`, to carry on with its account and orders. */
    checkpoint?: string;
}

/** The options of `backtest`. */
export interface BacktestOptions extends BacktestEngineOptions {
    signal?: AbortSignal;
}

/** The most detail that matching may use: best quotes, depth, or every order. */
export type BookLevel = 'L1' | 'L2' | 'L3';

/** A file's path, loaded events, or one event. */
export type EventInput = string | EventTape | MarketEvent;

/** How a file of events is read. Its format is told from its content. */
export interface FeedOptions {
    /** By default the most that the data has. */
    level?: BookLevel;
    /** LOBSTER's order book file, if it is not beside the messages under the vendor's name. */
    orderBookFile?: string;
    limits?: FileLimits;
}

/** The rates that apply once `volume`, in currency, has been traded. */
export interface FeeTier {
    volume: number;
    fee: number;
    makerFee?: number;
}

/** How taking liquidity worsens own prices. */
export interface ImpactOptions {
    model: 'linear' | 'squareRoot';
    /** The order size that causes the two moves below. */
    quantity: number;
    /** The fraction of the price that only this order pays. */
    temporary?: number;
    /** The fraction that later orders in the same direction pay as well. */
    permanent?: number;
}

/** Delays in milliseconds, each a constant or a range that is drawn from evenly. */
export interface LatencyOptions {
    /** From the exchange to the strategy. */
    feed?: number | {
        min: number;
        max: number;
    };
    /** From the strategy to the exchange. */
    order?: number | {
        min: number;
        max: number;
    };
    seed?: number;
}

/** What the account may order. */
export interface RiskLimits {
    /** Gross exposure over NAV. By default 1 for orders, while target weights state their own. */
    maxLeverage?: number;
    /** In units of one instrument, long or short, working orders included. */
    maxPosition?: number;
    /** Default true. */
    allowShort?: boolean;
    /** Everything is liquidated once NAV is at or below this share of gross exposure. Default 0. */
    maintenanceMargin?: number;
}

/** A rule's parameters. An object strategy finds them in `context.params`. */
export type StrategyParams = Readonly<Record<string, number | string | boolean | null>>;

/** A trained model, a built-in rule's name, or an object with handlers. */
export type StrategySource = Model | RuleName | Strategy;

/** Where a call auction would trade. */
export interface AuctionPrice {
    price: number;
    volume: number;
    /** Demand less supply at the price. */
    imbalance: number;
}

/** What came of a batch. */
export interface BookBatchOutcome {
    trades: BookTrade[];
    /** The refused messages, by their place in the batch. */
    rejections: {
        index: number;
        reason: RejectionReason;
    }[];
}

/** What came of one order or amendment. A rejected one changes nothing. */
export interface BookOutcome {
    rejected: RejectionReason | null;
    trades: BookTrade[];
    /** How much of the order is now in the book. */
    resting: number;
}

/** A trade at the maker's price or, in an auction, at the auction's, the older order as maker. */
export interface BookTrade {
    makerId: number;
    takerId: number;
    /** The taker's. */
    side: OrderSide;
    price: number;
    quantity: number;
}

/**
 * A limit order book with price-time priority and a call auction. It has no account and no clock.
 *
 * @example
 * ```ts
 * import { OrderBook } from 'axon-quant';
 *
 * const book = new OrderBook({ tick: 0.01, lot: 1 });
 * book.submit({ id: 1, side: 'sell', price: 100.05, quantity: 300 });
 * const { trades } = book.submit({ id: 2, side: 'buy', price: 100.1, quantity: 100 });
 * console.log(trades[0]?.price, book.depth(1).asks); // 100.05, and 200 left there
 * ```
 */
export declare class OrderBook {
    #private;
    /** Prices and quantities must be whole multiples of `tick` and `lot`, by default 1e-8. */
    constructor(options?: {
        tick?: number;
        lot?: number;
    });
    /** The book that `snapshot` saved, with every order in its place. */
    static restore(snapshot: string): OrderBook;
    /** How many orders it holds. */
    get size(): number;
    /** Matches an order, and rests what may rest. */
    submit(order: BookOrder): BookOutcome;
    /** Changes a resting order, which trades if its new price crosses. */
    amend(id: number, changes: BookAmendment): BookOutcome;
    /** Says whether the order was in the book. */
    cancel(id: number): boolean;
    /** Handles a batch in order, many times faster than one message at a time. */
    apply(batch: BookBatch): BookBatchOutcome;
    /** A resting order, or null. */
    order(id: number): {
        side: OrderSide;
        price: number;
        filled: number;
        remaining: number;
    } | null;
    /** The shown size at the best `levels` prices of each side, by default all. */
    depth(levels?: number): BookDepth;
    /** The whole book as text. */
    snapshot(): string;
    /** From now until `uncross`, limit orders rest without matching and others are rejected. */
    startAuction(): void;
    /**
     * The price that would trade the most, or null if nothing crosses. Ties go to the least
     * imbalance, then towards the side that is left over, then to the nearest to `referencePrice`.
     */
    auctionPrice(referencePrice?: number): AuctionPrice | null;
    /** Ends the auction: trades at its one price, and returns to continuous matching. */
    uncross(referencePrice?: number): (AuctionPrice & {
        trades: BookTrade[];
    }) | null;
}

/** Milliseconds since 1970 as a number, nanoseconds as a bigint, ISO 8601 text, or a `Date`. */
export type EventTime = number | bigint | string | Date;

/** Only an order that shrinks at the same price keeps its place in the queue. */
export interface OrderAmendment {
    price?: number;
    stopPrice?: number;
    /** The new total, what has been filled included. */
    quantity?: number;
}

/** All of an order but its side and size. With none of these it is a market order. */
export interface OrderOptions {
    orderType?: OrderType;
    /** The limit. */
    price?: number;
    stopPrice?: number;
    /** How far, in price, a trailing stop stays behind the best price since it was placed. */
    trail?: number;
    /** How much of an iceberg shows at a time. */
    displayQuantity?: number;
    /** Default GTC, or GTD with an `expireTime`. */
    timeInForce?: TimeInForce;
    expireTime?: EventTime;
    /** Refuses the order rather than let it take liquidity. */
    postOnly?: boolean;
    /** Never opens or grows a position, and ends with the position. */
    reduceOnly?: boolean;
    /** A fill of any order with this number cancels the others that have it. */
    ocoGroup?: number;
    /** A bracket: each fill places these exits, of which one cancels the other. */
    takeProfit?: number;
    stopLoss?: number;
}

/** A new order. */
export interface OrderRequest extends OrderOptions {
    side: OrderSide;
    quantity: number;
}

/** Which way an order trades. */
export type OrderSide = 'buy' | 'sell';

/** An order's type. It follows from the prices given, so stating it only adds a check. */
export type OrderType = 'market' | 'limit' | 'stop' | 'stopLimit' | 'trailingStop' | 'iceberg';

/** Why an order, an amendment or a cancellation was refused. Later releases may add reasons. */
export type RejectionReason = 'insufficientCash' | 'insufficientMargin' | 'positionLimit' | 'shortSale' | 'postOnly' | 'reduceOnly' | 'offTick' | 'offLot' | 'duplicateId' | 'unknownOrder' | 'expired' | 'noMarket' | 'liquidated' | 'auction';

/** Good till cancelled, immediate or cancel, fill or kill, or good till `expireTime`. */
export type TimeInForce = 'GTC' | 'IOC' | 'FOK' | 'GTD';

/** An own order that can still trade. */
export interface WorkingOrder {
    id: number;
    symbol: string | null;
    side: OrderSide;
    quantity: number;
    filled: number;
    price: number | null;
    /** Null once triggered. A trailing stop's present level. */
    stopPrice: number | null;
    /** Other people's size ahead of it at its price, where the data shows that. */
    queueAhead: number | null;
    /** For a bracket's exit, the id of its entry. */
    parentId: number | null;
}

/** The options of `replayBook`. */
export interface ReplayBookOptions extends FeedOptions {
    /** Needed if the file has several. */
    symbol?: string;
    /** How many prices to give on each side. By default all. */
    levels?: number;
    instrument?: InstrumentOptions;
    signal?: AbortSignal;
}

/** The book at the end of a file, and what was amiss on the way. */
export interface ReplayedBook extends BookDepth {
    symbol: string | null;
    events: number;
    sequenceGaps: number;
    unknownOrderIds: number;
    warnings: string[];
}

/** Rebuilds the book from a file of events. Orders in it are matched without any account's limits. */
export declare function replayBook(path: string, options?: ReplayBookOptions): Promise<ReplayedBook>;

/** What one pushed bar did, and where the account stands at its close. */
export interface BarOutcome {
    fills: Fill[];
    /** The target in force, as a share of NAV or in units. Both are null while there is none. */
    targetWeight: number | null;
    targetQuantity: number | null;
    position: number;
    cash: number;
    nav: number;
    drawdown: number;
    /** NAV has fallen to zero or below, and the account trades no more. */
    liquidated: boolean;
}

/** Prices and sizes, best first. */
export interface BookDepth {
    bids: [price: number, quantity: number][];
    asks: [price: number, quantity: number][];
}

/** A position's life from flat to flat. Prices are averages. */
export interface ClosedTrade {
    symbol: string | null;
    side: 'long' | 'short';
    quantity: number;
    entryTime: number;
    exitTime: number;
    entryPrice: number;
    exitPrice: number;
    entryFee: number;
    exitFee: number;
    /** Both fees together. */
    fees: number;
    /** After both fees, and before funding. */
    pnl: number;
}

/** The account through time: a point for each bar or, without bars, up to 4,096 even samples. */
export interface EquityCurve {
    time: Float64Array;
    nav: Float64Array;
    /** The positions' net value over NAV. */
    weight: Float64Array;
}

/** One own order's side of a trade. Times are milliseconds since 1970 in UTC. */
export interface Fill {
    time: number;
    symbol: string | null;
    orderId: number;
    side: OrderSide;
    price: number;
    quantity: number;
    fee: number;
    liquidity: 'maker' | 'taker';
    /** After the fill; negative for a short. */
    position: number;
}

/** A position that is still held. */
export interface OpenPosition {
    symbol: string | null;
    /** Negative for a short. */
    quantity: number;
    entryPrice: number;
    markPrice: number;
    unrealizedPnl: number;
}

/** A refused order, amendment or cancellation, or an order cancelled for breaking a rule. */
export interface Rejection {
    time: number;
    symbol: string | null;
    orderId: number;
    reason: RejectionReason;
}

/** All that a backtest found. */
export interface RunResult extends RunStatistics {
    durationMs: number;
    /** Annualised. Null when NAV never moved. */
    sharpe: number | null;
    /** Of the returns of `equity`. */
    metrics: Metrics;
    /** Of holding the first instrument over the same points, without costs. */
    buyAndHold: Metrics | null;
    periodsPerYear: number;
    /** The costs that applied, with every default filled in. */
    costs: Required<Costs>;
    equity: EquityCurve;
    fillLog: Fill[];
    trades: ClosedTrade[];
    openPositions: OpenPosition[];
    openOrders: WorkingOrder[];
    /** The first thousand. */
    rejections: Rejection[];
    warnings: string[];
}

/** The figures that are known after every event. */
export interface RunStatistics {
    eventsProcessed: number;
    ordersAccepted: number;
    ordersRejected: number;
    /** By the trader, by their time in force, or by another order's fill. */
    ordersCanceled: number;
    /** Two own orders that trade with each other make one fill, and two entries in `fillLog`. */
    fills: number;
    closedTrades: number;
    liquidations: number;
    /** How often the feed lost messages. */
    sequenceGaps: number;
    /** Messages about an order that the feed never listed. */
    unknownOrderIds: number;
    initialCash: number;
    /** Cash plus positions at their marks, after the latest event. */
    finalNav: number;
    cash: number;
    /** The cash or margin that working orders tie up. */
    reservedCash: number;
    /** Realised plus unrealised, less fees and funding. */
    totalPnl: number;
    /** Before fees. */
    realizedPnl: number;
    unrealizedPnl: number;
    fees: number;
    /** Funding and interest paid, less any received. */
    funding: number;
    tradedValue: number;
    /** The present fall from the highest NAV, as a positive fraction. */
    drawdown: number;
    maxDrawdown: number;
}

/** The names of the built-in strategies. */
export declare const RULE_NAMES: readonly RuleName[];

/** Each rule's search space. Every combination in it is valid. */
export declare const RULE_SPACES: Readonly<Record<RuleName, RuleSpace>>;

/** A built-in strategy, which runs natively. */
export type RuleName = 'buy-and-hold' | 'sma-cross' | 'rsi-reversion' | 'breakout';

/** The whole-number ranges over which a rule's parameters are searched, as `createStudy` takes them. */
export type RuleSpace = Readonly<Record<string, {
    type: 'int';
    low: number;
    high: number;
    step: number;
}>>;

/** A trade between other people. */
export interface MarketTrade {
    time: number;
    /** The taker's, if the feed gives it. */
    side: OrderSide | null;
    price: number;
    quantity: number;
}

/** The best bid and ask. An empty side has price NaN and size 0. */
export interface Quote {
    time: number;
    bid: number;
    bidSize: number;
    ask: number;
    askSize: number;
}

/**
 * Reacts to the market. Each handler is synchronous and runs after its event has been matched, so
 * nothing that it orders can trade on the event that prompted it.
 */
export interface Strategy {
    onBar?(bar: Bar, context: StrategyContext): void;
    /** For every quote, and whenever depth or order data changes the best prices or sizes. */
    onQuote?(quote: Quote, context: StrategyContext): void;
    onTrade?(trade: MarketTrade, context: StrategyContext): void;
    /** Comes before the handler of the event that caused the fill. */
    onFill?(fill: Fill, context: StrategyContext): void;
}

/** What a strategy sees of one instrument, and how it trades it. Valid until its handler returns. */
export interface StrategyContext {
    readonly symbol: string | null;
    /** The strategy's clock in milliseconds: the event's time plus any feed latency. */
    readonly time: number;
    /** The bar is history, shown only to fill indicators. Orders and targets are dropped. */
    readonly warmingUp: boolean;
    readonly params: StrategyParams;
    /** In units; negative for a short. */
    readonly position: number;
    readonly cash: number;
    readonly nav: number;
    /** Trades to a signed share of NAV at the next price. An unchanged target trades nothing. */
    setTarget(weight: number): void;
    /** The same for a signed number of units. */
    setPosition(quantity: number): void;
    /** Sends an order, which the exchange may yet reject, and returns its id. */
    submit(order: OrderRequest): number;
    buy(quantity: number, options?: OrderOptions): number;
    sell(quantity: number, options?: OrderOptions): number;
    amend(id: number, changes: OrderAmendment): void;
    cancel(id: number): void;
    /** Cancels every working order in this instrument. */
    cancelAll(): void;
    /** This instrument's orders that have reached the exchange and can still trade. */
    openOrders(): WorkingOrder[];
    /** This instrument's book, with own orders in it. */
    depth(levels?: number): BookDepth;
    /** The same account, seen from another instrument. */
    of(symbol: string): StrategyContext;
}

/** One period of trading. */
export interface Bar {
    /** Milliseconds since 1970 in UTC. */
    time: number;
    open: number;
    high: number;
    low: number;
    close: number;
    volume: number;
    /** The series' extra columns, if it has any. */
    extra?: Record<string, number>;
}

/**
 * An immutable series of bars, oldest first, held in native memory. A column is copied out when
 * it is first read; writing to that copy does not change the series.
 *
 * @example
 * ```ts
 * import { Bars } from 'axon-quant';
 *
 * const bars = Bars.from([
 *   { time: Date.UTC(2024, 0, 2), open: 100, high: 102, low: 99, close: 101, volume: 5000 },
 *   { time: Date.UTC(2024, 0, 3), open: 101, high: 104, low: 101, close: 103, volume: 7000 },
 * ]);
 * console.log(bars.close, bars.slice(1).at(0));
 * ```
 */
export declare class Bars implements Iterable<Bar> {
    #private;
    readonly length: number;
    readonly symbol: string | null;
    /** What `loadBars` decided and found. Null for bars from anywhere else. */
    readonly source: BarsSource | null;
    private constructor();
    /** Bars from objects or from columns, oldest first. The values are checked and copied. */
    static from(input: Iterable<BarInput> | BarColumns): Bars;
    /** Milliseconds since 1970 in UTC. */
    get time(): Float64Array;
    get open(): Float64Array;
    get high(): Float64Array;
    get low(): Float64Array;
    get close(): Float64Array;
    /** Zeros if the source has no volume. */
    get volume(): Float64Array;
    /** The source's other numeric columns, by name. NaN stands for a missing value. */
    get extra(): Record<string, Float64Array>;
    /** How many bars a year holds by this series' own calendar: about 252 for daily stocks. */
    get periodsPerYear(): number;
    /** The SHA-256 of the times and values, whatever file they came from. */
    get hash(): string;
    /** What loading found that deserves a look, one sentence each. */
    get warnings(): string[];
    /** The bar at `index`. A negative one counts from the end. */
    at(index: number): Bar;
    /** The bars from `start` up to but not including `end`, as `Array.prototype.slice` counts. */
    slice(start?: number, end?: number): Bars;
    /**
     * Joins bars into longer ones, such as `4h`, `1d`, `1w` or `1mo`, each stamped with its start.
     * Days, weeks (from Monday) and months are those of `timezone`, by default UTC.
     */
    resample(period: string, options?: {
        timezone?: string;
    }): Bars;
    /** Each bar as an object, oldest first. */
    [Symbol.iterator](): Iterator<Bar>;
}

/** Bars from code, as arrays or typed arrays of one length. Defaults are those of `BarInput`. */
export interface BarColumns {
    time: ArrayLike<TimeInput>;
    open?: ArrayLike<number>;
    high?: ArrayLike<number>;
    low?: ArrayLike<number>;
    close: ArrayLike<number>;
    volume?: ArrayLike<number>;
    extra?: Record<string, ArrayLike<number>>;
    symbol?: string | null;
}

/** A bar from code. Open, high and low default to the close, and volume to zero. */
export interface BarInput {
    time: TimeInput;
    open?: number;
    high?: number;
    low?: number;
    close: number;
    volume?: number;
    extra?: Record<string, number>;
}

/** Milliseconds since 1970, a `Date`, or ISO 8601 text, which is UTC unless it has an offset. */
export type TimeInput = number | Date | string;

/** The column of each field: its name, or its number counted from 1. */
export interface ColumnChoices {
    time?: string | number;
    /** The time of day, where it stands apart from the date. */
    clock?: string | number;
    open?: string | number;
    high?: string | number;
    low?: string | number;
    close?: string | number;
    volume?: string | number;
    adjustedClose?: string | number;
    symbol?: string | number;
}

/** Input beyond these is refused with `LIMIT_EXCEEDED`. */
export interface FileLimits {
    /** One line, JSON row or stream message. Default 1 MiB. */
    lineBytes?: number;
    /** Default 4,096. */
    columns?: number;
    /** Default 64. */
    jsonDepth?: number;
    /** One file after decompression. Default 8 GiB. */
    fileBytes?: number;
}

/** Options of `loadBars`. */
export interface LoadBarsOptions extends ReadOptions {
    /** The first time to keep. Text without an offset is in `timezone`. */
    from?: TimeInput;
    /** The last time to keep. A date, month or year is kept whole. */
    to?: TimeInput;
    /** Joins bars, trades or quotes into bars of this length, such as `5m`, `1d`, `1w` or `1mo`. */
    period?: string;
    /** A label such as `utf-8`, `gbk` or `windows-1251`. */
    encoding?: string;
    /** The sheet of a workbook, or the key of a table in a JSON envelope. */
    sheet?: string;
}

/**
 * Reads bars from CSV and its relatives, JSON, JSON Lines, Parquet, Arrow or Excel, packed or not.
 * Several paths, a folder or an archive make one series; `-` is standard input. The result's
 * `source` says what was decided, and its `warnings` what deserves a look.
 */
export declare function loadBars(paths: string | readonly string[], options?: LoadBarsOptions): Promise<Bars>;

/** How rows are read. Each option overrides a guess, and none is needed for a usual file. */
export interface ReadOptions {
    /** The zone of times that state none: `America/New_York` or `+02:00`. Default UTC. */
    timezone?: string;
    /**
     * A strftime pattern such as `%d.%m.%Y %H:%M`, or `seconds`, `milliseconds`, `microseconds`,
     * `nanoseconds`, `minguo` (Taiwan's years), `serial` (spreadsheet days) or `rows` (row numbers).
     */
    timeFormat?: string;
    /** The order of day, month and year in dates such as 01/02/24. */
    dateOrder?: 'dmy' | 'mdy' | 'ymd';
    columns?: ColumnChoices;
    /** The other columns to keep. Default: every named column of numbers. */
    extra?: string[];
    /** The symbol to take from a file of several (`*` takes all rows), or a name for a file of none. */
    symbol?: string;
    /** Scale open, high, low and close by the adjusted close. Default false. */
    adjusted?: boolean;
    /** The mark before the fraction. The other one may group thousands. */
    decimal?: '.' | ',';
    /** One character, or `tab` or `space`. */
    separator?: string;
    /** Drop and count the rows that cannot be read, instead of failing at the first. */
    dropBadRows?: boolean;
    limits?: FileLimits;
    signal?: AbortSignal;
}

/** Writes `.csv`, `.parquet`, `.arrow` or `.feather`. The file appears whole or not at all. */
export declare function saveBars(bars: Bars, path: string): Promise<void>;

/** What `loadBars` decided, and what its checks found. */
export interface BarsSource {
    files: FileLayout[];
    /** Whether the rows were bars, or trades or quotes that were joined into bars. */
    kind: 'bars' | 'trades' | 'quotes';
    order: 'oldestFirst' | 'newestFirst' | 'mixed';
    /** The zone in which times without one were read. */
    timezone: string;
    /** Whether prices were scaled to the adjusted close. */
    adjusted: boolean;
    checks: DataCheck[];
    /** The checks' messages, and every guess that deserves a look. */
    warnings: string[];
}

/** Something a check found in the data. */
export interface DataCheck {
    /** Later releases may add kinds. */
    kind: 'noPrices' | 'partialPrices' | 'noVolume' | 'badRows' | 'textRows' | 'duplicates' | 'disorder' | 'gaps' | 'highBelowLow' | 'outsideRange' | 'negativePrices' | 'splits';
    count: number;
    /** The file of the first case. */
    file: string;
    /** The line of the first case, or its row in a format without lines. Counts from 1. */
    firstLine: number;
    message: string;
}

/** How one file was read. */
export interface FileLayout {
    name: string;
    format: 'csv' | 'json' | 'jsonl' | 'parquet' | 'arrow' | 'spreadsheet';
    /** Null where the format has none, as are `separator` and `sheet`. */
    encoding: string | null;
    separator: string | null;
    sheet: string | null;
    decimal: '.' | ',';
    /** The file's column for each field that was found, by name or, without a header, as `#3`. */
    columns: Partial<Record<keyof ColumnChoices, string>>;
    timeFormat: string;
    /** Rows taken from this file. */
    rows: number;
}

/**
 * Closed bars as they arrive, oldest first and each once, from standard input (`-`), a growing
 * file, a WebSocket, or any async iterable of text or bytes. Lines are delimited text or JSON;
 * messages are Binance klines or plain JSON bars. Memory stays bounded however slowly they are read.
 */
export declare function streamBars(source: string | AsyncIterable<string | Uint8Array>, options?: StreamBarsOptions): AsyncGenerator<Bar, void, undefined>;

/** How a lost WebSocket is opened again. The delay doubles with each failure in a row. */
export interface ReconnectOptions {
    /** Default 250. */
    delayMs?: number;
    /** Default 30,000. */
    maxDelayMs?: number;
    /** Failures in a row before giving up. Default: 5 at the start, and no limit once connected. */
    attempts?: number;
    /** How long a silent server may leave a ping unanswered. Default 30,000. */
    timeoutMs?: number;
}

/** Options of `streamBars`. Aborting `signal` ends the stream without an error. */
export interface StreamBarsOptions extends ReadOptions {
    /** Whether to wait for more at the end of a file. Default true. */
    follow?: boolean;
    /** Skips bars up to and including this time, in milliseconds: for resuming. */
    after?: number;
    /** Sent as JSON, or as it is if text, each time a WebSocket opens. */
    subscribe?: unknown;
    reconnect?: ReconnectOptions;
    onEvent?: (event: StreamEvent) => void;
}

/** Something that happened to a stream, other than a bar. Later releases may add types. */
export type StreamEvent = {
    message: string;
} & ({
    type: 'connected';
} | {
    type: 'reconnecting';
    attempt: number;
    delayMs: number;
}
/** No bar came between the bars at these two times. */
 | {
    type: 'gap';
    after: number;
    before: number;
}
/** A bar that is no later than the last one was dropped. */
 | {
    type: 'repeat';
    time: number;
}
/** A message or row was dropped or mended, or its reading deserves a look. */
 | {
    type: 'warning';
});

/** A weighted sum of rewards, less penalties. A term that is left out has no weight. */
export interface RewardWeights {
    /** The change in NAV, in currency. */
    pnl?: number;
    logReturn?: number;
    /** Of the last `returnWindow` returns, per period. */
    sharpe?: number;
    /** Of the last `returnWindow` returns, per period. */
    sortino?: number;
    /** A penalty on the traded value over NAV. */
    turnover?: number;
    /** A penalty on each deepening of the drawdown. */
    drawdown?: number;
}

/** The options of a `TradingEnv`. */
export interface TradingEnvOptions extends FeatureOptions {
    /** The normalisers are fitted on these. Episodes take several markets in turn. */
    bars: Bars | readonly Bars[];
    /**
     * A model's `manifest.trading` or another environment's `spec`. Its features and positions are
     * used as they are, never fitted again; its cash, costs and instrument become the defaults.
     */
    spec?: TradingSpec | null;
    /** Default: that of the bars. */
    symbol?: string;
    /** The initial capital. Default 100,000. */
    cash?: number;
    costs?: Costs;
    instrument?: InstrumentOptions;
    /** The target weights of NAV to choose among, or a continuous range. Default -1, 0, 1. */
    positions?: readonly number[] | WeightRange;
    /** Default `both`. */
    direction?: 'both' | 'longOnly' | 'shortOnly';
    /** The largest target weight, either way. */
    maxLeverage?: number;
    /** Always net of costs. Default `logReturn`. */
    reward?: 'pnl' | 'logReturn' | 'sharpe' | 'sortino' | RewardWeights;
    /** How many returns `sharpe` and `sortino` look back on. Default 20. */
    returnWindow?: number;
    /** The first bar that may see a decision. Earlier ones only warm the features up. */
    start?: number;
    /** Starts each episode at a random bar. Default: only while `PPO` trains. */
    randomStart?: boolean;
    /** Truncates an episode after this many steps. */
    maxSteps?: number;
    /** Default 0. */
    seed?: number;
}

/** What a policy decided at one bar's close. */
export interface BarPrediction {
    /** The bar's time, in milliseconds since 1970 in UTC. */
    time: number;
    /** The weight of NAV to hold from the next open. */
    targetWeight: number;
    /** The critic's estimate of the reward to come. */
    value: number;
}

/**
 * A policy's decision at each close after its features' warm-up. An account follows the decisions
 * from a flat start, so they are those of a backtest on the same bars.
 */
export declare function predictBars(policy: Model | InferenceEngine, bars: Bars): BarPrediction[];

/**
 * One account trading a market, under Gymnasium's contract. An action at one bar's close fills at
 * the next bar's open, exactly as in a backtest, and is rewarded at that bar's close.
 *
 * @example
 * ```ts
 * import { syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const env = new TradingEnv({ bars: syntheticBars({ bars: 1000 }), positions: [0, 1] });
 * env.reset({ seed: 1 });
 * const { reward, info } = env.step(1); // The second position: fully long.
 * console.log(reward, info.nav);
 * ```
 */
export declare class TradingEnv implements Env {
    #private;
    /** The features with their fitted normalisers, the positions and the costs. */
    readonly spec: TradingSpec;
    readonly observationSpace: ObservationSpace;
    readonly actionSpace: ActionSpace;
    constructor(options: TradingEnvOptions);
    /** Starts an episode with no position. */
    reset(options?: ResetOptions): {
        observation: Float32Array;
        info: TradingInfo;
    };
    /** Takes an index into the positions or, with a range of them, the weight itself. */
    step(action: number | Float32Array): TradingStep;
    /** Lets go of the bars and features. Batches and learners made from it keep their own copies. */
    close(): void;
}

/** The account at the close that was just observed. */
export interface TradingInfo {
    /** Which of several markets this episode trades. */
    market: number;
    /** The bar's index. */
    bar: number;
    /** Milliseconds since 1970 in UTC. */
    time: number;
    nav: number;
    cash: number;
    /** The quantity held; negative for a short. */
    position: number;
    targetWeight: number;
    /** The trade at this bar's open. The quantity is negative for a sale. */
    fill: {
        price: number;
        quantity: number;
        fee: number;
    } | null;
}

/** One step of a `TradingEnv`. */
export interface TradingStep extends EnvStep {
    observation: Float32Array;
    info: TradingInfo;
}

/** Gymnasium's contract. Implement it, and put some in a `SyncVecEnv`, to train on your own problem. */
export interface Env {
    readonly observationSpace: ObservationSpace;
    readonly actionSpace: ActionSpace;
    reset(options?: ResetOptions): {
        observation: ArrayLike<number>;
    };
    /** The action is an array only in a box of several numbers. */
    step(action: number | Float32Array): EnvStep;
    close?(): void;
}

/** The outcome of one step, as in Gymnasium. */
export interface EnvStep {
    observation: ArrayLike<number>;
    reward: number;
    /** The episode reached an end state, after which there is no more reward. */
    terminated: boolean;
    /** The episode was cut short, so its last observation still has a value. */
    truncated: boolean;
}

/** Observations are flat, so the shape has one entry. */
export interface ObservationSpace {
    shape: readonly number[];
}

/** The options of `reset`. */
export interface ResetOptions {
    /** Restarts the sequence of episodes. */
    seed?: number;
}

/** Environments that step together and reset their own finished episodes. */
export interface VecEnv {
    readonly numEnvs: number;
    /** Of one environment, as is the action space. */
    readonly observationSpace: ObservationSpace;
    readonly actionSpace: ActionSpace;
    /** Returns the observations. Environment `i` gets `seed + i`. */
    reset(options?: ResetOptions): Float32Array | Promise<Float32Array>;
    step(actions: ArrayLike<number>): VecStep | Promise<VecStep>;
    close?(): void;
}

/** One step of a batch: an entry, or a row, for each environment. The next step reuses the arrays. */
export interface VecStep {
    /** What to act on next. After a finished episode, the first observation of the new one. */
    observations: Float32Array;
    rewards: Float32Array;
    terminated: Uint8Array;
    truncated: Uint8Array;
    /** The last observation. Like the two below, written only where an episode finished. */
    finalObservations: Float32Array;
    episodeReturns: Float64Array;
    episodeLengths: Uint32Array;
}

/** Steps trading environments on other threads, with the very results of a `SyncVecEnv`. */
export declare class AsyncVecEnv implements VecEnv {
    #private;
    readonly numEnvs: number;
    readonly observationSpace: ObservationSpace;
    readonly actionSpace: ActionSpace;
    /** Each environment with its own market and seed. */
    constructor(envs: readonly TradingEnv[]);
    /** Copies that share their features. Copy `i` has the environment's seed plus `i`. */
    constructor(env: TradingEnv, options: {
        numEnvs: number;
    });
    /** Starts an episode everywhere and returns the observations. Environment `i` gets `seed + i`. */
    reset(options?: ResetOptions): Float32Array;
    /** Begins a step and returns at once. The last step's arrays stay as they are until `stepWait`. */
    stepAsync(actions: ArrayLike<number>): void;
    /** The outcome of the step that `stepAsync` began. */
    stepWait(): Promise<VecStep>;
    /** `stepAsync`, then `stepWait`. */
    step(actions: ArrayLike<number>): Promise<VecStep>;
    /** Lets go of the environments. */
    close(): void;
}

/**
 * Steps a batch on this thread, into reused arrays. Trading environments are copied, and take one
 * native call for the whole batch; your own environments are stepped as they are.
 *
 * @example
 * ```ts
 * import { SyncVecEnv, syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const env = new TradingEnv({ bars: syntheticBars({ bars: 1000 }) });
 * const envs = new SyncVecEnv(env, { numEnvs: 3 });
 * envs.reset({ seed: 1 });
 * console.log(envs.step([0, 1, 2]).rewards);
 * ```
 */
export declare class SyncVecEnv implements VecEnv {
    #private;
    readonly numEnvs: number;
    readonly observationSpace: ObservationSpace;
    readonly actionSpace: ActionSpace;
    /** Each environment with its own market and seed. */
    constructor(envs: readonly Env[]);
    /** Copies that share their features. Copy `i` has the environment's seed plus `i`. */
    constructor(env: TradingEnv, options: {
        numEnvs: number;
    });
    /** Starts an episode everywhere and returns the observations. Environment `i` gets `seed + i`. */
    reset(options?: ResetOptions): Float32Array;
    /** Takes an action for each environment, and resets those whose episode ends. */
    step(actions: ArrayLike<number>): VecStep;
    /** Lets go of the environments, and closes your own. */
    close(): void;
}

/**
 * Puts a policy on a back end. Each back end takes a `Model` and all that `loadModel` reads.
 * `ort` also runs the ONNX of other programs, and `tch` their TorchScript.
 */
export declare function createInferenceEngine(source: Model | string | Uint8Array, options?: InferenceEngineOptions): Promise<InferenceEngine>;

/** Options of `createInferenceEngine`. */
export interface InferenceEngineOptions extends LoadModelOptions {
    /** The default is `native`. */
    backend?: Backend;
    /** What the policy must take. Some TorchScript files of other programs do not tell. */
    observationSize?: number;
}

/** ONNX, TorchScript or safetensors, named as their files end. */
export type ExportFormat = 'onnx' | 'pt' | 'safetensors';

/** Options of `exportModel`. */
export interface ExportOptions {
    path: string;
    /** The default is the one that `path` ends with. */
    format?: ExportFormat;
}

/** The file that `exportModel` wrote. */
export interface ExportResult {
    path: string;
    sha256: string;
}

/**
 * Writes a model as ONNX, TorchScript or safetensors, with its manifest inside. The file appears
 * only after it has been read back as exactly the same policy.
 */
export declare function exportModel(source: Model | string, options: ExportOptions): Promise<ExportResult>;

/** A figure of the account at the close. `position` is the target weight in force. */
export type AccountFigure = 'position' | 'exposure' | 'unrealizedPnl' | 'drawdown';

/** A calendar cycle, in UTC. Monday is 0; days and months count from 1. */
export type CalendarCycle = 'hourOfDay' | 'dayOfWeek' | 'dayOfMonth' | 'monthOfYear';

/** Computes fitted features over any bars. It never fits them again. */
export declare function computeFeatures(bars: Bars, fitted: FittedFeatures): FeatureTable;

/** Fitted features to feed one bar at a time. They give the very rows of `computeFeatures`. */
export declare function createFeatureStream(fitted: FittedFeatures): FeatureStream;

/** One input of a policy. */
export interface Feature {
    /** Default: made from the source, as `rsi_14`. */
    name?: string;
    source: FeatureSource;
    /** Default: `zscore`, but `none` for the account and for a calendar's sine and cosine. */
    normalizer?: NormalizerType | Normalizer;
    /** The bound on the normalised value, either way. Default: 10, but none with `none`. */
    clip?: number | null;
    /** Shows the value from this many bars earlier. */
    lag?: number;
}

/** What a policy sees: the last `window` rows of market features, then the account's. */
export interface FeatureOptions {
    /**
     * Default: each of the last ten log returns, their sum, their deviation, and the position. With a
     * longer `window`, the log return and the position.
     */
    features?: readonly Feature[];
    /** Default 1. */
    window?: number;
}

/** Where a feature's value comes from. A bare name is a type with its defaults, or else a column. */
export type FeatureSource = IndicatorOptions['type'] | CalendarCycle | AccountFigure | (string & {}) | {
    type: 'column';
    name: string;
} | {
    type: CalendarCycle;
    output?: 'value' | 'sin' | 'cos';
} | {
    type: AccountFigure;
} | (IndicatorOptions & {
    /** The column that stands in for the close. */
    column?: string;
    /** Which line of `macd`, `bollinger` or `stochastic`. Default: the first. */
    output?: string;
    /** Divides by the column's own value, which takes the price level out. */
    relative?: boolean;
});

/** Features that take one bar at a time. */
export interface FeatureStream {
    readonly names: readonly string[];
    /** Takes the next bar and returns its row, or null during the warm-up. */
    update(bar: Bar): Float32Array | null;
}

/** The market features of a series. */
export interface FeatureTable {
    /** One for each column. Features of the account have none. */
    names: string[];
    /** The bar of the first row: the first past every feature's warm-up. */
    first: number;
    /** A row for each bar from `first` on, one after another. */
    values: Float32Array;
}

/** Features with every default and fitted normaliser filled in. It is plain JSON. */
export interface FittedFeatures {
    features: (Required<Feature> & {
        normalizer: Normalizer;
    })[];
    window: number;
}

/** Fits the normalisers on these bars, which should be the training range alone. */
export declare function fitFeatures(bars: Bars, options?: FeatureOptions): FittedFeatures;

/** `(value - center) / scale`. Without a window or those two, they are fitted once and frozen. */
export interface Normalizer {
    type: NormalizerType;
    /** Takes the centre and scale from this many latest values. */
    window?: number;
    center?: number;
    scale?: number;
}

/** Mean and deviation, minimum and range, median and interquartile range, or nothing. */
export type NormalizerType = 'zscore' | 'minmax' | 'robust' | 'none';

/** An indicator over bars or over any one series, as TA-Lib gives it: NaN during the warm-up. */
export declare function computeIndicator<const Options extends IndicatorOptions>(input: Bars | ArrayLike<number>, options: Options): IndicatorOutput<Options, Float64Array>;

/** An indicator to feed one bar at a time. It gives the very numbers of `computeIndicator`. */
export declare function createIndicator<const Options extends IndicatorOptions>(options: Options): Indicator<IndicatorOutput<Options, number>>;

/** An indicator that takes one bar at a time. */
export interface Indicator<Value> {
    /** Takes the next bar or value. Null during the warm-up, and for a missing value. */
    update(input: number | Pick<Bar, 'high' | 'low' | 'close' | 'volume'>): Value | null;
}

/** An indicator and its periods, in bars. `docs/features.md` lists the defaults. */
export type IndicatorOptions = {
    type: 'return' | 'logReturn' | 'roc' | 'sma' | 'ema' | 'stdDev' | 'min' | 'max' | 'median' | 'volatility' | 'rsi' | 'atr' | 'adx';
    period?: number;
} | {
    type: 'obv';
} | {
    type: 'macd';
    fast?: number;
    slow?: number;
    signal?: number;
} | {
    type: 'bollinger';
    period?: number;
    deviations?: number;
} | {
    type: 'stochastic';
    period?: number;
    smoothing?: number;
    signal?: number;
};

/** One `Value`, or one for each line of an indicator that has several. */
export type IndicatorOutput<Options extends IndicatorOptions, Value> = Options['type'] extends 'macd' ? {
    macd: Value;
    signal: Value;
    histogram: Value;
} : Options['type'] extends 'bollinger' ? {
    upper: Value;
    middle: Value;
    lower: Value;
} : Options['type'] extends 'stochastic' ? {
    k: Value;
    d: Value;
} : Value;

/** Synthetic bars, with the best that a strategy could know of them. */
export interface SyntheticMarket {
    bars: Bars;
    /** What one who knew the edge would hold after each close: 1, -1, or 0 without a forecast. */
    truePositions: Float64Array;
}

/** A seeded market whose truth is known. */
export interface SyntheticOptions {
    /** Default 5,000. */
    bars?: number;
    /** Default 0. */
    seed?: number;
    /** How the last ten returns predict the next. Default `none`: a random walk. */
    edge?: 'none' | 'momentum' | 'reversal' | 'nonlinear' | 'regime';
    /** The correlation between the edge's forecast and the next return. Default 0.15. */
    strength?: number;
    /** Which past return the edge reads, from 1 to 10. Default: 5 for `reversal`, else 1. */
    lag?: number;
    /** The mean log return of a bar. Default 0. */
    drift?: number;
    /** The standard deviation of a bar's log return. Default 0.01. */
    volatility?: number;
    /** Student's t with five degrees of freedom in place of normal noise. */
    fatTails?: boolean;
    /** GARCH(1,1) in place of a constant volatility. */
    volatilityClusters?: boolean;
    /** The first open. Default 100. */
    price?: number;
    /** Default: a day, or an hour, minute or second if the bars would else pass the year 2262. */
    intervalSeconds?: number;
}

/** The same returns in a random order, which destroys whatever predicted them. Default seed 0. */
export declare function shuffleReturns(bars: Bars, options?: {
    seed?: number;
}): Bars;

/** A random walk, or a market with a planted edge. One seed gives the same bars everywhere. */
export declare function syntheticBars(options?: SyntheticOptions): Bars;

/** A synthetic market with its true rule, to measure a learner against. */
export declare function syntheticMarket(options?: SyntheticOptions): SyntheticMarket;

/** Starts a study, or continues the one in `journal`. */
export declare function createStudy<const Space extends SearchSpace>(options: StudyOptions<Space>): Promise<Study<Params<Space>>>;

/** Opens a journal of AXON's or Optuna's, with the space that its trials used. Writes nothing. */
export declare function loadStudy(path: string, options?: StudySettings): Promise<Study>;

/**
 * The exact volume that the points dominate, measured from `reference`. A point that is not better
 * than the reference in every objective adds nothing. By default every objective is minimised.
 */
export declare function hypervolume(points: readonly (readonly number[])[], reference: readonly number[], directions?: readonly StudyDirection[]): number;

/**
 * The indices of the points that no other dominates, in rising order. Equal points are all kept.
 * By default every objective is minimised.
 */
export declare function paretoFront(points: readonly (readonly number[])[], directions?: readonly StudyDirection[]): number[];

/** The settings of `PPO` that matter most on a `TradingEnv`, around its defaults there. */
export declare const PPO_SPACE: {
    readonly learningRate: {
        readonly type: "logUniform";
        readonly low: 0.004;
        readonly high: 0.03;
    };
    readonly gamma: {
        readonly type: "uniform";
        readonly low: 0.7;
        readonly high: 0.97;
    };
    readonly batchSize: {
        readonly type: "choice";
        readonly values: readonly [128, 256, 512];
    };
    readonly entCoef: {
        readonly type: "logUniform";
        readonly low: 0.1;
        readonly high: 0.5;
    };
    readonly inputSparsity: {
        readonly type: "uniform";
        readonly low: 0.5;
        readonly high: 1.5;
    };
};

/** Where one parameter is searched. Both bounds are included. */
export type Distribution = {
    readonly type: 'uniform' | 'logUniform';
    readonly low: number;
    readonly high: number;
} | {
    readonly type: 'int';
    readonly low: number;
    readonly high: number;
    /** Default 1. */
    readonly step?: number;
    /** Searches on a logarithmic scale, in steps of 1. */
    readonly log?: boolean;
} | {
    readonly type: 'float';
    readonly low: number;
    readonly high: number;
    readonly step: number;
} | {
    readonly type: 'choice';
    readonly values: readonly ParamValue[];
};

/** Scores one trial. Throwing fails the trial, and the study goes on. */
export type Objective<P = Params> = (trial: Trial<P>) => TrialOutcome | Promise<TrialOutcome>;

/** When `optimize` stops, and how much it runs at once. */
export interface OptimizeOptions<P = Params> {
    /** The study's total, earlier trials and other processes' included: repeating a call resumes. */
    trials?: number;
    /** Trials in progress at once. The objective must be asynchronous to gain. Default 1. */
    jobs?: number;
    /** No trial starts after this long. Those in progress finish. */
    timeoutSeconds?: number;
    /** Rejects with `ABORTED`. A trial that it interrupts runs again when the study resumes. */
    signal?: AbortSignal;
    /** Called as each of this call's trials ends. */
    onTrial?: (result: TrialResult<P>) => unknown;
}

/** The type of a parameter drawn from `D`. */
export type ParamOf<D> = D extends {
    values: readonly (infer Choice)[];
} ? Choice : number;

/** A value for each parameter of a space. */
export type Params<Space extends SearchSpace = SearchSpace> = {
    -readonly [Name in keyof Space]: ParamOf<Space[Name]>;
};

/** What a parameter can be. */
export type ParamValue = number | string | boolean | null;

/** What stops unpromising trials. A name alone takes the defaults. */
export type PrunerOptions = 'median' | 'successiveHalving' | 'hyperband' | 'none' | {
    type: 'median';
    /** Other trials that must have reported at a step before any is pruned there. Default 3. */
    minTrials?: number;
    /** The first step at which a trial may be pruned. Default 0. */
    minStep?: number;
} | {
    type: 'successiveHalving';
    /** The step of the first rung. Default 1. */
    minStep?: number;
    /** Each rung is this many times further, and keeps one in this many trials. Default 3. */
    reductionFactor?: number;
} | {
    type: 'hyperband';
    /** The step of the first bracket's first rung. Default 1. */
    minStep?: number;
    /** A trial's last step. Default: that of the first complete trial. */
    maxStep?: number;
    /** Default 3. */
    reductionFactor?: number;
} | {
    type: 'none';
};

/** What proposes the parameters. A name alone takes the defaults. */
export type SamplerOptions = 'tpe' | 'random' | 'grid' | 'nsga2' | {
    type: 'tpe';
    /** Trials spread evenly over the space before the model takes over. Default 10. */
    startupTrials?: number;
    /** Points weighed for each proposal. Default 24. */
    candidates?: number;
} | {
    type: 'random';
} | {
    type: 'grid';
    /** Values taken from each continuous parameter, its bounds included. Default 5. */
    points?: number;
} | {
    type: 'nsga2';
    /** Trials in a generation. Default 50. */
    populationSize?: number;
};

/** A distribution for each parameter. Plain data, so that it can stand in a config file. */
export type SearchSpace = Readonly<Record<string, Distribution>>;

/** A search over a space, with its trials so far. */
export interface Study<P = Params> {
    readonly name: string;
    readonly space: SearchSpace;
    readonly directions: readonly StudyDirection[];
    readonly trials: TrialResult<P>[];
    /** The complete trials that no other dominates, in order of number. */
    readonly front: TrialResult<P>[];
    /**
     * The trial of the front that is best in the first objective. Ties go to the next objective,
     * then to the earlier trial. Null until one is complete.
     */
    readonly best: TrialResult<P> | null;
    /** Runs trials until `trials`, `timeoutSeconds` or `signal` ends it, or a grid is used up. */
    optimize(objective: Objective<P>, options?: OptimizeOptions<P>): Promise<void>;
    /** Starts a trial that the caller runs, and ends with `tell`. */
    ask(): Promise<Trial<P>>;
    /** Ends a trial from `ask`. An `Error` fails it. */
    tell(trial: Trial<P>, outcome: TrialOutcome | Error): Promise<TrialResult<P>>;
    /** Each parameter's share of the variation in an objective (default 0), largest first. */
    importances(objective?: number): Record<string, number>;
    /** Takes in what other processes have added to the journal. */
    refresh(): Promise<void>;
}

/** Which way an objective improves. */
export type StudyDirection = 'minimize' | 'maximize';

/** What a study searches, and where it is kept. */
export interface StudyOptions<Space extends SearchSpace = SearchSpace> extends StudySettings {
    space: Space;
    /** One for each objective. Default: the journal's, or `['minimize']`. */
    directions?: readonly StudyDirection[];
    /** A file in Optuna's journal format, created or continued. Default: memory only. */
    journal?: string;
}

/** How a study searches. */
export interface StudySettings {
    /** Default `'tpe'`. */
    sampler?: SamplerOptions;
    /** Default `'median'`. */
    pruner?: PrunerOptions;
    /** Default 0. */
    seed?: number;
    /** The study's name in its journal. Default: the journal's only study, or `'axon'`. */
    name?: string;
    /**
     * Trial k waits for the trials up to k - `lookback`, and is proposed and pruned from their
     * results alone. The study is then the same for any number of jobs, processes and restarts.
     */
    lookback?: number;
}

/** A trial that is running. */
export interface Trial<P = Params> {
    readonly number: number;
    readonly params: P;
    /** Aborts when the study is told to stop. */
    readonly signal: AbortSignal;
    /** Records the objectives so far. Steps are whole numbers, and rise. */
    report(step: number, values: number | readonly number[]): void;
    /** Whether the pruner would stop the trial at its last report. If so, return `'pruned'`. */
    shouldPrune(): boolean;
    /** Keeps a value with the trial, as JSON. */
    setAttribute(name: string, value: unknown): void;
}

/** A value for each objective, or `'pruned'`. NaN fails the trial. */
export type TrialOutcome = number | readonly number[] | 'pruned';

/** A trial's objectives partway through. */
export interface TrialReport {
    step: number;
    values: number[];
}

/** A trial as the study has recorded it. */
export interface TrialResult<P = Params> {
    number: number;
    state: TrialState;
    params: P;
    /** A complete trial's objectives, or a pruned trial's last report. */
    values: number[] | null;
    /** In order of step. */
    reports: TrialReport[];
    attributes: Record<string, unknown>;
    /** Why a failed trial failed. */
    error: string | null;
}

/** Where a trial stands. A waiting trial was interrupted or queued, and runs next. */
export type TrialState = 'waiting' | 'running' | 'complete' | 'pruned' | 'failed';

/** The back ends that are installed. Asking loads none of them. */
export declare function availableBackends(): Backend[];

/** What does the arithmetic: AXON's own kernels, ONNX Runtime, LibTorch or Candle. */
export type Backend = 'native' | 'ort' | 'tch' | 'candle';

/** An engine's answers to a batch. */
export interface BatchInference {
    /** `actionSize` numbers for each observation, row after row. */
    actions: Float32Array;
    values: Float32Array | null;
}

/** An engine's answer to one observation. */
export interface Inference {
    /** An index, or one continuous action. Several continuous actions come as an array. */
    action: number | Float32Array;
    /** The critic's estimate. Null for a policy that another program exported without its critic. */
    value: number | null;
}

/**
 * A policy on one back end. `createInferenceEngine` makes one.
 *
 * @example
 * ```ts
 * import { createInferenceEngine } from 'axon-quant';
 *
 * const engine = await createInferenceEngine('model.onnx', { backend: 'ort' });
 * const { action } = engine.infer(new Float32Array(engine.observationSize));
 * console.log(action);
 * ```
 */
export declare class InferenceEngine {
    #private;
    readonly backend: Backend;
    /** Null for a policy that another program exported. */
    readonly manifest: ModelManifest | null;
    /** How many numbers make up one observation. */
    readonly observationSize: number;
    /** How many numbers make up one action. A discrete action is one number, its index. */
    readonly actionSize: number;
    private constructor();
    /** The likeliest action and the value. A `Float32Array` is read in place, which is fastest. */
    infer(observation: ArrayLike<number>): Inference;
    /** Takes a list of observations, or their numbers end to end. */
    inferBatch(observations: ArrayLike<number> | readonly ArrayLike<number>[]): BatchInference;
}

/** Options of `loadModel`. */
export interface LoadModelOptions {
    /** The largest model to accept, as a file and unpacked. The default is 1 GiB. */
    maxModelBytes?: number;
}

/**
 * Reads a `model.zip`, any of its exports, or a Stable-Baselines3 PPO `.zip` with an MLP policy.
 * The content decides which it is. Nothing in the file is executed.
 */
export declare function loadModel(source: string | Uint8Array, options?: LoadModelOptions): Promise<Model>;

/**
 * Trades the production version of a model on a stream of bars, in the backtester's own engine,
 * until the bars end, the signal aborts or the drawdown limit is reached. A promotion or a rollback
 * takes effect between two bars, warmed up, and keeps the position.
 */
export declare function paperTrade(options: PaperOptions): Promise<PaperResult>;

/** What the strategy wants held from the next open. One comes with each bar after the warm-up. */
export interface PaperDecision {
    type: 'decision';
    /** The bar's time, in milliseconds since 1970 in UTC. */
    time: number;
    version: number;
    /** A share of NAV. Null for a strategy that trades a quantity. */
    targetWeight: number | null;
    /** A number of units. Null for a strategy that trades a weight. */
    targetQuantity: number | null;
    /** Whether the target differs from the one before. An unchanged target trades nothing. */
    changed: boolean;
    close: number;
    /** The quantity held at this close; negative for a short. */
    position: number;
    nav: number;
    /** The last session ended before its hook returned, so the hook may have seen this already. */
    redelivered?: true;
}

/** News of the session or of its stream. Later releases may add types. */
export type PaperEvent = StreamEvent | {
    type: 'started' | 'swapped' | 'loadFailed' | 'withdrawn' | 'halted';
    /** The version now running. */
    version: number;
    message: string;
};

/** A trade of the paper account. */
export interface PaperFill {
    type: 'fill';
    /** The bar's time, in milliseconds since 1970 in UTC. */
    time: number;
    side: 'buy' | 'sell';
    price: number;
    quantity: number;
    fee: number;
    /** The last session ended before its hook returned, so the hook may have seen this already. */
    redelivered?: true;
}

/** The options of `paperTrade`. Hooks are awaited, one at a time and in order. */
export interface PaperOptions {
    registry: ModelRegistry;
    name: string;
    /** Closed bars, or what `streamBars` reads: a file, a WebSocket URL, or `-` for standard input. */
    source: string | Iterable<Bar> | AsyncIterable<Bar>;
    /** For a `source` that is a string. A file ends the session at its end unless `follow` is set. */
    stream?: Omit<StreamBarsOptions, 'after' | 'signal' | 'onEvent'>;
    /** Past bars that fill the features of a new session, so that it can decide on its first bar. */
    warmUp?: Bars;
    /** Where the session survives a restart. */
    stateFile?: string;
    /** For a new account. Default: that of the first version, as is the instrument. */
    cash?: number;
    instrument?: InstrumentOptions;
    /** Default: those of the running version. */
    costs?: Costs;
    /** The fall of NAV from its peak, as a fraction, at which to flatten and halt. */
    maxDrawdown?: number;
    /** The least time between two looks at the registry. Default 0: before every bar. */
    pollSeconds?: number;
    /** Runs versions that hold a JavaScript strategy. Whoever can promote can then run code here. */
    allowScripts?: boolean;
    /** Where to attach a broker. */
    onDecision?: (decision: PaperDecision) => unknown;
    onFill?: (fill: PaperFill) => unknown;
    onEvent?: (event: PaperEvent) => void;
    /** Ends the session between two bars. */
    signal?: AbortSignal;
}

/** How a session ended. */
export interface PaperResult {
    /** The bars and fills of this call, without those before a restart. */
    bars: number;
    fills: number;
    version: number;
    nav: number;
    position: number;
    /** The drawdown limit was reached, or the account ruined. */
    halted: boolean;
}

/** An index below `n`, or a number between each pair of bounds. */
export type ActionSpace = {
    type: 'discrete';
    n: number;
} | {
    type: 'box';
    low: number[];
    high: number[];
};

/** What a model is, apart from its weights. Every export embeds it. */
export interface ModelManifest {
    formatVersion: number;
    observationSize: number;
    actionSpace: ActionSpace;
    /** The widths of the actor's and of the critic's hidden layers. */
    netArch: {
        pi: number[];
        vf: number[];
    };
    activation: 'tanh' | 'relu';
    /** How to act from raw bars. Null for a policy that was not trained on a market. */
    trading: TradingSpec | null;
    /** The hash of the bars that it was trained on. */
    dataHash: string | null;
    /** The time of the latest bar that any of its training has used, in epoch milliseconds. */
    trainedUntil?: number;
    /** The learner's options, with every default filled in. Null for an imported policy. */
    settings: PpoSettings | null;
    /** The environment steps that training has taken. */
    timesteps: number;
}

/** All that a policy needs to act from raw bars. It is plain JSON, and a model carries one. */
export interface TradingSpec {
    symbol: string | null;
    observation: FittedFeatures;
    positions: number[] | Required<WeightRange>;
    cash: number;
    costs: Costs;
    instrument: InstrumentOptions;
}

/** Any weight of NAV between two bounds. */
export interface WeightRange {
    /** Default -1. */
    low?: number;
    /** Default 1. */
    high?: number;
    /** A weight closer than this to the target in force leaves that target alone. Default 0. */
    band?: number;
}

/**
 * A trained policy. It never changes: further training gives a new one.
 *
 * @example
 * ```ts
 * import { backtest, loadBars, loadModel } from 'axon-quant';
 *
 * const model = await loadModel('model.zip');
 * const { sharpe } = await backtest({ bars: await loadBars('prices.csv'), strategy: model });
 * console.log(model.weightsSha256, sharpe);
 * ```
 */
export declare class Model {
    #private;
    readonly manifest: ModelManifest;
    private constructor();
    /** How many numbers make up one observation. */
    get observationSize(): number;
    /** The SHA-256 of the weights alone. One seed gives one hash, on any machine. */
    get weightsSha256(): string;
    /** The likeliest action, clipped to its bounds. To act from raw bars, see `predictBars`. */
    predict(observation: ArrayLike<number>): ModelPrediction;
    /** The content of `model.zip`. */
    toBytes(): Uint8Array;
    /** Writes `model.zip`, which appears whole or not at all. */
    save(path: string): Promise<void>;
}

/** A policy's answer to one observation. */
export interface ModelPrediction {
    /** An index, or one continuous action. Several continuous actions come as an array. */
    action: number | Float32Array;
    /** The critic's estimate of the reward to come, in the units that it was trained in. */
    value: number;
}

/** The learner's settings. Those that Stable-Baselines3 has too mean what they mean there. */
export interface PpoSettings {
    /**
     * The defaults of all other settings. `trading`, the usual one for a `TradingEnv`, is tuned to
     * find a weak edge in noisy prices. `sb3` gives Stable-Baselines3's defaults and its very update.
     */
    preset: 'trading' | 'sb3';
    /** One seed gives the same weights, whatever the threads and the processor. */
    seed: number;
    /** The widths of the actor's and of the critic's hidden layers. */
    netArch: {
        pi: number[];
        vf: number[];
    };
    activation: 'tanh' | 'relu';
    /** The logarithm of a continuous action's deviation, before training. */
    logStdInit: number;
    /** How many copies of a `TradingEnv` to step. A `VecEnv` brings its own number. */
    nEnvs: number;
    /** The steps of each environment in a rollout. */
    nSteps: number;
    /** The steps in a minibatch. More than the rollout holds means all of it. */
    batchSize: number;
    /** The passes over each rollout. */
    nEpochs: number;
    learningRate: number;
    /** `linear` lowers the rate to zero at `scheduleTimesteps`. */
    learningRateSchedule: 'constant' | 'linear';
    /** Where the linear schedule ends. If null, where the call to `learn` does. */
    scheduleTimesteps: number | null;
    /** The discount of the next step's value. */
    gamma: number;
    /** From 0, which trusts the critic, to 1, which trusts the rewards that followed. */
    gaeLambda: number;
    /** How far an update may move an action's probability, as a share of it. */
    clipRange: number;
    /** How far an update may move a value. Null for no limit. */
    clipRangeVf: number | null;
    /** Standardises the advantages of each minibatch. */
    normalizeAdvantage: boolean;
    /** The weight of the entropy bonus. */
    entCoef: number;
    /** The weight of the critic's loss. */
    vfCoef: number;
    /** A longer gradient is shortened to this. */
    maxGradNorm: number;
    /** Ends an update once its KL divergence passes 1.5 times this. Null for never. */
    targetKl: number | null;
    /** Whether a step teaches about the action taken, or about every action. */
    advantages: 'sampled' | 'allActions';
    /** Divides rewards by their root mean square so far. */
    scaleRewards: boolean;
    /** From 0, which maximises the rewards' mean, to 1, which maximises their Sharpe ratio. */
    riskAversion: number;
    /** AdamW's. */
    weightDecay: number;
    /** How strongly market features that do not help are switched off. */
    inputSparsity: number;
    /** Makes each checkpoint an average of the weights so far, which favours the later ones. */
    weightAveraging: boolean;
    /** The share of each market, at its end, that chooses the checkpoint and is not trained on. */
    validationFraction: number;
}

/** One condition of the gate. */
export interface GateCheck {
    /** Later releases may add checks. */
    name: 'deflatedSharpe' | 'deflatedAlpha' | 'holdoutReturn' | 'holdoutDrawdown';
    /** What is checked, in a few words. */
    title: string;
    /** A probability or a fraction. Null when undefined, which fails the check. */
    figure: number | null;
    comparison: 'atLeast' | 'above' | 'atMost';
    threshold: number;
    passed: boolean;
    /** The figure, the threshold and, for a failure, what would change it. */
    explanation: string;
}

/** The runs under `home`, newest first. */
export declare function listRuns(options?: {
    home?: string;
}): Promise<RunListing[]>;

/** Reads the `run.json` of a finished run's folder. */
export declare function loadRun(runDir: string): Promise<RunRecord>;

/** A run at a glance. */
export interface RunListing {
    id: string;
    runDir: string;
    /** ISO 8601. */
    startedAt: string;
    name: string;
    strategy: string;
    dataHash: string;
    /** Null for a run that was stopped, and for a search or validation alone. */
    verdict: Verdict | null;
    /** Annualised and out of sample. */
    sharpe: number | null;
    model: RegisteredModel | null;
}

/** The figures of a backtest, without its series. */
export type BacktestFigures = Pick<RunResult, 'eventsProcessed' | 'ordersAccepted' | 'ordersRejected' | 'fills' | 'totalPnl' | 'maxDrawdown' | 'finalNav' | 'durationMs' | 'sharpe' | 'fees' | 'closedTrades' | 'metrics' | 'buyAndHold'>;

/** The bars from index `start` up to but excluding `end`. */
export interface BarSpan {
    start: number;
    end: number;
    /** Time of the first bar, in ISO 8601. */
    from: string;
    /** Time of the last bar, in ISO 8601. */
    to: string;
}

/** What step 1 read: the content of `data.json`. */
export interface DataRecord {
    symbol: string | null;
    /** SHA-256 of the bars' times and values. */
    hash: string;
    bars: number;
    periodsPerYear: number;
    development: BarSpan;
    holdout: BarSpan;
    warnings: string[];
}

/** One walk-forward fold of the gated seed. */
export interface FoldRecord {
    train: BarSpan;
    /** Bars left out between training and test. Null when there are none. */
    purge: BarSpan | null;
    embargo: BarSpan | null;
    test: BarSpan;
    /** Out of sample. */
    metrics: Metrics;
    /** Annualised, on the fold's own training range. */
    inSampleSharpe: number | null;
    fills: number;
}

/** What step 5 measured on the holdout: the content of `backtest.json`. */
export interface HoldoutRecord extends BacktestFigures {
    /** The holdout again at 0, 1, 2 and 4 times every cost. */
    costStress: {
        multiple: number;
        totalReturn: number | null;
        sharpe: number | null;
    }[];
    /** The fee rate at which the holdout earns nothing. Null if it loses at no fee, or never trades. */
    breakEvenFee: number | null;
    checks: GateCheck[];
}

/** The version that step 7 registered. */
export interface RegisteredModel {
    name: string;
    version: number;
    stage: ModelStage;
    /** Null for a rule, which has no weights. */
    weightsSha256: string | null;
}

/** A finished run: the content of `run.json`. */
export interface RunRecord {
    formatVersion: 1;
    id: string;
    /** The model's name in the registry, whether or not a version was added. */
    name: string;
    axonVersion: string;
    /** ISO 8601. */
    finishedAt: string;
    /** The command that reproduces the run. Null for a run started from code. */
    command: string | null;
    gitCommit: string | null;
    verdict: Verdict;
    /** The verdict in one sentence. */
    summary: string;
    /** The explanations of the failed checks; for a pass, of all checks. */
    reasons: string[];
    /** Two checks, or four once the holdout was read. */
    checks: GateCheck[];
    warnings: string[];
    steps: StepName[];
    settings: RunSettings;
    /** What every figure assumes: the settings' cash and costs, with the defaults filled in. */
    account: {
        cash: number;
        costs: Required<Costs>;
    };
    data: DataRecord;
    search: SearchRecord;
    bestParams: StrategyParams;
    validation: ValidationRecord;
    /** Null while the holdout is unspent. */
    backtest: HoldoutRecord | null;
    /** Files in the run folder. */
    exports: {
        file: string;
        sha256: string;
    }[];
    model: RegisteredModel | null;
}

/** What step 3 found. */
export interface SearchRecord {
    trials: TrialRecord[];
    /** Numbers of the trials on the Pareto front. */
    front: number[];
    /** Number of the trial whose parameters go on to validation. */
    winner: number;
    /** Each parameter's share of the variation in Sharpe. */
    importances: Record<string, number>;
    /** Variance of the per-period Sharpe ratio across trials; null with fewer than two figures. */
    trialVariance: number | null;
    /** Probability of backtest overfitting among the trials that ran every fold. */
    pbo: number | null;
}

/** The seven steps, in order. */
export type StepName = 'data' | 'train' | 'search' | 'validate' | 'backtest' | 'export' | 'register';

/** One trial of the search. Figures are out of sample, over the folds that it ran. */
export interface TrialRecord {
    number: number;
    state: 'complete' | 'pruned' | 'failed';
    params: StrategyParams;
    /** Annualised. Null for a trial that failed or never traded. */
    sharpe: number | null;
    maxDrawdown: number | null;
    folds: number;
    /** Why a failed trial failed. */
    error: string | null;
}

/** What step 4 measured: the content of `validation.json`. Sharpe ratios are annualised. */
export interface ValidationRecord {
    /** Probability that the true Sharpe ratio beats what the luckiest trial would show. */
    deflatedSharpe: number | null;
    /** The same for the returns with their exposure to buy-and-hold regressed out. */
    deflatedAlpha: number | null;
    /** The deflated Sharpe ratio without the cap on the variance across trials. Does not decide. */
    textbookDeflatedSharpe: number | null;
    /** Trials charged for, those of earlier runs on the same data included. */
    trials: number;
    earlierTrials: number;
    sharpe: number | null;
    /** The Sharpe ratio that the best of `trials` strategies without an edge is expected to show. */
    luckSharpe: number | null;
    /** Standard error of `sharpe`. */
    sharpeError: number | null;
    /** Exposure to buy-and-hold. */
    beta: number | null;
    /** The out-of-sample bars of all folds. */
    span: BarSpan;
    metrics: Metrics;
    buyAndHold: Metrics;
    folds: FoldRecord[];
    /** Mean of the folds' Sharpe ratios over their deviation. Does not decide. */
    sharpeOfSharpes: number | null;
    /** The gate judges the seed with the median Sharpe ratio. A rule has one entry. */
    seeds: {
        seed: number;
        sharpe: number | null;
        gated: boolean;
    }[];
    checks: GateCheck[];
    warnings: string[];
}

/** The gate's thresholds. */
export interface GateSettings {
    /** What both deflated Sharpe ratios must reach. Default and least 0.95. */
    confidence: number;
    /** The deepest drawdown that the holdout may show. Default 0.3. */
    maxDrawdown: number;
}

/** All that decides a run's result, besides its bars. */
export interface RunSettings {
    /** `ppo` (the default), a built-in rule's name, or a module's path. */
    strategy: string;
    /** Parameters to hold fixed, which the search leaves alone. */
    params: StrategyParams;
    /** Default 0. */
    seed: number;
    /** Default 20. */
    trials: number;
    /** Default 5. */
    folds: number;
    /** Steps for each training. */
    timesteps: number;
    /** The share of the bars, at their end, that only step 5 reads. Default 0.2. */
    holdout: number;
    cash?: number;
    costs?: Costs;
    instrument?: InstrumentOptions;
    env: Omit<TradingEnvOptions, 'bars' | 'cash' | 'costs' | 'instrument' | 'seed' | 'spec'>;
    /** Options given here are held fixed too. */
    ppo: Omit<PpoOptions, 'seed' | 'threads' | 'model'>;
    search: SearchSettings;
    validation: ValidationSettings;
    gate: GateSettings;
}

/** How the search of step 3 works. */
export interface SearchSettings {
    /** Replaces the strategy's own search space. */
    space?: SearchSpace;
    /** Default `tpe`. */
    sampler: 'tpe' | 'random' | 'grid' | 'nsga2';
    /** Default `median`. */
    pruner: 'median' | 'successiveHalving' | 'hyperband' | 'none';
    /** Trials that may run at once: trial k learns from those up to k - lookback. Default 4. */
    lookback: number;
}

/** Any of a run's settings. The rest take their defaults. */
export interface SettingsOptions extends Partial<Omit<RunSettings, 'search' | 'validation' | 'gate'>> {
    search?: Partial<SearchSettings>;
    validation?: Partial<ValidationSettings>;
    gate?: Partial<GateSettings>;
}

/** How the development bars are cut into folds, and how often the winner is retrained. */
export interface ValidationSettings {
    /** Default `expanding`. */
    mode: 'expanding' | 'rolling';
    /** Bars dropped from the end of each training range. Default 5. */
    purge: number;
    /** A further gap between the purge and the test range, in bars. Default 0. */
    embargo: number;
    /** Fresh seeds that the winner is retrained with. Default 3. */
    seeds: number;
}

/** What a running pipeline reports. Later releases may add types. */
export type PipelineEvent = {
    type: 'progress';
    step: StepName;
    fraction: number;
} | {
    type: 'step';
    step: StepName;
    summary: string;
} | {
    type: 'notice';
    message: string;
};

/** A run's bars and settings, and where and how it runs, which leaves its result alone. */
export interface PipelineOptions extends SettingsOptions {
    /** Bars, or the path of a price file. */
    data: Bars | string;
    /** Holds runs, the count of trials and the default registry. Default `.axon`. */
    home?: string;
    /** A folder or `s3://bucket/prefix`. Default `registry` under `home`. */
    registry?: string;
    /** The model's name in the registry. Default: from the symbol or the file's name. */
    name?: string;
    /** Default: all cores. */
    threads?: number;
    /** A Redis URL. Trials then run on the workers that `axon worker` connected to it. */
    redis?: string;
    /** Backtests, exports and registers even a rejected strategy, marked as rejected. */
    keepGoing?: boolean;
    /** Puts the new version in production if it passes. */
    promote?: boolean;
    /** Stops the run. The same call resumes it. */
    signal?: AbortSignal;
    onEvent?: (event: PipelineEvent) => void;
}

/** A finished run, and the folder that holds its files. */
export interface PipelineResult extends RunRecord {
    runDir: string;
}

/**
 * Takes bars through the seven steps: data, train, search, validate, backtest, export, register.
 * A rejection is a result, not an error. The same data and settings resume the same run.
 */
export declare function runPipeline(options: PipelineOptions): Promise<PipelineResult>;

/** Two versions side by side. A value that one of them lacks is null. */
export interface VersionComparison {
    a: ModelVersion;
    b: ModelVersion;
    /** Whether both name the same data hash. Null when either has none. */
    sameData: boolean | null;
    /** Every metric of either. `change` is b minus a. */
    metrics: {
        name: string;
        a: number | null;
        b: number | null;
        change: number | null;
    }[];
    /** The hyperparameters that differ. Nested ones have dotted names. */
    hyperparameters: {
        name: string;
        a: unknown;
        b: unknown;
    }[];
    /** The files that differ, with their SHA-256. */
    files: {
        name: string;
        a: string | null;
        b: string | null;
    }[];
}

/** A registry's storage in a folder, which is created on the first write. */
export declare class LocalStorage implements RegistryStorage {
    #private;
    /** The folder's absolute path. */
    readonly location: string;
    constructor(folder: string);
    /** The content under `key`, or null if there is none. */
    get(key: string): Promise<Uint8Array | null>;
    /** Writes a draft and hard-links it into place: `link`, unlike `rename`, never replaces a file. */
    putIfAbsent(key: string, content: Uint8Array): Promise<boolean>;
    /** The sorted names directly under `folder`. */
    list(folder: string): Promise<string[]>;
}

/** The registry in a folder, or at `s3://bucket/prefix`. Nothing is read or created until used. */
export declare function openRegistry(location: string): ModelRegistry;

/**
 * Numbered versions of named models, and the stage of each. Any number of processes may use one
 * store at once, and may be killed at any moment: a call that returned has happened, whole.
 *
 * @example
 * ```ts
 * import { openRegistry } from 'axon-quant';
 *
 * const registry = openRegistry('.axon/registry');
 * const { version } = await registry.register('btc', 'model.zip');
 * await registry.transitionStage('btc', version, 'production');
 * console.log(await registry.getProduction('btc'));
 * ```
 */
export declare class ModelRegistry {
    #private;
    readonly storage: RegistryStorage;
    constructor(storage: RegistryStorage);
    /** Adds the next version of `name`, in staging. The first file is its main one. */
    register(name: string, files: ArtifactSource | readonly ArtifactSource[], options?: RegisterOptions): Promise<ModelVersion>;
    /**
     * Moves a version to a stage. Promotion archives the incumbent in the same atomic step, and needs
     * `force` for a version that the gate rejected.
     */
    transitionStage(name: string, version: VersionSelector, stage: ModelStage, options?: {
        force?: boolean;
        reason?: string;
    }): Promise<ModelVersion>;
    /**
     * Returns production to the version that the last promotion displaced, and archives the present
     * one. Repeating it walks further back, never to a version that was rolled back from.
     */
    rollback(name: string, options?: {
        reason?: string;
    }): Promise<ModelVersion>;
    /**
     * The version in production now, or `at` a past time (a date, ISO 8601 or epoch milliseconds).
     * Null if there is none, as for a name that was never registered.
     */
    getProduction(name: string, options?: {
        at?: Date | string | number;
    }): Promise<ModelVersion | null>;
    /** One version. Rejects with `NOT_FOUND` if there is no such model or version. */
    getVersion(name: string, version: VersionSelector): Promise<ModelVersion>;
    /** Every model, by name. */
    listModels(): Promise<ModelSummary[]>;
    /** The versions of a model that match `filter`, oldest first. */
    listVersions(name: string, filter?: VersionFilter): Promise<ModelVersion[]>;
    /** Every stage that every version has been in, with its times, oldest first. */
    history(name: string): Promise<StagePeriod[]>;
    /** The bytes of a version's main file, or of the named `file`, checked against their SHA-256. */
    readArtifact(name: string, version: VersionSelector, options?: {
        file?: string;
    }): Promise<Uint8Array>;
    /**
     * Writes a version's files into a folder, or one of them to a file: `file` if given, else the one
     * with the destination's name or extension, else the main one. All are checked before any is written.
     */
    downloadArtifact(name: string, version: VersionSelector, destination: string, options?: {
        file?: string;
    }): Promise<ModelVersion & {
        paths: string[];
    }>;
    /** How version `b` differs from version `a`. */
    compare(name: string, a: VersionSelector, b: VersionSelector): Promise<VersionComparison>;
    /** Reads every entry and hashes every file of one model, or of all, and reports the damage. */
    verify(name?: string): Promise<RegistryCheck>;
}

/** A registry's storage on S3, or on any store that honours `If-None-Match` on puts. */
export declare class S3Storage implements RegistryStorage {
    #private;
    /** `s3://bucket/prefix`. */
    readonly location: string;
    constructor(options: S3StorageOptions);
    /** The content under `key`, or null if there is none. */
    get(key: string): Promise<Uint8Array | null>;
    /** Puts with `If-None-Match`, and answers whether the key was free. */
    putIfAbsent(key: string, content: Uint8Array): Promise<boolean>;
    /** The sorted names directly under `folder`. */
    list(folder: string): Promise<string[]>;
}

/** Where an S3 registry lives. What is left out comes from the AWS SDK's usual sources. */
export interface S3StorageOptions {
    bucket: string;
    /** The folder inside the bucket. Default: its top. */
    prefix?: string;
    /** The URL of an S3-compatible store. Default: `AWS_ENDPOINT_URL_S3`, `AWS_ENDPOINT_URL`, AWS. */
    endpoint?: string;
    /** Default: `AWS_REGION` or the AWS profile's, else `us-east-1`. */
    region?: string;
    credentials?: {
        accessKeyId: string;
        secretAccessKey: string;
        sessionToken?: string;
    };
    /** Puts the bucket in the path and not in the host name. Default: true with a custom endpoint. */
    forcePathStyle?: boolean;
    /** Tries per request. Default 5. */
    maxAttempts?: number;
}

/**
 * Write-once storage, which is all that a registry needs. A key is a relative path with `/`
 * between its parts, such as `artifacts/9f86d0`.
 */
export interface RegistryStorage {
    /** A folder or a URL, for messages. */
    readonly location: string;
    /** The content under `key`, or null if there is none. */
    get(key: string): Promise<Uint8Array | null>;
    /**
     * Stores `content` whole and durably, unless `key` is taken. Of any number of racing calls, at
     * most one returns true. After a lost reply, false can mean that this very call took the key.
     */
    putIfAbsent(key: string, content: Uint8Array): Promise<boolean>;
    /** The sorted names directly under `folder`, of keys and of folders alike. */
    list(folder: string): Promise<string[]>;
}

/** One file of a version. */
export interface Artifact {
    name: string;
    sha256: string;
    /** In bytes. */
    size: number;
}

/** A file to register: its path, or its name and content. */
export type ArtifactSource = string | {
    name: string;
    content: Uint8Array | string;
};

/** Where a version stands. At most one version of a model is in production. */
export type ModelStage = 'staging' | 'production' | 'archived';

/** A model at a glance. */
export interface ModelSummary {
    name: string;
    /** The highest version, which is also their count. */
    latest: number;
    production: number | null;
    /** Time of the last change, in ISO 8601. */
    updatedAt: string;
}

/** A registered version. Only its stage ever changes. */
export interface ModelVersion {
    name: string;
    /** Counts from 1 and is never reused. */
    version: number;
    stage: ModelStage;
    /** Of the main file. */
    sha256: string;
    /** The main file comes first. */
    files: Artifact[];
    /** ISO 8601. */
    createdAt: string;
    description: string;
    metrics: Record<string, number | null>;
    hyperparameters: Record<string, unknown>;
    dataHash: string | null;
    gitCommit: string | null;
    tags: Record<string, string>;
    /** Null for a version that did not go through the gate. */
    verdict: Verdict | null;
}

/** What is recorded with a new version. */
export interface RegisterOptions {
    description?: string;
    /** Finite numbers, or null for an undefined figure. */
    metrics?: Record<string, number | null>;
    /** Anything that JSON can hold. */
    hyperparameters?: Record<string, unknown>;
    dataHash?: string | null;
    gitCommit?: string | null;
    tags?: Record<string, string>;
    /** The gate's verdict. A rejected version enters production only by force. */
    verdict?: Verdict | null;
    /** Repeating a call with the same key, main file and verdict returns the first call's version. */
    idempotencyKey?: string;
    /** The largest file accepted. Default 1 GiB. */
    maxFileBytes?: number;
}

/** A stretch of time that one version spent in one stage. */
export interface StagePeriod {
    name: string;
    version: number;
    stage: ModelStage;
    sha256: string;
    /** ISO 8601. */
    from: string;
    /** ISO 8601, excluded. Null while the period lasts. */
    until: string | null;
    /** What began it. `replaced`: another version was promoted, or rolled back to. */
    cause: 'register' | 'transition' | 'rollback' | 'replaced';
    /** Whether a rejected version was forced into production. */
    forced: boolean;
    /** The reason given with the transition or rollback. */
    reason: string | null;
}

/** Whether a strategy met every check of the gate. */
export type Verdict = 'passed' | 'rejected';

/** Conditions on versions, all of which must hold. */
export interface VersionFilter {
    stage?: ModelStage;
    verdict?: Verdict;
    dataHash?: string;
    tags?: Record<string, string>;
    /** Inclusive bounds. A version without the metric does not match. */
    minMetrics?: Record<string, number>;
    maxMetrics?: Record<string, number>;
}

/** A version's number, the highest number, or the version now in production. */
export type VersionSelector = number | 'latest' | 'production';

/** What `verify` read, and the damage that it found. */
export interface RegistryCheck {
    ok: boolean;
    models: number;
    versions: number;
    /** Distinct files: versions may share one. */
    artifacts: number;
    /** Each names the place and the remedy. */
    problems: string[];
}

/** What a backtest's report shows beside the result. */
export interface BacktestReportOptions {
    /** The bars that it ran on. With them, the charts show the price and buy-and-hold too. */
    bars?: Bars;
    /** Default: the symbol of the bars. */
    title?: string;
}

/** One backtest as a page that needs no network. */
export declare function renderBacktestReport(result: RunResult, options?: BacktestReportOptions): string;

/** A study as a page that needs no network: its front, history, importances and trials. */
export declare function renderStudyReport(study: Study, options?: StudyReportOptions): string;

/** How a study's report names things. */
export interface StudyReportOptions {
    /** A name for each objective, in the order of the study's directions. */
    objectives?: readonly string[];
    /** Default: the study's name. */
    title?: string;
}

/** A backtest's closed trades as CSV. No text in it can become a spreadsheet formula. */
export declare function tradesCsv(result: Pick<RunResult, 'trades'>): string;

/** The options of `learn`. */
export interface LearnOptions {
    /** How many more steps to take, rounded up to whole rollouts. By default, 200,000. */
    timesteps?: number;
    /** Makes `learn` reject with `ABORTED`. The learner stays as its last iteration left it. */
    signal?: AbortSignal;
    /** Called after every iteration, while training waits. An answer of `false` stops it. */
    onProgress?: (progress: TrainingProgress) => unknown;
    /** Gets a line of JSON for every iteration. A new learner starts it anew; others append. */
    logFile?: string;
}

/** The last iteration's figures, and those of the whole call. */
export interface LearnResult extends TrainingProgress {
    stepsPerSecond: number;
    durationMs: number;
    /** Whether `onProgress` ended the training. */
    stopped: boolean;
}

/** The options of `new PPO`. */
export interface PpoOptions extends Partial<Omit<PpoSettings, 'netArch'>> {
    /** The widths of the hidden layers: for both networks, or for the actor and the critic apart. */
    netArch?: readonly number[] | {
        pi: readonly number[];
        vf: readonly number[];
    };
    /** A model to train on from. Its settings become the defaults, and its normalisers are kept. */
    model?: Model;
    /** The most threads to use. By default, one for each core. */
    threads?: number;
    /** The limit on a rollout's memory. By default, 4 GiB. */
    maxRolloutBytes?: number;
}

/** The figures of one iteration: a rollout, and the update that followed it. */
export interface TrainingProgress {
    /** The steps so far, those of earlier calls and of a loaded model included. */
    timesteps: number;
    iterations: number;
    /** The episodes that have ended. */
    episodes: number;
    /** Over the last 100 episodes, in the environment's own units. Null until one has ended. */
    meanEpisodeReward: number | null;
    meanEpisodeLength: number | null;
    learningRate: number;
    policyLoss: number;
    valueLoss: number;
    entropy: number;
    /** How far the update moved the policy, measured in its last epoch. */
    approxKl: number;
    /** The share of the actions whose probability moved beyond `clipRange`. */
    clipFraction: number;
    /** The share of the returns' variance that the critic foresaw. Null if they do not vary. */
    explainedVariance: number | null;
    /** How this checkpoint did on the validation bars. Null if it was not tried on them. */
    validationScore: number | null;
}

/**
 * Proximal policy optimisation, with discrete or continuous actions.
 *
 * @example
 * ```ts
 * import { PPO, syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const ppo = new PPO(new TradingEnv({ bars: syntheticBars({ bars: 5000 }) }), { seed: 1 });
 * await ppo.learn({ timesteps: 50_000 });
 * await ppo.model.save('model.zip');
 * ```
 */
export declare class PPO {
    #private;
    /** The options, with every default filled in. */
    readonly settings: Readonly<PpoSettings>;
    /**
     * Trading environments are copied, and then stepped natively. Your own are stepped as they are,
     * on this thread.
     */
    constructor(env: Env | VecEnv, options?: PpoOptions);
    /** The checkpoint that has done best on validation or, without validation, the latest. */
    get model(): Model;
    /** Trains for some more steps. Two calls end where one call for their sum would. */
    learn(options?: LearnOptions): Promise<LearnResult>;
    /** Writes `model` as a `model.zip`, from which training can go on. */
    save(path: string): Promise<void>;
}

/** The vector instructions in use: `AXON_SIMD`, or else the widest that the processor has. */
export declare function simdPath(): 'avx512' | 'avx2' | 'neon' | 'scalar';

/** Four ranges of bars, each beginning where the one before ends. The middle two may be empty. */
export interface Fold {
    train: IndexRange;
    purge: IndexRange;
    embargo: IndexRange;
    test: IndexRange;
}

/** How to cut a series. `train`, `test` and `step` count bars or, with a `period`, periods. */
export interface WalkForwardOptions {
    /** The number of bars. Give this or `time`. */
    length?: number;
    /** Each bar's time in epoch milliseconds. */
    time?: Series;
    /**
     * This many folds, the last ending with the data. Without it, `test` or `period` gives as many
     * as fit from the start. Otherwise 5.
     */
    folds?: number;
    /** Whether training moves forward (the default) or always begins at the first bar. */
    mode?: 'rolling' | 'expanding';
    /** The size of training; when expanding, its least size. Default: about that of a test. */
    train?: number;
    /** The size of a test. Default: an equal share for each of `folds`, or one `period`. */
    test?: number;
    /** The distance between folds. Default `test`. */
    step?: number;
    /** Keeps the tests to the calendar. Only periods with a bar count. Weeks begin on Monday. */
    period?: 'day' | 'week' | 'month' | 'quarter' | 'year';
    /** Where periods begin, as an IANA name. Default UTC. */
    timezone?: string;
    /** Bars left out after training, whose labels would reach into the test. Default 0. */
    purge?: number;
    /** Further bars left out before the test, for what serial correlation carries over. Default 0. */
    embargo?: number;
}

/** Cuts a series into folds that train on the past and test on what follows. */
export declare function walkForward(options: WalkForwardOptions): Fold[];

/** Summarises the folds. A fold is left out of each figure that it lacks. */
export declare function aggregateFolds(folds: readonly FoldFigures[]): FoldSummary;

/** Measures simple returns, one a period. */
export declare function computeMetrics(returns: Series, periodsPerYear: number): Metrics;

/** Returns split into what holding a benchmark explains and what it does not. */
export interface Exposure {
    /** Null for a benchmark that does not vary. */
    beta: number | null;
    /** The mean of `residuals`, per period. */
    alpha: number | null;
    /** Each return less `beta` times the benchmark's. Alpha stays in. */
    residuals: Float64Array;
}

/** One fold's out-of-sample figures. Its `Metrics` will do. */
export interface FoldFigures {
    sharpe: number | null;
    totalReturn: number | null;
    maxDrawdown?: number | null;
    /** On the fold's own training range. */
    inSampleSharpe?: number | null;
}

/** One figure over the folds that define it. */
export interface FoldSpread {
    mean: number | null;
    /** The sample standard deviation. */
    deviation: number | null;
    median: number | null;
    worst: number | null;
}

/** How steady a strategy is from fold to fold. */
export interface FoldSummary {
    folds: number;
    sharpe: FoldSpread;
    totalReturn: FoldSpread;
    maxDrawdown: FoldSpread;
    /** The share of folds that made money. */
    shareProfitable: number | null;
    /** The mean Sharpe ratio over its deviation. */
    sharpeOfSharpes: number | null;
    /** The mean in-sample Sharpe ratio. */
    inSampleSharpe: number | null;
    /** Mean out-of-sample over mean in-sample Sharpe ratio. Null unless the latter is positive. */
    efficiency: number | null;
}

/** The figures of a series of returns, with no risk-free rate. An undefined figure is `null`. */
export interface Metrics {
    totalReturn: number | null;
    /** Compounded. */
    annualReturn: number | null;
    annualVolatility: number | null;
    /** Annualised. Null for returns that do not vary. */
    sharpe: number | null;
    /** Annualised. Null without a loss. */
    sortino: number | null;
    /** The deepest fall from a peak, as a positive fraction. */
    maxDrawdown: number | null;
    /** `annualReturn` over `maxDrawdown`. */
    calmar: number | null;
    skewness: number | null;
    /** Raw: 3 for a normal distribution. */
    kurtosis: number | null;
}

/** Fits `returns = alpha + beta * benchmark` by least squares. */
export declare function regressExposure(returns: Series, benchmark: Series): Exposure;

/** A split that tests on several folds. */
export interface CombinatorialSplit extends PurgedSplit {
    /** The folds that make up `test`. */
    folds: number[];
    /** For each of `folds`, the backtest path it belongs to. A path covers every sample once. */
    paths: number[];
}

/** A purged split for every choice of `testFolds` (default 2) of the folds. */
export declare function combinatorialPurgedKFold(options: PurgedKFoldOptions & {
    testFolds?: number;
}): CombinatorialSplit[];

/** Finds the training samples that know something of the test samples. */
export declare function detectLeakage(options: LeakageOptions): Leakage;

/** The `embargo` samples after `test` that training must skip, counted from where its labels end. */
export declare function embargoIndices(options: LabeledSamples & {
    test: Indices;
    embargo: number;
}): number[];

/** Samples, as a range or as a list of indices. */
export type Indices = IndexRange | readonly number[];

/** Samples in order of time, with the span that each one's label depends on. */
export interface LabeledSamples {
    /** Each label's first and last moment, both included, in any one unit of time. */
    labels?: readonly (readonly [first: number, last: number])[];
    /** In place of `labels`: the number of samples. */
    length?: number;
    /** With `length`: sample `i` spans `[i, i + horizon]`. Default 0. */
    horizon?: number;
}

/** What training knows of the test. */
export interface Leakage {
    leaked: boolean;
    /** Every training sample that leaks. */
    indices: number[];
    /** A pair is one sample in both sets, two labels that overlap, or a sample under embargo. */
    pairs: {
        train: number;
        test: number;
        kind: 'shared' | 'overlap' | 'embargo';
    }[];
    /** Whether there were more pairs than `maxPairs`. */
    truncated: boolean;
}

/** A split to check. With neither `labels` nor `length`, it is checked by `horizon` alone. */
export interface LeakageOptions extends LabeledSamples {
    train: Indices;
    test: Indices;
    /** Samples that training must skip after each run of test samples. Default 0. */
    embargo?: number;
    /** The most pairs to list. Default 1,000. */
    maxPairs?: number;
}

/** How to cut samples for cross-validation. */
export interface PurgedKFoldOptions extends LabeledSamples {
    /** Default 5. */
    folds?: number;
    /** Samples that training skips after each run of test samples, beyond those purged. Default 0. */
    embargo?: number;
}

/** The indices to train on and to test on. */
export interface PurgedSplit {
    train: number[];
    test: number[];
}

/** K-fold splits in which no training label overlaps a test label. */
export declare function purgedKFold(options: PurgedKFoldOptions): PurgedSplit[];

/** The samples of `train` (default: all, on both sides) whose labels overlap none of `test`'s. */
export declare function purgeOverlappingLabels(options: LabeledSamples & {
    train?: Indices;
    test: Indices;
}): number[];

/** The indices from `start` up to but excluding `end`. */
export interface IndexRange {
    start: number;
    end: number;
}

/** Numbers in order of time. */
export type Series = Float64Array | Float32Array | readonly number[];

/** The probability that the true Sharpe ratio exceeds the `luckHurdle` of its search. */
export declare function deflatedSharpe(options: SharpeEstimate & SearchEffort): number;

/** The per-period Sharpe ratio of `returns`, as the tests below take it. Null if they do not vary. */
export declare function estimateSharpe(returns: Series): SharpeEstimate | null;

/** The per-period Sharpe ratio that the best trial is expected to show if none has an edge. */
export declare function luckHurdle(effort: SearchEffort): number;

/** The periods needed to support the claim. Null unless `sharpe` is above `benchmark`. */
export declare function minTrackRecordLength(options: TrackRecordOptions): number | null;

/** The trials that a winner was chosen from. */
export interface OverfittingOptions {
    /** Each trial's returns, over the same periods. */
    returns: readonly Series[];
    /** An even number up to 20. Default 16, or fewer for fewer returns. */
    blocks?: number;
}

/** The probability that the true Sharpe ratio exceeds `benchmark` (per period, default 0). */
export declare function probabilisticSharpe(options: SharpeEstimate & {
    benchmark?: number;
}): number;

/**
 * The probability of backtest overfitting: how often the trial that is best on half of the blocks
 * falls below the median on the other half. Null with fewer than two trials.
 */
export declare function probabilityOfOverfitting(options: OverfittingOptions): number | null;

/** The search that a strategy was chosen from. */
export interface SearchEffort {
    /** Every strategy that was tried, the abandoned ones too. */
    trials: number;
    /** The variance of the per-period Sharpe ratio across the trials. */
    trialVariance: number;
}

/** An observed Sharpe ratio, with what its sampling error depends on. */
export interface SharpeEstimate {
    /** Per period: an annual ratio over the square root of the periods in a year. */
    sharpe: number;
    /** The number of returns. */
    periods: number;
    skewness: number;
    /** Raw: 3 for a normal distribution. */
    kurtosis: number;
}

/** The sampling variance of a per-period Sharpe ratio: how much luck alone moves it. */
export declare function sharpeVariance(estimate: SharpeEstimate): number;

/** A claim that a Sharpe ratio exceeds a benchmark. Both are per period. */
export interface TrackRecordOptions {
    sharpe: number;
    /** Default 0. */
    benchmark?: number;
    /** Default 0. */
    skewness?: number;
    /** Raw. Default 3. */
    kurtosis?: number;
    /** Default 0.95. */
    confidence?: number;
}

export {};
