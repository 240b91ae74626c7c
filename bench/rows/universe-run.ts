// The default `axon run` on a universe. `npm run bench -- universe-run [futures] [large]`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { saveBars, syntheticUniverse } from 'axon-quant';
import { type Finding, rounded } from '../harness.js';
import { MissingPeer } from '../peers.js';
import { compareRuns, runOn } from '../timed-run.js';

export const onRequest = true;

function onFutures(): Iterable<Finding> {
  const data = process.env.AXON_MARKET_DATA;
  if (!data) throw new MissingPeer('set AXON_MARKET_DATA');
  return compareRuns({
    path: join(data, 'universes', 'futures'),
    flags: '--fee 0.0002 --slippage 0 --max-leverage 5'.split(' '),
    mostMegabytes: 500,
    earlier: { path: join(data, 'bars', 'BTCUSDT_1h.csv'), atMost: 4 },
  });
}

/** Ten trials start every learner, and fewer steps for PPO change its time and not its memory. */
async function onLargeUniverse(): Promise<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'axon-universe-'));
  try {
    const universe = syntheticUniverse({ instruments: 500, bars: 5000, edge: { kind: 'trend' } });
    for (const symbol of universe.symbols) {
      await saveBars(universe.get(symbol), join(folder, `${symbol}.csv`));
    }
    const { megabytes, seconds } = runOn(folder, 2, ['--trials', '10', '--timesteps', '100000']);
    return {
      work: 'auto on 500 instruments of 5,000 bars, 10 trials',
      peer: 'peak memory in MB',
      figure: megabytes,
      target: { atMost: 2000 },
      detail: `${rounded(seconds)} s`,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function* run(args: string[]): AsyncIterable<Finding> {
  if (args.length === 0 || args.includes('futures')) yield* onFutures();
  if (args.length === 0 || args.includes('large')) yield await onLargeUniverse();
}
