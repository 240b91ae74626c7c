// What `linear` and `trees` earn, each in its default search, on one instrument whose drift wanders.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runPipeline, syntheticBars } from 'axon-quant';
import { type Finding, overRounds, rounded } from '../harness.js';

export const onRequest = true;

const SEEDS = [11, 12, 13, 14, 15];

async function sharpeOf(strategy: string, seed: number): Promise<number> {
  const data = syntheticBars({ bars: 10_000, seed, wanderingDrift: {} });
  const home = mkdtempSync(join(tmpdir(), 'axon-bench-'));
  try {
    return (await runPipeline({ data, strategy, home })).validation.sharpe ?? 0;
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

export async function* run(): AsyncIterable<Finding> {
  for (const strategy of ['linear', 'trees']) {
    const sharpes: number[] = [];
    for (const seed of SEEDS) sharpes.push(await sharpeOf(strategy, seed));
    yield {
      work: `\`${strategy}\` on one instrument whose drift wanders`,
      peer: 'Sharpe ratio',
      ...overRounds(sharpes),
      target: { atLeast: 0.6 },
      detail: `seeds: ${sharpes.map(rounded).join(', ')}`,
    };
  }
}
