export { createStudy, loadStudy } from './open-study.js';
export { hypervolume, paretoFront } from './pareto.js';
export { PPO_SPACE } from './ppo-space.js';
export type {
  Distribution,
  Objective,
  OptimizeOptions,
  ParamOf,
  Params,
  ParamValue,
  PrunerOptions,
  SamplerOptions,
  SearchSpace,
  Study,
  StudyDirection,
  StudyOptions,
  StudySettings,
  Trial,
  TrialOutcome,
  TrialReport,
  TrialResult,
  TrialState,
} from './types.js';
