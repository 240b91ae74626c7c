import { type BacktestOptions, backtest, type RunResult } from '../../backtest/index.js';
import type { Bars } from '../../data/index.js';
import { PPO, type PpoOptions } from '../../rl/index.js';
import { returnsOf } from '../split.js';
import type { Job, JobResult, PolicyCandidate } from './job.js';
import { createMarket, marketOf } from './markets.js';

/** What the engine is told to trade: a model, a rule's name or a user's strategy. */
export type Tradable = Pick<BacktestOptions, 'strategy' | 'params'>;

/** A learner whose normalisers are fitted on `bars` alone. */
export function createLearner(
  { env, ppo }: PolicyCandidate,
  setting: { bars: Bars; account: Job['account']; seed: number; threads: number },
): PPO {
  const { bars, account, seed, threads } = setting;
  return new PPO(createMarket(bars, env, account), { ...ppo, seed, threads } as PpoOptions);
}

/** Trades the bars from `range.start` on. The first decision falls at the close before them. */
export function tradeRange(
  tradable: Tradable,
  setting: { bars: Bars; account: Job['account']; range: Job['test']; signal?: AbortSignal },
): Promise<RunResult> {
  const { bars, account, range, signal } = setting;
  return backtest({
    ...tradable,
    ...account,
    bars: range.end === bars.length ? bars : bars.slice(0, range.end),
    start: Math.max(range.start - 1, 0),
    signal,
  } as BacktestOptions);
}

/** An account that was liquidated has no points after that, and stays flat. */
function padded(values: Float64Array, length: number): Float64Array {
  const whole = new Float64Array(length);
  whole.set(values);
  return whole;
}

/** Tests what `tradable` gives, which is asked afresh for each backtest. */
export async function testOnFold(
  tradable: () => Tradable | Promise<Tradable>,
  job: Job,
  bars: Bars,
  signal?: AbortSignal,
): Promise<JobResult> {
  const trade = async (range: Job['test']): Promise<RunResult> =>
    tradeRange(await tradable(), { bars, account: job.account, range, signal });
  const { equity, fills } = await trade(job.test);
  const length = job.test.end - job.test.start;
  return {
    returns: padded(returnsOf(equity.nav), length),
    weights: padded(equity.weight.subarray(1), length),
    fills,
    inSampleSharpe: job.inSample ? (await trade(job.train)).sharpe : null,
  };
}

/** Does one job on one thread, here or on a worker. */
export async function runJob(job: Job, bars: Bars, signal?: AbortSignal): Promise<JobResult> {
  const { candidate, seed } = job;
  if (candidate.kind === 'rule') {
    const rule = { strategy: candidate.name, params: candidate.params } as Tradable;
    return testOnFold(() => rule, job, bars, signal);
  }
  const market = marketOf(job, candidate.env, bars);
  const learner = new PPO(market, { ...candidate.ppo, seed, threads: 1 } as PpoOptions);
  await learner.learn({ timesteps: candidate.timesteps, signal });
  const strategy = learner.model;
  return testOnFold(() => ({ strategy }), job, bars, signal);
}
