import type { Market } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { AxonError } from '../errors.js';
import { type Model, predictWeights as natively, type PortfolioWeights } from '../model/index.js';
import { portfolioWeights } from '../model/portfolio.js';
import { native } from '../native/index.js';
import { InferenceEngine } from './engine.js';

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
  if (!(source instanceof InferenceEngine)) return natively(source, market);
  const { manifest } = source;
  if (!manifest?.portfolio) {
    throw new AxonError(
      'INVALID_MODEL',
      'This policy has no features and sizing for a portfolio. For one that was trained on a TradingEnv, use predictBars.',
    );
  }
  const universe = asUniverse(market);
  const infer = (rows: Float32Array): Float32Array => source.inferBatch(rows).actions;
  const tables = native.predictWeightsWith(source.storedManifest, universe.handle, infer);
  return portfolioWeights(manifest, universe, tables);
}
