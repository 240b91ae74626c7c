import type { SearchSpace } from './types.js';

/** The settings of `PPO` that matter most on a `TradingEnv`, around its defaults there. */
export const PPO_SPACE = {
  learningRate: { type: 'logUniform', low: 0.004, high: 0.03 },
  gamma: { type: 'uniform', low: 0.7, high: 0.97 },
  batchSize: { type: 'choice', values: [128, 256, 512] },
  entCoef: { type: 'logUniform', low: 0.1, high: 0.5 },
  inputSparsity: { type: 'uniform', low: 0.5, high: 1.5 },
} as const satisfies SearchSpace;
