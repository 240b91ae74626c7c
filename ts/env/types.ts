import type { ActionSpace } from '../model/index.js';

/** Observations are flat, so the shape has one entry. */
export interface ObservationSpace {
  shape: readonly number[];
}

/** The options of `reset`. */
export interface ResetOptions {
  /** Restarts the sequence of episodes. */
  seed?: number;
}

/** The outcome of one step, as in Gymnasium. */
export interface EnvStep {
  observation: ArrayLike<number>;
  reward: number;
  /** The episode reached an end state, after which there is no more reward. */
  terminated: boolean;
  /** The episode was cut short, so its last observation still has a value. */
  truncated: boolean;
}

/** Gymnasium's contract. Implement it, and put some in a `SyncVecEnv`, to train on your own problem. */
export interface Env {
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  reset(options?: ResetOptions): { observation: ArrayLike<number> };
  /** The action is an array only in a box of several numbers. */
  step(action: number | Float32Array): EnvStep;
  close?(): void;
}

/** One step of a batch: an entry, or a row, for each environment. The next step reuses the arrays. */
export interface VecStep {
  /** What to act on next. After a finished episode, the first observation of the new one. */
  observations: Float32Array;
  rewards: Float32Array;
  terminated: Uint8Array;
  truncated: Uint8Array;
  /** The last observation. Like the two below, written only where an episode finished. */
  finalObservations: Float32Array;
  episodeReturns: Float64Array;
  episodeLengths: Uint32Array;
}

/** Environments that step together and reset their own finished episodes. */
export interface VecEnv {
  readonly numEnvs: number;
  /** Of one environment, as is the action space. */
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  /** Returns the observations. Environment `i` gets `seed + i`. */
  reset(options?: ResetOptions): Float32Array | Promise<Float32Array>;
  step(actions: ArrayLike<number>): VecStep | Promise<VecStep>;
  close?(): void;
}
