// Runs every example and every README code block against the installed package.
import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { saveBars, syntheticUniverse } from '../../ts/index.js';
import { root } from '../support/index.js';
import { consumer, README_GIT_URL, SMALL_BUDGET, shell, tool } from './consumer.js';

const PRICES = join('node_modules', 'vega-datasets', 'data', 'sp500-2000.csv');

describe('examples/', () => {
  const user = consumer();
  const scripts = readdirSync(join(root, 'examples'))
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `examples/${name}`);

  beforeAll(async () => {
    await user.run(`npm install ${user.pack().join(' ')}`);
    for (const path of ['examples', PRICES]) {
      cpSync(join(root, path), join(user.project, path), { recursive: true });
    }
  });

  it('compile against the published types', async () => {
    expect(await user.typeCheck(scripts)).toBe('');
  });

  it.each(scripts)('%s runs', async (script) => {
    expect(await user.run(`'${tool('tsx')}' ${script}`)).not.toBe('');
  });
});

describe('README.md', () => {
  const user = consumer();
  const readme = readFileSync(join(root, 'README.md'), 'utf8');
  const blocks = [...readme.matchAll(/^ *```(\w*)\n(.*?)^ *```$/gms)]
    .map((match) => ({
      language: match[1]!,
      code: match[2]!,
      line: readme.slice(0, match.index).split('\n').length,
    }))
    .filter(({ language }) => language !== 'text');
  let tarballs: string[];

  beforeAll(async () => {
    tarballs = user.pack();
    user.write('axon.toml', SMALL_BUDGET);
    cpSync(join(root, PRICES), join(user.project, 'prices.csv'));
    const stocks = syntheticUniverse({ instruments: 5, bars: 1500 });
    mkdirSync(join(user.project, 'stocks'));
    for (const symbol of stocks.symbols) {
      await saveBars(stocks.get(symbol), join(user.project, 'stocks', `${symbol}.csv`));
    }
  });

  async function runShell(code: string) {
    // `.ci/run` has just run `npm test`, and git.test.ts installs from the git URL.
    if (/^npm start\b/m.test(code)) await shell(code.replace(/^npm test\b.*$/m, ''), root);
    else await user.run(code.replaceAll(README_GIT_URL, tarballs.join(' ')));
  }

  async function runScript(file: string, code: string) {
    user.write(file, code);
    await user.typeCheck([file]);
    await user.run(`'${tool('tsx')}' ${file}`);
  }

  // In order and in one folder, as a reader would go through them.
  it.each(blocks)('the $language block at line $line runs', async ({ language, code, line }) => {
    expect(['sh', 'js', 'ts']).toContain(language);
    if (language === 'sh') await runShell(code);
    else await runScript(`line-${line}.${language}`, code);
  });
});
