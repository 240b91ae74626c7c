import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  Bars,
  backtest,
  listRuns,
  loadModel,
  loadRun,
  openRegistry,
  type PipelineOptions,
  type PipelineResult,
  runPipeline,
  type SearchSpace,
  shuffleReturns,
} from '../../ts/index.js';
import { validateAlone } from '../../ts/pipeline/single-steps.js';
import { scratch } from '../support/index.js';
import { costs, randomWalk, tinyRun, withEdge } from './support.js';

const ALL_STEPS = ['data', 'train', 'search', 'validate', 'backtest', 'export', 'register'];
const enoughToLearn = { timesteps: 20_000, ppo: {} };

/** All of a result that its data and settings decide. */
const substance = ({ id, verdict, search, validation, backtest, model }: PipelineResult) => ({
  ...{ id, verdict, search, validation, model },
  nav: backtest?.finalNav,
});

describe('a policy', () => {
  test('with an edge passes, and its registered model makes the reported trades', async () => {
    const options = tinyRun({ data: withEdge, ...enoughToLearn, name: 'edge', promote: true });
    const result = await runPipeline(options);
    expect(result).toMatchObject({ verdict: 'passed', steps: ALL_STEPS });
    expect(result.model).toMatchObject({ name: 'edge', version: 1, stage: 'production' });
    expect(readdirSync(result.runDir)).toEqual(
      expect.arrayContaining([
        ...['data.json', 'baseline.zip', 'baseline.log', 'study.log', 'best_hpo_params.json'],
        ...['validation.json', 'model.zip', 'backtest.json', 'trades.csv', 'model.onnx'],
        ...['model.pt', 'model.safetensors', 'run.json', 'report.html'],
      ]),
    );
    expect({ ...(await loadRun(result.runDir)), runDir: result.runDir }).toEqual(result);

    const registry = openRegistry(join(options.home!, 'registry'));
    expect(await registry.getProduction('edge')).toMatchObject({
      dataHash: withEdge.hash,
      verdict: 'passed',
      metrics: { deflatedSharpe: result.validation.deflatedSharpe },
    });
    const strategy = await loadModel(await registry.readArtifact('edge', 1));
    expect(strategy.weightsSha256).toBe(result.model!.weightsSha256);
    const replay = await backtest({ bars: withEdge, strategy, start: 2399 });
    expect(replay.finalNav).toBe(result.backtest!.finalNav);

    const { costStress, breakEvenFee, metrics } = result.backtest!;
    const returns = costStress.map(({ totalReturn }) => totalReturn!);
    expect(returns[1]).toBe(metrics.totalReturn);
    expect(returns).toEqual(returns.toSorted((a, b) => b - a));
    const atFee = async (fee: number) =>
      (await backtest({ bars: withEdge, strategy, start: 2399, costs: { ...costs, fee } }))
        .totalPnl;
    expect(await atFee(breakEvenFee! * 0.98)).toBeGreaterThan(0);
    expect(await atFee(breakEvenFee! * 1.02)).toBeLessThan(0);
  });

  test('is rejected once the returns are shuffled, with its holdout unspent', async () => {
    const data = shuffleReturns(withEdge, { seed: 3 });
    const result = await runPipeline(tinyRun({ data, ...enoughToLearn, promote: true, name: 'x' }));
    expect(result).toMatchObject({ name: 'x', verdict: 'rejected', backtest: null, model: null });
    expect(result.steps).toEqual(ALL_STEPS.slice(0, 4));
    expect(existsSync(join(result.runDir, 'model.zip'))).toBe(false);
    expect(existsSync(join(result.runDir, 'report.html'))).toBe(true);
  });

  test('that keeps going is registered as rejected, once, and never promoted', async () => {
    const options = tinyRun({ keepGoing: true, promote: true });
    const first = await runPipeline(options);
    expect(first).toMatchObject({ verdict: 'rejected', model: { version: 1, stage: 'staging' } });
    expect(substance(await runPipeline(options))).toEqual(substance(first));
    const registry = openRegistry(join(options.home!, 'registry'));
    await expect(registry.transitionStage(first.model!.name, 1, 'production')).rejects.toThrow(
      /force/,
    );
  });

  test('is the same on one thread and on three, and another for another seed', async () => {
    const run = (options: object) =>
      runPipeline(tinyRun({ keepGoing: true, trials: 8, folds: 3, ...options }));
    const one = await run({ threads: 1 });
    expect(substance(await run({ threads: 3 }))).toEqual(substance(one));
    expect((await run({ seed: 1 })).model!.weightsSha256).not.toBe(one.model!.weightsSha256);
  });

  test('is trained, searched and validated without the holdout', async () => {
    const other = Bars.from(
      [...randomWalk].map((bar, index) =>
        index < 1200 ? bar : { ...bar, open: 7, high: 8, low: 6, close: 6 + (index % 3) },
      ),
    );
    const [first, second] = [
      await runPipeline(tinyRun({ keepGoing: true })),
      await runPipeline(tinyRun({ keepGoing: true, data: other })),
    ];
    expect(second.search).toEqual(first.search);
    expect(second.validation).toEqual(first.validation);
    expect(second.model!.weightsSha256).toBe(first.model!.weightsSha256);
    expect(second.backtest!.buyAndHold).not.toEqual(first.backtest!.buyAndHold);
  });

  test.each(['search', 'validate', 'backtest'])(
    'stopped in %s resumes to the same result',
    async (step) => {
      const options = tinyRun({ keepGoing: true, trials: 6 });
      const stop = new AbortController();
      const onEvent: PipelineOptions['onEvent'] = (event) => {
        if (event.type === 'progress' && event.step === step && event.fraction > 0.2) stop.abort();
      };
      await expect(runPipeline({ ...options, signal: stop.signal, onEvent })).rejects.toMatchObject(
        {
          code: 'ABORTED',
        },
      );
      expect(await listRuns({ home: options.home })).toMatchObject([{ verdict: null }]);
      const undisturbed = await runPipeline({ ...options, home: scratch() });
      expect(substance(await runPipeline(options))).toEqual(substance(undisturbed));
    },
  );

  test('reports its steps in order, though the baseline trains beside the search', async () => {
    const steps: string[] = [];
    const onEvent: PipelineOptions['onEvent'] = (event) => {
      if (event.type !== 'notice' && event.step !== steps.at(-1)) steps.push(event.step);
    };
    await runPipeline(tinyRun({ keepGoing: true, threads: 8, onEvent }));
    expect(steps).toEqual(ALL_STEPS);
  });

  test('whose baseline fails stops with that error', async () => {
    const onEvent: PipelineOptions['onEvent'] = (event) => {
      if (event.type === 'progress' && event.step === 'train') throw new Error('no screen');
    };
    const options = tinyRun({ trials: 1000, onEvent });
    await expect(runPipeline(options)).rejects.toThrow('no screen');
    const [run] = await listRuns({ home: options.home });
    expect(existsSync(join(run!.runDir, 'best_hpo_params.json'))).toBe(false);
  });

  test('is validated on fresh seeds, and judged by their median', async () => {
    const { validation, bestParams } = await runPipeline(
      tinyRun({ seed: 10, ppo: { gamma: 0.5 } }),
    );
    expect(validation.seeds.map(({ seed }) => seed)).toEqual([11, 12, 13]);
    const sharpes = validation.seeds.map(({ sharpe }) => sharpe ?? 0).sort((a, b) => a - b);
    expect(validation.sharpe ?? 0).toBe(sharpes[1]);
    expect(bestParams).toHaveProperty('learningRate');
    expect(bestParams).not.toHaveProperty('gamma');
  });
});

describe('a rule', () => {
  const rule = { strategy: 'sma-cross', trials: 12, folds: 4, keepGoing: true };

  test('goes through the same search, gate and registry', async () => {
    const result = await runPipeline(tinyRun({ ...rule, params: { fast: 5 } }));
    expect(result).toMatchObject({ steps: ALL_STEPS, model: { weightsSha256: null } });
    expect(result.search.trials.map(({ params }) => params.fast)).toEqual(Array(12).fill(5));
    expect(new Set(result.search.trials.map(({ params }) => params.slow)).size).toBeGreaterThan(5);
    const stored = JSON.parse(readFileSync(join(result.runDir, 'strategy.json'), 'utf8'));
    expect(stored).toMatchObject({ strategy: 'sma-cross', params: result.bestParams, costs });
  });

  test('is charged for pruned trials, and for earlier runs on the same data', async () => {
    const options = tinyRun({ ...rule, trials: 20 });
    const first = await runPipeline(options);
    expect(first.search.trials.some(({ state }) => state === 'pruned')).toBe(true);
    expect(first.validation).toMatchObject({ trials: 20, earlierTrials: 0 });
    const second = await runPipeline({ ...options, seed: 1, data: randomWalk.slice(1) });
    expect(second.validation).toMatchObject({ trials: 40, earlierTrials: 20 });
    expect(second.warnings.join()).toMatch(/1 other run already read this data's holdout/);
  });

  test('is charged for a run on finer bars, whose unspent holdout brings no warning', async () => {
    const options = tinyRun({ ...rule, trials: 3, folds: 2 });
    await runPipeline({ ...options, keepGoing: false });
    const weekly = await runPipeline({
      ...options,
      data: randomWalk.slice(0, 1480).resample('1w'),
    });
    expect(weekly.validation.earlierTrials).toBe(3);
    expect(weekly.warnings.join()).not.toContain('holdout');
  });

  test('is not judged by what its default parameters scored alone, nor they by it', async () => {
    const options = tinyRun(rule);
    const alone = await validateAlone(options, { params: {} });
    const run = await runPipeline(options);
    expect(run.validation).toMatchObject({ trials: 13, earlierTrials: 1 });
    expect(run.validation.sharpe).toBe(run.search.trials[run.search.winner]!.sharpe);
    expect(run.validation.sharpe).not.toBe(alone.validation.sharpe);
    const again = await validateAlone(options, { params: {} });
    expect(again.validation.sharpe).toBe(alone.validation.sharpe);
  });

  test('with its parameters listed in another order is another run', async () => {
    const fast = { type: 'int', low: 2, high: 9 } as const;
    const slow = { type: 'int', low: 20, high: 90 } as const;
    const idOf = async (space: SearchSpace) =>
      (await runPipeline(tinyRun({ strategy: 'sma-cross', search: { space } }))).id;
    expect(await idOf({ fast, slow })).not.toBe(await idOf({ slow, fast }));
  });

  test('from a module that is edited meanwhile registers the text that was tested', async () => {
    const strategy = join(scratch(), 'long.mjs');
    const tested = 'export default { onBar: (bar, context) => context.setTarget(1) };';
    writeFileSync(strategy, tested);
    const onEvent = () => writeFileSync(strategy, tested.replace('(1)', '(-1)'));
    const { runDir } = await runPipeline(tinyRun({ strategy, keepGoing: true, onEvent }));
    expect(readFileSync(join(runDir, 'strategy.long.mjs'), 'utf8')).toBe(tested);
  });

  test('records the cash and costs that applied, defaults included', async () => {
    const { account } = await runPipeline(tinyRun({ strategy: 'buy-and-hold', costs: { fee: 0 } }));
    expect(account).toMatchObject({ cash: 100_000, costs: { fee: 0, slippage: 0.0005 } });
  });

  test('that only holds a rising market is rejected', async () => {
    const rising = Bars.from(
      [...randomWalk].map((bar, index) => {
        const [before, after] = [1.002 ** index, 1.002 ** (index + 1)];
        const [open, close] = [bar.open * before, bar.close * after];
        return { ...bar, open, close, high: Math.max(open, close), low: Math.min(open, close) };
      }),
    );
    const { checks } = await runPipeline(tinyRun({ data: rising, strategy: 'buy-and-hold' }));
    expect(checks.map(({ passed }) => passed)).toEqual([true, false]);
  });

  test("from a user's module is searched, and an edit to its imports starts a new run", async () => {
    const folder = scratch();
    const strategy = join(folder, 'follow.ts');
    writeFileSync(join(folder, 'size.ts'), 'export const size: number = 1;');
    writeFileSync(
      strategy,
      `import { size } from './size.js';
      export const space = { lean: { type: 'choice', values: [-1, 1] } };
      export default ({ lean }: { lean: number }) => ({
        onBar(bar, context) { context.setTarget(size * lean * Math.sign(bar.close - bar.open)); },
      });`,
    );
    const options = tinyRun({ data: withEdge, strategy, trials: 4 });
    const first = await runPipeline(options);
    expect(first).toMatchObject({ verdict: 'passed', bestParams: { lean: 1 } });
    expect(first.exports.map(({ file }) => file)).toEqual(['strategy.json', 'strategy.follow.ts']);
    expect(first.warnings.join()).toContain('imports local files');
    writeFileSync(join(folder, 'size.ts'), 'export const size: number = 0.5;');
    expect((await runPipeline(options)).id).not.toBe(first.id);
  });
});

test.each([
  [{ data: randomWalk.slice(0, 100) }, 'NOT_ENOUGH_DATA', /100 bars, but 2 folds .* at least \d+/],
  [{ data: 'absent.csv' }, 'NOT_FOUND', /absent\.csv/],
  [{ trails: 3 }, 'INVALID_OPTION', /Did you mean `trials`/],
  [{ ppo: { learningRat: 1 } }, 'INVALID_OPTION', /learningRate/],
  [{ ppo: { seed: 1 } }, 'INVALID_OPTION', /ppo\.seed/],
  [{ env: { spec: {} } }, 'INVALID_OPTION', /env\.spec: a run sets this itself/],
  [{ costs: { fee: 2 } }, 'INVALID_OPTION', /fee/],
  [{ gate: { confidence: 0.5 } }, 'INVALID_OPTION', /gate\.confidence/],
  [{ strategy: 'sma-cros' }, 'INVALID_OPTION', /sma-cross/],
  [{ strategy: 'sma-cross', params: { fats: 3 } }, 'INVALID_OPTION', /fast/],
  [
    { search: { space: { gama: { type: 'uniform', low: 0, high: 1 } } } },
    'INVALID_OPTION',
    /gamma/,
  ],
  [{ name: '../out' }, 'INVALID_OPTION', /model name/],
])('bad input %# is named before anything is written', async (fault, code, message) => {
  const options = tinyRun(fault as Partial<PipelineOptions>);
  const failure = await runPipeline(options).catch((error) => error);
  expect(failure).toMatchObject({
    name: 'AxonError',
    code,
    message: expect.stringMatching(message),
  });
  expect(readdirSync(options.home!)).toEqual([]);
});
