/** Which way an order trades. */
export type OrderSide = 'buy' | 'sell';

/** An order's type. It follows from the prices given, so stating it only adds a check. */
export type OrderType = 'market' | 'limit' | 'stop' | 'stopLimit' | 'trailingStop' | 'iceberg';

/** Good till cancelled, immediate or cancel, fill or kill, or good till `expireTime`. */
export type TimeInForce = 'GTC' | 'IOC' | 'FOK' | 'GTD';

/** Milliseconds since 1970 as a number, nanoseconds as a bigint, ISO 8601 text, or a `Date`. */
export type EventTime = number | bigint | string | Date;

/** Why an order, an amendment or a cancellation was refused. Later releases may add reasons. */
export type RejectionReason =
  | 'insufficientCash'
  | 'insufficientMargin'
  | 'positionLimit'
  | 'shortSale'
  | 'postOnly'
  | 'reduceOnly'
  | 'offTick'
  | 'offLot'
  | 'duplicateId'
  | 'unknownOrder'
  | 'expired'
  | 'noMarket'
  | 'liquidated'
  | 'auction';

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

/** Only an order that shrinks at the same price keeps its place in the queue. */
export interface OrderAmendment {
  price?: number;
  stopPrice?: number;
  /** The new total, what has been filled included. */
  quantity?: number;
}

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
