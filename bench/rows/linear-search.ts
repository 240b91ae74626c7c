// A whole `linear` search on the futures, from bars in memory to each trial's Sharpe ratio.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitLinear, type LinearOptions, loadUniverse, type Universe } from '../../ts/index.js';
import { planRun } from '../../ts/pipeline/run.js';
import { searchAlone } from '../../ts/pipeline/single-steps.js';
import type { TrialRecord } from '../../ts/runs/record.js';
import { counted } from '../../ts/support/format.js';
import type { Fold } from '../../ts/walk-forward/index.js';
import { compare, type Finding, rounded, seconds } from '../harness.js';
import { cacheFolder, MissingPeer, pythonPeer } from '../peers.js';

const [TRIALS, FEE, MAX_LEVERAGE] = [20, 0.0002, 5];
/** No trial is pruned, and each fit is one plain ridge regression, so both sides do the same. */
const SEARCH = {
  strategy: 'linear',
  trials: TRIALS,
  folds: 5,
  search: { pruner: 'none' },
  params: { adaptive: false, decorrelate: false },
  costs: { fee: FEE, slippage: 0 },
  sizing: { maxLeverage: MAX_LEVERAGE, neutral: false },
} as const;

async function inNewHome<T>(work: (home: string) => Promise<T>): Promise<T> {
  const home = mkdtempSync(join(tmpdir(), 'axon-linear-'));
  try {
    return await work(home);
  } finally {
    rmSync(home, { recursive: true });
  }
}

/** The universe is loaded anew, so that it holds no features or sums of an earlier round. */
async function timedSearch(
  folder: string,
  threads: number,
): Promise<{ time: number; trials: TrialRecord[] }> {
  const data = await loadUniverse(folder);
  let trials: TrialRecord[] = [];
  const time = await inNewHome((home) =>
    seconds(async () => {
      trials = (await searchAlone({ ...SEARCH, data, home, threads })).record.trials;
    }),
  );
  return { time, trials };
}

/** The opens and then the closes of each instrument on the clock, with NaN where it has no bar. */
function writePrices(market: Universe): string {
  const places = new Map(Array.from(market.time, (time, place) => [time, place]));
  const columns = (['open', 'close'] as const).flatMap((name) =>
    market.symbols.map((symbol) => {
      const { time, [name]: prices } = market.get(symbol);
      const column = new Float64Array(market.length).fill(Number.NaN);
      for (const [row, price] of prices.entries()) {
        column[places.get(time[row] as number) as number] = price;
      }
      return Buffer.from(column.buffer);
    }),
  );
  const path = join(cacheFolder('data'), 'linear-search-bars.f64');
  writeFileSync(path, Buffer.concat(columns));
  return path;
}

/** How far a fit's evidence lets it trade. The peer is spared the eight further fits behind it. */
async function trustOf(market: Universe, params: LinearOptions, { train }: Fold): Promise<number> {
  const { manifest } = await fitLinear(market, { ...params, end: train.end });
  const { evidence } = Object(manifest.portfolio?.members[0]?.params.fit);
  return Math.min(Math.max(evidence / 2, 0.2), 1);
}

export async function* run(): AsyncIterable<Finding> {
  if (!process.env.AXON_MARKET_DATA) throw new MissingPeer('set AXON_MARKET_DATA');
  const folder = join(process.env.AXON_MARKET_DATA, 'universes', 'futures');
  const python = pythonPeer('vectorbt', ['vectorbt==1.2.0', 'vectorbt-rust==1.2.0']);
  const plan = await inNewHome((home) => planRun({ ...SEARCH, data: folder, home }));
  const [market, folds] = [plan.development as Universe, plan.folds];
  const { trials } = await timedSearch(folder, 1);
  const withTrust = trials.map(async ({ params }) => ({
    ...params,
    trust: await Promise.all(folds.map((fold) => trustOf(market, params, fold))),
  }));
  const job = {
    path: writePrices(market),
    instruments: market.symbols.length,
    periodsPerYear: market.periodsPerYear,
    ...{ fee: FEE, maxLeverage: MAX_LEVERAGE, folds, trials: await Promise.all(withTrust) },
  };

  let theirs: number[] = [];
  for (const threads of [1, 2]) {
    yield await compare(
      {
        work: `A \`linear\` search on 36 futures: 20 trials, 5 folds, ${counted(threads, 'thread')}`,
        peer: 'NumPy, scikit-learn and vectorbt 1.2.0, one thread',
        unit: 'trials',
        target: { atLeast: 10 },
        rounds: 3,
      },
      async () => TRIALS / (await timedSearch(folder, threads)).time,
      () => {
        const found = python.run<{ seconds: number; sharpes: number[] }>('linear_search.py', job);
        theirs = found.sharpes;
        return TRIALS / found.seconds;
      },
    );
  }

  // The peer's band sees only an estimate of its holdings, so a few trades differ.
  const ours = trials.map(({ sharpe }) => sharpe ?? 0);
  const gap = Math.max(
    ...ours.map((sharpe, trial) => Math.abs(sharpe - (theirs[trial] as number))),
  );
  assert.ok(gap < 0.05, `The Sharpe ratios ${ours.join(', ')} are not ${theirs.join(', ')}`);
  yield {
    work: "The largest difference in a trial's Sharpe ratio",
    peer: 'the same peer',
    figure: gap,
    target: { atMost: 0.05 },
    detail: `the best is ${rounded(Math.max(...ours))} against ${rounded(Math.max(...theirs))}`,
  };
}
