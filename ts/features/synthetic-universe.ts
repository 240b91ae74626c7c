import { Universe } from '../data/universe.js';
import { native, toJson } from '../native/index.js';

/** A seeded universe whose truth is known. */
export interface SyntheticUniverseOptions {
  /** Default 30, named `S001` and so on. */
  instruments?: number;
  /** Days from 1980 on. Default 4,000. */
  bars?: number;
  /** Default 0. */
  seed?: number;
  /** What predicts the next return. By default nothing does. */
  edge?: {
    /** `column` puts the forecast in the extra column `signal`. */
    kind: 'none' | 'trend' | 'reversal' | 'crossSection' | 'nonlinear' | 'column';
    /** The correlation between the edge's forecast and the next return. Default 0.05. */
    strength?: number;
  };
  /** The mean log return of a bar. Default 0. */
  drift?: number;
  /** The deviation of a bar's log return. Each instrument has half to twice it. Default 0.01. */
  volatility?: number;
  /** Between any two instruments' returns, through their common factor. Default 0.3. */
  correlation?: number;
  /** A third of the instruments list late, and a sixth end early. */
  staggered?: boolean;
  /** Student's t with five degrees of freedom in place of normal noise. */
  fatTails?: boolean;
  /** GARCH(1,1) in place of a constant volatility. */
  volatilityClusters?: boolean;
}

export interface PlantedUniverse {
  universe: Universe;
  /**
   * The true forecast after each close, of variance 1: a row for each time and a column for each
   * symbol. NaN where an instrument has no bar.
   */
  forecasts: Float64Array;
}

/** A synthetic universe with its true forecasts, to measure a learner against. */
export function plantedUniverse(options: SyntheticUniverseOptions = {}): PlantedUniverse {
  const [handle, forecasts] = native.generateUniverse(toJson(options));
  return { universe: Universe.wrap(handle), forecasts };
}

/** Instruments that share a common factor, with a planted edge or none. */
export function syntheticUniverse(options: SyntheticUniverseOptions = {}): Universe {
  return plantedUniverse(options).universe;
}
