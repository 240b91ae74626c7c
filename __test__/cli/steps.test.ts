import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { sha256 } from '../../ts/support/files.js';
import { project, randomWalk, tinyFlags } from '../pipeline/support.js';
import { axon, cliPath, fixture, reference, scratch } from '../support/index.js';
import { startNode } from '../support/processes.js';

const ISO = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);

function inFolder(cwd: string) {
  return (command: string, ...more: string[]) => {
    const { status, stderr, json } = axon([...command.split(' '), ...more, '--json'], { cwd });
    expect(status, stderr).toBe(0);
    return json();
  };
}

test('demo passes and is promoted; shuffled, the same market is rejected', () => {
  const cwd = scratch();
  const budget = ['--trials', '3', '--folds', '3', '--timesteps', '40000'];
  expect(inFolder(cwd)('demo', ...budget)).toMatchObject({
    verdict: 'passed',
    model: { name: 'demo', version: 1, stage: 'production' },
  });
  const shuffled = axon(['demo', '--shuffle', '--fail-on-reject', ...budget], { cwd });
  expect(shuffled.status).toBe(3);
  expect(shuffled.stdout).toMatch(/Rejected: .*buy-and-hold.*FAIL.*holdout is unspent/s);

  const runs = inFolder(cwd)('runs');
  expect(runs).toMatchObject([{ verdict: 'rejected' }, { verdict: 'passed' }]);
  const { path } = inFolder(cwd)('report', runs[1].id.slice(0, 6));
  expect(readFileSync(path, 'utf8')).toContain(runs[1].id);
  expect(inFolder(cwd)('report', path)).toEqual({ path });
});

test('data, train, predict, backtest, export, register and paper agree on one model', async () => {
  const cwd = await project();
  const cli = inFolder(cwd);
  expect(cli('data prices.csv --out bars.parquet')).toMatchObject({
    bars: 1500,
    first: { ...randomWalk.at(0), time: ISO },
    warnings: [],
  });
  const free = '--fee 0 --slippage 0 --positions=-1,1';
  const trained = cli(`train bars.parquet --out m.zip --timesteps 8192 ${free}`);
  expect(trained.weightsSha256).toMatch(/^[0-9a-f]{64}$/);

  const exported = cli('export m.zip --format onnx --out m.onnx');
  expect(exported.sha256).toBe(sha256(readFileSync(join(cwd, 'm.onnx'))));
  const weights = (rows: { targetWeight: number }[]) => rows.map((row) => row.targetWeight);
  const native = cli('predict m.zip prices.csv');
  expect(native[0]).toEqual({
    time: ISO,
    targetWeight: expect.any(Number),
    value: expect.any(Number),
  });
  expect(weights(cli('predict m.onnx prices.csv --backend ort'))).toEqual(weights(native));

  const tested = cli('backtest prices.csv --model m.onnx --full');
  expect(tested).toMatchObject({ eventsProcessed: 1500, fees: 0 });
  cli('registry register walk m.zip');
  cli('registry promote walk 1');
  const paper = () => axon(['paper', 'walk', '--source', 'prices.csv'], { cwd }).stdout;
  const lines = paper()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const trade = ({ time, price, quantity }: Record<string, unknown>) => ({ time, price, quantity });
  expect(lines.filter(({ type }) => type === 'fill').map(trade)).toEqual(tested.fillLog.map(trade));
  expect(tested.fills).toBeGreaterThan(0);
  expect(paper()).toBe('');
});

test('search hands over to validate, and together they equal run', async () => {
  const cli = inFolder(await project());
  const whole = cli('run prices.csv --home elsewhere', ...tinyFlags);
  const searched = cli('search prices.csv --out best.json', ...tinyFlags);
  expect(searched.bestParams).toEqual(whole.bestParams);
  expect(cli('validate prices.csv --params best.json').validation).toEqual(whole.validation);
  expect(cli('validate prices.csv').validation).toEqual(whole.validation);
  // Another seed is another try, also in a home that has never counted the search.
  expect(cli('validate prices.csv --seed 5').validation.trials).toBe(4);
  expect(cli('validate prices.csv --seed 6').validation.trials).toBe(5);
  expect(cli('validate prices.csv --params best.json --home new').validation.trials).toBe(4);
});

test('validate takes parameters that a user wrote down', async () => {
  const cwd = await project();
  writeFileSync(join(cwd, 'mine.toml'), 'fast = 3\nslow = 50\n');
  expect(
    inFolder(cwd)('validate prices.csv --strategy sma-cross --params mine.toml'),
  ).toMatchObject({
    bestParams: { fast: 3, slow: 50 },
    validation: { trials: 1 },
  });
});

test.each(['SIGKILL', 'SIGINT'] as const)(
  'a run ended by %s resumes to the same result',
  async (signal) => {
    const cwd = await project();
    const flags = [...tinyFlags, '--keep-going', '--trials', '12', '--timesteps', '30000'];
    const child = spawn(process.execPath, [cliPath, 'run', 'prices.csv', ...flags], { cwd });
    const runs = join(cwd, '.axon', 'runs');
    const hasTrial = () => existsSync(join(runs, readdirSync(runs)[0]!, 'series', 'trial-1.f64'));
    await vi.waitFor(() => expect(hasTrial()).toBe(true), { timeout: 120_000, interval: 5 });
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual(signal === 'SIGINT' ? [1, null] : [null, signal]);

    const cli = inFolder(cwd);
    const { search, validation, model } = cli('run prices.csv --home elsewhere', ...flags);
    expect(cli('run prices.csv', ...flags)).toMatchObject({ search, validation, model });
  },
);

test('backtest reproduces the reference rule, and writes its trades and report', () => {
  const cwd = scratch();
  const expected = reference('sma-cross.json');
  const params = '--param fast=10 --param slow=40 --param quantity=100 --slippage 0';
  const command = `backtest --strategy sma-cross ${params} --trades t.csv --report r.html`;
  const result = inFolder(cwd)(command, fixture('reference', 'bars.csv'));
  expect(result.finalNav).toBeCloseTo(expected.finalNav, 6);
  expect(result.closedTrades).toBe(expected.closedTrades.length);
  expect(readdirSync(cwd).sort()).toEqual(['r.html', 't.csv']);
  expect(readFileSync(join(cwd, 'r.html'), 'utf8')).toContain('<h1>sma-cross on bars.csv</h1>');
});

test("a strategy's logging stays out of the JSON, and its exception shows its stack", async () => {
  const cwd = await project();
  writeFileSync(join(cwd, 'chatty.js'), 'export default { onBar() { console.log("hello"); } };');
  expect(inFolder(cwd)('backtest prices.csv --strategy chatty.js').fills).toBe(0);
  writeFileSync(
    join(cwd, 'broken.ts'),
    'export default {\n  onBar() { throw new Error("oops"); },\n};',
  );
  for (const command of ['backtest', 'run']) {
    const { status, stderr } = axon([command, 'prices.csv', '--strategy', 'broken.ts'], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(/\d{4}-\d\d-\d\dT.*oops.*broken\.ts:2/s);
  }
});

test.each(['backtest', 'run'])('Ctrl-C ends a %s whose strategy is stuck', async (command) => {
  const cwd = await project();
  writeFileSync(
    join(cwd, 'stuck.js'),
    `import { writeSync } from 'node:fs';
     export function onBar() { writeSync(1, 'stuck'); for (;;); }`,
  );
  const running = startNode([cliPath, command, 'prices.csv', '--strategy', 'stuck.js'], { cwd });
  await running.says(/stuck/);
  await running.kill('SIGINT');
  expect(running.child.signalCode).toBe('SIGINT');
});

test('backtest --events and book read an events file', () => {
  const cwd = scratch();
  const events = [
    { type: 'quote', bid: 99, bidSize: 5, ask: 101, askSize: 5 },
    { type: 'submit', id: 1, side: 'buy', orderType: 'limit', price: 99, quantity: 3 },
    { type: 'trade', side: 'sell', price: 99, quantity: 6 },
  ];
  const lines = events.map((event, index) => JSON.stringify({ time: index + 1, ...event }));
  writeFileSync(join(cwd, 'events.jsonl'), lines.join('\n'));
  expect(inFolder(cwd)('backtest --events events.jsonl --level L1')).toMatchObject({
    eventsProcessed: 3,
    fillLog: [{ orderId: 1, price: 99, quantity: 1 }],
  });
  expect(inFolder(cwd)('book events.jsonl')).toMatchObject({ events: 3, asks: [[101, 5]] });
});
