import { grouped } from '../../support/format.js';
import { inLots, type Listing } from './listings.js';

/** One instrument's part in a bar's trading. */
export interface Leg {
  listing: Listing;
  held: number;
  price: number;
  /** Undefined if it is not to be traded. */
  target?: number;
}

/** The part of a target that is held already. */
function kept({ held, target = held }: Leg): number {
  return Math.sign(held) === Math.sign(target) ? Math.min(Math.abs(held), Math.abs(target)) : 0;
}

/** Clips targets to what a spot account and `maxExposure` allow. No reduction is ever held back. */
export function clipTargets(
  legs: readonly Leg[],
  maxExposure: number,
  onClip: (symbol: string, message: string) => void,
): Leg[] {
  const long = legs.map((leg) => {
    const { listing, target = 0 } = leg;
    if (!listing.isSpot || target >= 0) return leg;
    onClip(listing.symbol, `${listing.symbol} is spot and cannot be sold short. Staying flat.`);
    return { ...leg, target: 0 };
  });
  const added = (leg: Leg): number => Math.abs(leg.target ?? leg.held) - kept(leg);
  const worth = (size: (leg: Leg) => number): number =>
    long.reduce((sum, leg) => sum + size(leg) * leg.price, 0);
  const share = Math.max(0, maxExposure - worth(kept)) / worth(added);
  return long.map((leg) => {
    const { listing, target } = leg;
    if (target === undefined || added(leg) === 0 || share >= 1) return leg;
    const clipped = Math.sign(target) * inLots(kept(leg) + share * added(leg), listing.lot);
    onClip(
      listing.symbol,
      `The exposure limit of ${grouped(maxExposure)} cuts the target in ${listing.symbol} from ${target} to ${clipped}.`,
    );
    return { ...leg, target: clipped };
  });
}

/** Reductions first, since they free the cash that increases need. */
export function inTradingOrder<T extends Pick<Leg, 'held' | 'target'>>(legs: readonly T[]): T[] {
  const grows = ({ held, target = held }: T): number => Number(Math.abs(target) > Math.abs(held));
  return legs.toSorted((a, b) => grows(a) - grows(b));
}
