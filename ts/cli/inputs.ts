import { type Bars, type LoadBarsOptions, loadBars } from '../data/index.js';
import type { Context } from './context.js';
import { warn } from './output.js';
import { overlaid } from './settings.js';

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
