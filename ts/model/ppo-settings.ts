/** The learner's settings. Those that Stable-Baselines3 has too mean what they mean there. */
export interface PpoSettings {
  /**
   * The defaults of all other settings. `trading`, the usual one for a `TradingEnv`, is tuned to
   * find a weak edge in noisy prices. `sb3` gives Stable-Baselines3's defaults and its very update.
   */
  preset: 'trading' | 'sb3';
  /** One seed gives the same weights, whatever the threads and the processor. */
  seed: number;
  /** The widths of the actor's and of the critic's hidden layers. */
  netArch: { pi: number[]; vf: number[] };
  activation: 'tanh' | 'relu';
  /** The logarithm of a continuous action's deviation, before training. */
  logStdInit: number;
  /** How many copies of a `TradingEnv` to step. A `VecEnv` brings its own number. */
  nEnvs: number;
  /** The steps of each environment in a rollout. */
  nSteps: number;
  /** The steps in a minibatch. More than the rollout holds means all of it. */
  batchSize: number;
  /** The passes over each rollout. */
  nEpochs: number;
  learningRate: number;
  /** `linear` lowers the rate to zero at `scheduleTimesteps`. */
  learningRateSchedule: 'constant' | 'linear';
  /** Where the linear schedule ends. If null, where the call to `learn` does. */
  scheduleTimesteps: number | null;
  /** The discount of the next step's value. */
  gamma: number;
  /** From 0, which trusts the critic, to 1, which trusts the rewards that followed. */
  gaeLambda: number;
  /** How far an update may move an action's probability, as a share of it. */
  clipRange: number;
  /** How far an update may move a value. Null for no limit. */
  clipRangeVf: number | null;
  /** Standardises the advantages of each minibatch. */
  normalizeAdvantage: boolean;
  /** The weight of the entropy bonus. */
  entCoef: number;
  /** The weight of the critic's loss. */
  vfCoef: number;
  /** A longer gradient is shortened to this. */
  maxGradNorm: number;
  /** Ends an update once its KL divergence passes 1.5 times this. Null for never. */
  targetKl: number | null;
  /** Whether a step teaches about the action taken, or about every action. */
  advantages: 'sampled' | 'allActions';
  /** Divides rewards by their root mean square so far. */
  scaleRewards: boolean;
  /** From 0, which maximises the rewards' mean, to 1, which maximises their Sharpe ratio. */
  riskAversion: number;
  /** AdamW's. */
  weightDecay: number;
  /** How strongly market features that do not help are switched off. */
  inputSparsity: number;
  /** Makes each checkpoint an average of the weights so far, which favours the later ones. */
  weightAveraging: boolean;
  /** The share of each market, at its end, that chooses the checkpoint and is not trained on. */
  validationFraction: number;
}
