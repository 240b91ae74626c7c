import type { BacktestOptions, StrategyParams } from '../backtest/index.js';
import type { Market } from '../data/index.js';
import type { SearchSpace } from '../hpo/index.js';
import type { Model } from '../model/index.js';
import type { RunRecord } from '../runs/record.js';
import type { RunFolder } from '../runs/run-folder.js';
import { type Account, type RunSettings, withoutUndefined } from '../runs/settings.js';
import type { IndexRange } from '../walk-forward/index.js';

/** What makes a learner. It is plain data, so that a worker can make the same one. */
export type LearnerSettings = Pick<
  RunSettings,
  'strategy' | 'env' | 'ppo' | 'timesteps' | 'sizing' | 'features'
>;

/** What to learn from, and how. Equal requests give equal results, whatever `threads` is. */
export interface FitRequest {
  market: Market;
  /** The only bars that may be learned from. */
  train: IndexRange;
  /** A point of the search space, with the parameters that are held fixed. */
  params: StrategyParams;
  account: Account;
  seed: number;
  threads: number;
  signal?: AbortSignal;
  /** Where a fit that is worth keeping is stored, and found again after an interruption. */
  keep?: { modelFile?: string; logFile?: string };
  onProgress?(fraction: number): void;
}

/** What the engine is told to trade: a model, a rule's name or a user's strategy. */
export type Tradable = Pick<BacktestOptions, 'strategy' | 'params' | 'sizing'>;

/** The files that a fitted strategy left in a run's folder. */
export interface SavedStrategy {
  /** What a version of it holds, the main file first. */
  files: string[];
  exports: RunRecord['exports'];
  weightsSha256: string | null;
  summary: string;
  /** What the files lack. */
  warnings: string[];
}

/** What a model's forecasts rest on, and how well they foresee the returns over each horizon. */
export interface Insight {
  importance: Record<string, number>;
  correlation: { horizon: number; value: number | null }[];
}

/** A learner's result: something that trades, and saves itself. */
export interface Fitted {
  /** What fitting did, in a few words. */
  summary: string;
  /** Absent for a strategy that is code. */
  model?: Model;
  /** Asked afresh for each backtest, so that none starts with another's state. */
  tradable(): Promise<Tradable>;
  /** For a model that makes forecasts. */
  explain?(market: Market, range: IndexRange): Promise<Insight>;
  /** `account` has its defaults filled in. */
  save(folder: RunFolder, account: Account): Promise<SavedStrategy>;
}

/** A way to turn bars into a strategy. The steps of the pipeline know no more of it than this. */
export interface Learner {
  space: SearchSpace;
  /** The part of `space` that has a meaning on this market, where that is not all of it. */
  spaceOn?(market: Market): SearchSpace;
  /** Points of the space that a search tries first, the default first. */
  starts?: readonly StrategyParams[];
  /** Parameters that the learner's own settings hold fixed, which no search may vary. */
  fixed?: object;
  /** Whether another seed gives another fit, so that the winner must be judged on several. */
  takesSeed: boolean;
  /** The hash of a user's code. It is part of the run's identity, and such code stays on this machine. */
  codeHash?: string;
  /** False where it cannot apply, so that it is left out of a contest. */
  suits?(market: Market): boolean;
  /** Set by a learner that is a choice among others. */
  contest?: Contest;
  /** Throws what `fit` would throw about its options, at next to no cost. */
  check(request: FitRequest): Promise<void>;
  fit(request: FitRequest): Promise<Fitted>;
}

/** Learners that compete in one search. A trial's parameter `learner` says whose it is. */
export interface Contest {
  /** By name, simplest first. */
  rivalsOn(market: Market): ReadonlyMap<string, Learner>;
  learnerFor(params: StrategyParams): Learner;
  /** The parameters of the average of these trials' models, which is sized as the first of them is. */
  average(leaders: readonly StrategyParams[]): StrategyParams;
}

export function learnerSettings(settings: RunSettings): LearnerSettings {
  const { strategy, env, ppo, timesteps, sizing, features } = settings;
  return withoutUndefined({ strategy, env, ppo, timesteps, sizing, features });
}
