// One series or a universe, for the code that takes either.
import { Bars } from './bars.js';
import { type Market, Universe } from './universe.js';

export type { Market };

const UNIVERSE_MAGIC = 'AXONUNIV';
const singles = new WeakMap<Bars, Universe>();

/** Bars give the same universe of one each time, so that what is cached on it is found again. */
export function asUniverse(market: Market): Universe {
  if (market instanceof Universe) return market;
  let single = singles.get(market);
  if (!single) {
    single = Universe.from(new Map([[market.symbol ?? '', market]]));
    singles.set(market, single);
  }
  return single;
}

export function isMarket(value: unknown): value is Market {
  return value instanceof Bars || value instanceof Universe;
}

export function marketFromBytes(bytes: Uint8Array): Market {
  const magic = String.fromCharCode(...bytes.subarray(0, UNIVERSE_MAGIC.length));
  return magic === UNIVERSE_MAGIC ? Universe.fromBytes(bytes) : Bars.fromBytes(bytes);
}
