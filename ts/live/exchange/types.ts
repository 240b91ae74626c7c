import type { Setting } from '../setting.js';
import type { SessionOptions } from '../types.js';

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

/** The options of `liveTrade`. Amounts are in the instruments' quote currency. */
export interface LiveOptions extends SessionOptions {
  /**
   * An exchange's id in ccxt, such as `binance`, whose keys come from the environment. Or a ccxt
   * instance of your own, with its keys.
   */
  broker: string | { readonly id: string };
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

/** @internal */
export type LiveSetting = Setting & { options: LiveOptions };
