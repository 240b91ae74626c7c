import type { Market, Universe } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { AxonError } from '../errors.js';
import type { Model } from '../model/index.js';
import { handleOf, modelWarnings } from '../model/portfolio.js';
import { type Binding, native } from '../native/index.js';
import { InferenceEngine } from './engine.js';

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

function tablesOf(source: Model | InferenceEngine, { handle }: Universe): Binding.NativeWeights {
  if (!(source instanceof InferenceEngine)) return native.predictWeights(handleOf(source), handle);
  if (!source.manifest?.portfolio) {
    throw new AxonError(
      'INVALID_MODEL',
      'This policy has no features and sizing for a portfolio. For one that was trained on a TradingEnv, use predictBars.',
    );
  }
  const infer = (rows: Float32Array): Float32Array => source.inferBatch(rows).actions;
  return native.predictWeightsWith(source.storedManifest, handle, infer);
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
export function predictWeights(source: Model | InferenceEngine, market: Market): PortfolioWeights {
  const universe = asUniverse(market);
  const tables = tablesOf(source, universe);
  const { time, symbols } = universe;
  return { time, symbols, ...tables, warnings: modelWarnings(source, universe) };
}
