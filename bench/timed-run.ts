// One `axon run` in a process of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freshNode } from './harness.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export interface Outcome {
  seconds: number;
  megabytes: number;
  hash: string;
}

export function runOn(file: string, threads: number, flags: string[] = []): Outcome {
  const home = mkdtempSync(join(tmpdir(), 'axon-pipeline-'));
  const command = ['dist/cli.cjs', 'run', file, '--keep-going', '--json', '--home', home, ...flags];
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
