import type { Feature, FeatureSource } from '../features/index.js';
import type { Costs, InstrumentOptions } from './terms.js';

/** What makes a model's forecasts. `long` is always long: the benchmark of a portfolio. */
export type ModelKind = 'network' | 'linear' | 'trees' | 'trend' | 'momentum' | 'long' | 'average';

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

/** One input of a portfolio model. */
export interface PortfolioFeature extends Omit<Feature, 'source'> {
  /** `scaledReturn` is the log return over a period, in units of trailing volatility. */
  source: FeatureSource | { type: 'scaledReturn'; period: number };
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
  features: (PortfolioFeature & { name: string })[];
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
