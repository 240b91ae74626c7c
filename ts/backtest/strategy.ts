import type { Bar } from '../data/index.js';
import type { StrategyParams } from './options.js';
import type {
  OrderAmendment,
  OrderOptions,
  OrderRequest,
  OrderSide,
  WorkingOrder,
} from './orders.js';
import type { BookDepth, Fill } from './result.js';

/** The best bid and ask. An empty side has price NaN and size 0. */
export interface Quote {
  time: number;
  bid: number;
  bidSize: number;
  ask: number;
  askSize: number;
}

/** A trade between other people. */
export interface MarketTrade {
  time: number;
  /** The taker's, if the feed gives it. */
  side: OrderSide | null;
  price: number;
  quantity: number;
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
  onBars?(
    bars: Readonly<Record<string, Bar>>,
    context: PortfolioContext,
    // biome-ignore lint/suspicious/noConfusingVoidType: a handler that returns a call's `void` must fit
  ): Readonly<Record<string, number>> | void;
  /** For every quote, and whenever depth or order data changes the best prices or sizes. */
  onQuote?(quote: Quote, context: StrategyContext): void;
  onTrade?(trade: MarketTrade, context: StrategyContext): void;
  /** Comes before the handler of the event that caused the fill. */
  onFill?(fill: Fill, context: StrategyContext): void;
}
