export {
  type AccountFigure,
  type CalendarCycle,
  computeFeatures,
  createFeatureStream,
  type Feature,
  type FeatureOptions,
  type FeatureSource,
  type FeatureStream,
  type FeatureTable,
  type FittedFeatures,
  fitFeatures,
  type Normalizer,
  type NormalizerType,
} from './features.js';
export {
  computeIndicator,
  createIndicator,
  type Indicator,
  type IndicatorOptions,
  type IndicatorOutput,
} from './indicators.js';
export {
  type SyntheticMarket,
  type SyntheticOptions,
  shuffleReturns,
  syntheticBars,
  syntheticMarket,
} from './synthetic.js';
export { type SyntheticUniverseOptions, syntheticUniverse } from './synthetic-universe.js';
