import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, expectTypeOf, test } from 'vitest';
import { createStudy, PPO, PPO_SPACE, syntheticBars, TradingEnv } from '../../ts/index.js';
import { byFolds, foldStudy, line, mixed } from './support.js';

describe('optimize', () => {
  test('a trial that throws or returns no number fails, and the study goes on', async () => {
    const outcomes = [
      () => Promise.reject(new Error('out of memory')),
      () => Number.NaN,
      () => [1, 2],
      () => undefined as never,
      () => 0.5,
    ];
    const study = await createStudy({ space: line });
    await study.optimize((trial) => outcomes[trial.number]!(), { trials: 5 });
    expect(study.trials.map(({ state, error }) => [state, error])).toEqual([
      ['failed', 'out of memory'],
      ['failed', 'The objective returned NaN.'],
      ['failed', "The objective returned [ 1, 2 ]. Return a number, or 'pruned'."],
      ['failed', "The objective returned undefined. Return a number, or 'pruned'."],
      ['complete', null],
    ]);
    expect(study.best?.number).toBe(4);
  });

  test('`trials` is the total, and `jobs` run at once', async () => {
    const study = await createStudy({ space: line });
    let [running, most] = [0, 0];
    const ended: number[] = [];
    const objective = async () => {
      most = Math.max(most, ++running);
      await sleep(100);
      return running--;
    };
    await study.optimize(objective, { trials: 2 });
    await study.optimize(objective, { trials: 8, jobs: 3, onTrial: (t) => ended.push(t.number) });
    expect([most, ended.sort()]).toEqual([3, [2, 3, 4, 5, 6, 7]]);
  });

  test('a timeout lets the running trial finish and starts no other', async () => {
    const study = await createStudy({ space: line });
    await study.optimize(() => sleep(600, 1), { timeoutSeconds: 0.5 });
    expect(study.trials.map(({ state }) => state)).toEqual(['complete']);
  });

  test('a signal stops even an objective that never yields', async () => {
    const study = await createStudy({ space: line, sampler: 'random' });
    await expect(
      study.optimize(() => 1, { signal: AbortSignal.timeout(20) }),
    ).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });

  test('an interrupted trial runs again under its number, with a clean slate', async () => {
    const study = await createStudy({ space: line });
    const controller = new AbortController();
    const interrupted = study.optimize(
      (trial) => {
        trial.report(5, 1);
        controller.abort();
        return sleep(60_000, 1, { signal: trial.signal });
      },
      { trials: 1, signal: controller.signal },
    );
    await expect(interrupted).rejects.toMatchObject({ code: 'ABORTED' });
    const [waiting] = study.trials;
    expect(waiting?.state).toBe('waiting');
    await study.optimize(() => 2, { trials: 1 });
    expect(study.trials).toMatchObject([{ params: waiting?.params, values: [2], reports: [] }]);
  });

  test('an error in onTrial ends the study and reaches the caller', async () => {
    const study = await createStudy({ space: line });
    const onTrial = () => Promise.reject(new Error('disk full'));
    await expect(study.optimize(() => 1, { trials: 9, onTrial })).rejects.toThrow('disk full');
    expect(study.trials).toHaveLength(1);
  });

  test.each([
    { sampler: 'tpe', pruner: 'median' },
    { sampler: { type: 'nsga2', populationSize: 6 }, pruner: 'hyperband' },
  ] as const)('with a lookback, any number of jobs gives one study: $pruner', async (settings) => {
    const run = async (jobs: number) => {
      const study = await createStudy({ ...foldStudy, ...settings });
      await study.optimize(byFolds, { trials: 30, jobs });
      return study.trials;
    };
    const alone = await run(1);
    expect(new Set(alone.map(({ state }) => state)).size).toBe(3);
    expect(await Promise.all([2, 8].map(run))).toEqual([alone, alone]);
  });
});

describe('ask and tell', () => {
  test('trials may be told in any order, once', async () => {
    const study = await createStudy({ space: line });
    const [first, second] = [await study.ask(), await study.ask()];
    second.setAttribute('returns', new Float64Array([0.5, -1]));
    expect(await study.tell(second, 3)).toMatchObject({
      number: 1,
      values: [3],
      attributes: { returns: [0.5, -1] },
    });
    expect(await study.tell(first, new Error('lost'))).toMatchObject({ error: 'lost' });
    await expect(study.tell(second, 4)).rejects.toMatchObject({ code: 'INVALID_STATE' });
  });

  test('asking past the lookback is refused, where waiting would never end', async () => {
    const study = await createStudy({ space: line, lookback: 1 });
    await study.ask();
    await expect(study.ask()).rejects.toThrow('needs the result of trial 0');
  });

  test('a report needs a rising step and every objective', async () => {
    const trial = await (await createStudy(foldStudy)).ask();
    trial.report(2, [1, 1]);
    expect(() => trial.report(2, [1, 1])).toThrow('from 3 up');
    expect(() => trial.report(3, 1)).toThrow('2 numbers');
  });
});

describe('results', () => {
  test('the winner is the best first objective on the front; a pruned trial is on neither', async () => {
    const scores = [
      [1, 0.1],
      [2, 0.4],
      [2, 0.3],
      [0.5, 0.2],
      [2, 0.3],
      [9, 0],
    ];
    const study = await createStudy({ space: line, directions: ['maximize', 'minimize'] });
    expect(study.best).toBeNull();
    await study.optimize(
      ({ number, report }) => {
        report(1, scores[number]!);
        return number === 5 ? 'pruned' : scores[number]!;
      },
      { trials: 6 },
    );
    expect(study.front.map(({ number }) => number)).toEqual([0, 2, 4]);
    expect(study.best?.number).toBe(2);
    expect(study.trials[5]).toMatchObject({ state: 'pruned', values: [9, 0] });
  });

  test("importances are the parameters' shares of the variance", async () => {
    const space = { idle: line.x, small: line.x, large: line.x, kind: mixed.kind };
    const study = await createStudy({
      space,
      sampler: 'random',
      directions: ['minimize', 'maximize'],
    });
    await study.optimize(({ params: p }) => [2 * p.large + p.small, Number(p.kind === 0.5)], {
      trials: 300,
    });
    const shares = study.importances();
    expect(Object.keys(shares).slice(0, 2)).toEqual(['large', 'small']);
    expect(shares).toMatchObject({ large: expect.closeTo(0.8, 1), small: expect.closeTo(0.2, 1) });
    expect(study.importances(1).kind).toBeCloseTo(1, 2);
  });

  test('nothing is important to a constant', async () => {
    const study = await createStudy({ space: line });
    expect(study.importances()).toEqual({ x: 0 });
    await study.optimize(() => 0.1, { trials: 15 });
    expect(study.importances()).toEqual({ x: 0 });
  });
});

describe('spaces', () => {
  test('parameter types follow from the space', async () => {
    const study = await createStudy({
      space: { n: { type: 'int', low: 4, high: 4 }, kind: { type: 'choice', values: ['a'] } },
    });
    const { params } = await study.ask();
    expectTypeOf(params).toEqualTypeOf<{ n: number; kind: 'a' }>();
    expect(params).toEqual({ n: 4, kind: 'a' });
  });

  test('PPO takes what its preset proposes', async () => {
    const { params } = await (await createStudy({ space: PPO_SPACE })).ask();
    const env = new TradingEnv({ bars: syntheticBars({ bars: 500, seed: 1 }) });
    expect(new PPO(env, params).model.manifest.settings).toMatchObject({
      batchSize: params.batchSize,
      gamma: expect.closeTo(params.gamma, 6),
    });
  });

  test.each<[string, object]>([
    ['space.x: low (2) is above high (1)', { space: { x: { type: 'uniform', low: 2, high: 1 } } }],
    ['space.x.low', { space: { x: { type: 'logUniform', low: 0, high: 1 } } }],
    ['space.x.high', { space: { x: { type: 'int', low: 0, high: 1.5 } } }],
    ['space.x.step', { space: { x: { type: 'float', low: 0, high: 1, step: 0 } } }],
    ['listed twice', { space: { x: { type: 'choice', values: [1, 1] } } }],
    ['space.x.values', { space: { x: { type: 'choice', values: [] } } }],
    ["'logUniform'", { space: { x: { type: 'log', low: 1, high: 2 } } }],
    ['Did you mean `directions`?', { space: line, direction: 'maximize' }],
    ["'nsga2'", { space: line, sampler: 'cma' }],
    ['Did you mean `minStep`?', { space: line, pruner: { type: 'median', minSteps: 1 } }],
  ])('bad options say "%s"', async (text, options) => {
    await expect(createStudy(options as never)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining(text),
    });
  });

  test('a study with no end is refused', async () => {
    const study = await createStudy({ space: line });
    await expect(study.optimize(() => 1)).rejects.toThrow('Give trials, timeoutSeconds or signal');
  });
});
