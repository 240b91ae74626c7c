export * from './backtest/index.js';
export * from './data/index.js';
export * from './env/index.js';
export { AxonError, type AxonErrorCode } from './errors.js';
export * from './export/index.js';
export * from './features/index.js';
export * from './fetch/index.js';
export * from './hpo/index.js';
export * from './inference/index.js';
// This one also takes an engine, so it stands in for the model's own.
export { predictWeights } from './inference/index.js';
export * from './learn/index.js';
export * from './live/index.js';
export * from './model/index.js';
export * from './pipeline/index.js';
export * from './registry/index.js';
export * from './report/index.js';
export * from './rl/index.js';
export * from './walk-forward/index.js';
