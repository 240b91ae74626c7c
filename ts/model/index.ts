export type { ActionSpace, ModelManifest, TradingSpec, WeightRange } from './manifest.js';
export { Model, type ModelPrediction } from './model.js';
export {
  averageModels,
  type PortfolioRule,
  ruleModel,
} from './portfolio.js';
export type {
  ModelKind,
  PortfolioFeature,
  PortfolioOptions,
  PortfolioSpec,
  SizingOptions,
} from './portfolio-spec.js';
export type { PpoSettings } from './ppo-settings.js';
export type { Costs, InstrumentOptions } from './terms.js';
