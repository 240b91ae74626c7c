import type { Bars } from '../../data/index.js';
import { TradingEnv, type TradingEnvOptions } from '../../env/index.js';
import type { Job, PolicyCandidate } from './job.js';

/** Bounds the memory. Folds come round in turn, so dropping an old one for a new would never hit. */
const MOST_BARS_KEPT = 500_000;

interface Shelf {
  options: string;
  barsKept: number;
  byRange: Map<string, TradingEnv>;
}

const shelves = new WeakMap<Bars, Shelf>();

/** An environment whose normalisers are fitted on `bars` alone. */
export function createMarket(
  bars: Bars,
  env: PolicyCandidate['env'],
  account: Job['account'],
): TradingEnv {
  return new TradingEnv({ ...env, ...account, bars } as TradingEnvOptions);
}

/**
 * The environment of a job's training range. Building its features holds up the thread that feeds
 * all others, so trials and seeds share it. A learner only ever copies it.
 */
export function marketOf(
  { account, train }: Job,
  env: PolicyCandidate['env'],
  bars: Bars,
): TradingEnv {
  const options = JSON.stringify([env, account]);
  let shelf = shelves.get(bars);
  if (shelf?.options !== options) {
    shelf = { options, barsKept: 0, byRange: new Map() };
    shelves.set(bars, shelf);
  }
  const range = `${train.start}-${train.end}`;
  let market = shelf.byRange.get(range);
  if (market) return market;

  const trainingBars = bars.slice(train.start, train.end);
  market = createMarket(trainingBars, env, account);
  if (shelf.barsKept + trainingBars.length <= MOST_BARS_KEPT) {
    shelf.byRange.set(range, market);
    shelf.barsKept += trainingBars.length;
  }
  return market;
}
