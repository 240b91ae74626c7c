import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Finding, median, overRounds, rounded, seconds } from '../harness.js';

const ROUNDS = 41;
const cli = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

// Where this is set, Node reads certificates at every start, which would flatter the ratio.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

async function milliseconds(...args: string[]): Promise<number> {
  return 1000 * (await seconds(() => execFileSync(process.execPath, args, { env })));
}

export async function* run(): AsyncIterable<Finding> {
  const help: number[] = [];
  const bare: number[] = [];
  // Fills the file cache.
  await milliseconds(cli, '--help');
  for (let round = 0; round < ROUNDS; round++) {
    help.push(await milliseconds(cli, '--help'));
    bare.push(await milliseconds('-e', '0'));
  }
  const ratios = help.map((time, round) => time / (bare[round] ?? Number.NaN));
  yield {
    work: 'Time of `axon --help`',
    peer: '`node -e 0`',
    ...overRounds(ratios),
    target: { atMost: 3 },
    detail: `${rounded(median(help))} against ${rounded(median(bare))} ms`,
  };
}
