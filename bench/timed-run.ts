// Times `axon run`, each time in a process of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { type Finding, freshNode, median, overRounds, rounded } from './harness.js';
import { MissingPeer } from './peers.js';

const CLI = 'dist/cli.cjs';
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

interface Outcome {
  seconds: number;
  megabytes: number;
  hash: string;
}

/** The command line of release 0.1, which takes too long to build for a row to do that itself. */
const baseline = process.env.AXON_BASELINE && resolve(process.env.AXON_BASELINE, CLI);

export function runOn(file: string, threads: number, flags: string[] = [], cli = CLI): Outcome {
  const home = mkdtempSync(join(tmpdir(), 'axon-pipeline-'));
  const command = [cli, 'run', file, '--keep-going', '--json', '--home', home, ...flags];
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

interface DefaultRun {
  path: string;
  flags?: string[];
  mostMegabytes: number;
  /** The file that release 0.1 is given, and the most times its time that this run may take. */
  earlier: { path: string; atMost: number };
}

/** A default run on two threads, beside itself on one and beside release 0.1. */
export function* compareRuns({
  path,
  flags,
  mostMegabytes,
  earlier,
}: DefaultRun): Iterable<Finding> {
  const rounds = Array.from({ length: 3 }, () => ({
    one: runOn(path, 1, flags),
    two: runOn(path, 2, flags),
    before: baseline ? runOn(earlier.path, 2, [], baseline).seconds : Number.NaN,
  }));
  if (rounds.some(({ one, two }) => one.hash !== two.hash)) {
    throw new Error('One thread and two gave different weights.');
  }
  const usual = (side: 'one' | 'two', figure: 'seconds' | 'megabytes'): string =>
    rounded(median(rounds.map((round) => round[side][figure])));
  const work = `The default run on ${basename(path)}, two threads`;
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
    target: { atMost: mostMegabytes },
    detail: `${usual('one', 'megabytes')} MB on one thread`,
  };
  if (!baseline) throw new MissingPeer('set AXON_BASELINE to a built checkout of release 0.1');
  yield {
    work,
    peer: `release 0.1's time on ${basename(earlier.path)}`,
    ...overRounds(rounds.map(({ two, before }) => two.seconds / before)),
    target: { atMost: earlier.atMost },
    detail: `${usual('two', 'seconds')} s against ${rounded(median(rounds.map(({ before }) => before)))} s`,
  };
}
