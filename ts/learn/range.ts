import { z } from 'zod';
import type { Market, Universe } from '../data/index.js';
import { asUniverse, isMarket } from '../data/market.js';
import { AxonError } from '../errors.js';

/** A stretch of a market's clock, and a way to stop work on it. */
export interface RangeOptions {
  /** The index of the first time. Earlier bars only warm the features up. Default 0. */
  start?: number;
  /** The index after the last time. Nothing from there on is used. By default, the market's end. */
  end?: number;
  signal?: AbortSignal;
}

export const rangeSchema = z.strictObject({
  start: z.uint32().default(0),
  end: z.uint32().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

export function universeOf(market: Market, place: string): Universe {
  if (isMarket(market)) return asUniverse(market);
  throw new AxonError('INVALID_OPTION', `${place} needs Bars or a Universe. Load one first.`);
}
