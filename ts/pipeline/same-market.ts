import { createHash } from 'node:crypto';
import { intervalName, intervalOf, isSameInterval } from '../data/cadence.js';
import { type Market, Universe } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { TrialCount } from '../gate/trial-count.js';
import type { ModelVersion } from '../registry/index.js';

/** A universe stays itself while listings and delistings change no more than the rest. */
const LEAST_SHARED_SYMBOLS = 0.8;

/** Whether `market` is the version's data, in every column, with any newer bars added. */
function isExtension(market: Market, { dataHash, tags }: ModelVersion): boolean {
  return market.slice(0, Number(tags.dataBars ?? market.length)).hash === dataHash;
}

/** Why a version's evidence does not speak for `market`. Null if it does. */
export async function whyAnotherMarket(
  market: Market,
  parent: ModelVersion,
  home: string,
): Promise<string | null> {
  if (isExtension(market, parent)) return null;
  const { version, tags } = parent;

  const [ours, theirs] = [intervalOf(market.time), Number(tags.intervalMs)];
  if (ours !== null && theirs > 0 && !isSameInterval(ours, theirs)) {
    return `these bars are ${intervalName(ours)} and those of version ${version} were ${intervalName(theirs)}`;
  }
  const tested = new Set<string>(JSON.parse(tags.symbols ?? '[]'));
  const symbols = market instanceof Universe ? market.symbols : [];
  const most = Math.max(tested.size, symbols.length);
  const shared = symbols.filter((symbol) => tested.has(symbol)).length;
  if (most > 1 && shared < LEAST_SHARED_SYMBOLS * most) {
    return `these instruments and those of version ${version} have only ${shared} of ${most} in common`;
  }
  if (await new TrialCount(home, 'refit', market).isOnDataOf(tags.run ?? '')) return null;
  return `nothing in ${home} shows that these prices are those on which version ${version} was tested`;
}

/** The names of the extra columns that any instrument has. */
export function extraColumns(market: Market): Set<string> {
  const universe = asUniverse(market);
  return new Set(universe.symbols.flatMap((symbol) => universe.get(symbol).handle.extraNames));
}

/** Of a column's values up to a time, instrument by instrument. Later listings add nothing to it. */
function columnHash(market: Market, column: string, until: number): string {
  const [universe, hash] = [asUniverse(market), createHash('sha256')];
  for (const bars of universe.symbols.map((symbol) => universe.get(symbol))) {
    if (!bars.handle.extraNames.includes(column)) continue;
    const count = bars.time.findLastIndex((time) => time <= until) + 1;
    hash.update(bars.handle.column(column).subarray(0, count));
  }
  return hash.digest('hex').slice(0, 16);
}

/** The home knows a market by its prices alone, so a version keeps a hash of each other column. */
export function columnTags(market: Market): Record<string, string> {
  const hashes = [...extraColumns(market)].map((column) => {
    return [column, columnHash(market, column, Number.POSITIVE_INFINITY)];
  });
  return hashes.length > 0 ? { columns: JSON.stringify(Object.fromEntries(hashes)) } : {};
}

/** Whether a column holds, as far as the version's data went, the values that it had then. */
export function isSameColumn(market: Market, column: string, parent: ModelVersion): boolean {
  const { columns = '{}', dataUntil = '' } = parent.tags;
  const hash = columnHash(market, column, Date.parse(dataUntil));
  return JSON.parse(columns)[column] === hash || isExtension(market, parent);
}
