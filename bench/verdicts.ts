// Runs the whole pipeline on many markets, and counts its verdicts.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { type PipelineOptions, type PipelineResult, runPipeline } from 'axon-quant';
import type { Finding } from './harness.js';

export const RULE_COSTS = { fee: 0.0001, slippage: 0 };
export const PPO_BUDGET = { trials: 4, folds: 2, timesteps: 30_000, costs: RULE_COSTS };

export function runIn(home: string, options: PipelineOptions): Promise<PipelineResult> {
  return runPipeline({ ...options, home, threads: 1 });
}

/** Does `work` for `count` seeds, one to a core. Each has a home, so none counts another's trials. */
export async function inHomes<T>(
  firstSeed: number,
  count: number,
  work: (seed: number, home: string) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const places = Array(count).keys();
  const worker = async (): Promise<void> => {
    for (const place of places) {
      const home = mkdtempSync(join(tmpdir(), 'axon-verdicts-'));
      try {
        results[place] = await work(firstSeed + place, home);
      } finally {
        rmSync(home, { recursive: true });
      }
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}

/** Wilson's 95% interval. */
function interval(hits: number, runs: number): [number, number] {
  const z = 1.959964;
  const centre = (hits + z ** 2 / 2) / (runs + z ** 2);
  const half = (z / (runs + z ** 2)) * Math.sqrt((hits * (runs - hits)) / runs + z ** 2 / 4);
  return [hits === 0 ? 0 : centre - half, Math.min(centre + half, 1)];
}

export function share(
  work: string,
  peer: string,
  hits: number,
  runs: number,
  { target, detail }: Pick<Finding, 'target' | 'detail'>,
): Finding {
  const range = interval(hits, runs);
  return {
    work,
    peer,
    figure: hits / runs,
    range,
    target,
    detail: `${hits} of ${runs}; ${detail}`,
  };
}
