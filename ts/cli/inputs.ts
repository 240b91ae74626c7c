import { type Bars, type LoadBarsOptions, loadBars, type Market } from '../data/index.js';
import { loadMarket } from '../data/universe-files.js';
import type { Context } from './context.js';
import { warn } from './output.js';
import { overlaid } from './settings.js';

export function dataOptions({ config, flags }: Context): LoadBarsOptions {
  const { from, to, timezone, timeFormat, dateOrder, symbol, adjusted, period } = config;
  const { decimal, separator, encoding, sheet, dropBadRows, extra } = config;
  const { where, actions, closeOnly, returns } = config;
  const table = config.data as LoadBarsOptions | undefined;
  const columns = overlaid(table?.columns, flags.columns ?? {});
  const limits = overlaid(table?.limits, flags.limits ?? {});
  const times = { from, to, timezone, timeFormat, dateOrder, period };
  const cells = { symbol, adjusted, decimal, separator, encoding, sheet, dropBadRows, extra };
  const prices = { where, actions, closeOnly, returns };
  return overlaid(table, { ...times, ...cells, ...prices, columns, limits }) ?? {};
}

export async function readBars(context: Context, paths: string[]): Promise<Bars> {
  const source = paths.length === 1 ? (paths[0] as string) : paths;
  const bars = await loadBars(source, { ...dataOptions(context), signal: context.signal });
  for (const warning of bars.warnings) warn(warning);
  return bars;
}

/** A universe if the files hold several instruments or a flag asks for one, or else bars. */
export async function readMarket(context: Context, paths: string[]): Promise<Market> {
  const { universe, symbols, members, instruments } = context.config;
  // As a table, `instruments` holds the engine's settings themselves.
  const path = typeof instruments === 'string' ? instruments : undefined;
  const selection = { universe, symbols, members, instruments: path };
  const options = overlaid<object>(dataOptions(context), selection);
  const market = await loadMarket(paths, { ...options, signal: context.signal });
  for (const warning of market.warnings) warn(warning);
  return market;
}
