// Lets the learners compete on a synthetic universe with a planted trend, at a small budget.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runPipeline, syntheticUniverse } from 'axon-quant';

const run = await runPipeline({
  // For your own prices: await loadUniverse('stocks').
  data: syntheticUniverse({ instruments: 12, bars: 3000, edge: { kind: 'trend' } }),
  home: mkdtempSync(join(tmpdir(), 'axon-')),
  costs: { fee: 0.0001, slippage: 0 },
  sizing: { targetVolatility: 0.1, maxLeverage: 3 },
  trials: 12,
  folds: 3,
  timesteps: 20_000,
});

console.table(run.search.learners);
console.log(`${run.learner} won. ${run.summary}`);
for (const { explanation } of run.caveats) console.log(`Caveat: ${explanation}`);
