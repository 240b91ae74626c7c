export type { RewardWeights, TradingEnvOptions } from './options.js';
export { type BarPrediction, predictBars } from './predict.js';
export { TradingEnv, type TradingInfo, type TradingStep } from './trading-env.js';
export type {
  Env,
  EnvStep,
  ObservationSpace,
  ResetOptions,
  VecEnv,
  VecStep,
} from './types.js';
export { AsyncVecEnv, SyncVecEnv } from './vec-env.js';
