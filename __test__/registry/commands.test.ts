import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axon, fixture, scratch } from '../support/index.js';
import { s3Environment, useMoto } from '../support/s3.js';

const newBucket = useMoto();

/** `axon registry` in a new folder that holds the files `one` and `two`. */
function project(flags: string[] = [], env?: object) {
  const cwd = scratch();
  for (const name of ['one', 'two']) writeFileSync(join(cwd, name), `weights ${name}`);
  const registry = (line: string) => axon(['registry', ...line.split(' '), ...flags], { cwd, env });
  return { cwd, registry, json: (line: string) => registry(`${line} --json`).json() };
}

function withFixture() {
  const store = scratch();
  cpSync(fixture('registry', 'format-1'), store, { recursive: true });
  return { store, ...project(['--registry', store]) };
}

test('register, promote, roll back, download and archive', () => {
  const { cwd, registry, json } = project();
  const details =
    '--description first --tag desk=fx --metric sharpe=1.5 --param gamma=0.9 --git-commit c0ffee --data-hash d47a';
  expect(json(`register btc one ${details}`)).toMatchObject({
    name: 'btc',
    version: 1,
    stage: 'staging',
    sha256: expect.stringMatching(/^[0-9a-f]{64}$/),
    description: 'first',
    tags: { desk: 'fx' },
    metrics: { sharpe: 1.5 },
    hyperparameters: { gamma: 0.9 },
    gitCommit: 'c0ffee',
    dataHash: 'd47a',
  });
  expect(registry('register btc two one').stdout).toMatch(
    /^Version 2 of btc \(\w{12}\) is in staging/,
  );
  expect(json('promote btc 1')).toMatchObject({ version: 1, stage: 'production' });
  expect(json('promote btc latest')).toMatchObject({ version: 2, stage: 'production' });
  expect(json('rollback btc --reason slow')).toMatchObject({ version: 1, stage: 'production' });
  expect(json('history btc').at(-1)).toMatchObject({ name: 'btc', version: 1, reason: 'slow' });
  expect(json('download btc v2 out')).toMatchObject({ version: 2, stage: 'archived' });
  expect(readFileSync(join(cwd, 'out', 'two'), 'utf8')).toBe('weights two');
  expect(json('archive btc production')).toMatchObject({ version: 1, stage: 'archived' });
  expect(readdirSync(join(cwd, '.axon'))).toEqual(['registry']);
});

test.each<[string, RegExp]>([
  ['list', /BTCUSDT_1h +4 +2 .*\n日経 225 +1 +- /],
  ['list BTCUSDT_1h', /1 +archived +passed .*First candidate\n.*2 +production/],
  ['list --tag desk=crypto', /^model.*\nBTCUSDT_1h +2 +production[^\n]*\n$/],
  ['show BTCUSDT_1h', /^Version 2 of BTCUSDT_1h.*strategy\.json.*slow +60.*desk +crypto/s],
  ['history BTCUSDT_1h', /3 +production +moved, though rejected.*2 +production +rolled back to/s],
  ['show BTCUSDT_1h --at 2025-01-03', /^Version 1 of BTCUSDT_1h/],
  ['compare BTCUSDT_1h 1 2', /sharpe +1\.1 +- .*slow +40 +60/s],
  ['verify', /^2 models, 5 versions, 5 files: all intact/],
])('%s reads well', (line, output) => {
  expect(withFixture().registry(line)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(output),
  });
});

test.each([
  ['promote BTCUSDT_1h 3', '--force'],
  ['promote BTCUSDT_1h 1.0', 'not a version'],
  ['show BTCUSDT_1h --at 2020-01-01', 'No version of BTCUSDT_1h was in production'],
  ['list btcusdt_1h', 'Did you mean `BTCUSDT_1h`'],
  ['register ../up one', 'not a model name'],
  ['register btc one --metric sharpe=high', 'metrics.sharpe'],
])('%s exits with 2', (line, message) => {
  expect(withFixture().registry(line)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('--force promotes a rejected version', () => {
  expect(withFixture().json('promote BTCUSDT_1h 3 --force')).toMatchObject({ stage: 'production' });
});

test('verify fails on a damaged store, and on one that is not there', () => {
  const { store, registry } = withFixture();
  writeFileSync(join(store, 'artifacts', readdirSync(join(store, 'artifacts'))[0]!), 'rot');
  const damaged = registry('verify --json');
  expect([damaged.status, damaged.json().ok]).toEqual([1, false]);
  expect(project().registry('verify').status).toBe(2);
});

test('--registry s3://bucket/prefix keeps nothing on disk', async (context) => {
  const { endpoint, bucket } = await newBucket(context);
  const { cwd, json } = project(['--registry', `s3://${bucket}/desk`], s3Environment(endpoint));
  expect(json('register btc one')).toMatchObject({ version: 1 });
  expect(json('download btc 1 copy')).toMatchObject({ paths: ['copy'] });
  expect(readFileSync(join(cwd, 'copy'), 'utf8')).toBe('weights one');
  expect(readdirSync(cwd)).toEqual(['copy', 'one', 'two']);
});
