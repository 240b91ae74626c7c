import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { loadUniverse, syntheticUniverse } from 'axon-quant';
import { compare, type Finding, seconds } from '../harness.js';
import { cacheFolder, pythonPeer } from '../peers.js';

const POLARS = 'polars==2.2.0';
const [INSTRUMENTS, BARS] = [500, 5000];

async function gzippedFiles(): Promise<string> {
  const folder = join(cacheFolder('csv'), `${INSTRUMENTS}x${BARS}`);
  if (existsSync(folder)) return folder;
  const universe = syntheticUniverse({ instruments: INSTRUMENTS, bars: BARS });
  const dates = Array.from(universe.time, (time) => new Date(time).toISOString().slice(0, 10));
  await mkdir(`${folder}.part`, { recursive: true });
  for (const symbol of universe.symbols) {
    const rows = [...universe.get(symbol)].map(({ open, high, low, close, volume }, row) =>
      [dates[row], ...[open, high, low, close].map((price) => price.toFixed(4)), volume].join(),
    );
    const text = `date,open,high,low,close,volume\n${rows.join('\n')}\n`;
    await writeFile(join(`${folder}.part`, `${symbol}.csv.gz`), gzipSync(text));
  }
  await rename(`${folder}.part`, folder);
  return folder;
}

export async function* run(): AsyncIterable<Finding> {
  const folder = await gzippedFiles();
  const peer = pythonPeer('polars', [POLARS]);
  const universe = await loadUniverse(folder);
  const closeSum = universe.symbols.reduce(
    (total, symbol) => universe.get(symbol).close.reduce((sum, close) => sum + close, total),
    0,
  );
  const rows = INSTRUMENTS * BARS;
  yield await compare(
    {
      work: `${INSTRUMENTS} gzipped files of ${BARS} bars to a universe`,
      peer: POLARS.replace('==', ' '),
      unit: 'rows',
      rounds: 3,
      target: { atLeast: 1 },
    },
    async () => {
      // The best of two, as the peer takes of each of its ways.
      const load = (): Promise<number> => seconds(() => loadUniverse(folder));
      return rows / Math.min(await load(), await load());
    },
    () => {
      type Read = Record<'seconds' | 'rows' | 'closeSum', number>;
      const theirs = peer.run<Read>('universe_polars.py', { folder });
      assert.equal(theirs.rows, rows);
      assert.ok(Math.abs(theirs.closeSum / closeSum - 1) < 1e-9, 'The closes differ.');
      return rows / theirs.seconds;
    },
  );
}
