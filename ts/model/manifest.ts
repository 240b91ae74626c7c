import type { FittedFeatures } from '../features/index.js';
import type { ModelKind, PortfolioSpec } from './portfolio-spec.js';
import type { PpoSettings } from './ppo-settings.js';
import type { Costs, InstrumentOptions } from './terms.js';

/** An index below `n`, or a number between each pair of bounds. */
export type ActionSpace =
  { type: 'discrete'; n: number } | { type: 'box'; low: number[]; high: number[] };

/** Any weight of NAV between two bounds. */
export interface WeightRange {
  /** Default -1. */
  low?: number;
  /** Default 1. */
  high?: number;
  /** A weight closer than this to the target in force leaves that target alone. Default 0. */
  band?: number;
}

/** All that a policy needs to act from raw bars. It is plain JSON, and a model carries one. */
export interface TradingSpec {
  symbol: string | null;
  observation: FittedFeatures;
  positions: number[] | Required<WeightRange>;
  cash: number;
  costs: Costs;
  instrument: InstrumentOptions;
}

/** What a model is, apart from its weights. Every export embeds it. */
export interface ModelManifest {
  formatVersion: number;
  /** A manifest that names none is a network's. */
  kind?: ModelKind;
  /**
   * Set for a model whose forecasts are sized. Its action is the forecast, and it has no `trading`,
   * `settings` or critic.
   */
  portfolio?: PortfolioSpec;
  observationSize: number;
  actionSpace: ActionSpace;
  /** The widths of the actor's and of the critic's hidden layers. */
  netArch: { pi: number[]; vf: number[] };
  activation: 'tanh' | 'relu';
  /** How to act from raw bars. Null for a policy that was not trained on a market. */
  trading: TradingSpec | null;
  /** The hash of the bars that it was trained on. */
  dataHash: string | null;
  /** The time of the latest bar that any of its training has used, in epoch milliseconds. */
  trainedUntil?: number;
  /** The learner's options, with every default filled in. Null for an imported policy. */
  settings: PpoSettings | null;
  /** The environment steps that training has taken. */
  timesteps: number;
}

/** @internal A stored manifest. Of a portfolio model's, what only a policy stores is left empty. */
export function parseManifest(json: string): ModelManifest {
  const stored = JSON.parse(json);
  if (!stored.portfolio) return stored;
  const [{ params, activation = 'tanh' }] = stored.portfolio.members;
  const isNetwork = stored.kind === 'network';
  return {
    ...stored,
    actionSpace: { type: 'box', low: [-1], high: [1] },
    netArch: { pi: (isNetwork && params?.netArch?.pi) || [], vf: [] },
    activation,
    trading: null,
    settings: null,
    timesteps: (isNetwork && params?.timesteps) || 0,
  };
}
