import {
  type BacktestOptions,
  Bars,
  backtest,
  type Model,
  type StrategyParams,
  Universe,
} from '../../ts/index.js';
import type { LearnerSettings } from '../../ts/learners/learner.js';
import { pooledPpoLearner } from '../../ts/learners/pooled-ppo.js';

export const DAY = 86_400_000;
export const COSTS = { fee: 0.0002, slippage: 0 };

/** Made by exact arithmetic alone, so that stored models can be checked on it for good. */
export function fixedUniverse(): Universe {
  let state = 1;
  const draw = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647 - 0.5;
  };
  const series = (size: number): Bars => {
    let close = 100;
    const bars = Array.from({ length: 200 }, (_, day) => {
      const open = close;
      close = open * (1 + size * draw());
      const [high, low] = [Math.max(open, close), Math.min(open, close)];
      return { time: day * DAY, open, high, low, close, volume: 1, extra: { signal: draw() } };
    });
    return Bars.from(bars);
  };
  return Universe.from({ A: series(0.02), B: series(0.04), C: series(0.08) });
}

/** A backtest's Sharpe ratio, and the yearly deviation of its returns. */
export async function risk(options: BacktestOptions & { bars: Bars | Universe }) {
  const { sharpe, equity } = await backtest(options);
  const returns = equity.nav.slice(1).map((nav, before) => nav / equity.nav[before]! - 1);
  const variance = returns.reduce((sum, one) => sum + one * one, 0) / returns.length;
  return { sharpe, volatility: Math.sqrt(variance * options.bars.periodsPerYear) };
}

export async function fitPooled(
  market: Universe,
  end: number,
  params: StrategyParams,
  { threads = 1, seed = 1, timesteps = 60_000, signal = undefined as AbortSignal | undefined } = {},
): Promise<Model> {
  const settings = { strategy: 'ppo', env: {}, ppo: {}, timesteps, sizing: { maxLeverage: 5 } };
  const request = { market, train: { start: 0, end }, params, seed, threads, signal };
  const learner = pooledPpoLearner(settings as LearnerSettings);
  return (await learner.fit({ ...request, account: { costs: COSTS } })).model as Model;
}
