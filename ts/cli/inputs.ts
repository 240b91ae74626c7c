import type { InstrumentOptions } from '../backtest/index.js';
import { type Bars, type LoadBarsOptions, loadBars } from '../data/index.js';
import { pickSettings, type SettingsOptions, withoutUndefined } from '../runs/settings.js';
import type { Config } from './config.js';
import type { Context } from './context.js';
import { warn } from './output.js';

/** `table` with the flags that stand for its keys laid over it, or nothing if both are empty. */
function overlaid<T>(table: object | undefined, flags: object): T | undefined {
  const merged = { ...table, ...withoutUndefined(flags) };
  return Object.keys(merged).length > 0 ? (merged as T) : undefined;
}

export function dataOptions({ config, flags }: Context): LoadBarsOptions {
  const { from, to, timezone, timeFormat, dateOrder, symbol, adjusted, period } = config;
  const { decimal, separator, encoding, sheet, dropBadRows, extra } = config;
  const table = config.data as LoadBarsOptions | undefined;
  const columns = overlaid(table?.columns, flags.columns ?? {});
  const limits = overlaid(table?.limits, flags.limits ?? {});
  const times = { from, to, timezone, timeFormat, dateOrder, period };
  const cells = { symbol, adjusted, decimal, separator, encoding, sheet, dropBadRows, extra };
  return overlaid(table, { ...times, ...cells, columns, limits }) ?? {};
}

export async function readBars(context: Context, paths: string[]): Promise<Bars> {
  const source = paths.length === 1 ? (paths[0] as string) : paths;
  const bars = await loadBars(source, { ...dataOptions(context), signal: context.signal });
  for (const warning of bars.warnings) warn(warning);
  return bars;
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
