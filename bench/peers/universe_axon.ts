// Fits and trades one universe in a process of its own, so that its peak memory is that work's alone.
import { backtest, fitLinear, syntheticUniverse } from 'axon-quant';
import { seconds } from '../harness.js';

async function fitAndTrade(instruments: number, bars: number): Promise<number> {
  const universe = syntheticUniverse({ instruments, bars, edge: { kind: 'trend' } });
  const half = bars >> 1;
  return seconds(async () => {
    const strategy = await fitLinear(universe, { end: half });
    await backtest({ bars: universe, start: half, strategy });
  });
}

const [instruments = 0, bars = 0] = process.argv.slice(2).map(Number);
await fitAndTrade(5, 500);
const before = process.memoryUsage.rss();
const took = await fitAndTrade(instruments, bars);
const bytes = process.resourceUsage().maxRSS * 1024 - before;
console.log(JSON.stringify({ seconds: took, bytes }));
