import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { loadUniverse, syntheticUniverse, type Universe } from 'axon-quant';
import { prepare } from '../../ts/learn/fit.js';
import { type Finding, median, overRounds, rounded, seconds } from '../harness.js';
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

/** The place on the clock at which the first instrument's features are compared. */
const TIME = 4000;

type Times = Record<'loading' | 'features', number>;

/** A learner makes the whole table for its first rows, and all the labels, which polars is spared. */
function featuresAt(universe: Universe): Float32Array {
  const learner = prepare('linear', universe, { horizon: 1 });
  return learner.samples(TIME, TIME + 3).features;
}

async function timed(folder: string): Promise<Times> {
  const loaded: Universe[] = [];
  const loading = await seconds(async () => loaded.push(await loadUniverse(folder)));
  return { loading, features: await seconds(() => loaded.map(featuresAt)) };
}

export async function* run(): AsyncIterable<Finding> {
  const folder = await gzippedFiles();
  const peer = pythonPeer('polars', [POLARS]);
  const expected = featuresAt(await loadUniverse(folder));
  const rounds: Record<'ours' | 'theirs', Times>[] = [];
  while (rounds.length < 3) {
    // The best of two, as the peer takes of each of its ways.
    const [first, second] = [await timed(folder), await timed(folder)];
    const best = (part: keyof Times): number => Math.min(first[part], second[part]);
    const job = { folder, time: TIME };
    const theirs = peer.run<Times & { rows: number; row: number[] }>('universe_polars.py', job);
    assert.equal(theirs.rows, INSTRUMENTS * BARS);
    const gaps = theirs.row.map((value, column) => Math.abs(value - (expected[column] as number)));
    assert.ok(Math.max(...gaps) < 1e-5, 'The features differ.');
    rounds.push({ ours: { loading: best('loading'), features: best('features') }, theirs });
  }
  const parts: [string, (times: Times) => number, Finding['target']?][] = [
    [
      'loaded, with the default features',
      (times) => times.loading + times.features,
      { atLeast: 1.5 },
    ],
    ['loaded alone', (times) => times.loading],
    ['the features alone', (times) => times.features],
  ];
  for (const [part, timeOf, target] of parts) {
    const usual = (side: 'ours' | 'theirs'): string =>
      rounded(median(rounds.map((round) => timeOf(round[side]))));
    yield {
      work: `${INSTRUMENTS} gzipped files of ${BARS} bars, ${part}`,
      peer: POLARS.replace('==', ' '),
      ...overRounds(rounds.map(({ ours, theirs }) => timeOf(theirs) / timeOf(ours))),
      target,
      detail: `${usual('ours')} s against ${usual('theirs')} s`,
    };
  }
}
