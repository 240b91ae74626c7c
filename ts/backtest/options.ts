import type { Bars, FileLimits, Universe } from '../data/index.js';
import type { Costs, InstrumentOptions, Model, SizingOptions } from '../model/index.js';
import type { EventTape, MarketEvent } from './events.js';
import type { RuleName } from './rules.js';
import type { Strategy } from './strategy.js';

/** The terms on which a symbol trades. */
export interface ContractOptions extends InstrumentOptions {
  /** What one unit gains, in currency, when its price rises by 1. Default 1. */
  multiplier?: number;
  /** Those in which it differs from the account. */
  costs?: Costs;
}

/** The most detail that matching may use: best quotes, depth, or every order. */
export type BookLevel = 'L1' | 'L2' | 'L3';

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

/** The rates that apply once `volume`, in currency, has been traded. */
export interface FeeTier {
  volume: number;
  fee: number;
  makerFee?: number;
}

/** Delays in milliseconds, each a constant or a range that is drawn from evenly. */
export interface LatencyOptions {
  /** From the exchange to the strategy. */
  feed?: number | { min: number; max: number };
  /** From the strategy to the exchange. */
  order?: number | { min: number; max: number };
  seed?: number;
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

/** How a file of events is read. Its format is told from its content. */
export interface FeedOptions {
  /** By default the most that the data has. */
  level?: BookLevel;
  /** LOBSTER's order book file, if it is not beside the messages under the vendor's name. */
  orderBookFile?: string;
  limits?: FileLimits;
}

/** A trained model, a built-in rule's name, or an object with handlers. */
export type StrategySource = Model | RuleName | 'trend' | 'momentum' | Strategy;

/** A rule's parameters. An object strategy finds them in `context.params`. */
export type StrategyParams = Readonly<Record<string, number | string | boolean | null>>;

/** A file's path, loaded events, or one event. */
export type EventInput = string | EventTape | MarketEvent;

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
