import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadBars } from 'axon-quant';
import {
  compare,
  type Finding,
  freshNode,
  median,
  overRounds,
  rounded,
  seconds,
} from '../harness.js';
import { cacheFolder, pythonPeer } from '../peers.js';

const PYARROW = 'pyarrow==26.0.1';
const MILLION = 1_000_000;
/** Six columns of eight bytes. */
const ROW_BYTES = 48;

/** Minute bars as an exchange writes them, a day at a time. */
function* csvText(rows: number): Generator<string> {
  const clocks = Array.from({ length: 1440 }, (_, minute) =>
    new Date(minute * 60_000).toISOString().slice(11, 19),
  );
  let state = 1;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  let cents = 4_000_000;
  yield 'timestamp,open,high,low,close,volume\n';
  for (let first = 0; first < rows; first += clocks.length) {
    const date = new Date(Date.UTC(2005, 0, 1, 0, first)).toISOString().slice(0, 10);
    const day = clocks.slice(0, rows - first).map((clock) => {
      const open = cents;
      cents += Math.round((random() - 0.5) * 4000 + (4_000_000 - open) / 10_000);
      const high = Math.max(open, cents) + Math.round(random() * 1000);
      const low = Math.min(open, cents) - Math.round(random() * 1000);
      const volume = Math.round(random() * 2e8) / 1e5;
      return `${date} ${clock},${open / 100},${high / 100},${low / 100},${cents / 100},${volume}\n`;
    });
    yield day.join('');
  }
}

async function csvFile(rows: number): Promise<string> {
  const path = join(cacheFolder('csv'), `${rows}.csv`);
  if (!existsSync(path)) {
    await writeFile(`${path}.part`, csvText(rows));
    await rename(`${path}.part`, path);
  }
  return path;
}

async function besidePyarrow(): Promise<Finding> {
  const path = await csvFile(MILLION);
  const peer = pythonPeer('pyarrow', [PYARROW]);
  const bars = await loadBars(path);
  const closeSum = bars.close.reduce((sum, close) => sum + close);
  return compare(
    {
      work: 'CSV to bars, 1 million rows',
      peer: PYARROW.replace('==', ' '),
      unit: 'rows',
      target: { atLeast: 1.5 },
    },
    async () => {
      // The best of three, as the peer takes.
      const load = (): Promise<number> => seconds(() => loadBars(path));
      return MILLION / Math.min(await load(), await load(), await load());
    },
    () => {
      const theirs = peer.run<Record<'seconds' | 'rows' | 'lastTime' | 'closeSum', number>>(
        'csv_pyarrow.py',
        { path },
      );
      assert.deepEqual([theirs.rows, theirs.lastTime], [bars.length, bars.at(-1).time]);
      assert.ok(Math.abs(theirs.closeSum / closeSum - 1) < 1e-12, 'The closes differ.');
      return MILLION / theirs.seconds;
    },
  );
}

type Load = { seconds: number; bytes: number };

/** The time and the growth in memory of one load, in a fresh process. */
async function alone(rows: number): Promise<Load> {
  const script = fileURLToPath(new URL('../peers/csv_axon.ts', import.meta.url));
  const args = [...process.execArgv, script, await csvFile(1000), await csvFile(rows)];
  return JSON.parse(freshNode(args).stdout);
}

export async function* run(): AsyncIterable<Finding> {
  const rounds: Record<'small' | 'large', Load>[] = [];
  while (rounds.length < 7) {
    rounds.push({ small: await alone(MILLION), large: await alone(10 * MILLION) });
  }
  const usual = (size: 'small' | 'large'): Load => ({
    seconds: median(rounds.map((round) => round[size].seconds)),
    bytes: median(rounds.map((round) => round[size].bytes)),
  });
  const [small, large] = [usual('small'), usual('large')];
  yield {
    work: 'CSV to bars, time for 10 million rows',
    peer: '1 million rows',
    ...overRounds(rounds.map((round) => round.large.seconds / round.small.seconds)),
    target: { atMost: 11 },
    detail: `${rounded(large.seconds)} s against ${rounded(small.seconds)} s`,
  };
  for (const [millions, { bytes }] of [
    [1, small],
    [10, large],
  ] as const) {
    yield {
      work: `CSV to bars, peak memory for ${millions} million rows`,
      peer: 'the columns',
      figure: bytes / (millions * MILLION * ROW_BYTES),
      target: { atMost: 2 },
      detail: `${rounded(bytes / 1e6)} MB above the idle process, for ${millions * ROW_BYTES} MB`,
    };
  }
  yield await besidePyarrow();
}
