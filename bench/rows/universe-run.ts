// The default `axon run` on a universe. `npm run bench -- universe-run [futures] [large]`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { saveBars, syntheticUniverse } from 'axon-quant';
import { type Finding, rounded } from '../harness.js';
import { MissingPeer } from '../peers.js';
import { baseline, NO_BASELINE, runOn } from '../timed-run.js';

export const onRequest = true;

async function* onFutures(): AsyncIterable<Finding> {
  const data = process.env.AXON_MARKET_DATA;
  if (!data) throw new MissingPeer('set AXON_MARKET_DATA');
  const flags = '--fee 0.0002 --slippage 0 --max-leverage 5'.split(' ');
  const futures = join(data, 'universes', 'futures');
  const [two, one] = [runOn(futures, 2, flags), runOn(futures, 1, flags)];
  if (one.hash !== two.hash) throw new Error('One thread and two gave different weights.');
  const work = 'The default run on 36 futures, two threads';
  const against = (other: { seconds: number }): string =>
    `${rounded(two.seconds)} s against ${rounded(other.seconds)} s`;
  yield {
    work,
    peer: 'itself on one thread',
    figure: one.seconds / two.seconds,
    target: { atLeast: 1.8 },
    detail: against(one),
  };
  const detail = `${rounded(one.megabytes)} MB on one thread`;
  yield { work, peer: 'peak memory in MB', figure: two.megabytes, target: { atMost: 500 }, detail };
  if (!baseline) throw new MissingPeer(NO_BASELINE);
  const single = runOn(join(data, 'bars', 'BTCUSDT_1h.csv'), 2, [], baseline);
  yield {
    work,
    peer: "the time of release 0.1's default run on BTCUSDT_1h.csv",
    figure: two.seconds / single.seconds,
    target: { atMost: 4 },
    detail: against(single),
  };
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
