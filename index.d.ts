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

/** Runs a strategy on bars or events, or the orders in an events file, to the end. */
export declare function backtest(options: BacktestOptions): Promise<RunResult>;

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
     * Handles one event, or all the bars of one time, and the orders that follow, and
     * returns the statistics so far. `done`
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
    /** Handles the new bars of one time at once, by symbol. An instrument without one stands still. */
    stepBars(bars: Readonly<Record<string, BarInput>>): BarsOutcome;
    /**
     * Swaps the strategy between two events, or with null removes it. The position and any working
     * orders stay. The new one first sees the `warmUp` bars; if that fails, the old one stays.
     */
    setStrategy(strategy: StrategySource | null, options?: {
        params?: StrategyParams;
        sizing?: SizingOptions;
        warmUp?: Market;
        costs?: Costs;
    }): void;
    /** Trades an instrument, by default the first, to a share of NAV at its next price. */
    setTarget(weight: number, symbol?: string): void;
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
    /** One series, a universe, or a series for each symbol, whose intervals may differ. */
    bars?: Bars | Universe | Readonly<Record<string, Bars>>;
    /** The index of the first time at which to decide. Earlier ones only warm the strategy up. */
    start?: number;
    /** The index of the time before which to stop. By default all are used. */
    end?: number;
    /** Merged with each other and with the bars by time. */
    events?: EventInput | readonly EventInput[];
    strategy?: StrategySource;
    params?: StrategyParams;
    /** For `trend`, `momentum` and the forecasts of `onBars`. A model holds its own. */
    sizing?: SizingOptions;
    /** Default 100,000. A model's own cash, costs and instrument are the defaults for it. */
    cash?: number;
    costs?: Costs;
    /** For every symbol that `instruments` does not name. */
    instrument?: ContractOptions;
    /** By symbol. A universe's own table fills in what is left out. */
    instruments?: Readonly<Record<string, ContractOptions>>;
    risk?: RiskLimits;
    /** The share of a bar's volume that own orders may fill. By default there is no cap. */
    volumeCap?: number;
    /** By rising volume. Below the first, `costs` applies. */
    feeTiers?: readonly FeeTier[];
    latency?: LatencyOptions;
    impact?: ImpactOptions;
    /**
     * Trades a holding back to its target weight once a close leaves it further away than this share
     * of NAV. By default an unchanged target trades nothing.
     */
    rebalanceBand?: number;
    /** The share of its last price that an instrument loses when its bars end early. Default 0. */
    delistingLoss?: number;
    /** Adds `weights` to the result. */
    recordWeights?: boolean;
    /** From `engine.checkpoint()`, to carry on with its account and orders. */
    checkpoint?: string;
}

/** The options of `backtest`. */
export interface BacktestOptions extends BacktestEngineOptions {
    signal?: AbortSignal;
}

/** The most detail that matching may use: best quotes, depth, or every order. */
export type BookLevel = 'L1' | 'L2' | 'L3';

/** The terms on which a symbol trades. */
export interface ContractOptions extends InstrumentOptions {
    /** What one unit gains, in currency, when its price rises by 1. Default 1. */
    multiplier?: number;
    /** Those in which it differs from the account. */
    costs?: Costs;
}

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
export type StrategySource = Model | RuleName | 'trend' | 'momentum' | Strategy;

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
    /** Those of this book. */
    outages: Outage[];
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

/** What the bars of one time did, and where the account stands at their close. */
export interface BarsOutcome extends Omit<BarOutcome, keyof Holding> {
    instruments: Holding[];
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
    /** After both fees, with dividends, and before funding. */
    pnl: number;
}

/** A holding that was closed because its bars ended well before the others'. */
export interface Delisting {
    symbol: string | null;
    /** When it was closed. */
    time: number;
    /** Negative for a short. */
    quantity: number;
    price: number;
}

/** The account through time: a point for each bar or, without bars, up to 4,096 even samples. */
export interface EquityCurve {
    time: Float64Array;
    nav: Float64Array;
    /** The positions' net value over NAV. */
    weight: Float64Array;
    /** The same without their signs. */
    gross: Float64Array;
    /** The value traded since the point before, over NAV. */
    turnover: Float64Array;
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

/** Where the account stands in one instrument. */
export interface Holding extends Pick<BarOutcome, 'position' | 'targetWeight' | 'targetQuantity'> {
    symbol: string | null;
    /** The latest, or 0 before the first. */
    price: number;
    weight: number;
    /** A target will trade at the next price. */
    pending: boolean;
}

/** What one instrument made. Profits are after fees and funding, and with dividends. */
export interface InstrumentProfit {
    symbol: string | null;
    pnl: number;
    longPnl: number;
    shortPnl: number;
    fees: number;
    dividends: number;
    tradedValue: number;
    multiplier: number;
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

/** All the time for which one cause kept orders from filling on one book. */
export interface Outage {
    symbol: string | null;
    cause: 'halted' | 'sequenceGap' | 'crossed' | 'halfBuilt';
    /** How many separate spells there were. */
    count: number;
    durationMs: number;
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
    /** Of total return over the same points, without costs. For several instruments, of equal weights. */
    buyAndHold: Metrics | null;
    periodsPerYear: number;
    /** The costs that applied, with every default filled in. */
    costs: Required<Costs>;
    equity: EquityCurve;
    instruments: InstrumentProfit[];
    /** With `recordWeights`: for each point of `equity`, the weight held in each of `instruments`. */
    weights?: Float64Array;
    delistings: Delisting[];
    fillLog: Fill[];
    trades: ClosedTrade[];
    openPositions: OpenPosition[];
    openOrders: WorkingOrder[];
    /** The first thousand. */
    rejections: Rejection[];
    outages: Outage[];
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
    /** Realised plus unrealised plus dividends, less fees and funding. */
    totalPnl: number;
    /** Before fees. */
    realizedPnl: number;
    unrealizedPnl: number;
    fees: number;
    /** Funding and interest paid, less any received. */
    funding: number;
    /** Received on longs, less those paid on shorts. */
    dividends: number;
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

/** What `onBars` sees of the whole account. Valid until it returns. */
export interface PortfolioContext {
    readonly time: number;
    readonly warmingUp: boolean;
    readonly params: StrategyParams;
    readonly cash: number;
    readonly nav: number;
    /** Every instrument that the account knows, with or without a bar at this time. */
    readonly symbols: readonly string[];
    /** The signed share of NAV that is held in an instrument. */
    weight(symbol: string): number;
    /** `setTarget` for each of these symbols. Those left out keep their targets. */
    setTargets(weights: Readonly<Record<string, number>>): void;
    /** One instrument's position, targets and orders. */
    of(symbol: string): StrategyContext;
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
    /**
     * Once for each time, after every `onBar` of it, with the bars that closed then by symbol. In
     * place of setting targets it may return forecasts from -1 to 1 by symbol, which are sized by
     * volatility. A symbol that is left out then has a forecast of 0.
     */
    onBars?(bars: Readonly<Record<string, Bar>>, context: PortfolioContext): Readonly<Record<string, number>> | void;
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
    /** The series' extra columns, if it has any. See `Bars.extra` for the reserved names. */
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
    /**
     * The source's other numeric columns, by name. NaN stands for a missing value. Three names are
     * reserved: `dividend` (cash for each share, ex on that bar), `split` (new shares for each old
     * one) and `fundingRate` (the fraction of their value that longs pay on that bar).
     */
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
    /**
     * The bars of a holding that began as one share and reinvests each dividend at that bar's close.
     * It compounds forwards, so the first bar keeps its prices and an action changes none before it.
     */
    totalReturn(): Bars;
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
    /** Cash for each share, on its ex-date. */
    dividend?: string | number;
    /** New shares for each old one. */
    split?: string | number;
    fundingRate?: string | number;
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
    /** Compounds returns into an index from 100. One percent is 0.01, 1, ln 1.01 or 1.01. */
    returns?: 'fraction' | 'percent' | 'log' | 'gross';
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
    /** Keep only the rows that have these values, by column: `{ publisher_id: 41 }`. */
    where?: Record<string, string | number | boolean>;
    /**
     * Where dividends, splits and funding come from. `auto`, the default, takes their columns and
     * checks them against the prices, or else an adjusted or previous close. `stated` takes their
     * columns exactly as written.
     */
    actions?: 'auto' | 'stated' | 'none';
    /** Let the close stand in for the open, high and low. Default false. */
    closeOnly?: boolean;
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
    /** How long a wait for a bar is reported as `overdue`. Default: a bar and a half. */
    overdueMs?: number;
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
/** The next bar is long in coming. `after` is the time of the last one. */
 | {
    type: 'overdue';
    after: number | null;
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

/** What is known of one symbol: the default for a backtest's `instruments`. */
export interface InstrumentSettings {
    tick?: number;
    lot?: number;
    /** What one unit gains from a rise of 1 in the price. */
    multiplier?: number;
    kind?: 'spot' | 'perpetual';
    /** Laid over the account's costs. */
    costs?: {
        fee?: number;
        makerFee?: number;
        flatFee?: number;
        slippage?: number;
        borrowRate?: number;
        fundingRate?: number;
    };
}

/** How much of the clock an instrument covers. Times are milliseconds since 1970 in UTC. */
export interface InstrumentSpan {
    symbol: string;
    bars: number;
    first: number;
    last: number;
}

/** One instrument, or many. */
export type Market = Bars | Universe;

/** One stay of a symbol in a universe. A date is included whole, and an end left out is open. */
export interface Membership {
    symbol: string;
    from?: TimeInput;
    to?: TimeInput;
}

/**
 * Named series on one clock, each with its own start, end and gaps. It is immutable, and held in
 * native memory.
 */
export declare class Universe {
    #private;
    /** Sorted. */
    readonly symbols: readonly string[];
    /** How many times the clock has. */
    readonly length: number;
    /** What `loadUniverse` read. Null for a universe from anywhere else. */
    readonly source: UniverseSource | null;
    private constructor();
    /**
     * A universe from bars by symbol. They must be of one interval, with prices above zero. Daily
     * bars whose stamps differ between instruments are put on their dates, with a warning.
     */
    static from(series: Readonly<Record<string, SeriesInput>> | ReadonlyMap<string, SeriesInput>, tables?: UniverseTables): Universe;
    /** The clock: every time at which an instrument has a bar, in milliseconds since 1970 in UTC. */
    get time(): Float64Array;
    /** In the order of `symbols`. */
    get instruments(): InstrumentSpan[];
    /** Costs, lot, tick and multiplier, for the symbols that were given any. */
    get instrumentTable(): Record<string, InstrumentSettings>;
    /** Whether membership by date was given. */
    get hasMembers(): boolean;
    /** How many times of the clock a year holds. */
    get periodsPerYear(): number;
    /** The SHA-256 of the symbols, bars and tables, whatever files they came from. */
    get hash(): string;
    /** What deserves a look, each kind once for all the instruments. */
    get warnings(): string[];
    /** One instrument's bars. An unknown symbol is an error. */
    get(symbol: string): Bars;
    /** Whether `symbol` may be held at `time`, in milliseconds. Without membership, it always may. */
    isMember(symbol: string, time: number): boolean;
    /**
     * The clock from `start` up to but not including `end`, as `Array.prototype.slice` counts.
     * Instruments without a bar there are left out.
     */
    slice(start?: number, end?: number): Universe;
    /** Some of the instruments, on the clock that they make. */
    select(symbols: readonly string[]): Universe;
}

/** What `loadUniverse` read. */
export interface UniverseSource {
    files: FileLayout[];
    /** Each kind of finding once, with the instruments that it concerns. */
    warnings: string[];
}

/** What a universe may hold beside its bars. */
export interface UniverseTables {
    /** By default every instrument is a member throughout. */
    members?: readonly Membership[];
    instruments?: Readonly<Record<string, InstrumentSettings>>;
}

/** Options of `loadUniverse`. Those of `loadBars` apply to every file. */
export interface LoadUniverseOptions extends LoadBarsOptions {
    /** The instruments to keep. Default: all. */
    symbols?: readonly string[];
    /** The path of a table that says when each symbol is a member. */
    members?: string;
    /** The path of a table with each symbol's costs, lot, tick and multiplier. */
    instruments?: string;
}

/**
 * Reads two or more instruments: a folder, archive or list with a file for each symbol, a long
 * table with a symbol column, or a wide table with a column for each symbol. A file that cannot be
 * read is an error, and the result's `warnings` sum up what deserves a look.
 */
export declare function loadUniverse(paths: string | readonly string[], options?: LoadUniverseOptions): Promise<Universe>;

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
    instrument?: InstrumentOptions & {
        multiplier?: number;
    };
    /** As in a backtest: trades back to the target once a close leaves the weight further away. */
    rebalanceBand?: number;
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
    /** Opens apart from closes, true ranges, and volume that rises with the move. */
    lifelike?: boolean;
    /**
     * Adds a mean return that changes slowly and at random. It keeps `persistence` of itself each
     * bar (default 0.99), and its `deviation` is a share of the noise's (default 0.12).
     */
    wanderingDrift?: {
        persistence?: number;
        deviation?: number;
    };
}

/** The same returns in a random order, which destroys whatever predicted them. Default seed 0. */
export declare function shuffleReturns(bars: Bars, options?: {
    seed?: number;
}): Bars;

/** A random walk, or a market with a planted edge. One seed gives the same bars everywhere. */
export declare function syntheticBars(options?: SyntheticOptions): Bars;

/** A synthetic market with its true rule, to measure a learner against. */
export declare function syntheticMarket(options?: SyntheticOptions): SyntheticMarket;

/** A seeded universe whose truth is known. */
export interface SyntheticUniverseOptions {
    /** Default 30, named `S001` and so on. */
    instruments?: number;
    /** Days from 1980 on. Default 4,000. */
    bars?: number;
    /** Default 0. */
    seed?: number;
    /** What predicts the next return. By default nothing does. */
    edge?: {
        /** `column` puts the forecast in the extra column `signal`. */
        kind: 'none' | 'trend' | 'reversal' | 'crossSection' | 'nonlinear' | 'column';
        /** The correlation between the edge's forecast and the next return. Default 0.05. */
        strength?: number;
    };
    /** The mean log return of a bar. Default 0. */
    drift?: number;
    /** The deviation of a bar's log return. Each instrument has half to twice it. Default 0.01. */
    volatility?: number;
    /** Between any two instruments' returns, through their common factor. Default 0.3. */
    correlation?: number;
    /** A third of the instruments list late, and a sixth end early. */
    staggered?: boolean;
    /** Student's t with five degrees of freedom in place of normal noise. */
    fatTails?: boolean;
    /** GARCH(1,1) in place of a constant volatility. */
    volatilityClusters?: boolean;
}

/** Instruments that share a common factor, with a planted edge or none. */
export declare function syntheticUniverse(options?: SyntheticUniverseOptions): Universe;

/**
 * Downloads finished bars into a folder, a CSV file for each symbol, which `loadUniverse` and
 * `axon run` take as it is. A repeat fetches only what the folder lacks. It needs the package `ccxt`,
 * or `yahoo-finance2`.
 *
 * @example
 * ```ts
 * import { fetchBars } from 'axon-quant';
 *
 * const files = await fetchBars({ source: 'yahoo', symbols: ['SPY', 'TLT'], from: '2010', out: 'etfs' });
 * for (const { file, count } of files) console.log(file, count);
 * ```
 */
export declare function fetchBars(options: FetchOptions): Promise<FetchedFile[]>;

/** How far a symbol has got, or something passing, such as a request that is tried again. */
export type FetchEvent = {
    type: 'progress';
    symbol: string;
    fraction: number;
} | {
    type: 'notice';
    message: string;
};

/** One symbol's file after a fetch. */
export interface FetchedFile {
    symbol: string;
    file: string;
    /** The bars that the file holds, and how many of them are new. */
    count: number;
    added: number;
    /** The times of its first and last bar, in epoch milliseconds. */
    first: number;
    last: number;
    /** What was asked for and is not there. */
    warnings: string[];
}

/** The options of `fetchBars`. */
export interface FetchOptions {
    /** `yahoo`, the id of one of ccxt's exchanges, or a ccxt exchange that you have set up. */
    source: string | object;
    /** As the source names them, such as `BTC/USDT` or `SPY`. */
    symbols: readonly string[];
    /** Such as `1m`, `1h` or `1d`. By default that of the folder, or else `1d`. */
    interval?: string;
    /** The first time to fetch, in UTC. By default all that Yahoo has, or an exchange's last 50,000 bars. */
    from?: TimeInput;
    /** The last. A year, month or date includes the whole of it. By default the last finished bar. */
    to?: TimeInput;
    /** The folder. By default `SOURCE-INTERVAL`. */
    out?: string;
    /** For the constructor of ccxt's exchange or of Yahoo's client, such as a proxy. */
    client?: Record<string, unknown>;
    onEvent?: (event: FetchEvent) => void;
    signal?: AbortSignal;
}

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
    /** The first trials' parameters. What one leaves out, or gives outside the space, is sampled. */
    starts?: readonly Readonly<Record<string, ParamValue>>[];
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
    /** The critic's estimate. Null for a model without one. */
    value: number | null;
}

/**
 * A model on one back end. `createInferenceEngine` makes one. For a portfolio model, an observation
 * is one instrument's row of features, and the action is the forecast of each of its members.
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
 * A portfolio model's targets. Each table has a row for each time and a column for each symbol,
 * and holds NaN where an instrument has no bar, is halted or is still warming up.
 */
export interface PortfolioWeights {
    /** In epoch milliseconds. */
    time: Float64Array;
    symbols: readonly string[];
    /** From -1 to 1, after smoothing. */
    forecasts: Float64Array;
    /** Shares of NAV, decided at each close. An instrument that is no member has 0. */
    weights: Float64Array;
    /** How far a holding may be from its weight and not trade. */
    bands: Float64Array;
    warnings: string[];
}

/**
 * The weights that a backtest of a portfolio model aims at, at every close. An engine supplies the
 * forecasts, and AXON the features and the sizing around them.
 *
 * @example
 * ```ts
 * import { createInferenceEngine, loadUniverse, predictWeights } from 'axon-quant';
 *
 * const engine = await createInferenceEngine('model.onnx', { backend: 'ort' });
 * const { symbols, weights } = predictWeights(engine, await loadUniverse('prices'));
 * console.log(symbols, weights.slice(-symbols.length));
 * ```
 */
export declare function predictWeights(source: Model | InferenceEngine, market: Market): PortfolioWeights;

/** What a model's forecasts rest on, and how far ahead they see. */
export interface Explanation {
    /** For each feature, how much of the correlation is lost when it is shuffled among the rows. */
    importance: Record<string, number>;
    /**
     * Of the forecast, before smoothing, with the scaled return over the next `horizon` bars. Null
     * where the range holds no such return.
     */
    correlation: {
        horizon: number;
        value: number | null;
    }[];
}

/** Explains a portfolio model on a range. Give one that it was not fitted on. */
export declare function explainModel(model: Model, market: Market, options?: RangeOptions): Promise<Explanation>;

/** What `fitLinear` and `fitTrees` share. Here `smoothing` defaults to a quarter of the horizon. */
export interface FitOptions extends PortfolioOptions, RangeOptions {
    /** The bars, from the next open, whose scaled return is learned. Default 5. */
    horizon?: number;
    /** Counts the move that instruments share once, and not once for each. Default true. */
    decorrelate?: boolean;
}

/**
 * Fits a ridge regression of later returns on the features. Fits on one market share their sums,
 * so another range or penalty costs next to nothing.
 *
 * @example
 * ```ts
 * import { backtest, fitLinear, syntheticUniverse } from 'axon-quant';
 *
 * const bars = syntheticUniverse({ edge: { kind: 'trend' } });
 * const strategy = await fitLinear(bars, { end: 3000, horizon: 21 });
 * console.log((await backtest({ bars, start: 3000, strategy })).sharpe);
 * ```
 */
export declare function fitLinear(market: Market, options?: LinearOptions): Promise<Model>;

/** Fits gradient-boosted trees to later returns, and stops early on a purged tail of the range. */
export declare function fitTrees(market: Market, options?: TreesOptions): Promise<Model>;

/** Options of `fitLinear`. */
export interface LinearOptions extends FitOptions {
    /** Ridge's penalty for each row, on features scaled to a root mean square of 1. Default 1. */
    penalty?: number;
    /** Penalises a feature more the less it matters. Default true. */
    adaptive?: boolean;
}

/** Options of `fitTrees`. */
export interface TreesOptions extends FitOptions {
    /** The most trees to grow. Default 200. */
    trees?: number;
    /** From 1 to 10. Default 2. */
    depth?: number;
    /** Default 0.05. */
    learningRate?: number;
    /** The least share of the rows in a leaf. Default 0.1. */
    leafShare?: number;
    /** The share of the features that each tree may use. Default 0.5. */
    featureShare?: number;
    /** The quantiles of a feature at which a tree may split. Default 16. */
    bins?: number;
    /** The last share of the range, on which the number of trees is chosen. Default 0.3. */
    tail?: number;
    /** One time in this many is learned from. By default it follows the horizon and the rows. */
    thinning?: number;
    /** Default 0. */
    seed?: number;
    /** It changes no result. Default 1. */
    threads?: number;
}

/** A stretch of a market's clock, and a way to stop work on it. */
export interface RangeOptions {
    /** The index of the first time. Earlier bars only warm the features up. Default 0. */
    start?: number;
    /** The index after the last time. Nothing from there on is used. By default, the market's end. */
    end?: number;
    signal?: AbortSignal;
}

/**
 * Trades the production version of a model on an exchange, through ccxt, until the signal aborts
 * or the session halts. Without `sandbox` or `live` it only reports its orders. An abort leaves the
 * positions open.
 */
export declare function liveTrade(options: LiveOptions): Promise<PaperResult>;

/** The options of `liveTrade`. Amounts are in the instruments' quote currency. */
export interface LiveOptions extends SessionOptions {
    /**
     * An exchange's id in ccxt, such as `binance`, whose keys come from the environment. Or a ccxt
     * instance of your own, with its keys.
     */
    broker: string | {
        readonly id: string;
    };
    /** For the constructor of a `broker` that is given by its id. It may hold no key. */
    brokerConfig?: Record<string, unknown>;
    /** Sends the orders to the exchange's test network. Without this or `live`, none is sent. */
    sandbox?: boolean;
    /** Sends real orders. It needs `capital`. */
    live?: boolean;
    /** The part of the account to trade with. A sandbox's default is all of it. */
    capital?: number;
    /** `BTC/USDT` is spot, and `BTC/USDT:USDT` a perpetual. Default: those of the version. */
    symbols?: readonly string[];
    /** Such as `1h`. Default: that of the version. */
    interval?: string;
    /** How many past bars a new session fetches to fill its features. Default 1,000. */
    warmUpBars?: number;
    /** The most to trade in one instrument after one bar. The rest waits for the next. */
    maxOrder?: number;
    /** The gross value of the holdings, beyond which no order adds to them. */
    maxExposure?: number;
    /** Closes every position now, and halts for good. */
    flatten?: boolean;
    /** Ends after the newest bar has been traded, for a scheduler to start it again. */
    once?: boolean;
    /** Awaited before the order is sent. If it throws, the order is not. */
    onOrder?: (order: LiveOrder) => unknown;
}

/** A market order, just before it is sent. */
export interface LiveOrder {
    type: 'order';
    /** In milliseconds since 1970 in UTC. */
    time: number;
    /** The client id under which the exchange will know it. */
    id: string;
    symbol: string;
    side: 'buy' | 'sell';
    /** In the base currency, also where the exchange counts contracts. */
    quantity: number;
    /** The quote that it was sized at. */
    price: number;
    /** It is not sent. */
    dryRun?: true;
}

/** A market order for the next open. */
export interface PlannedOrder {
    symbol: string;
    /** A share of NAV. */
    targetWeight: number;
    /** What is held once the order has filled. */
    targetQuantity: number;
    side: 'buy' | 'sell';
    quantity: number;
    /** The last close, at which it was sized. */
    price: number;
}

/** What `planOrders` found. */
export interface OrderPlan {
    /** The time of the newest bar, in milliseconds since 1970 in UTC. */
    time: number;
    version: number;
    nav: number;
    /** Reductions first, since they free the cash for the rest. */
    orders: PlannedOrder[];
    warnings: string[];
}

/** The options of `planOrders`. */
export interface PlanOrdersOptions {
    registry: ModelRegistry;
    name: string;
    /** The latest bars, with enough history to fill the version's features. */
    data: Bars | Universe;
    /** Quantities by symbol, or the path of a broker's export. Default: nothing is held. */
    holdings?: Readonly<Record<string, number>> | string;
    /** The cash to trade with. With the holdings in the data's instruments, it makes up NAV. */
    cash: number;
    /** The holding that a single series stands for. Default: its own symbol, or the version's. */
    symbol?: string;
    /** Default: the version's, with a lot of 1 unless it has one. */
    instrument?: InstrumentOptions;
    /** Default: the version's. */
    costs?: Costs;
    /** The oldest that the newest bar may be. By default, at most one later bar may be missing. */
    maxAgeDays?: number;
    /** Runs a version that holds a JavaScript strategy. */
    allowScripts?: boolean;
}

/**
 * The orders that take a broker's holdings to the production version's targets at the newest bar,
 * in whole lots and sized as in a backtest. Holdings outside the data are left alone.
 */
export declare function planOrders(options: PlanOrdersOptions): Promise<OrderPlan>;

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
    /** Of a universe's instrument, or an exchange's. */
    symbol?: string;
    version: number;
    /** A share of NAV. Null for a strategy that trades a quantity. */
    targetWeight: number | null;
    /** A number of units. Null for a strategy that trades a weight. */
    targetQuantity: number | null;
    /** Whether to trade: the target is new, is due to be restored, or is the first after a backlog. */
    changed: boolean;
    close: number;
    /** The quantity held at this close; negative for a short. */
    position: number;
    nav: number;
    /** A newer bar was already there, so this is history, and not for a broker. */
    backlog?: true;
    /** The last session ended before its hook returned, so the hook may have seen this already. */
    redelivered?: true;
}

/** News of the session or of its stream. Later releases may add types. */
export type PaperEvent = StreamEvent
/** These instruments had no bar in time for a decision. */
 | {
    type: 'late';
    time: number;
    symbols: string[];
    message: string;
}
/** The exchange refused an order, or a limit cut it. */
 | {
    type: 'refused' | 'limited';
    symbol: string;
    message: string;
} | {
    type: 'started' | 'swapped' | 'loadFailed' | 'withdrawn' | 'halted' | 'alarm';
    /** The version now running. */
    version: number;
    message: string;
};

/** A trade of the paper account. */
export interface PaperFill {
    type: 'fill';
    /** The bar's time, in milliseconds since 1970 in UTC. */
    time: number;
    /** Of a universe's instrument, or an exchange's. */
    symbol?: string;
    side: 'buy' | 'sell';
    price: number;
    quantity: number;
    fee: number;
    /** A newer bar was already there. */
    backlog?: true;
    /** The last session ended before its hook returned, so the hook may have seen this already. */
    redelivered?: true;
}

/** The options of `paperTrade`. */
export interface PaperOptions extends SessionOptions {
    /**
     * Closed bars, or what `streamBars` reads: a file, a WebSocket URL, or `-` for standard input.
     * For a universe, each bar has a `symbol`.
     */
    source: string | Universe | Iterable<Bar & {
        symbol?: string;
    }> | AsyncIterable<Bar & {
        symbol?: string;
    }>;
    /** For a `source` that is a string. A file ends the session at its end unless `follow` is set. */
    stream?: Omit<StreamBarsOptions, 'after' | 'signal' | 'onEvent'>;
    /**
     * Past bars that fill the features of a new session, so that it can decide on its first bar.
     * After a restart, those that the session has missed are traded as backlog.
     */
    warmUp?: Bars | Universe;
    /** Whether a new session trades many instruments. Default: if its version was tested on many. */
    universe?: boolean;
    /** For a new account. Default: that of the first version, as is the instrument. */
    cash?: number;
    instrument?: InstrumentOptions;
}

/** How a session ended. */
export interface PaperResult {
    /** The bar times and fills of this call, without those before a restart. */
    bars: number;
    fills: number;
    version: number;
    nav: number;
    /** Of the one instrument. For a universe it is 0. */
    position: number;
    /** What a universe's or an exchange's account holds, by symbol. */
    positions?: Record<string, number>;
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
    /** A manifest that names none is a network's. */
    kind?: ModelKind;
    /**
     * Set for a model whose forecasts are sized. Its action is the forecast, and it has no `trading`,
     * `settings` or critic.
     */
    portfolio?: PortfolioSpec;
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
 * A trained policy or a portfolio model. It never changes: further training gives a new one.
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
    get kind(): ModelKind;
    /** How many numbers make up one observation. */
    get observationSize(): number;
    /** The SHA-256 of the weights alone. One seed gives one hash, on any machine. */
    get weightsSha256(): string;
    /**
     * The likeliest action, clipped to its bounds, or a portfolio model's forecast with a value of
     * NaN. To act from raw bars, see `predictBars` and `predictWeights`.
     */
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

/** A model whose forecast is the mean of these portfolio models'. They must share their sizing. */
export declare function averageModels(models: readonly Model[]): Model;

/** The portfolio rules, which need no training. */
export type PortfolioRule = 'trend' | 'momentum' | 'long';

/**
 * A textbook rule as a model. `trend` takes a `horizon`, and `momentum` also `skip` and `sign`.
 * With `market`, the model records that market's symbols and interval.
 *
 * @example
 * ```ts
 * import { backtest, ruleModel, syntheticUniverse } from 'axon-quant';
 *
 * const strategy = ruleModel('trend', { horizon: 126 }, { sizing: { maxLeverage: 3 } });
 * const { sharpe } = await backtest({ bars: syntheticUniverse(), strategy });
 * console.log(sharpe);
 * ```
 */
export declare function ruleModel(name: PortfolioRule, params?: Readonly<Record<string, unknown>>, options?: PortfolioOptions & {
    market?: Market;
}): Model;

/** What makes a model's forecasts. `long` is always long: the benchmark of a portfolio. */
export type ModelKind = 'network' | 'linear' | 'trees' | 'trend' | 'momentum' | 'long' | 'average';

/** One input of a portfolio model. */
export interface PortfolioFeature extends Omit<Feature, 'source'> {
    /** `scaledReturn` is the log return over a period, in units of trailing volatility. */
    source: FeatureSource | {
        type: 'scaledReturn';
        period: number;
    };
    /** Sets the value against those of the other instruments of its time. */
    across?: 'rank' | 'demean' | null;
}

/** What every kind of portfolio model is given. */
export interface PortfolioOptions {
    /** Default: scaled returns over 1 to 252 bars, and the extra columns that are not prices. */
    features?: readonly PortfolioFeature[];
    sizing?: SizingOptions;
    /** The half-life, in bars, of an exponential average of the forecast. Default 0, for none. */
    smoothing?: number;
    /** How far a holding may stray from its target, as a share of its usual size. Default 0.1. */
    band?: number;
    cash?: number;
    costs?: Costs;
    instrument?: InstrumentOptions;
}

/** All that a portfolio model needs to go from raw bars to trades. It is plain JSON. */
export interface PortfolioSpec {
    features: (PortfolioFeature & {
        name: string;
    })[];
    /** Its predictors. Only an average has several. */
    members: {
        kind: ModelKind;
        /** Which of the features it reads. */
        columns: number[];
        smoothing: number;
        /** Only a network has one. */
        activation?: 'tanh' | 'relu';
        /** The rule's parameters, or the learner's settings. */
        params: Record<string, unknown>;
    }[];
    sizing: SizingOptions & Required<Omit<SizingOptions, 'maxWeight'>>;
    band: number;
    cash: number | null;
    costs: Costs | null;
    instrument: InstrumentOptions | null;
    /** The length of the bars that it was made for, in milliseconds. */
    interval: number | null;
    /** The instruments that it was made on. It serves any other too. */
    symbols: string[];
}

/** How forecasts become weights of NAV: forecast x scale / trailing volatility. */
export interface SizingOptions {
    /** The yearly deviation of the portfolio's returns that the scale aims at. Default 0.1. */
    targetVolatility?: number;
    /** The limit on the sum of the weights' sizes. Default 1. */
    maxLeverage?: number;
    /** The limit on one weight's size. By default there is none. */
    maxWeight?: number;
    longOnly?: boolean;
    /** Holds as much short as long, by value. */
    neutral?: boolean;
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

/** What step 4 found when it looked for false profit. */
export interface AuditRecord {
    /** The waivable checks that were made and found nothing. One that found something is in `checks`. */
    cleared: WaivableCheck[];
    caveats: Caveat[];
    /** At 0, 1 and 2 bars. Only the first for a strategy that trades inside its bars. */
    delays: DelayedResult[];
    /** Null without volume or without trades. */
    capacity: Capacity | null;
}

/** How large an account the bars' volume has room for. */
export interface Capacity {
    /** The share of a bar's volume that a trade may take: `gate.volumeShare`. */
    volumeShare: number;
    /** In a larger account, over a tenth of the traded value is in trades that take more than that. */
    accountSize: number;
    /** The instrument with the most of those trades. */
    symbol: string | null;
}

/** A doubt that only the user can settle. It stands beside the verdict, and blocks nothing. */
export interface Caveat {
    /** Later releases may add caveats. */
    name: 'bidAskBounce' | 'stalePrices' | 'strongColumn' | 'adjustedLevel' | 'outsideData' | 'survivorship' | 'manyMarkets' | 'fadedEdge' | 'waivedCheck';
    /** The doubt, in a few words. */
    title: string;
    /** The evidence, and what the user can do about it. */
    explanation: string;
}

/** The out-of-sample result had every trade been made some bars later, at the same costs. */
export interface DelayedResult {
    bars: number;
    /** Annualised. */
    sharpe: number | null;
    totalReturn: number | null;
}

/** One condition of the gate. */
export interface GateCheck {
    /** Later releases may add checks. */
    name: 'deflatedSharpe' | 'deflatedAlpha' | 'holdoutReturn' | 'holdoutDrawdown' | WaivableCheck;
    /** What is checked, in a few words. */
    title: string;
    /** A probability, fraction, correlation or t statistic. Null when undefined, which fails the check. */
    figure: number | null;
    comparison: 'atLeast' | 'above' | 'atMost';
    threshold: number;
    /** Whether the run may go on. True for a check that was waived. */
    passed: boolean;
    /** The figure missed its threshold, and `gate.waive` names the check. */
    waived?: boolean;
    /** The figure, the threshold and, for a failure, what would change it. */
    explanation: string;
}

/** The name of a check that `gate.waive` takes. */
export type WaivableCheck = (typeof WAIVABLE_CHECKS)[number];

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
    /** For a universe, whose `bars` are the times on its clock. Times are in ISO 8601. */
    instruments?: {
        symbol: string;
        bars: number;
        first: string;
        last: string;
    }[];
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
    /** For a universe, and for one instrument that is sized by volatility. */
    portfolio?: PortfolioRecord;
    checks: GateCheck[];
}

/** What a model's forecasts rest on, and how far ahead they see. All of it is out of sample. */
export interface InsightRecord {
    /** For each feature, the mean over the folds. */
    importance: Record<string, number>;
    /** Of the forecast with the return over the next `horizon` bars. Folds count from 0. */
    correlations: {
        fold: number;
        horizon: number;
        value: number | null;
    }[];
}

/** How one learner fared in a search among several. The figures are its best trial's. */
export interface LearnerRecord {
    name: string;
    trials: number;
    /** The number of its best trial. Null if it completed none. */
    best: number | null;
    sharpe: number | null;
    maxDrawdown: number | null;
    /** Why its first trial failed, if it completed none. */
    error: string | null;
}

/** Where a portfolio's profit came from, and what it is measured against. */
export interface PortfolioRecord {
    /** In currency. Over several folds, the sums of accounts that each began with the starting cash. */
    instruments: RunResult['instruments'];
    /** The same sizing, always long and without costs. Null for a strategy that sizes itself. */
    benchmark: Metrics | null;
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
    /** Two checks, two more once the holdout was read, and any that found a false profit. */
    checks: GateCheck[];
    caveats: Caveat[];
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
    /** The winner's learner: the strategy that was named or, under `auto`, the one that won. */
    learner: string;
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
    /** Simplest first, where several learners competed. */
    learners?: LearnerRecord[];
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
    /** On total return. For a universe, of a basket with equal weights. */
    buyAndHold: Metrics;
    /** For a universe, and for one instrument that is sized by volatility. */
    portfolio?: PortfolioRecord;
    /** For a model that makes forecasts. */
    insight?: InsightRecord;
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
    /** Absent in the runs of release 1. */
    audit?: AuditRecord;
    warnings: string[];
}

/** The gate's thresholds. */
export interface GateSettings {
    /** What both deflated Sharpe ratios must reach. Default and least 0.95. */
    confidence: number;
    /** The deepest drawdown that the holdout may show. Default 0.3. */
    maxDrawdown: number;
    /** Checks whose failure is to be a caveat and no rejection. Waiving one resumes the same run. */
    waive?: readonly WaivableCheck[];
    /** The share of a bar's volume up to which a trade counts as within capacity. Default 0.01. */
    volumeShare?: number;
}

/** All that decides a run's result, besides its bars. */
export interface RunSettings extends ExecutionSettings {
    /**
     * `auto`, `ppo`, `linear`, `trees`, a built-in rule's name, or a module's path. The default is
     * `auto` for a universe and `ppo` for one instrument.
     */
    strategy: string;
    /** Parameters to hold fixed, which the search leaves alone. */
    params: StrategyParams;
    /** Default 0. */
    seed: number;
    /** Default 20, and 30 for `auto`. */
    trials: number;
    /** Default 5. */
    folds: number;
    /** Steps for each training of PPO. When it is sized by volatility, the default grows with the data. */
    timesteps: number;
    /** The share of the bars, at their end, that only step 5 reads. Default 0.2. */
    holdout: number;
    cash?: number;
    costs?: Costs;
    instrument?: InstrumentOptions;
    /** How forecasts become weights. Giving it for one instrument has `ppo` sized by volatility too. */
    sizing?: SizingOptions;
    /** What a model that makes forecasts sees of each instrument. */
    features?: PortfolioOptions['features'];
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
    /** Bars, a universe, or the path of either. */
    data: Market | string;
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

/** Which version to train again, and on what. */
export interface RefitOptions {
    /** The model whose production version is the parent. */
    name: string;
    /** Bars, a universe, or the path of either, up to the newest bar. */
    data: Market | string;
    /** Default `.axon`. */
    home?: string;
    /** A folder or `s3://bucket/prefix`. Default `registry` under `home`. */
    registry?: string;
    /** Default: all cores. */
    threads?: number;
    signal?: AbortSignal;
}

/** The new version, in staging. */
export interface RefitResult extends ModelVersion {
    parent: number;
    warnings: string[];
}

/**
 * Trains the production version's settings again on newer bars, as its folds were trained. It adds
 * no trial. The new version inherits the verdict only on the same market, with the same features.
 */
export declare function refit(options: RefitOptions): Promise<RefitResult>;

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
    /** Absent where none were recorded, as by release 1. */
    caveats?: VersionCaveat[];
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
    /** The gate's caveats, its waived checks among them. */
    caveats?: readonly VersionCaveat[];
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

/** A doubt that stands beside a version's verdict. */
export interface VersionCaveat {
    name: string;
    /** The doubt, in a few words. */
    title?: string;
    explanation: string;
}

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
    /** The bars or the universe that it ran on. With them, the charts show buy-and-hold too. */
    bars?: Market;
    /** A backtest of the same sizing, always long and without costs, to draw beside it. */
    alwaysLong?: RunResult;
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

/** One instrument's bars, in any form that `Bars.from` takes. */
type SeriesInput = Bars | Iterable<BarInput> | BarColumns;

/** What `paperTrade` and `liveTrade` share. Hooks are awaited, one at a time and in order. */
interface SessionOptions {
    registry: ModelRegistry;
    name: string;
    /** Where the session survives a restart. */
    stateFile?: string;
    /** Default: those of the running version. */
    costs?: Costs;
    /** The fall of NAV from its peak, as a fraction, at which to flatten and halt. */
    maxDrawdown?: number;
    /** The least time between two looks at the registry. Default 0: before every bar. */
    pollSeconds?: number;
    /** How long a universe's decision waits for an instrument whose bar is late. Default 30. */
    waitSeconds?: number;
    /** Runs versions that hold a JavaScript strategy. Whoever can promote can then run code here. */
    allowScripts?: boolean;
    /** A URL to which halts, refusals, overdue bars, the alarm and failures are posted as JSON. */
    webhook?: string;
    onDecision?: (decision: PaperDecision) => unknown;
    onFill?: (fill: PaperFill) => unknown;
    onEvent?: (event: PaperEvent) => void;
    /** Ends the session between two bars. */
    signal?: AbortSignal;
}

/** The checks that look for profit that nobody could have earned. Only these can be waived. */
declare const WAIVABLE_CHECKS: readonly ["tradablePrices", "columnLookAhead", "moduleLookAhead", "hitRate", "suspectPrints", "bestBars"];

/** The exchange's further rules, which hold in every backtest of a run. */
type ExecutionSettings = Pick<BacktestOptions, 'instruments' | 'risk' | 'impact' | 'volumeCap' | 'rebalanceBand' | 'delistingLoss'>;

export {};
