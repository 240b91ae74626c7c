// One `axon run` in a process of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { freshNode } from './harness.js';

const CLI = 'dist/cli.cjs';
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export interface Outcome {
  seconds: number;
  megabytes: number;
  hash: string;
}

/** The command line of release 0.1, which takes too long to build for a row to do that itself. */
export const baseline = process.env.AXON_BASELINE && resolve(process.env.AXON_BASELINE, CLI);
export const NO_BASELINE = 'set AXON_BASELINE to a built checkout of release 0.1';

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
