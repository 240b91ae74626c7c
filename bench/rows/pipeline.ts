// The default `axon run` on two threads beside itself on one. `npm run bench -- pipeline [FILE]`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { type Finding, freshNode, median, overRounds, rounded } from '../harness.js';
import { MissingPeer } from '../peers.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

interface Outcome {
  seconds: number;
  megabytes: number;
  hash: string;
}

function runOn(file: string, threads: number): Outcome {
  const home = mkdtempSync(join(tmpdir(), 'axon-pipeline-'));
  const command = ['dist/cli.cjs', 'run', file, '--keep-going', '--json', '--home', home];
  try {
    const start = performance.now();
    const args = ['--import', REPORT_MEMORY, ...command, '--threads', String(threads)];
    const { stdout, stderr } = freshNode(args);
    const seconds = (performance.now() - start) / 1000;
    const megabytes = (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6;
    return { seconds, megabytes, hash: JSON.parse(stdout).model.weightsSha256 };
  } finally {
    rmSync(home, { recursive: true });
  }
}

export async function* run([named]: string[]): AsyncIterable<Finding> {
  const folder = process.env.AXON_MARKET_DATA;
  const file = named ?? (folder && join(folder, 'bars', 'BTCUSDT_1h.csv'));
  if (!file) throw new MissingPeer('give a price file, or set AXON_MARKET_DATA');
  const rounds = Array.from({ length: 3 }, () => ({ one: runOn(file, 1), two: runOn(file, 2) }));
  if (rounds.some(({ one, two }) => one.hash !== two.hash)) {
    throw new Error('One thread and two gave different weights.');
  }
  const usual = (side: 'one' | 'two', figure: 'seconds' | 'megabytes'): string =>
    rounded(median(rounds.map((round) => round[side][figure])));
  const work = `The default pipeline on ${basename(file)}, two threads`;
  yield {
    work,
    peer: 'itself on one thread',
    ...overRounds(rounds.map(({ one, two }) => one.seconds / two.seconds)),
    target: { atLeast: 1.8 },
    detail: `${usual('two', 'seconds')} s against ${usual('one', 'seconds')} s`,
  };
  yield {
    work,
    peer: 'peak memory in MB',
    ...overRounds(rounds.map(({ two }) => two.megabytes)),
    target: { atMost: 300 },
    detail: `${usual('one', 'megabytes')} MB on one thread`,
  };
}
