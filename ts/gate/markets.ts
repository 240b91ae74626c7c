import { Bars, type Market } from '../data/index.js';
import { at, tabulate } from './statistics.js';

/** One instrument of a market. */
export interface Instrument {
  symbol: string | null;
  bars: Bars;
}

/** In the order of a backtest's weights. */
export function instrumentsOf(market: Market): Instrument[] {
  if (market instanceof Bars) return [{ symbol: market.symbol, bars: market }];
  return market.symbols.map((symbol) => ({ symbol, bars: market.get(symbol) }));
}

/** Which row's values take the place of `row`, in a series of `length` bars. */
type Reordering = (row: number, length: number) => number;

/** Keeps every trait of a series but its link to the times. */
export const halfwayRound: Reordering = (row, length) => (row + (length >> 1)) % length;

export const oneBarLate: Reordering = (row) => Math.max(row - 1, 0);

/** The same times with values from other rows: in the named extra columns, or else in all columns. */
export function reordered(market: Market, rowOf: Reordering, columns?: readonly string[]): Market {
  const reorder = (bars: Bars): Bars => {
    const moved = (values: Float64Array, name?: string): Float64Array =>
      !columns || (name !== undefined && columns.includes(name))
        ? tabulate(bars.length, (row) => at(values, rowOf(row, bars.length)))
        : values;
    const extra = Object.entries(bars.extra).map(([name, values]) => [name, moved(values, name)]);
    return Bars.from({
      symbol: bars.symbol,
      time: bars.time,
      open: moved(bars.open),
      high: moved(bars.high),
      low: moved(bars.low),
      close: moved(bars.close),
      volume: moved(bars.volume),
      extra: Object.fromEntries(extra),
    });
  };
  return market instanceof Bars ? reorder(market) : market.map(reorder);
}

/** " of AAPL" in a universe, and nothing where there is only one instrument. */
export function ofSymbol({ symbol }: Instrument, among: readonly unknown[]): string {
  return among.length > 1 ? ` of ${symbol}` : '';
}

/** The named extra columns times a power of two that differs by instrument, which changes no ratio in them. */
export function rescaled(market: Market, columns: readonly string[]): Market {
  let count = 0;
  const rescale = (bars: Bars): Bars => {
    const factor = 2 ** (1 + (count++ % 5));
    const { symbol, time, open, high, low, close, volume } = bars;
    const extra = Object.entries(bars.extra).map(([name, values]) => [
      name,
      columns.includes(name) ? values.map((value) => value * factor) : values,
    ]);
    return Bars.from({
      symbol,
      time,
      open,
      high,
      low,
      close,
      volume,
      extra: Object.fromEntries(extra),
    });
  };
  return market instanceof Bars ? rescale(market) : market.map(rescale);
}
