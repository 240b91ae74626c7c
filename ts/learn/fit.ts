import { z } from 'zod';
import type { Market } from '../data/index.js';
import { Model, type PortfolioOptions } from '../model/index.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { type RangeOptions, rangeSchema, universeOf } from './range.js';

/** What `fitLinear` and `fitTrees` share. Here `smoothing` defaults to a quarter of the horizon. */
export interface FitOptions extends PortfolioOptions, RangeOptions {
  /** The bars, from the next open, whose scaled return is learned. Default 5. */
  horizon?: number;
  /** Counts the move that instruments share once, and not once for each. Default true. */
  decorrelate?: boolean;
}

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

/** @internal */
export type LearnerKind = 'linear' | 'trees';

const NAMES = { linear: 'fitLinear', trees: 'fitTrees' };
const runSchema = rangeSchema.extend({ threads: z.int().min(1).max(1024).default(1) });

/** @internal Checks the options against the market, and fits nothing. */
export function prepare(
  kind: LearnerKind,
  market: Market,
  options: LinearOptions | TreesOptions,
): Binding.NativeLearner {
  const { features, sizing, smoothing, band, cash, costs, instrument, ...settings } = options;
  const portfolio = toJson({ features, sizing, smoothing, band, cash, costs, instrument });
  const { handle } = universeOf(market, NAMES[kind]);
  const hasSmoothing = smoothing !== undefined;
  return new native.NativeLearner(kind, handle, portfolio, toJson(settings), hasSmoothing);
}

/** @internal */
export async function fit(
  kind: LearnerKind,
  market: Market,
  { start, end, signal, threads, ...options }: TreesOptions & LinearOptions,
): Promise<Model> {
  const run = parseOptions(runSchema, { start, end, signal, threads }, NAMES[kind]);
  const learner = prepare(kind, market, options);
  return Model.wrap(
    await cancellable(signal, (token) =>
      learner.fit(run.start, run.end ?? market.length, run.threads, token),
    ),
  );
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
export function fitLinear(market: Market, options: LinearOptions = {}): Promise<Model> {
  return fit('linear', market, options);
}

/** Fits gradient-boosted trees to later returns, and stops early on a purged tail of the range. */
export function fitTrees(market: Market, options: TreesOptions = {}): Promise<Model> {
  return fit('trees', market, options);
}
