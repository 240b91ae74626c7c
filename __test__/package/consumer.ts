// An empty project outside the checkout, as a new user has.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll } from 'vitest';
import { root } from '../support/index.js';

/** The README's install command takes this argument. */
export const README_GIT_URL = 'git+file:///path/to/axon';

/** A budget at which the demo passes too, in a few seconds. tarballs.test.ts runs the default one. */
export const SMALL_BUDGET = 'trials = 3\nfolds = 3\ntimesteps = 40000\n';

/** One of the checkout's development tools. */
export const tool = (name: string) => join(root, 'node_modules', '.bin', name);

/** What `npm run` and vitest tell their children about the checkout. */
const OF_THE_CHECKOUT =
  /^(npm_(package|lifecycle|config_local_prefix)|VITEST|NODE_(ENV|PATH)$|INIT_CWD$)/;

function userEnvironment() {
  const entries = Object.entries(process.env).filter(([name]) => !OF_THE_CHECKOUT.test(name));
  const folders = process.env.PATH!.split(delimiter);
  const PATH = folders.filter((folder) => !folder.includes('node_modules')).join(delimiter);
  const frugal = { npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  return { ...Object.fromEntries(entries), ...frugal, PATH };
}

/** Runs a shell script and returns its output. A failure throws with all that it printed. */
export async function shell(script: string, cwd: string, env: Record<string, string> = {}) {
  const child = spawn('/bin/bash', ['-e', '-o', 'pipefail', '-c', script], {
    cwd,
    env: { ...userEnvironment(), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [stdout, stderr, [status]] = await Promise.all([
    child.stdout.setEncoding('utf8').toArray(),
    child.stderr.setEncoding('utf8').toArray(),
    once(child, 'close'),
  ]);
  if (status === 0) return stdout.join('');
  throw new Error(`Exit ${status} from:\n${script}\n${stdout.join('')}${stderr.join('')}`);
}

export function consumer() {
  const outside = mkdtempSync(join(tmpdir(), 'axon-consumer-'));
  afterAll(() => rmSync(outside, { recursive: true, force: true }));
  const project = join(outside, 'project');
  mkdirSync(project);
  const write = (name: string, text: string) => writeFileSync(join(project, name), text);
  write('package.json', '{ "private": true, "type": "module" }');
  const run = (script: string, env?: Record<string, string>) => shell(script, project, env);

  return {
    outside,
    project,
    write,
    run,

    /** Packs a release, and returns the paths of its tarballs. */
    pack() {
      const release = join(outside, 'release');
      execFileSync(process.execPath, ['scripts/pack.js', release], { cwd: root });
      return readdirSync(release).map((name) => join(release, name));
    },

    /** Compiles files strictly, the package's declarations included. */
    typeCheck(files: string[]) {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        checkJs: true,
        module: 'node16',
        target: 'es2022',
        lib: ['es2023'],
        types: ['node'],
        typeRoots: [join(root, 'node_modules', '@types')],
      };
      write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
      return run(`'${tool('tsc')}'`);
    },
  };
}
