import type { Bar, Bars } from '../data/bars.js';
import { AxonError } from '../errors.js';
import { type Binding, native, toJson } from '../native/index.js';
import { barsHandle, numberOrNaN } from './arguments.js';
import type { IndicatorOptions } from './indicators.js';

/** A calendar cycle, in UTC. Monday is 0; days and months count from 1. */
export type CalendarCycle = 'hourOfDay' | 'dayOfWeek' | 'dayOfMonth' | 'monthOfYear';

/** A figure of the account at the close. `position` is the target weight in force. */
export type AccountFigure = 'position' | 'exposure' | 'unrealizedPnl' | 'drawdown';

/** Where a feature's value comes from. A bare name is a type with its defaults, or else a column. */
export type FeatureSource =
  | IndicatorOptions['type']
  | CalendarCycle
  | AccountFigure
  | (string & {})
  | { type: 'column'; name: string }
  | { type: CalendarCycle; output?: 'value' | 'sin' | 'cos' }
  | { type: AccountFigure }
  | (IndicatorOptions & {
      /** The column that stands in for the close. */
      column?: string;
      /** Which line of `macd`, `bollinger` or `stochastic`. Default: the first. */
      output?: string;
      /** Divides by the column's own value, which takes the price level out. */
      relative?: boolean;
    });

/** Mean and deviation, minimum and range, median and interquartile range, or nothing. */
export type NormalizerType = 'zscore' | 'minmax' | 'robust' | 'none';

/** `(value - center) / scale`. Without a window or those two, they are fitted once and frozen. */
export interface Normalizer {
  type: NormalizerType;
  /** Takes the centre and scale from this many latest values. */
  window?: number;
  center?: number;
  scale?: number;
}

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

/** Features with every default and fitted normaliser filled in. It is plain JSON. */
export interface FittedFeatures {
  features: (Required<Feature> & { normalizer: Normalizer })[];
  window: number;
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

/** Features that take one bar at a time. */
export interface FeatureStream {
  readonly names: readonly string[];
  /** Takes the next bar and returns its row, or null during the warm-up. */
  update(bar: Bar): Float32Array | null;
}

/** Fits the normalisers on these bars, which should be the training range alone. */
export function fitFeatures(bars: Bars, options: FeatureOptions = {}): FittedFeatures {
  return JSON.parse(native.fitFeatures(barsHandle(bars), toJson(options)));
}

function start(fitted: FittedFeatures): Binding.NativeFeatures {
  return new native.NativeFeatures(toJson(fitted));
}

/** Computes fitted features over any bars. It never fits them again. */
export function computeFeatures(bars: Bars, fitted: FittedFeatures): FeatureTable {
  const features = start(fitted);
  return { names: features.names, ...features.table(barsHandle(bars)) };
}

/** Fitted features to feed one bar at a time. They give the very rows of `computeFeatures`. */
export function createFeatureStream(fitted: FittedFeatures): FeatureStream {
  const features = start(fitted);
  const { names, columns } = features;
  return {
    names,
    update(bar) {
      const extra = columns.map((name) => {
        if (bar?.extra && Object.hasOwn(bar.extra, name)) return bar.extra[name];
        throw new AxonError(
          'INVALID_DATA',
          `The bar has no \`${name}\` in its extra. Give NaN for a missing value.`,
        );
      });
      const prices = [bar?.open, bar?.high, bar?.low, bar?.close];
      const values = [...prices, bar?.volume, bar?.extra?.dividend, bar?.extra?.split, ...extra];
      return features.push(numberOrNaN(bar?.time), Float64Array.from(values, numberOrNaN));
    },
  };
}
