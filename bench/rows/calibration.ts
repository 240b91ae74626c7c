// How often the whole pipeline passes noise, and how often it finds a planted edge.
// `npm run bench -- calibration [none] [0.15] ...` measures only the named groups.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bars, loadBars, runPipeline, shuffleReturns, syntheticBars } from 'axon-quant';
import type { Finding } from '../harness.js';

export const onRequest = true;

const BARS = 10_000;
const BUDGET = { trials: 4, folds: 2, timesteps: 30_000, costs: { fee: 0.0001, slippage: 0 } };
const EDGES = ['momentum', 'reversal', 'nonlinear', 'regime'] as const;

type Market = (seed: number) => Bars;

/** The S&P 500's daily returns, repeated to the length of the other markets. */
async function realReturns(): Promise<Bars> {
  const { close } = await loadBars('node_modules/vega-datasets/data/sp500-2000.csv');
  const ratios = close.subarray(1).map((price, index) => price / (close[index] as number));
  let price = 100;
  const bars = Array.from({ length: BARS }, (_, index) => {
    const open = price;
    price *= ratios[index % ratios.length] as number;
    const [high, low] = [Math.max(open, price), Math.min(open, price)];
    return { time: index * 86_400_000, open, high, low, close: price, volume: 0 };
  });
  return Bars.from(bars);
}

/** Wilson's 95% interval. */
function interval(passes: number, runs: number): [number, number] {
  const z = 1.959964;
  const centre = (passes + z ** 2 / 2) / (runs + z ** 2);
  const half = (z / (runs + z ** 2)) * Math.sqrt((passes * (runs - passes)) / runs + z ** 2 / 4);
  return [Math.max(centre - half, 0), Math.min(centre + half, 1)];
}

interface Tally {
  runs: number;
  /** Passed step 4, whatever the holdout then said. */
  validated: number;
  passed: number;
}

/** Runs the pipeline on `runs` markets, one to a core. Each has a home, so none counts another's trials. */
async function tally(market: Market, firstSeed: number, runs: number): Promise<Tally> {
  const counts = { runs, validated: 0, passed: 0 };
  const seeds = Array.from({ length: runs }, (_, index) => firstSeed + index).values();
  const work = async (): Promise<void> => {
    for (const seed of seeds) {
      const home = mkdtempSync(join(tmpdir(), 'axon-calibration-'));
      const run = await runPipeline({ ...BUDGET, data: market(seed), seed, home, threads: 1 });
      rmSync(home, { recursive: true });
      counts.validated += Number(run.validation.checks.every(({ passed }) => passed));
      counts.passed += Number(run.verdict === 'passed');
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return counts;
}

function finding(work: string, parts: Tally[], target?: Finding['target']): Finding {
  const total = (key: keyof Tally): number => parts.reduce((sum, part) => sum + part[key], 0);
  const [passed, runs] = [total('passed'), total('runs')];
  const detail = `${passed} of ${runs} passed; ${total('validated')} got past step 4`;
  const range = interval(passed, runs);
  return { work, peer: 'share passed', figure: passed / runs, range, target, detail };
}

async function* withoutEdge(): AsyncIterable<Finding> {
  const real = await realReturns();
  const markets: Record<string, Market> = {
    'Random walks': (seed) => syntheticBars({ bars: BARS, seed }),
    'With drift': (seed) => syntheticBars({ bars: BARS, seed, drift: 0.0005 }),
    'Fat tails and volatility clusters': (seed) =>
      syntheticBars({ bars: BARS, seed, fatTails: true, volatilityClusters: true }),
    'Shuffled S&P 500 returns': (seed) => shuffleReturns(real, { seed }),
  };
  const parts: Tally[] = [];
  for (const [name, market] of Object.entries(markets)) {
    const part = await tally(market, 1000 * (parts.length + 1), 50);
    parts.push(part);
    yield finding(name, [part]);
  }
  yield finding('All markets without an edge', parts, { atMost: 0.05 });
}

/** The markets take the four kinds of edge in turn. */
async function withEdge(strength: number, runs: number): Promise<Finding> {
  const market: Market = (seed) =>
    syntheticBars({ bars: BARS, seed, strength, edge: EDGES[seed % EDGES.length] });
  const part = await tally(market, Math.round(strength * 1e6), runs);
  return finding(
    `An edge of ${strength}`,
    [part],
    strength === 0.15 ? { atLeast: 0.9 } : undefined,
  );
}

export async function* run(args: string[]): AsyncIterable<Finding> {
  for (const group of args.length > 0 ? args : ['none', '0.15', '0.1', '0.05']) {
    if (group === 'none') yield* withoutEdge();
    else yield await withEdge(Number(group), group === '0.15' ? 50 : 24);
  }
}
