/** What a parameter can be. */
export type ParamValue = number | string | boolean | null;

/** Where one parameter is searched. Both bounds are included. */
export type Distribution =
  | { readonly type: 'uniform' | 'logUniform'; readonly low: number; readonly high: number }
  | {
      readonly type: 'int';
      readonly low: number;
      readonly high: number;
      /** Default 1. */
      readonly step?: number;
      /** Searches on a logarithmic scale, in steps of 1. */
      readonly log?: boolean;
    }
  | { readonly type: 'float'; readonly low: number; readonly high: number; readonly step: number }
  | { readonly type: 'choice'; readonly values: readonly ParamValue[] };

/** A distribution for each parameter. Plain data, so that it can stand in a config file. */
export type SearchSpace = Readonly<Record<string, Distribution>>;

/** The type of a parameter drawn from `D`. */
export type ParamOf<D> = D extends { values: readonly (infer Choice)[] } ? Choice : number;

/** A value for each parameter of a space. */
export type Params<Space extends SearchSpace = SearchSpace> = {
  -readonly [Name in keyof Space]: ParamOf<Space[Name]>;
};

/** Which way an objective improves. */
export type StudyDirection = 'minimize' | 'maximize';

/** What proposes the parameters. A name alone takes the defaults. */
export type SamplerOptions =
  | 'tpe'
  | 'random'
  | 'grid'
  | 'nsga2'
  | {
      type: 'tpe';
      /** Trials spread evenly over the space before the model takes over. Default 10. */
      startupTrials?: number;
      /** Points weighed for each proposal. Default 24. */
      candidates?: number;
    }
  | { type: 'random' }
  | {
      type: 'grid';
      /** Values taken from each continuous parameter, its bounds included. Default 5. */
      points?: number;
    }
  | {
      type: 'nsga2';
      /** Trials in a generation. Default 50. */
      populationSize?: number;
    };

/** What stops unpromising trials. A name alone takes the defaults. */
export type PrunerOptions =
  | 'median'
  | 'successiveHalving'
  | 'hyperband'
  | 'none'
  | {
      type: 'median';
      /** Other trials that must have reported at a step before any is pruned there. Default 3. */
      minTrials?: number;
      /** The first step at which a trial may be pruned. Default 0. */
      minStep?: number;
    }
  | {
      type: 'successiveHalving';
      /** The step of the first rung. Default 1. */
      minStep?: number;
      /** Each rung is this many times further, and keeps one in this many trials. Default 3. */
      reductionFactor?: number;
    }
  | {
      type: 'hyperband';
      /** The step of the first bracket's first rung. Default 1. */
      minStep?: number;
      /** A trial's last step. Default: that of the first complete trial. */
      maxStep?: number;
      /** Default 3. */
      reductionFactor?: number;
    }
  | { type: 'none' };

/** How a study searches. */
export interface StudySettings {
  /** Default `'tpe'`. */
  sampler?: SamplerOptions;
  /** Default `'median'`. */
  pruner?: PrunerOptions;
  /** Default 0. */
  seed?: number;
  /** The study's name in its journal. Default: the journal's only study, or `'axon'`. */
  name?: string;
  /**
   * Trial k waits for the trials up to k - `lookback`, and is proposed and pruned from their
   * results alone. The study is then the same for any number of jobs, processes and restarts.
   */
  lookback?: number;
  /** The first trials' parameters. What one leaves out, or gives outside the space, is sampled. */
  starts?: readonly Readonly<Record<string, ParamValue>>[];
}

/** What a study searches, and where it is kept. */
export interface StudyOptions<Space extends SearchSpace = SearchSpace> extends StudySettings {
  space: Space;
  /** One for each objective. Default: the journal's, or `['minimize']`. */
  directions?: readonly StudyDirection[];
  /** A file in Optuna's journal format, created or continued. Default: memory only. */
  journal?: string;
}

/** Where a trial stands. A waiting trial was interrupted or queued, and runs next. */
export type TrialState = 'waiting' | 'running' | 'complete' | 'pruned' | 'failed';

/** A trial's objectives partway through. */
export interface TrialReport {
  step: number;
  values: number[];
}

/** A trial as the study has recorded it. */
export interface TrialResult<P = Params> {
  number: number;
  state: TrialState;
  params: P;
  /** A complete trial's objectives, or a pruned trial's last report. */
  values: number[] | null;
  /** In order of step. */
  reports: TrialReport[];
  attributes: Record<string, unknown>;
  /** Why a failed trial failed. */
  error: string | null;
}

/** A trial that is running. */
export interface Trial<P = Params> {
  readonly number: number;
  readonly params: P;
  /** Aborts when the study is told to stop. */
  readonly signal: AbortSignal;
  /** Records the objectives so far. Steps are whole numbers, and rise. */
  report(step: number, values: number | readonly number[]): void;
  /** Whether the pruner would stop the trial at its last report. If so, return `'pruned'`. */
  shouldPrune(): boolean;
  /** Keeps a value with the trial, as JSON. */
  setAttribute(name: string, value: unknown): void;
}

/** A value for each objective, or `'pruned'`. NaN fails the trial. */
export type TrialOutcome = number | readonly number[] | 'pruned';

/** Scores one trial. Throwing fails the trial, and the study goes on. */
export type Objective<P = Params> = (trial: Trial<P>) => TrialOutcome | Promise<TrialOutcome>;

/** When `optimize` stops, and how much it runs at once. */
export interface OptimizeOptions<P = Params> {
  /** The study's total, earlier trials and other processes' included: repeating a call resumes. */
  trials?: number;
  /** Trials in progress at once. The objective must be asynchronous to gain. Default 1. */
  jobs?: number;
  /** No trial starts after this long. Those in progress finish. */
  timeoutSeconds?: number;
  /** Rejects with `ABORTED`. A trial that it interrupts runs again when the study resumes. */
  signal?: AbortSignal;
  /** Called as each of this call's trials ends. */
  onTrial?: (result: TrialResult<P>) => unknown;
}

/** A search over a space, with its trials so far. */
export interface Study<P = Params> {
  readonly name: string;
  readonly space: SearchSpace;
  readonly directions: readonly StudyDirection[];
  readonly trials: TrialResult<P>[];
  /** The complete trials that no other dominates, in order of number. */
  readonly front: TrialResult<P>[];
  /**
   * The trial of the front that is best in the first objective. Ties go to the next objective,
   * then to the earlier trial. Null until one is complete.
   */
  readonly best: TrialResult<P> | null;
  /** Runs trials until `trials`, `timeoutSeconds` or `signal` ends it, or a grid is used up. */
  optimize(objective: Objective<P>, options?: OptimizeOptions<P>): Promise<void>;
  /** Starts a trial that the caller runs, and ends with `tell`. */
  ask(): Promise<Trial<P>>;
  /** Ends a trial from `ask`. An `Error` fails it. */
  tell(trial: Trial<P>, outcome: TrialOutcome | Error): Promise<TrialResult<P>>;
  /** Each parameter's share of the variation in an objective (default 0), largest first. */
  importances(objective?: number): Record<string, number>;
  /** Takes in what other processes have added to the journal. */
  refresh(): Promise<void>;
}
