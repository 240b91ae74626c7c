export { createStudy, loadStudy } from './open-study.js';
export { hypervolume, paretoFront } from './pareto.js';
export { PPO_SPACE } from './ppo-space.js';
export type {
  Direction,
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
  StudyOptions,
  StudySettings,
  Trial,
  TrialOutcome,
  TrialReport,
  TrialResult,
  TrialState,
} from './types.js';
