import type { Costs, RunResult, StrategyParams } from '../backtest/index.js';
import type { ModelStage, Verdict } from '../registry/index.js';
import type { Metrics } from '../walk-forward/index.js';
import type { AuditRecord, Caveat, GateCheck } from './gate-record.js';
import type { RunSettings } from './settings.js';

/** The seven steps, in order. */
export type StepName =
  'data' | 'train' | 'search' | 'validate' | 'backtest' | 'export' | 'register';

/** The bars from index `start` up to but excluding `end`. */
export interface BarSpan {
  start: number;
  end: number;
  /** Time of the first bar, in ISO 8601. */
  from: string;
  /** Time of the last bar, in ISO 8601. */
  to: string;
}

/** What step 1 read: the content of `data.json`. */
export interface DataRecord {
  symbol: string | null;
  /** SHA-256 of the bars' times and values. */
  hash: string;
  bars: number;
  periodsPerYear: number;
  development: BarSpan;
  holdout: BarSpan;
  /** For a universe, whose `bars` are the times on its clock. Times are in ISO 8601. */
  instruments?: { symbol: string; bars: number; first: string; last: string }[];
  warnings: string[];
}

/** One trial of the search. Figures are out of sample, over the folds that it ran. */
export interface TrialRecord {
  number: number;
  state: 'complete' | 'pruned' | 'failed';
  params: StrategyParams;
  /** Annualised. Null for a trial that failed or never traded. */
  sharpe: number | null;
  maxDrawdown: number | null;
  folds: number;
  /** Why a failed trial failed. */
  error: string | null;
}

/** How one learner fared in a search among several. The figures are its best trial's. */
export interface LearnerRecord {
  name: string;
  trials: number;
  /** The number of its best trial. Null if it completed none. */
  best: number | null;
  sharpe: number | null;
  maxDrawdown: number | null;
  /** Why its first trial failed, if it completed none. */
  error: string | null;
}

/** What step 3 found. */
export interface SearchRecord {
  trials: TrialRecord[];
  /** Numbers of the trials on the Pareto front. */
  front: number[];
  /** Number of the trial whose parameters go on to validation. */
  winner: number;
  /** Each parameter's share of the variation in Sharpe. */
  importances: Record<string, number>;
  /** Variance of the per-period Sharpe ratio across trials; null with fewer than two figures. */
  trialVariance: number | null;
  /** Probability of backtest overfitting among the trials that ran every fold. */
  pbo: number | null;
  /** Simplest first, where several learners competed. */
  learners?: LearnerRecord[];
}

/** One walk-forward fold of the gated seed. */
export interface FoldRecord {
  train: BarSpan;
  /** Bars left out between training and test. Null when there are none. */
  purge: BarSpan | null;
  embargo: BarSpan | null;
  test: BarSpan;
  /** Out of sample. */
  metrics: Metrics;
  /** Annualised, on the fold's own training range. */
  inSampleSharpe: number | null;
  fills: number;
}

/** What a model's forecasts rest on, and how far ahead they see. All of it is out of sample. */
export interface InsightRecord {
  /** For each feature, the mean over the folds. */
  importance: Record<string, number>;
  /** Of the forecast with the return over the next `horizon` bars. Folds count from 0. */
  correlations: { fold: number; horizon: number; value: number | null }[];
}

/** Where a portfolio's profit came from, and what it is measured against. */
export interface PortfolioRecord {
  /** In currency. Over several folds, the sums of accounts that each began with the starting cash. */
  instruments: RunResult['instruments'];
  /** The same sizing, always long and without costs. Null for a strategy that sizes itself. */
  benchmark: Metrics | null;
}

/** What step 4 measured: the content of `validation.json`. Sharpe ratios are annualised. */
export interface ValidationRecord {
  /** Probability that the true Sharpe ratio beats what the luckiest trial would show. */
  deflatedSharpe: number | null;
  /** The same for the returns with their exposure to buy-and-hold regressed out. */
  deflatedAlpha: number | null;
  /** The deflated Sharpe ratio without the cap on the variance across trials. Does not decide. */
  textbookDeflatedSharpe: number | null;
  /** Trials charged for, those of earlier runs on the same data included. */
  trials: number;
  earlierTrials: number;
  sharpe: number | null;
  /** The Sharpe ratio that the best of `trials` strategies without an edge is expected to show. */
  luckSharpe: number | null;
  /** Standard error of `sharpe`. */
  sharpeError: number | null;
  /** Exposure to buy-and-hold. */
  beta: number | null;
  /** The out-of-sample bars of all folds. */
  span: BarSpan;
  metrics: Metrics;
  /** On total return. For a universe, of a basket with equal weights. */
  buyAndHold: Metrics;
  /** For a universe, and for one instrument that is sized by volatility. */
  portfolio?: PortfolioRecord;
  /** For a model that makes forecasts. */
  insight?: InsightRecord;
  folds: FoldRecord[];
  /** Mean of the folds' Sharpe ratios over their deviation. Does not decide. */
  sharpeOfSharpes: number | null;
  /** The gate judges the seed with the median Sharpe ratio. A rule has one entry. */
  seeds: { seed: number; sharpe: number | null; gated: boolean }[];
  checks: GateCheck[];
  /** Absent in the runs of release 1. */
  audit?: AuditRecord;
  warnings: string[];
}

/** The figures of a backtest, without its series. */
export type BacktestFigures = Pick<
  RunResult,
  | 'eventsProcessed'
  | 'ordersAccepted'
  | 'ordersRejected'
  | 'fills'
  | 'totalPnl'
  | 'maxDrawdown'
  | 'finalNav'
  | 'durationMs'
  | 'sharpe'
  | 'fees'
  | 'closedTrades'
  | 'metrics'
  | 'buyAndHold'
>;

/** What step 5 measured on the holdout: the content of `backtest.json`. */
export interface HoldoutRecord extends BacktestFigures {
  /** The holdout again at 0, 1, 2 and 4 times every cost. */
  costStress: { multiple: number; totalReturn: number | null; sharpe: number | null }[];
  /** The fee rate at which the holdout earns nothing. Null if it loses at no fee, or never trades. */
  breakEvenFee: number | null;
  /** For a universe, and for one instrument that is sized by volatility. */
  portfolio?: PortfolioRecord;
  checks: GateCheck[];
}

/** The version that step 7 registered. */
export interface RegisteredModel {
  name: string;
  version: number;
  stage: ModelStage;
  /** Null for a rule, which has no weights. */
  weightsSha256: string | null;
}

/** A finished run: the content of `run.json`. */
export interface RunRecord {
  formatVersion: 1;
  id: string;
  /** The model's name in the registry, whether or not a version was added. */
  name: string;
  axonVersion: string;
  /** ISO 8601. */
  finishedAt: string;
  /** The command that reproduces the run. Null for a run started from code. */
  command: string | null;
  gitCommit: string | null;
  verdict: Verdict;
  /** The verdict in one sentence. */
  summary: string;
  /** The explanations of the failed checks; for a pass, of all checks. */
  reasons: string[];
  /** Two checks, two more once the holdout was read, and any that found a false profit. */
  checks: GateCheck[];
  caveats: Caveat[];
  warnings: string[];
  steps: StepName[];
  settings: RunSettings;
  /** What every figure assumes: the settings' cash and costs, with the defaults filled in. */
  account: { cash: number; costs: Required<Costs> };
  data: DataRecord;
  search: SearchRecord;
  /** The winner's learner: the strategy that was named or, under `auto`, the one that won. */
  learner: string;
  bestParams: StrategyParams;
  validation: ValidationRecord;
  /** Null while the holdout is unspent. */
  backtest: HoldoutRecord | null;
  /** Files in the run folder. */
  exports: { file: string; sha256: string }[];
  model: RegisteredModel | null;
}

/** A training's progress, one point per rollout. */
export interface TrainingCurve {
  name: 'baseline' | 'final';
  points: {
    timesteps: number;
    meanEpisodeReward: number | null;
    valueLoss: number | null;
    approxKl: number | null;
    explainedVariance: number | null;
  }[];
}

/** The series behind a run's charts, which `run.json` is too small for. */
export interface RunSeries {
  /**
   * Epoch milliseconds, and the level of buy-and-hold, for all bars. Without a holdout backtest,
   * development bars only.
   */
  time: Float64Array;
  close: Float64Array;
  /** The gated seed's return and weight of NAV for each bar of `validation.span`. */
  validation: {
    returns: Float64Array;
    weights: Float64Array;
    /** With `validation.portfolio`: gross exposure and traded value over NAV, and the benchmark's returns. */
    gross?: Float64Array;
    turnover?: Float64Array;
    benchmark?: Float64Array;
  };
  /** Its series start one bar before `data.holdout.start`, at the first decision. */
  holdout: RunResult | null;
  /** The benchmark's return for each bar of `data.holdout`. */
  holdoutBenchmark?: Float64Array;
  training: TrainingCurve[];
}
