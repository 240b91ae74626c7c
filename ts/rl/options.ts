import type { Model, PpoSettings } from '../model/index.js';

/** What `learn` takes when it is given no number of steps. */
export const DEFAULT_TIMESTEPS = 200_000;

/** The options of `new PPO`. */
export interface PpoOptions extends Partial<Omit<PpoSettings, 'netArch'>> {
  /** The widths of the hidden layers: for both networks, or for the actor and the critic apart. */
  netArch?: readonly number[] | { pi: readonly number[]; vf: readonly number[] };
  /** A model to train on from. Its settings become the defaults, and its normalisers are kept. */
  model?: Model;
  /** The most threads to use. By default, one for each core. */
  threads?: number;
  /** The limit on a rollout's memory. By default, 4 GiB. */
  maxRolloutBytes?: number;
}

/** The figures of one iteration: a rollout, and the update that followed it. */
export interface TrainingProgress {
  /** The steps so far, those of earlier calls and of a loaded model included. */
  timesteps: number;
  iterations: number;
  /** The episodes that have ended. */
  episodes: number;
  /** Over the last 100 episodes, in the environment's own units. Null until one has ended. */
  meanEpisodeReward: number | null;
  meanEpisodeLength: number | null;
  learningRate: number;
  policyLoss: number;
  valueLoss: number;
  entropy: number;
  /** How far the update moved the policy, measured in its last epoch. */
  approxKl: number;
  /** The share of the actions whose probability moved beyond `clipRange`. */
  clipFraction: number;
  /** The share of the returns' variance that the critic foresaw. Null if they do not vary. */
  explainedVariance: number | null;
  /** How this checkpoint did on the validation bars. Null if it was not tried on them. */
  validationScore: number | null;
}

/** The options of `learn`. */
export interface LearnOptions {
  /** How many more steps to take, rounded up to whole rollouts. By default, 200,000. */
  timesteps?: number;
  /** Makes `learn` reject with `ABORTED`. The learner stays as its last iteration left it. */
  signal?: AbortSignal;
  /** Called after every iteration, while training waits. An answer of `false` stops it. */
  onProgress?: (progress: TrainingProgress) => unknown;
  /** Gets a line of JSON for every iteration. A new learner starts it anew; others append. */
  logFile?: string;
}

/** The last iteration's figures, and those of the whole call. */
export interface LearnResult extends TrainingProgress {
  stepsPerSecond: number;
  durationMs: number;
  /** Whether `onProgress` ended the training. */
  stopped: boolean;
}
