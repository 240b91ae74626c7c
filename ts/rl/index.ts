export { Model, type PpoSettings } from '../model/index.js';
export type {
  LearnOptions,
  LearnResult,
  PpoOptions,
  TrainingProgress,
} from './options.js';
export { PPO, simdPath } from './ppo.js';
