import {
  type Account,
  accountOf,
  executionSchema,
  pickSettings,
  type SettingsOptions,
  withoutUndefined,
} from '../runs/settings.js';
import type { Config } from './config.js';

/** `table` with the flags that stand for its keys laid over it, or nothing if both are empty. */
export function overlaid<T>(table: object | undefined, flags: object): T | undefined {
  const merged = { ...table, ...withoutUndefined(flags) };
  return Object.keys(merged).length > 0 ? (merged as T) : undefined;
}

/** What `[backtest]` says of the exchange holds in a run too, unless the top level says otherwise. */
export function accountOptions(config: Config): Account {
  const { fee, slippage, lot, tick, multiplier } = config;
  const table = typeof config.instruments === 'object' ? config.instruments : undefined;
  const fromTable = Object.entries(config.backtest ?? {}).filter(([key]) =>
    Object.hasOwn(executionSchema.shape, key),
  );
  return withoutUndefined({
    ...Object.fromEntries(fromTable),
    ...accountOf({
      ...config,
      instruments: table as Account['instruments'],
      instrument: overlaid(config.instrument, { lot, tick, multiplier }),
      costs: overlaid(config.costs, { fee, slippage }),
    }),
  });
}

export function sizingOptions(config: Config): SettingsOptions['sizing'] {
  const { targetVolatility, maxLeverage, maxWeight, longOnly, neutral } = config;
  return overlaid(config.sizing, { targetVolatility, maxLeverage, maxWeight, longOnly, neutral });
}

export function settingsOptions(config: Config): SettingsOptions {
  const { positions, reward, nEnvs, nSteps, batchSize, nEpochs, learningRate, gamma } = config;
  const { waive, volumeShare } = config;
  return pickSettings({
    ...config,
    instruments: undefined,
    ...accountOptions(config),
    sizing: sizingOptions(config),
    env: overlaid(config.env, { positions, reward }),
    ppo: overlaid(config.ppo, { nEnvs, nSteps, batchSize, nEpochs, learningRate, gamma }),
    search: overlaid(config.search, { lookback: config.searchLookback }),
    gate: overlaid(config.gate, { waive, volumeShare }),
  });
}
