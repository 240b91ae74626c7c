export { type Explanation, explainModel } from './explain.js';
export {
  type FitOptions,
  fitLinear,
  fitTrees,
  type LinearOptions,
  type TreesOptions,
} from './fit.js';
export type { RangeOptions } from './range.js';
