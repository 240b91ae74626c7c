import type { Bars } from '../data/index.js';
import { TradingEnv } from '../env/index.js';
import { withoutUndefined } from '../runs/settings.js';
import type { FitRequest, LearnerSettings } from './learner.js';

/** Bounds the memory. Folds come round in turn, so dropping an old one for a new would never hit. */
const MOST_BARS_KEPT = 500_000;

interface EnvCache {
  options: string;
  barsKept: number;
  byRange: Map<string, TradingEnv>;
}

const caches = new WeakMap<Bars, EnvCache>();

/**
 * The environment of a training range. Building its features holds up the thread that feeds all
 * others, so trials and seeds share it. PPO only ever copies it.
 */
export function trainingEnv(
  market: Bars,
  request: Pick<FitRequest, 'account' | 'train'>,
  options: LearnerSettings['env'],
): TradingEnv {
  const { cash, costs, instrument } = request.account;
  const [account, { train }] = [withoutUndefined({ cash, costs, instrument }), request];
  const key = JSON.stringify([options, account]);
  let cache = caches.get(market);
  if (cache?.options !== key) {
    cache = { options: key, barsKept: 0, byRange: new Map() };
    caches.set(market, cache);
  }
  const range = `${train.start}-${train.end}`;
  let env = cache.byRange.get(range);
  if (env) return env;

  const isWhole = train.end - train.start === market.length;
  const bars = isWhole ? market : market.slice(train.start, train.end);
  env = new TradingEnv({ ...options, ...account, bars });
  // All the bars are trained on once, and never by a trial.
  if (!isWhole && cache.barsKept + bars.length <= MOST_BARS_KEPT) {
    cache.byRange.set(range, env);
    cache.barsKept += bars.length;
  }
  return env;
}
