// Users' homes must open in every later release. Never regenerate `home-v1`: add a new fixture.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  backtest,
  listRuns,
  loadBars,
  loadModel,
  loadRun,
  loadStudy,
  PPO,
  runPipeline,
  TradingEnv,
} from '../../ts/index.js';
import { axon, fixture, scratch } from '../support/index.js';

const prices = fixture('reference', 'bars.csv');

async function storedRun() {
  const home = scratch();
  cpSync(fixture('home-v1'), home, { recursive: true });
  const [listing] = await listRuns({ home });
  const file = (name: string) => join(listing!.runDir, name);
  return { home, listing: listing!, file, record: await loadRun(listing!.runDir) };
}

test('a run is listed, and its study read back', async () => {
  const { listing, record, file } = await storedRun();
  expect(listing).toMatchObject({ name: 'bars', verdict: 'rejected', model: { version: 1 } });
  const study = await loadStudy(file('study.log'));
  expect(study.trials.map(({ params }) => params)).toEqual(
    record.search.trials.map((t) => t.params),
  );
  expect(study.best).toMatchObject({ number: record.search.winner, params: record.bestParams });
});

test('its model makes the recorded trades from raw bars, and trains on', async () => {
  const { record, file } = await storedRun();
  const [bars, model] = [await loadBars(prices), await loadModel(file('model.zip'))];
  expect(bars.hash).toBe(record.data.hash);
  expect(model.weightsSha256).toBe(record.model!.weightsSha256);
  const { finalNav, fills } = await backtest({
    bars,
    strategy: model,
    start: record.data.holdout.start - 1,
  });
  expect(fills).toBeGreaterThan(0);
  expect({ finalNav, fills }).toEqual({
    finalNav: record.backtest!.finalNav,
    fills: record.backtest!.fills,
  });

  const env = new TradingEnv({
    bars: bars.slice(0, record.data.development.end),
    spec: model.manifest.trading,
  });
  const { timesteps } = await new PPO(env, { model }).learn({ timesteps: 1 });
  expect(timesteps).toBeGreaterThan(model.manifest.timesteps);
});

test('its trials still count, and its winner is still taken', async () => {
  const { home, record, file } = await storedRun();
  const later = await runPipeline({ data: prices, home, strategy: 'buy-and-hold', folds: 2 });
  expect(later.validation.earlierTrials).toBe(record.validation.trials);
  const validated = axon([
    'validate',
    prices,
    '--params',
    file('best_hpo_params.json'),
    '--home',
    home,
    '--json',
  ]);
  expect(validated.json().bestParams).toEqual(record.bestParams);
});

/** The dotted path of every field. An array's first item stands for the rest. */
function fieldsOf(value: unknown, prefix = ''): string[] {
  if (Array.isArray(value)) return fieldsOf(value[0], prefix);
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [
    prefix + key,
    ...fieldsOf(item, `${prefix}${key}.`),
  ]);
}

test('its settings still make a run, whose record has every field that it had', async () => {
  const { record } = await storedRun();
  const options = { ...record.settings, data: prices, home: scratch(), keepGoing: true };
  expect(fieldsOf(await runPipeline(options))).toEqual(expect.arrayContaining(fieldsOf(record)));
});

test('a newer format is refused by name', async () => {
  const { listing, file } = await storedRun();
  const text = readFileSync(file('run.json'), 'utf8');
  writeFileSync(file('run.json'), text.replace('"formatVersion": 1', '"formatVersion": 2'));
  await expect(loadRun(listing.runDir)).rejects.toMatchObject({
    code: 'UNSUPPORTED_VERSION',
    message: expect.stringMatching(/run\.json has format version 2/),
  });
});
