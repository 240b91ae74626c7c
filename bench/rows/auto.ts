// How much of a planted edge `auto` keeps, and how often the gate then passes it or passes noise.
// `npm run bench -- auto [2] [1.5] [1] [universes] [singles] [drift]` measures only the named groups.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type PipelineOptions,
  type PipelineResult,
  runPipeline,
  syntheticBars,
  syntheticUniverse,
} from 'axon-quant';
import { plantedUniverse } from '../../ts/features/synthetic-universe.js';
import { type Finding, overRounds } from '../harness.js';
import { COSTS, EDGE_KINDS, trueSharpe, universesWith } from '../planted-universes.js';

export const onRequest = true;

/** PPO would take nine tenths of the time at its default budget. */
const WITH_EDGE = { trials: 20, timesteps: 30_000 };
const WITHOUT_EDGE = { trials: 16, folds: 3, timesteps: 10_000 };

/** One run to a core. Each has a home, so none counts another's trials. */
async function runEach<T>(
  seeds: readonly number[],
  measure: (seed: number, run: (options: PipelineOptions) => Promise<PipelineResult>) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const queue = seeds.values();
  const work = async (): Promise<void> => {
    for (const seed of queue) {
      const home = mkdtempSync(join(tmpdir(), 'axon-auto-'));
      const shared = { strategy: 'auto', costs: COSTS, seed, home, threads: 1 };
      results.push(await measure(seed, (options) => runPipeline({ ...shared, ...options })));
      rmSync(home, { recursive: true });
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

const seedsFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

function passRate(work: string, runs: PipelineResult[], target?: Finding['target']): Finding {
  const passed = runs.filter(({ verdict }) => verdict === 'passed').length;
  const validated = runs.filter(({ backtest }) => backtest).length;
  const withCaveat = runs.filter(({ caveats }) => caveats.length > 0).length;
  const detail = `${passed} of ${runs.length} passed; ${validated} got past step 4; ${withCaveat} had a caveat`;
  return { work, peer: 'share passed', figure: passed / runs.length, target, detail };
}

async function* withEdge(sharpe: number): AsyncIterable<Finding> {
  const isTarget = sharpe === 2;
  const all: PipelineResult[] = [];
  for (const kind of EDGE_KINDS) {
    const options = universesWith(kind, sharpe);
    const outcomes = await runEach(seedsFrom(all.length, isTarget ? 10 : 4), async (seed, run) => {
      const planted = plantedUniverse({ ...options, seed });
      const result = await run({ ...WITH_EDGE, data: planted.universe });
      const { span, sharpe: found } = result.validation;
      return { result, share: (found ?? 0) / trueSharpe(planted, span) };
    });
    const results = outcomes.map(({ result }) => result);
    all.push(...results);
    yield {
      work: `${kind}, true Sharpe ${sharpe}`,
      peer: "the true rule's Sharpe ratio",
      ...overRounds(outcomes.map(({ share }) => share)),
      target: isTarget ? { atLeast: 0.8 } : undefined,
      detail: `${passRate('', results).detail}; won by ${[...new Set(results.map(({ learner }) => learner))].join(', ')}`,
    };
  }
  yield passRate(`All edges at Sharpe ${sharpe}`, all, isTarget ? { atLeast: 0.9 } : undefined);
}

/** Every other market rises, and every other pair has fat tails and volatility clusters. */
async function withoutEdge(group: 'universes' | 'singles'): Promise<Finding> {
  const runs = await runEach(seedsFrom(5000, 100), (seed, run) => {
    const isWild = seed % 4 >= 2;
    const traits = {
      seed,
      drift: (seed % 2) * 0.0005,
      fatTails: isWild,
      volatilityClusters: isWild,
    };
    const data =
      group === 'universes'
        ? syntheticUniverse({ ...traits, instruments: 12, bars: 2000, staggered: seed % 3 === 0 })
        : syntheticBars({ ...traits, bars: 5000, lifelike: true });
    return run({ ...WITHOUT_EDGE, data });
  });
  return passRate(`${group} without an edge`, runs, { atMost: 0.05 });
}

async function wanderingDrift(): Promise<Finding> {
  const sharpes = await runEach(seedsFrom(0, 9), async (seed, run) => {
    const data = syntheticBars({ bars: 10_000, seed, wanderingDrift: {} });
    return (await run({ ...WITH_EDGE, data })).validation.sharpe ?? 0;
  });
  const work = 'One instrument whose drift wanders';
  const detail = `${sharpes.length} seeds`;
  return { work, peer: 'Sharpe ratio', ...overRounds(sharpes), target: { atLeast: 0.6 }, detail };
}

export async function* run(args: string[]): AsyncIterable<Finding> {
  for (const group of args.length > 0 ? args : ['2', '1.5', '1', 'universes', 'singles', 'drift']) {
    if (group === 'universes' || group === 'singles') yield await withoutEdge(group);
    else if (group === 'drift') yield await wanderingDrift();
    else yield* withEdge(Number(group));
  }
}
