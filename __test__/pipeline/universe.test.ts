import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  Bars,
  backtest,
  loadModel,
  loadRun,
  openRegistry,
  type PipelineOptions,
  type PipelineResult,
  runPipeline,
  saveBars,
  syntheticBars,
  syntheticUniverse,
  Universe,
} from '../../ts/index.js';
import { splitMarket } from '../../ts/pipeline/split.js';
import { buyAndHoldReturns } from '../../ts/runs/buy-and-hold.js';
import { resolveSettings } from '../../ts/runs/settings.js';
import { axon, scratch } from '../support/index.js';
import { costs } from './support.js';

const trending = syntheticUniverse({
  ...{ instruments: 6, bars: 1500, seed: 1, staggered: true },
  edge: { kind: 'trend', strength: 0.08 },
});
const series = (universe: Universe) =>
  universe.symbols.map((symbol) => [symbol, universe.get(symbol)] as const);

const smallRun = (options: Partial<PipelineOptions> = {}): PipelineOptions => ({
  ...{ data: trending, home: scratch(), trials: 2, folds: 2, timesteps: 4096, costs },
  ...{ keepGoing: true, ...options },
});

const substance = ({ id, verdict, search, validation, backtest, model }: PipelineResult) => ({
  ...{ id, verdict, search, validation, model },
  nav: backtest?.finalNav,
});

test.each(['trend', 'momentum', 'linear', 'trees', 'ppo'])(
  '%s goes through all seven steps, and its version makes the reported trades',
  async (strategy) => {
    const options = smallRun({ strategy, sizing: { maxLeverage: 3 } });
    const run = await runPipeline(options);
    expect(run.steps).toHaveLength(7);
    expect(run.learner).toBe(strategy);
    expect(run.data.instruments!.map(({ symbol }) => symbol)).toEqual(trending.symbols);
    expect({ ...(await loadRun(run.runDir)), runDir: run.runDir }).toEqual(run);

    const registry = openRegistry(join(options.home!, 'registry'));
    const model = await loadModel(await registry.readArtifact(run.name, 1));
    const start = run.data.holdout.start - 1;
    const replay = await backtest({ bars: trending, strategy: model, start });
    expect(replay.finalNav).toBe(run.backtest!.finalNav);
    const profits = run.backtest!.portfolio!.instruments.reduce((sum, { pnl }) => sum + pnl, 0);
    expect(profits).toBeCloseTo(run.backtest!.totalPnl, 4);
  },
);

describe('auto', () => {
  const options = () => smallRun({ trials: 16 });

  test('is the default, counts every trial, and depends on neither threads nor the order of symbols', async () => {
    const run = await runPipeline({ ...options(), threads: 1 });
    const learners = run.search.learners!;
    expect(learners.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['trend', 'momentum', 'linear', 'trees', 'ppo']),
    );
    expect(learners.reduce((sum, { trials }) => sum + trials, 0)).toBe(16);
    expect(run.validation.trials).toBe(16);
    expect(run.search.trials[run.search.winner]!.params).toEqual(run.bestParams);
    expect(run.learner).toBe(run.bestParams.learner);

    const data = Universe.from(Object.fromEntries(series(trending).reverse()));
    expect(substance(await runPipeline({ ...options(), data, threads: 3 }))).toEqual(
      substance(run),
    );
  });

  test('stopped in its search resumes to the same result', async () => {
    const [stopped, stop] = [options(), new AbortController()];
    const onEvent: PipelineOptions['onEvent'] = (event) => {
      if (event.type === 'progress' && event.step === 'search' && event.fraction > 0.8)
        stop.abort();
    };
    await expect(runPipeline({ ...stopped, signal: stop.signal, onEvent })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(substance(await runPipeline(stopped))).toEqual(substance(await runPipeline(options())));
  });

  test('says which learners its trials did not reach, and leaves momentum out for one instrument', async () => {
    const data = syntheticBars({ bars: 1500, seed: 3 });
    const { warnings } = await runPipeline(smallRun({ data, strategy: 'auto', keepGoing: false }));
    expect(warnings.join()).toContain('too few trials to try trees, ppo.');
  });

  test('can be told to fit an average', async () => {
    const params = { learner: 'average', 'trend.smoothing': 2, 'linear.horizon': 21 };
    const run = await runPipeline(smallRun({ params }));
    expect(run.learner).toBe('average');
    expect((await loadModel(join(run.runDir, 'model.onnx'))).manifest.kind).toBe('average');
  });
});

test('the holdout changes nothing in steps 2 to 4', async () => {
  const cut = trending.time[1200]!;
  const altered = series(trending).map(([symbol, bars]) => {
    const tilt = (bar: { time: number }) => (bar.time < cut ? 1 : 1 + (bar.time % 7) / 50);
    const rows = [...bars].map((bar) => {
      const [open, high, low, close] = [bar.open, bar.high, bar.low, bar.close].map(
        (price) => price * tilt(bar),
      );
      return { ...bar, open, high, low, close: close! };
    });
    return [symbol, Bars.from(rows)];
  });
  const run = (data: Universe) => runPipeline(smallRun({ data, strategy: 'linear' }));
  const [first, second] = [
    await run(trending),
    await run(Universe.from(Object.fromEntries(altered))),
  ];
  expect(second.search).toEqual(first.search);
  expect(second.validation).toEqual(first.validation);
  expect(second.model!.weightsSha256).toBe(first.model!.weightsSha256);
  expect(second.backtest!.finalNav).not.toBe(first.backtest!.finalNav);
});

test("a version keeps its universe's lots and multipliers", async () => {
  const instruments = { S001: { lot: 1, multiplier: 5 } };
  const data = Universe.from(Object.fromEntries(series(trending)), { instruments });
  const options = smallRun({ data, strategy: 'trend', trials: 1, name: 'lots' });
  await runPipeline(options);
  const [version] = await openRegistry(join(options.home!, 'registry')).listVersions('lots');
  expect(version!.hyperparameters).toMatchObject({ instruments });
});

test('trials still count when symbols are dropped', async () => {
  const options = smallRun({ strategy: 'trend', keepGoing: false });
  await runPipeline(options);
  const data = Universe.from(Object.fromEntries(series(trending).slice(0, 4)));
  expect((await runPipeline({ ...options, data })).validation.earlierTrials).toBe(2);
});

test('folds wait until half of the instruments have listed', () => {
  const from = (start: number, seed: number) => syntheticBars({ bars: 1000, seed }).slice(start);
  const market = Universe.from({
    A: from(0, 1),
    B: from(200, 2),
    C: from(300, 3),
    D: from(700, 4),
  });
  const settings = resolveSettings({ folds: 2, validation: { purge: 0 } });
  expect(
    splitMarket(market, settings).folds.map(({ train, test }) => [
      train.start,
      test.start,
      test.end,
    ]),
  ).toEqual([
    [0, 400, 600],
    [0, 600, 800],
  ]);
});

test('the basket holds its members in equal weights, through a pause and a split', () => {
  const days = (...days: number[]) => days.map((day) => Date.UTC(2024, 0, day));
  const market = Universe.from({
    A: Bars.from({
      time: days(1, 2, 3, 4),
      close: [100, 110, 55, 55],
      extra: { split: [1, 1, 2, 1] },
    }),
    B: Bars.from({ time: days(1, 3, 4), close: [10, 12, 6] }),
  });
  expect([...buyAndHoldReturns(market)]).toEqual(
    [0, 0.05, 0.1, -0.25].map((r) => expect.closeTo(r, 12)),
  );
});

test("a module's forecasts are sized by the run", async () => {
  const strategy = join(scratch(), 'long.mjs');
  writeFileSync(
    strategy,
    'export default { onBars: (bars) => Object.fromEntries(Object.keys(bars).map((symbol) => [symbol, 1])) };',
  );
  const volatilityAt = async (targetVolatility: number) => {
    const sizing = { targetVolatility, maxLeverage: 5 };
    return (await runPipeline(smallRun({ strategy, sizing }))).validation.metrics.annualVolatility!;
  };
  for (const target of [0.05, 0.2])
    expect((await volatilityAt(target)) / target).toBeCloseTo(1, 0.4);
});

test('limits on liquidity and risk reach the gate, and what they change is told', async () => {
  const run = (options: Partial<PipelineOptions>) =>
    runPipeline(smallRun({ strategy: 'trend', trials: 1, ...options }));
  const free = await run({});
  const impact = { model: 'linear', quantity: 100, temporary: 0.01 } as const;
  expect((await run({ impact })).validation.sharpe).toBeLessThan(free.validation.sharpe!);
  expect((await run({ volumeCap: 1e-7 })).validation.sharpe).not.toBe(free.validation.sharpe);
  const longOnly = await run({ risk: { allowShort: false } });
  expect(longOnly.warnings.join()).toMatch(/In fold .*short/i);
  expect(longOnly.backtest!.portfolio!.instruments.every(({ shortPnl }) => shortPnl === 0)).toBe(
    true,
  );
});

test.each([
  [{ params: { horizn: 5 } }, /none of the competing learners searches `horizn`.*horizon/],
  [{ params: { learner: 'lineal' } }, /no learner `lineal`.*linear/],
  [{ env: { positions: [0, 1] } }, /env\.positions.*--long-only/],
  [{ sizing: { targetVol: 0.1 } }, /targetVolatility/],
  [
    { strategy: 'sma-cross', sizing: { neutral: true } },
    /neutral is for a strategy that makes forecasts/,
  ],
  [{ risk: { maxLevrage: 2 } }, /maxLeverage/],
])('bad input %# is named', async (fault, message) => {
  await expect(runPipeline(smallRun(fault as Partial<PipelineOptions>))).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(message),
  });
});

test('the commands take a folder from search to a refitted version', async () => {
  const cwd = scratch();
  for (const [folder, market] of [
    ['old', trending.slice(0, 1400)],
    ['new', trending],
  ] as const) {
    mkdirSync(join(cwd, folder));
    for (const [symbol, bars] of series(market))
      await saveBars(bars, join(cwd, folder, `${symbol}.csv`));
  }
  const call = (line: string) => axon([...line.split(' '), '--json'], { cwd }).json();
  const flags = '--strategy linear --trials 2 --folds 2 --fee 0.0001 --long-only';
  const searched = call(`search old ${flags}`);
  const validated = call(`validate old ${flags}`);
  const run = call(`run old ${flags} --keep-going --name six`);
  expect([validated.runDir, run.runDir]).toEqual([searched.runDir, searched.runDir]);
  expect(run.settings.sizing).toEqual({ longOnly: true });
  expect(call('train old --strategy trend')).toMatchObject({ learner: 'trend', path: 'model.zip' });
  call('registry promote six 1 --force');
  expect(call('refit six new')).toMatchObject({ version: 2, parent: 1, verdict: run.verdict });
});
