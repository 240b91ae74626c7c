import { z } from 'zod';
import type {
  BacktestOptions,
  Costs,
  InstrumentOptions,
  StrategyParams,
} from '../backtest/index.js';
import type { TradingEnvOptions } from '../env/index.js';
import type { SearchSpace } from '../hpo/index.js';
import { searchSpaceSchema } from '../hpo/space.js';
import type { PortfolioOptions, SizingOptions } from '../model/index.js';
import { DEFAULT_TIMESTEPS, type PpoOptions } from '../rl/options.js';
import { WAIVABLE_CHECKS, type WaivableCheck } from './gate-record.js';

/** How the search of step 3 works. */
export interface SearchSettings {
  /** Replaces the strategy's own search space. */
  space?: SearchSpace;
  /** Default `tpe`. */
  sampler: 'tpe' | 'random' | 'grid' | 'nsga2';
  /** Default `median`. */
  pruner: 'median' | 'successiveHalving' | 'hyperband' | 'none';
  /** Trials that may run at once: trial k learns from those up to k - lookback. Default 4. */
  lookback: number;
}

/** How the development bars are cut into folds, and how often the winner is retrained. */
export interface ValidationSettings {
  /** Default `expanding`. */
  mode: 'expanding' | 'rolling';
  /** Bars dropped from the end of each training range. Default 5. */
  purge: number;
  /** A further gap between the purge and the test range, in bars. Default 0. */
  embargo: number;
  /** Fresh seeds that the winner is retrained with. Default 3. */
  seeds: number;
}

/** The gate's thresholds. */
export interface GateSettings {
  /** What both deflated Sharpe ratios must reach. Default and least 0.95. */
  confidence: number;
  /** The deepest drawdown that the holdout may show. Default 0.3. */
  maxDrawdown: number;
  /** Checks whose failure is to be a caveat and no rejection. Waiving one resumes the same run. */
  waive?: readonly WaivableCheck[];
  /** The share of a bar's volume up to which a trade counts as within capacity. Default 0.01. */
  volumeShare?: number;
}

/** The exchange's further rules, which hold in every backtest of a run. */
export type ExecutionSettings = Pick<
  BacktestOptions,
  'instruments' | 'risk' | 'impact' | 'volumeCap' | 'rebalanceBand' | 'delistingLoss'
>;

/** All that decides a run's result, besides its bars. */
export interface RunSettings extends ExecutionSettings {
  /**
   * `auto`, `ppo`, `linear`, `trees`, a built-in rule's name, or a module's path. The default is
   * `auto` for a universe and `ppo` for one instrument.
   */
  strategy: string;
  /** Parameters to hold fixed, which the search leaves alone. */
  params: StrategyParams;
  /** Default 0. */
  seed: number;
  /** Default 20, and 30 for `auto`. */
  trials: number;
  /** Default 5. */
  folds: number;
  /** Steps for each training of PPO. When it is sized by volatility, the default grows with the data. */
  timesteps: number;
  /** The share of the bars, at their end, that only step 5 reads. Default 0.2. */
  holdout: number;
  cash?: number;
  costs?: Costs;
  instrument?: InstrumentOptions;
  /** How forecasts become weights. Giving it for one instrument has `ppo` sized by volatility too. */
  sizing?: SizingOptions;
  /** What a model that makes forecasts sees of each instrument. */
  features?: PortfolioOptions['features'];
  env: Omit<TradingEnvOptions, 'bars' | 'cash' | 'costs' | 'instrument' | 'seed' | 'spec'>;
  /** Options given here are held fixed too. */
  ppo: Omit<PpoOptions, 'seed' | 'threads' | 'model'>;
  search: SearchSettings;
  validation: ValidationSettings;
  gate: GateSettings;
}

/** Any of a run's settings. The rest take their defaults. */
export interface SettingsOptions
  extends Partial<Omit<RunSettings, 'search' | 'validation' | 'gate'>> {
  search?: Partial<SearchSettings>;
  validation?: Partial<ValidationSettings>;
  gate?: Partial<GateSettings>;
}

/** The settings that every backtest of a run takes as they are. */
export type Account = Pick<RunSettings, 'cash' | 'costs' | 'instrument'> & ExecutionSettings;

export const POLICY = 'ppo';

/** Options that their own step checks in full. Those named here belong to the run as a whole. */
function passedOn<T>(...reserved: string[]): z.ZodType<T> {
  return z.record(z.string(), z.unknown()).superRefine((options, context) => {
    for (const key of reserved.filter((key) => options[key] !== undefined)) {
      context.addIssue({
        code: 'custom',
        path: [key],
        message: 'a run sets this itself, from its bars and its top-level options',
      });
    }
  }) as z.ZodType<T>;
}

export const paramsSchema = z.record(
  z.string(),
  z.union([z.number(), z.string(), z.boolean(), z.null()]),
);

export const executionSchema = z
  .strictObject({
    instruments: passedOn<RunSettings['instruments']>(),
    risk: passedOn<RunSettings['risk']>(),
    impact: passedOn<RunSettings['impact']>(),
    volumeCap: z.number(),
    rebalanceBand: z.number(),
    delistingLoss: z.number(),
  })
  .partial();

export const accountSchema = executionSchema
  .extend({
    cash: z.number().positive(),
    costs: passedOn<RunSettings['costs']>(),
    instrument: passedOn<RunSettings['instrument']>(),
  })
  .partial();

export const settingsSchema = z
  .strictObject({
    strategy: z.string().min(1),
    params: paramsSchema,
    seed: z.int().min(0).max(0xffff_ffff),
    trials: z.int().min(1).max(1_000_000),
    folds: z.int().min(1).max(1000),
    timesteps: z.int().min(1),
    holdout: z.number().gt(0).lt(1),
    ...accountSchema.shape,
    sizing: passedOn<RunSettings['sizing']>(),
    features: z.array(z.json()) as z.ZodType as z.ZodType<RunSettings['features']>,
    // A spec brings normalisers that may have been fitted on the test ranges or the holdout.
    env: passedOn<RunSettings['env']>('bars', 'cash', 'costs', 'instrument', 'seed', 'spec'),
    ppo: passedOn<RunSettings['ppo']>('seed', 'threads', 'model'),
    search: z
      .strictObject({
        space: searchSpaceSchema,
        sampler: z.enum(['tpe', 'random', 'grid', 'nsga2']),
        pruner: z.enum(['median', 'successiveHalving', 'hyperband', 'none']),
        lookback: z.int().min(1),
      })
      .partial(),
    validation: z
      .strictObject({
        mode: z.enum(['expanding', 'rolling']),
        purge: z.int().min(0),
        embargo: z.int().min(0),
        seeds: z.int().min(1).max(99),
      })
      .partial(),
    gate: z
      .strictObject({
        confidence: z.number().min(0.95).lt(1),
        maxDrawdown: z.number().gt(0).max(1),
        waive: z.array(z.enum(WAIVABLE_CHECKS)),
        volumeShare: z.number().gt(0).max(1),
      })
      .partial(),
  })
  .partial();

/** The run's settings among `options`, which may hold other things too. */
export function pickSettings(options: SettingsOptions): SettingsOptions {
  const entries = Object.entries(options).filter(([key]) =>
    Object.hasOwn(settingsSchema.shape, key),
  );
  return withoutUndefined(Object.fromEntries(entries));
}

/** `defaults` replaces those that suit PPO on one instrument. */
export function resolveSettings(
  options: SettingsOptions,
  defaults: SettingsOptions = {},
): RunSettings {
  const given = { ...defaults, ...pickSettings(options) };
  return {
    strategy: POLICY,
    params: {},
    seed: 0,
    trials: 20,
    folds: 5,
    timesteps: DEFAULT_TIMESTEPS,
    holdout: 0.2,
    env: {},
    ppo: {},
    ...given,
    search: { sampler: 'tpe', pruner: 'median', lookback: 4, ...given.search },
    validation: { mode: 'expanding', purge: 5, embargo: 0, seeds: 3, ...given.validation },
    gate: { confidence: 0.95, maxDrawdown: 0.3, ...given.gate },
  };
}

/** An option set to `undefined` is not set, at any depth. */
export function withoutUndefined<T>(value: T): T {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutUndefined(item)])) as T;
}

export function accountOf(settings: SettingsOptions): Account {
  const entries = Object.entries(settings).filter(([key]) =>
    Object.hasOwn(accountSchema.shape, key),
  );
  return withoutUndefined(Object.fromEntries(entries));
}

/** The entries of `table` that `fixed` gives no value for. */
export function withoutKeys<T>(
  table: Readonly<Record<string, T>>,
  fixed: object = {},
): Record<string, T> {
  const taken = withoutUndefined(fixed);
  return Object.fromEntries(Object.entries(table).filter(([key]) => !Object.hasOwn(taken, key)));
}
