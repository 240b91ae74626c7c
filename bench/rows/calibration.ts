// How often the whole pipeline passes noise, and how often it finds a planted edge.
// `npm run bench -- calibration [none] [0.15] ...` measures only the named groups.
import { Bars, loadBars, type PipelineResult, shuffleReturns, syntheticBars } from 'axon-quant';
import type { Finding } from '../harness.js';
import { inHomes, PPO_BUDGET, runIn, share } from '../verdicts.js';

export const onRequest = true;

const BARS = 10_000;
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

function tally(market: Market, firstSeed: number, runs: number): Promise<PipelineResult[]> {
  return inHomes(firstSeed, runs, (seed, home) =>
    runIn(home, { ...PPO_BUDGET, data: market(seed), seed }),
  );
}

function finding(work: string, parts: PipelineResult[][], target?: Finding['target']): Finding {
  const runs = parts.flat();
  const passes = runs.filter(({ verdict }) => verdict === 'passed');
  const validated = runs.filter(({ validation }) =>
    validation.checks.every(({ passed }) => passed),
  );
  const detail = `${validated.length} got past step 4`;
  return share(work, 'share passed', passes.length, runs.length, { target, detail });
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
  const parts: PipelineResult[][] = [];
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
