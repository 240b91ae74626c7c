// How much of a planted edge `auto` keeps, and how often the gate then passes it or passes noise.
// `npm run bench -- auto [2] [1.5] [1] [universes] [singles] [drift]` measures only the named groups.
import {
  type PipelineOptions,
  type PipelineResult,
  syntheticBars,
  syntheticUniverse,
} from 'axon-quant';
import { plantedUniverse } from '../../ts/features/synthetic-universe.js';
import { type Finding, overRounds } from '../harness.js';
import { COSTS, EDGE_KINDS, trueSharpe, universesWith } from '../planted-universes.js';
import { inHomes, runIn, share } from '../verdicts.js';

export const onRequest = true;

/** PPO would take nine tenths of the time at its default budget. */
const WITH_EDGE = { trials: 20, timesteps: 30_000 };
const WITHOUT_EDGE = { trials: 16, folds: 3, timesteps: 10_000 };

function runAuto(home: string, seed: number, options: PipelineOptions): Promise<PipelineResult> {
  return runIn(home, { strategy: 'auto', costs: COSTS, seed, ...options });
}

function passRate(work: string, runs: PipelineResult[], target?: Finding['target']): Finding {
  const passed = runs.filter(({ verdict }) => verdict === 'passed').length;
  const validated = runs.filter(({ backtest }) => backtest).length;
  const withCaveat = runs.filter(({ caveats }) => caveats.length > 0).length;
  const detail = `${validated} got past step 4; ${withCaveat} had a caveat`;
  return share(work, 'share passed', passed, runs.length, { target, detail });
}

function winners(runs: PipelineResult[]): string {
  const names = runs.map(({ learner }) => learner);
  const wins = (name: string): number => names.filter((other) => other === name).length;
  return [...new Set(names)].map((name) => `${name} ${wins(name)}`).join(', ');
}

async function* withEdge(sharpe: number): AsyncIterable<Finding> {
  const isTarget = sharpe === 2;
  const all: PipelineResult[] = [];
  for (const kind of EDGE_KINDS) {
    const options = universesWith(kind, sharpe);
    const outcomes = await inHomes(all.length, isTarget ? 10 : 4, async (seed, home) => {
      const planted = plantedUniverse({ ...options, seed });
      const result = await runAuto(home, seed, { ...WITH_EDGE, data: planted.universe });
      const { span, sharpe: found } = result.validation;
      return { result, kept: (found ?? 0) / trueSharpe(planted, span) };
    });
    const results = outcomes.map(({ result }) => result);
    all.push(...results);
    yield {
      work: `${kind}, true Sharpe ${sharpe}`,
      peer: "the true rule's Sharpe ratio",
      ...overRounds(outcomes.map(({ kept }) => kept)),
      target: isTarget ? { atLeast: 0.8 } : undefined,
      detail: `passed ${passRate('', results).detail}; won by ${winners(results)}`,
    };
  }
  yield passRate(`All edges at Sharpe ${sharpe}`, all, isTarget ? { atLeast: 0.9 } : undefined);
}

/** Every other market rises, and every other pair has fat tails and volatility clusters. */
async function withoutEdge(group: 'universes' | 'singles'): Promise<Finding> {
  const runs = await inHomes(5000, 100, (seed, home) => {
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
    return runAuto(home, seed, { ...WITHOUT_EDGE, data });
  });
  return passRate(`${group} without an edge`, runs, { atMost: 0.05 });
}

async function wanderingDrift(): Promise<Finding> {
  const sharpes = await inHomes(0, 9, async (seed, home) => {
    const data = syntheticBars({ bars: 10_000, seed, wanderingDrift: {} });
    return (await runAuto(home, seed, { ...WITH_EDGE, data })).validation.sharpe ?? 0;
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
