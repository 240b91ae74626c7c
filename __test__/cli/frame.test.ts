import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMANDS, REGISTRY_COMMANDS } from '../../ts/cli/command-table.js';
import { readConfig } from '../../ts/cli/config.js';
import { createProgram } from '../../ts/cli/program.js';
import { settingsOptions, sizingOptions } from '../../ts/cli/settings.js';
import { settingsFor } from '../../ts/learners/catalogue.js';
import { ruleModel } from '../../ts/model/index.js';
import { resolveSettings } from '../../ts/runs/settings.js';
import { version } from '../../ts/version.js';
import { project, randomWalk } from '../pipeline/support.js';
import { axon, cliPath, scratch } from '../support/index.js';

test('--version and --help', () => {
  expect(axon(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(axon(['registry', 'promote', '--help']).stdout).toContain('axon registry promote btc 2');
});

test('a core that is missing is told from one that does not load', () => {
  const addon = join(scratch(), 'core.node');
  const doctor = () => axon(['doctor'], { env: { NAPI_RS_NATIVE_LIBRARY_PATH: addon } });
  expect(doctor()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`not installed for ${process.platform}-${process.arch}`),
  });
  writeFileSync(addon, 'no library');
  expect(doctor()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/did not load: .*core\.node/s),
  });
});

test.each([...COMMANDS, ...REGISTRY_COMMANDS].flatMap(({ examples }) => examples))(
  'the example `axon %s` is a valid command line',
  (example) => {
    const program = createProgram();
    const reached: string[] = [];
    for (const command of program.commands.flatMap((one) =>
      one.commands.length ? one.commands : one,
    )) {
      command.action(() => void reached.push(command.name()));
    }
    program.parse(example.split(' '), { from: 'user' });
    expect(example.split(' ')).toContain(reached[0]);
  },
);

test("help states a run's true defaults", () => {
  const { seed, trials, folds, timesteps, holdout, search } = resolveSettings({});
  const defaults = { seed, trials, folds, timesteps, holdout, searchLookback: search.lookback };
  const stated = COMMANDS[0]!.flags!.map((flag) => [
    flag.attributeName(),
    Number(/default: ([\d.]+)\)/.exec(flag.description)?.[1]),
  ]);
  expect(Object.fromEntries(stated)).toMatchObject(defaults);
});

test.each([
  [['rnu'], /Did you mean run/],
  [['run', 'prices.csv', '--trails', '3'], /Did you mean --trials/],
  [['run', 'prices.csv', '--trials', 'many'], /--trials.*many.*Give a number/],
  [['run', 'prices.csv', '--folds', '0'], /folds/],
  [['run', 'prices.csv', '--folds', '200'], /1,500 bars, but 200 folds/],
  [['run', 'absent.csv'], /absent\.csv: no such file/],
  [['train', 'prices.csv', '--gamma', '7'], /gamma/],
  [['train', 'prices.csv', '--reward', 'sharp'], /sharpe/],
  [['train', 'prices.csv', '--fee', '0.1%'], /--fee.*0\.001 is 0\.1%/],
  [['train', 'prices.csv', '--out', './prices.csv'], /would replace \.\/prices\.csv.*--out/],
  [['backtest', '--events', 'prices.csv', '--trades', 'prices.csv'], /would replace.*--trades/],
  [['backtest', 'prices.csv'], /--model/],
  [['backtest', 'prices.csv', '--strategy', 'sma-cros'], /Did you mean `sma-cross`/],
  [['predict', 'prices.csv', 'prices.csv'], /prices\.csv/],
  [['worker', '--redsi=redis://user:secret@127.0.0.1'], /user:\*\*\*@/],
  [['report', 'abc'], /no run abc/],
])('%j exits with 2, says why, and writes nothing', async (args, message) => {
  const cwd = await project();
  const { status, stdout, stderr } = axon([...args, '--json'], { cwd });
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(cwd)).toEqual(['prices.csv']);
});

test('--debug shows the stack', () => {
  expect(axon(['data', 'absent.csv', '--debug']).stderr).toMatch(/^\s+at /m);
});

test('a closed pipe ends the command quietly', async () => {
  const args = ['backtest', 'prices.csv', '--strategy', 'sma-cross', '--json', '--full'];
  const child = spawn(process.execPath, [cliPath, ...args], { cwd: await project() });
  child.stdout.destroy();
  const stderr = child.stderr.toArray();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect((await stderr).join('')).toBe('');
});

test.runIf(process.platform === 'linux')(
  'a terminal gets a bar and colour, unless NO_COLOR',
  async () => {
    const cwd = await project();
    const onTerminal = (NO_COLOR: string, command: string) =>
      execFileSync('script', ['-qc', `"$NODE" "$CLI" ${command}`, '/dev/null'], {
        cwd,
        env: { ...process.env, TERM: 'xterm', NO_COLOR, NODE: process.execPath, CLI: cliPath },
      }).toString();
    expect(onTerminal('', 'data absent.csv || true')).toContain('\x1b[31m');
    expect(onTerminal('1', 'data absent.csv || true')).not.toContain('\x1b[31m');
    expect(onTerminal('1', 'train prices.csv --timesteps 1000000')).toMatch(/░ \d+%, \d+ s left/);
  },
);

describe('a config file', () => {
  const fees = (cwd: string, ...flags: string[]) =>
    axon(['backtest', 'prices.csv', '--strategy', 'buy-and-hold', '--json', ...flags], { cwd });

  test('beats the defaults and yields to flags', async () => {
    const cwd = await project();
    writeFileSync(join(cwd, 'axon.toml'), 'cash = 500\n[costs]\nfee = 0.02\nslippage = 0.01\n');
    const { json, stderr } = fees(cwd, '--fee', '0.03');
    expect(json()).toMatchObject({ initialCash: 500, costs: { fee: 0.03, slippage: 0.01 } });
    expect(stderr.match(/warning.*/g)).toEqual([
      'warning: A fee of 0.03 is 3.0% of every fill. For 0.03%, give 0.0003.',
    ]);
  });

  test('keeps the rest of a table that a flag sets one key of', () => {
    const config = { search: { sampler: 'grid', lookback: 2 }, searchLookback: 8 } as const;
    expect(settingsOptions(config).search).toEqual({ sampler: 'grid', lookback: 8 });
  });

  const toml = '# café\ncash = 500\nfrom = 2001-01-01\n';
  test.each([
    ['a.toml', Buffer.from(`\ufeff${toml.replaceAll('\n', '\r\n')}`)],
    ['a.toml', Buffer.from(`\ufeff${toml}`, 'utf16le')],
    ['a.toml', Buffer.from(toml.replaceAll('\n', '\r'), 'latin1')],
    ['a.json', Buffer.from('\ufeff{"cash": 500,\r\n"from": "2001-01-01"}')],
  ])('is read in any encoding (%#)', async (name, content) => {
    const path = join(scratch(), name);
    writeFileSync(path, content);
    expect(await readConfig(path)).toEqual({ cash: 500, from: '2001-01-01' });
  });

  test.each([
    ['a.toml', 'trails = 3', /a\.toml: unknown key `trails`\. Did you mean `trials`/],
    ['a.toml', '[gate]\nmax_drawdown = 0.2', /gate.*Did you mean `maxDrawdown`/],
    ['a.toml', 'seed = 1\ntrials = = 3', /a\.toml, line 2/],
    ['a.json', '{\n"seed": 1,\n}', /a\.json, line 3/],
    ['a.toml', 'fee = "0.1%"', /option fee/],
  ])('%s holding %j is refused by place', async (name, content, message) => {
    const path = join(scratch(), name);
    writeFileSync(path, content);
    await expect(readConfig(path)).rejects.toThrow(message);
  });

  test('in a legacy code page warns of the text that had to be guessed', () => {
    const cwd = scratch();
    writeFileSync(join(cwd, 'axon.toml'), Buffer.from('home = "données"', 'latin1'));
    expect(axon(['doctor'], { cwd }).stderr).toMatch(/legacy code page, so "donn.+es" is a guess/);
  });

  test('from `axon init` states the true defaults, and is never overwritten unasked', async () => {
    const cwd = await project();
    const path = join(cwd, 'axon.toml');
    const { costs, initialCash } = fees(cwd).json();
    expect(axon(['init'], { cwd }).status).toBe(0);
    expect(axon(['init'], { cwd }).status).toBe(2);
    const written = readFileSync(path, 'utf8');
    writeFileSync(path, written.replace(/^# (?=\w+ = )(?!.*such as$)/gm, ''));
    expect(fees(cwd).json()).toMatchObject({ costs, initialCash });
    const config = await readConfig(path);
    const defaults = settingsFor(randomWalk, { strategy: 'auto' });
    expect(config.trials).toBe(defaults.trials);
    expect(settingsFor(randomWalk, settingsOptions(config))).toMatchObject(defaults);
    expect(ruleModel('trend').manifest.portfolio!.sizing).toMatchObject(sizingOptions(config)!);
  });
});

test('doctor shows the vector path, threads and back ends', () => {
  expect(
    axon(['doctor', '--json', '--threads', '3', '--seed', '1'], {
      env: { AXON_SIMD: 'scalar' },
    }).json(),
  ).toMatchObject({
    simd: 'scalar',
    threads: 3,
    backends: expect.arrayContaining(['native', 'candle', 'ort']),
  });
});
