import { z } from 'zod';
import { Bars } from '../data/bars.js';
import { native, toJson } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { barsHandle } from './arguments.js';

/** A seeded market whose truth is known. */
export interface SyntheticOptions {
  /** Default 5,000. */
  bars?: number;
  /** Default 0. */
  seed?: number;
  /** How the last ten returns predict the next. Default `none`: a random walk. */
  edge?: 'none' | 'momentum' | 'reversal' | 'nonlinear' | 'regime';
  /** The correlation between the edge's forecast and the next return. Default 0.15. */
  strength?: number;
  /** Which past return the edge reads, from 1 to 10. Default: 5 for `reversal`, else 1. */
  lag?: number;
  /** The mean log return of a bar. Default 0. */
  drift?: number;
  /** The standard deviation of a bar's log return. Default 0.01. */
  volatility?: number;
  /** Student's t with five degrees of freedom in place of normal noise. */
  fatTails?: boolean;
  /** GARCH(1,1) in place of a constant volatility. */
  volatilityClusters?: boolean;
  /** The first open. Default 100. */
  price?: number;
  /** Default: a day, or an hour, minute or second if the bars would else pass the year 2262. */
  intervalSeconds?: number;
  /** Opens apart from closes, true ranges, and volume that rises with the move. */
  lifelike?: boolean;
  /**
   * Adds a mean return that changes slowly and at random. It keeps `persistence` of itself each
   * bar (default 0.99), and its `deviation` is a share of the noise's (default 0.12).
   */
  wanderingDrift?: { persistence?: number; deviation?: number };
}

/** Synthetic bars, with the best that a strategy could know of them. */
export interface SyntheticMarket {
  bars: Bars;
  /** What one who knew the edge would hold after each close: 1, -1, or 0 without a forecast. */
  truePositions: Float64Array;
}

/** A synthetic market with its true rule, to measure a learner against. */
export function syntheticMarket(options: SyntheticOptions = {}): SyntheticMarket {
  const { lifelike, wanderingDrift, ...plain } = { ...options };
  const realism = toJson({ lifelike, wanderingDrift });
  const [handle, truePositions] = native.generateMarket(toJson(plain), realism);
  return { bars: Bars.wrap(handle), truePositions };
}

/** A random walk, or a market with a planted edge. One seed gives the same bars everywhere. */
export function syntheticBars(options: SyntheticOptions = {}): Bars {
  return syntheticMarket(options).bars;
}

/** The same returns in a random order, which destroys whatever predicted them. Default seed 0. */
export function shuffleReturns(bars: Bars, options: { seed?: number } = {}): Bars {
  const schema = z.strictObject({ seed: z.int().nonnegative().default(0) });
  const { seed } = parseOptions(schema, options, 'shuffleReturns');
  return Bars.wrap(native.shuffleReturns(barsHandle(bars), seed));
}
