import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { backtest, type PaperFill, saveBars } from '../../ts/index.js';
import { cliPath, fixture } from '../support/index.js';
import { bars, desk, modelOf, rule, trades, zip } from './support.js';

test("killed and restarted, a session makes exactly the backtest's trades", async () => {
  const [{ promote, folder, stateFile }, model] = [desk(), await modelOf(1)];
  await promote(zip(model));
  const source = join(folder, 'bars.csv');
  await saveBars(bars, source);
  const fills: (Omit<PaperFill, 'time'> & { time: string })[] = [];
  for (const linesBeforeKill of [1, 17, 40, Number.POSITIVE_INFINITY]) {
    const args = ['paper', 'alpha', '--home', folder, '--source', source, '--state', stateFile];
    const child = spawn(process.execPath, [cliPath, ...args], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const closed = once(child, 'close');
    let lines = 0;
    for await (const line of createInterface(child.stdout)) {
      const report = JSON.parse(line);
      const isRepeat = report.redelivered && report.time === fills.at(-1)?.time;
      if (report.type === 'fill' && !isRepeat) fills.push(report);
      if (++lines === linesBeforeKill) child.kill('SIGKILL');
    }
    await closed;
  }
  const expected = await backtest({ bars, strategy: model });
  expect(trades(fills.map((fill) => ({ ...fill, time: Date.parse(fill.time) })))).toEqual(
    trades(expected.fillLog),
  );
  expect(readdirSync(dirname(stateFile))).toEqual(['alpha.jsonl']);
});

test.for(['model', 'rule'])(
  'cut off at any byte, the state of a %s leads to the same end',
  async (kind) => {
    const { run, promote, stateFile, fills } = desk();
    await promote(
      kind === 'model'
        ? zip(await modelOf(1))
        : rule('breakout', { entry: 5, exit: 3, short: true }),
    );
    const options = { stateFile, source: bars.slice(0, 90), pollSeconds: 60 };
    const { nav, position } = await run(options);
    const [whole, expected] = [readFileSync(stateFile), trades(fills)];
    for (const share of [0.0001, 0.03, 0.2, 0.37, 0.5, 0.71, 0.9999]) {
      writeFileSync(stateFile, whole.subarray(0, whole.length * share));
      fills.length = 0;
      expect(await run(options)).toMatchObject({ nav, position });
      expect(trades(fills)).toEqual(expected.slice(expected.length - fills.length));
      expect(await run(options)).toMatchObject({ bars: 0, nav, position });
    }
  },
);

test('a decision whose hook failed is told again, once, and its bar is not traded again', async () => {
  const { run, promote, stateFile, decisions, fills } = desk();
  await promote(rule('buy-and-hold'));
  await expect(
    run({ stateFile, onDecision: () => Promise.reject(new Error('Broker down.')) }),
  ).rejects.toThrow('Broker down.');
  await run({ stateFile, source: bars.slice(0, 1) });
  await run({ stateFile, source: bars.slice(0, 2) });
  expect(decisions.map(({ changed, redelivered }) => [changed, redelivered])).toEqual([
    [true, true],
    [false, undefined],
  ]);
  expect(fills).toHaveLength(1);
});

test('a restart takes up a newer version, or the last one if that fails to load', async () => {
  const { run, promote, stateFile } = desk();
  await promote(rule('buy-and-hold'));
  const { position } = await run({ stateFile, source: bars.slice(0, 5) });
  await promote({ name: 'model.zip', content: 'broken' });
  expect(await run({ stateFile, source: bars.slice(0, 10) })).toMatchObject({
    version: 1,
    bars: 5,
    position,
  });
  await promote(rule('buy-and-hold', { quantity: 7 }));
  expect(await run({ stateFile, source: bars.slice(0, 15) })).toMatchObject({
    version: 3,
    position: 7,
  });
});

test('a second session on the same state is refused', async () => {
  const { run, promote, stateFile } = desk();
  await promote(rule('buy-and-hold'));
  const source = bars.slice(0, 1);
  await run({
    stateFile,
    source,
    onDecision: () => expect(run({ stateFile })).rejects.toThrow(/in use by this process/),
  });
  writeFileSync(`${stateFile}.lock.${process.ppid}`, '');
  await expect(run({ stateFile })).rejects.toThrow(`in use by process ${process.ppid}`);
});

const header = (formatVersion: number, name = 'alpha') =>
  `${JSON.stringify({ format: 'axon-paper', formatVersion, name })}\n`;

test.for([
  ['time,close\n1,2\n', 'INVALID_STATE', /not the state of a paper session/],
  ['notes without a line end', 'INVALID_STATE', /not the state of a paper session/],
  [header(3), 'UNSUPPORTED_VERSION', /format 3/],
  [header(1, 'beta'), 'INVALID_STATE', /session of beta/],
  [`${header(1)}{"bar":1}\n`, 'INVALID_STATE', /line 2 is damaged/],
] as const)(
  'a state file holding %j is refused and left alone',
  async ([content, code, message]) => {
    const { run, promote, folder } = desk();
    await promote(rule('buy-and-hold'));
    const stateFile = join(folder, 'state');
    writeFileSync(stateFile, content);
    await expect(run({ stateFile })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect(readFileSync(stateFile, 'utf8')).toBe(content);
  },
);

test('a state written by version 0.1.0 is resumed', async () => {
  const { run, promote, stateFile } = desk();
  await promote(rule('sma-cross', { fast: 2, slow: 4, short: true }));
  cpSync(fixture('live', 'paper-0.1.0.jsonl'), stateFile);
  const source = bars.slice(0, 40);
  const { nav, position } = await run({ source });
  expect(await run({ source, stateFile })).toMatchObject({ bars: 28, nav, position });
});
