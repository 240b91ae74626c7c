import type { Costs } from '../model/index.js';
import type { Metrics } from '../walk-forward/index.js';
import type { OrderSide, RejectionReason, WorkingOrder } from './orders.js';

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

/** A holding that was closed because its bars ended well before the others'. */
export interface Delisting {
  symbol: string | null;
  /** When it was closed. */
  time: number;
  /** Negative for a short. */
  quantity: number;
  price: number;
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

/** Where the account stands in one instrument. */
export interface Holding extends Pick<BarOutcome, 'position' | 'targetWeight' | 'targetQuantity'> {
  symbol: string | null;
  /** The latest, or 0 before the first. */
  price: number;
  weight: number;
  /** A target will trade at the next price. */
  pending: boolean;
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

/** All the time for which one cause kept orders from filling on one book. */
export interface Outage {
  symbol: string | null;
  cause: 'halted' | 'sequenceGap' | 'crossed' | 'halfBuilt';
  /** How many separate spells there were. */
  count: number;
  durationMs: number;
}
