import type { InstrumentOptions } from '../backtest/index.js';
import { pickSettings, type SettingsOptions, withoutUndefined } from '../runs/settings.js';
import type { Config } from './config.js';

/** `table` with the flags that stand for its keys laid over it, or nothing if both are empty. */
export function overlaid<T>(table: object | undefined, flags: object): T | undefined {
  const merged = { ...table, ...withoutUndefined(flags) };
  return Object.keys(merged).length > 0 ? (merged as T) : undefined;
}

export function accountOptions(
  config: Config,
): Pick<SettingsOptions, 'cash' | 'costs' | 'instrument'> {
  const { cash, fee, slippage, lot, tick } = config;
  const instrument = overlaid<InstrumentOptions>(config.instrument, { lot, tick });
  return withoutUndefined({ cash, instrument, costs: overlaid(config.costs, { fee, slippage }) });
}

export function settingsOptions(config: Config): SettingsOptions {
  const { positions, reward, nEnvs, nSteps, batchSize, nEpochs, learningRate, gamma } = config;
  return pickSettings({
    ...config,
    ...accountOptions(config),
    env: overlaid(config.env, { positions, reward }),
    ppo: overlaid(config.ppo, { nEnvs, nSteps, batchSize, nEpochs, learningRate, gamma }),
    search: overlaid(config.search, { lookback: config.searchLookback }),
  });
}
