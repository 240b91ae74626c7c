import { intervalName, intervalOf, isSameInterval } from '../data/cadence.js';
import { type Market, Universe } from '../data/index.js';
import { TrialCount } from '../gate/trial-count.js';
import type { ModelVersion } from '../registry/index.js';

/** A universe stays itself while listings and delistings change no more than the rest. */
const LEAST_SHARED_SYMBOLS = 0.8;

/** Whether `market` is the version's data, in every column, with any newer bars added. */
export function isExtension(market: Market, { dataHash, tags }: ModelVersion): boolean {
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
