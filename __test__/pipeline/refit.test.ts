import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  Bars,
  loadModel,
  openRegistry,
  type PipelineOptions,
  refit,
  runPipeline,
  syntheticBars,
} from '../../ts/index.js';
import { tinyRun } from './support.js';

const market = (seed: number) =>
  syntheticBars({ bars: 3300, edge: 'momentum', lag: 2, strength: 0.3, seed });
const [whole, name] = [market(1), 'edge'];
const tested = whole.slice(0, 3000);

async function inProduction(options: Partial<PipelineOptions> = {}) {
  const given = tinyRun({ data: tested, strategy: 'linear', name, promote: true, ...options });
  const run = await runPipeline(given);
  return { run, home: given.home!, registry: openRegistry(join(given.home!, 'registry')) };
}

test('trains on the newest bars, adds no trial, and inherits the verdict in staging', async () => {
  const { run, home, registry } = await inProduction();
  const counts = readdirSync(join(home, 'ledger'));
  const version = await refit({ name, data: whole, home });
  expect(version).toMatchObject({ version: 2, stage: 'staging', parent: 1, verdict: 'passed' });
  expect(version).toMatchObject({
    tags: { parent: '1' },
    metrics: { sharpe: run.validation.sharpe },
  });
  expect(version.warnings).toEqual([]);
  const model = await loadModel(await registry.readArtifact(name, 2));
  expect(model.manifest.trainedUntil).toBe(whole.at(-1).time);
  expect(readdirSync(join(home, 'ledger'))).toEqual(counts);
  expect((await refit({ name, data: whole, home })).version).toBe(2);
});

test.each(['linear', 'ppo'])(
  'on the development bars, %s gives the tested weights',
  async (strategy) => {
    const { run, home, registry } = await inProduction({
      strategy,
      keepGoing: true,
      promote: false,
    });
    await registry.transitionStage(name, 1, 'production', { force: true });
    const { warnings } = await refit({
      name,
      data: tested.slice(0, run.data.development.end),
      home,
    });
    const model = await loadModel(await registry.readArtifact(name, 2));
    expect(model.weightsSha256).toBe(run.model!.weightsSha256);
    expect(warnings.join()).toContain('before that of version 1');
  },
);

test('knows its market again when it is rescaled, and in another home when it is only extended', async () => {
  const { home } = await inProduction();
  const doubled = Bars.from(
    [...whole].map(({ time, open, high, low, close }) => {
      return { time, open: 2 * open, high: 2 * high, low: 2 * low, close: 2 * close };
    }),
  );
  expect((await refit({ name, data: doubled, home })).verdict).toBe('passed');
  rmSync(join(home, 'ledger'), { recursive: true });
  expect((await refit({ name, data: whole, home })).verdict).toBe('passed');
});

test.each([
  ['another market', market(2), /nothing in .* shows that these prices/],
  ['another interval', whole.resample('1w'), /these bars are 1w/],
])('on %s it has no verdict, and says why', async (_, data, why) => {
  const { home } = await inProduction();
  const version = await refit({ name, data, home });
  expect([version.verdict, version.metrics]).toEqual([null, {}]);
  expect(version.warnings[0]).toMatch(why);
});

const withColumn = (bars: Bars, value: (row: number) => number) =>
  Bars.from([...bars].map((bar, row) => ({ ...bar, extra: { signal: value(row) } })));

test('a column that the gate never saw inherits no pass', async () => {
  const { home } = await inProduction();
  const data = withColumn(whole, (row) => whole.close[row + 1] ?? 0);
  const version = await refit({ name, data, home });
  expect([version.verdict, version.metrics]).toEqual([null, {}]);
  expect(version.warnings[0]).toContain('it reads "signal" and version 1 did not');
});

test('a pass that was earned with a column is inherited only with it', async () => {
  const { home } = await inProduction({ data: withColumn(tested, Math.sin) });
  expect((await refit({ name, data: withColumn(whole, Math.sin), home })).verdict).toBe('passed');
  const version = await refit({ name, data: whole, home });
  expect(version.verdict).toBeNull();
  expect(version.warnings[0]).toContain('version 1 read "signal" and it does not');
});

test('a column that keeps its name and changes its values inherits no pass', async () => {
  const { home } = await inProduction({ data: withColumn(tested, Math.sin) });
  const data = withColumn(whole, (row) => whole.close[row + 1] ?? 0);
  const version = await refit({ name, data, home });
  expect([version.verdict, version.metrics]).toEqual([null, {}]);
  expect(version.warnings[0]).toContain('it reads the column "signal"');

  // A vendor restates its adjusted close at every dividend, and the model does not read that.
  const restated = [...whole].map((bar, row) => ({
    ...bar,
    extra: { signal: Math.sin(row), 'Adj Close': bar.close / 2 },
  }));
  expect((await refit({ name, data: Bars.from(restated), home })).verdict).toBe('passed');
});

test('a feature that keeps its name and is computed otherwise inherits no pass', async () => {
  const { home, registry } = await inProduction({
    features: [{ name: 'move', source: 'logReturn', lag: 1 }],
  });
  const { files, hyperparameters, tags, dataHash, verdict } = await registry.getVersion(name, 1);
  const read = async ({ name: file }: { name: string }) => ({
    name: file,
    content: await registry.readArtifact(name, 1, { file }),
  });
  const features = [{ name: 'move', source: 'logReturn', lag: 2 }];
  await registry.register(name, await Promise.all(files.map(read)), {
    tags,
    dataHash,
    verdict,
    hyperparameters: { ...hyperparameters, features },
  });
  await registry.transitionStage(name, 2, 'production');
  const version = await refit({ name, data: whole, home });
  expect(version.verdict).toBeNull();
  expect(version.warnings[0]).toContain('its feature "move" is not computed as');
});

test('an average whose members define one name in two ways inherits its pass', async () => {
  const params = { learner: 'average', 'trend.horizon': 2, 'linear.horizon': 1 };
  const { home } = await inProduction({ strategy: 'auto', params });
  expect(await refit({ name, data: whole, home })).toMatchObject({
    verdict: 'passed',
    warnings: [],
  });
});

test('a rule has nothing to refit', async () => {
  const { home, registry } = await inProduction({ strategy: 'sma-cross', keepGoing: true });
  await registry.transitionStage(name, 1, 'production', { force: true });
  await expect(refit({ name, data: whole, home })).rejects.toThrow(/no weights to train/);
  await expect(refit({ name: 'other', data: whole, home })).rejects.toThrow(
    /no version in production/,
  );
});
