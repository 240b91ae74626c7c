import type { Bars } from '../data/bars.js';
import type { FeatureOptions } from '../features/features.js';
import type { Costs, InstrumentOptions, TradingSpec, WeightRange } from '../model/index.js';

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
  instrument?: InstrumentOptions & { multiplier?: number };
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
