import { type Bar, Bars, type Market, Universe } from '../data/index.js';
import type { Membership } from '../data/universe.js';

/** The key of the one instrument of a session that trades no universe. */
export const SOLE = '';

/** The bars that closed at one time, by symbol. */
export interface Slice {
  time: number;
  bars: Record<string, Bar>;
  /** Instruments whose series are taken to have ended. */
  delisted?: string[];
  /** Those that have a bar, and do not belong to the universe at this time. */
  nonMembers?: string[];
}

/** A slice as a source hands it over. */
export interface FedSlice extends Slice {
  /**
   * Set if a newer one was already there. A `replay` runs to the end of its source, while
   * `history` leads up to live bars.
   */
  backlog?: 'replay' | 'history';
}

export function soleSlice(bar: Bar): Slice {
  return { time: bar.time, bars: { [SOLE]: bar } };
}

function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Bars of any symbols and in any order, by rising time. */
export function slicesFrom(bars: Iterable<readonly [symbol: string, bar: Bar]>): Slice[] {
  return [...groupBy(bars, ([, { time }]) => time)]
    .sort(([a], [b]) => a - b)
    .map(([time, named]) => ({ time, bars: Object.fromEntries(named) }));
}

/** The slice, with what the universe's table of members says of its time. */
export function withMembers<T extends Slice>(slice: T, universe: unknown): T {
  if (!(universe instanceof Universe && universe.hasMembers)) return slice;
  const nonMembers = Object.keys(slice.bars).filter(
    (symbol) => !universe.symbols.includes(symbol) || !universe.isMember(symbol, slice.time),
  );
  return nonMembers.length > 0 ? { ...slice, nonMembers } : slice;
}

function membersOf(slices: readonly Slice[]): Membership[] | undefined {
  if (!slices.some(({ nonMembers }) => nonMembers)) return undefined;
  const [stays, open]: [Membership[], Map<string, Membership>] = [[], new Map()];
  for (const { time, bars, nonMembers = [] } of slices) {
    for (const symbol of nonMembers) open.delete(symbol);
    for (const symbol of Object.keys(bars).filter((symbol) => !nonMembers.includes(symbol))) {
      const stay = open.get(symbol) ?? { symbol, from: time };
      if (!open.has(symbol)) stays.push(stay);
      open.set(symbol, Object.assign(stay, { to: time }));
    }
  }
  return stays;
}

export function slicesOf(market: Market, soleSymbol = SOLE): Slice[] {
  const series =
    market instanceof Bars
      ? [[soleSymbol, market] as const]
      : market.symbols.map((symbol) => [symbol, market.get(symbol)] as const);
  return slicesFrom(
    series.flatMap(([symbol, bars]) => Array.from(bars, (bar) => [symbol, bar] as const)),
  ).map((slice) => withMembers(slice, market));
}

/** A stream gives a column only where it has a value, and a series needs it on every bar. */
function seriesOf(bars: readonly Bar[]): Bars {
  const names = new Set(bars.flatMap(({ extra = {} }) => Object.keys(extra)));
  if (names.size === 0) return Bars.from(bars);
  const blank = Object.fromEntries([...names].map((name) => [name, Number.NaN]));
  return Bars.from(bars.map((bar) => ({ ...bar, extra: { ...blank, ...bar.extra } })));
}

export function marketOf(slices: readonly Slice[]): Market | undefined {
  const named = slices.flatMap(({ bars }) => Object.entries(bars));
  const series = [...groupBy(named, ([symbol]) => symbol)].map(
    ([symbol, rows]) => [symbol, seriesOf(rows.map(([, bar]) => bar))] as const,
  );
  const [first] = series;
  if (!first) return undefined;
  return first[0] === SOLE
    ? first[1]
    : Universe.from(new Map(series), { members: membersOf(slices) });
}
