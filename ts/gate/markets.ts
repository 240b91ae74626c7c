import { Bars, type Market } from '../data/index.js';
import { at, quantile, tabulate } from './statistics.js';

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

export function barsEarly(bars: number): Reordering {
  return (row, length) => (row + bars) % length;
}

/** Gives a column's new values. `extra` is the name of one that is not a price or the volume. */
type Change = (values: Float64Array, extra?: string) => Float64Array;

/** The same times with other values. `place` counts the instruments. */
function changed(market: Market, changeOf: (bars: Bars, place: number) => Change): Market {
  let place = 0;
  const remake = (bars: Bars): Bars => {
    const change = changeOf(bars, place++);
    const extra = Object.entries(bars.extra).map(([name, values]) => [name, change(values, name)]);
    return Bars.from({
      symbol: bars.symbol,
      time: bars.time,
      open: change(bars.open),
      high: change(bars.high),
      low: change(bars.low),
      close: change(bars.close),
      volume: change(bars.volume),
      extra: Object.fromEntries(extra),
    });
  };
  return market instanceof Bars ? remake(market) : market.map(remake);
}

/** The same times with values from other rows: in the named extra columns, or else in all columns. */
export function reordered(market: Market, rowOf: Reordering, columns?: readonly string[]): Market {
  return changed(
    market,
    ({ length }) =>
      (values, extra) =>
        !columns || (extra !== undefined && columns.includes(extra))
          ? tabulate(length, (row) => at(values, rowOf(row, length)))
          : values,
  );
}

/** Bars that go straight from the last close to their own, so that a trade gains just if it is on their side. */
export function straightened(market: Market): Market {
  return changed(market, ({ open, high, low, close }) => {
    const before = close.map((price, row) => close[row - 1] ?? price);
    const prices = new Map([
      [open, before],
      [high, close.map((price, row) => Math.max(price, at(before, row)))],
      [low, close.map((price, row) => Math.min(price, at(before, row)))],
    ]);
    return (values) => prices.get(values) ?? values;
  });
}

/** The named extra columns times a power of two that differs by instrument, which changes no ratio in them. */
export function rescaled(market: Market, columns: readonly string[]): Market {
  return changed(
    market,
    (_, place) => (values, extra) =>
      extra !== undefined && columns.includes(extra)
        ? values.map((value) => value * 2 ** (1 + (place % 5)))
        : values,
  );
}

/** Whether a column stays near the close, as a moving average or a fair value does. */
function isPriceLike(values: Float64Array, close: Float64Array): boolean {
  const ratios = values.map((value, row) => value / at(close, row)).filter(Number.isFinite);
  return quantile(ratios, 0.1) > 0.5 && quantile(ratios, 0.9) < 2;
}

/** Each bar's prices times a factor. Dividends, `columns` and any that stay near the close go along. */
export function repriced(
  market: Market,
  factorsOf: (place: number, bars: Bars) => (row: number) => number,
  columns: readonly string[] = [],
): Market {
  return changed(market, (bars, place) => {
    const factors = tabulate(bars.length, factorsOf(place, bars));
    return (values, extra) => {
      const isPrice =
        extra === undefined
          ? values !== bars.volume
          : ['dividend', ...columns].includes(extra) ||
            (extra !== 'split' && isPriceLike(values, bars.close));
      return isPrice ? tabulate(bars.length, (row) => at(values, row) * at(factors, row)) : values;
    };
  });
}

/** " of AAPL" in a universe, and nothing where there is only one instrument. */
export function ofSymbol({ symbol }: Instrument, among: readonly unknown[]): string {
  return among.length > 1 ? ` of ${symbol}` : '';
}
