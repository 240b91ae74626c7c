// The default `axon run` on one instrument. `npm run bench -- pipeline [FILE]`.
import { join } from 'node:path';
import type { Finding } from '../harness.js';
import { MissingPeer } from '../peers.js';
import { compareRuns } from '../timed-run.js';

export async function* run([named]: string[]): AsyncIterable<Finding> {
  const folder = process.env.AXON_MARKET_DATA;
  const path = named ?? (folder && join(folder, 'bars', 'BTCUSDT_1h.csv'));
  if (!path) throw new MissingPeer('give a price file, or set AXON_MARKET_DATA');
  yield* compareRuns({ path, mostMegabytes: 300, earlier: { path, atMost: 1 } });
}
