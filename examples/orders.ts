// From a run on a universe to a refit on newer bars, and today's orders for a broker.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openRegistry, planOrders, refit, runPipeline, syntheticUniverse } from 'axon-quant';

const [home, name] = [await mkdtemp(join(tmpdir(), 'axon-orders-')), 'slow-trend'];
const registry = openRegistry(join(home, 'registry'));
const data = syntheticUniverse({
  instruments: 8,
  bars: 2100,
  edge: { kind: 'trend', strength: 0.1 },
});

// The run sees all but the last 100 bars, which stand for those that have come since.
const run = await runPipeline({
  data: data.slice(0, 2000),
  home,
  name,
  strategy: 'linear',
  trials: 4,
  folds: 3,
  costs: { fee: 0.0001, slippage: 0 },
  promote: true,
});
console.log(run.summary);

const refitted = await refit({ name, data, home });
console.log(`Version ${refitted.version} inherits the verdict "${refitted.verdict}".`);
await registry.transitionStage(name, refitted.version, 'production');

const plan = await planOrders({
  registry,
  name,
  data,
  holdings: { S001: 40, S002: -15 }, // or the path of your broker's export
  cash: 100_000,
  maxAgeDays: 100_000, // These bars end in 1985. Leave this out, and stale data is refused.
});
console.table(plan.orders);
for (const warning of plan.warnings) console.warn(warning);

await rm(home, { recursive: true });
