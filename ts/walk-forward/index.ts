export { type Fold, type WalkForwardOptions, walkForward } from './folds.js';
export {
  aggregateFolds,
  computeMetrics,
  type Exposure,
  type FoldFigures,
  type FoldSpread,
  type FoldSummary,
  type Metrics,
  regressExposure,
} from './metrics.js';
export {
  type CombinatorialSplit,
  combinatorialPurgedKFold,
  detectLeakage,
  embargoIndices,
  type Indices,
  type LabeledSamples,
  type Leakage,
  type LeakageOptions,
  type PurgedKFoldOptions,
  type PurgedSplit,
  purgedKFold,
  purgeOverlappingLabels,
} from './purging.js';
export type { IndexRange, Series } from './series.js';
export {
  deflatedSharpe,
  estimateSharpe,
  luckHurdle,
  minTrackRecordLength,
  type OverfittingOptions,
  probabilisticSharpe,
  probabilityOfOverfitting,
  type SearchEffort,
  type SharpeEstimate,
  sharpeVariance,
  type TrackRecordOptions,
} from './sharpe.js';
