// What release 0.2 stored. Every expected figure is in the fixture, so no default of a learner matters.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { marketFromBytes } from '../../ts/data/market.js';
import {
  backtest,
  listRuns,
  loadModel,
  loadRun,
  loadStudy,
  openRegistry,
  PPO,
  paperTrade,
  predictWeights,
  refit,
  runPipeline,
  TradingEnv,
  type Universe,
} from '../../ts/index.js';
import { sessionStatus } from '../../ts/live/status.js';
import { fixture, scratch } from '../support/index.js';

const stored = (...path: string[]) => fixture('release-2', ...path);
const expected = JSON.parse(readFileSync(stored('expected.json'), 'utf8'));
const snapshot = readFileSync(stored('universe.bin'));
const universe = marketFromBytes(snapshot) as Universe;

describe("a universe's snapshot", () => {
  test('holds its bars, actions, members and terms', () => {
    expect([universe.symbols, universe.hash]).toEqual([['A', 'B', 'C'], expected.hash]);
    expect(universe.get('A').at(345).extra).toMatchObject({ split: 2 });
    const isMember = (row: number) => universe.isMember('C', universe.time[row]!);
    expect([isMember(344), isMember(345)]).toEqual([true, false]);
    expect(universe.instrumentTable).toEqual({
      B: { lot: 1, multiplier: 5, costs: { fee: 0.0003 } },
    });
  });

  test('is refused when it is cut short, or of a later format', () => {
    expect(() => marketFromBytes(snapshot.subarray(0, -1))).toThrow('damaged');
    const later = snapshot.toString('latin1').replace('"version":1', '"version":9');
    expect(() => marketFromBytes(Buffer.from(later, 'latin1'))).toThrow('format version 9');
  });
});

describe('a model', () => {
  const files = readdirSync(stored('models')).filter((file) => !file.startsWith('multiplier'));

  test.for(files)('%s gives the weights that it gave then', async (file) => {
    const [model, [kind]] = [await loadModel(stored('models', file)), file.split('.')];
    expect(model.manifest).toMatchObject({ formatVersion: 2, kind });
    const { weights } = predictWeights(model, universe);
    expect([...weights.slice(3 * 340, 3 * 341)]).toEqual(expected.weights[kind!]);
  });

  test('of one instrument with a multiplier makes its trades, and trains on', async () => {
    const [bars, model] = [universe.get('B'), await loadModel(stored('models', 'multiplier.zip'))];
    const { formatVersion, trading, timesteps } = model.manifest;
    expect([formatVersion, trading!.instrument]).toMatchObject([2, { multiplier: 5 }]);
    expect(await backtest({ bars, strategy: model })).toMatchObject(expected.multiplier);
    const ppo = new PPO(new TradingEnv({ bars, spec: trading }), { model });
    expect((await ppo.learn({ timesteps: 1 })).timesteps).toBeGreaterThan(timesteps);
  });
});

describe("a universe's home", () => {
  async function open() {
    const home = scratch();
    cpSync(stored('home'), home, { recursive: true });
    const runs = await listRuns({ home });
    const { runDir } = runs.find(({ name }) => name === 'auto')!;
    const registry = openRegistry(join(home, 'registry'));
    return { home, runs, runDir, registry, record: await loadRun(runDir) };
  }

  test("lists its runs, and has each learner's study", async () => {
    const { runs, runDir, record } = await open();
    expect(runs.map(({ name }) => name).sort()).toEqual(['auto', 'rule']);
    expect(record).toMatchObject({
      verdict: 'passed',
      learner: 'average',
      caveats: [{ name: 'fadedEdge' }],
    });
    expect(record.search.learners).toHaveLength(6);
    for (const { name, trials } of record.search.learners!) {
      expect((await loadStudy(join(runDir, `study-${name}.log`))).trials).toHaveLength(trials);
    }
  });

  test('has versions with their caveats and parents, and a model that repeats its holdout', async () => {
    const { registry, record } = await open();
    const { caveats } = record;
    const names = caveats.map(({ name }) => ({ name }));
    expect(await registry.listVersions('auto')).toMatchObject([
      { version: 1, stage: 'production', caveats: names, tags: { nonMembers: '["C"]' } },
      { version: 2, stage: 'staging', verdict: 'passed', tags: { parent: '1' } },
    ]);
    const strategy = await loadModel(await registry.readArtifact('auto', 1));
    expect(strategy.weightsSha256).toBe(record.model!.weightsSha256);
    const { finalNav, fills } = record.backtest!;
    const start = record.data.holdout.start - 1;
    expect(await backtest({ bars: universe, strategy, start })).toMatchObject({ finalNav, fills });
  });

  test('has a version that can be refitted, and trials that still count', async () => {
    const { home } = await open();
    const version = await refit({ name: 'auto', data: universe.slice(0, 355), home });
    expect(version).toMatchObject({ version: 3, parent: 1, verdict: 'passed' });
    const later = await runPipeline({ data: universe, home, strategy: 'buy-and-hold', folds: 2 });
    expect(later.validation.earlierTrials).toBe(11 + 1);
  });

  test("has a rule that trades on its run's terms", async () => {
    const { registry } = await open();
    const source = universe.slice(300);
    expect(await paperTrade({ registry, name: 'rule', source })).toMatchObject(expected.rule);
  });

  test("has a portfolio's session, with a split and a delisting, which resumes", async () => {
    const { home, registry } = await open();
    const session = { registry, name: 'auto', stateFile: join(home, 'session.jsonl') };
    cpSync(stored('session.jsonl'), session.stateFile);
    const { live, difference } = await sessionStatus(session);
    expect([live.nav, difference.total]).toEqual([expected.session.nav, 0]);
    const resumed = await paperTrade({ ...session, source: universe.slice(342) });
    expect(resumed).toMatchObject({ bars: 3, nav: expected.session.resumedNav });
  });
});
