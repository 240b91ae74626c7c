import { describe, expect, test } from 'vitest';
import { createStudy, type PrunerOptions, type StudyDirection } from '../../ts/index.js';
import { line } from './support.js';

type Values = number | number[];

/** Whether a trial is pruned, after its peers have reported at the same step and completed. */
async function isPruned(
  own: Values,
  peers: Values[],
  {
    step = 1,
    ...settings
  }: { step?: number; pruner?: PrunerOptions; directions?: StudyDirection[] } = {},
) {
  const study = await createStudy({ space: line, ...settings });
  for (const values of peers) {
    const peer = await study.ask();
    peer.report(step, values);
    await study.tell(peer, values);
  }
  const trial = await study.ask();
  trial.report(step, own);
  return trial.shouldPrune();
}

describe.each(['median', 'successiveHalving'] as const)('%s', (pruner) => {
  test('prunes by dominance: a low Sharpe ratio stays if its drawdown is the lowest', async () => {
    const peers = [
      [1.0, 0.1],
      [1.2, 0.12],
      [0.9, 0.08],
    ];
    const directions: StudyDirection[] = ['maximize', 'minimize'];
    expect(await isPruned([0.1, 0.5], peers, { pruner, directions })).toBe(true);
    expect(await isPruned([0.5, 0.02], peers, { pruner, directions })).toBe(false);
  });

  test('follows the direction, keeps a tie, and takes NaN for the worst', async () => {
    expect(await isPruned(9, [1, 2, 3], { pruner })).toBe(true);
    expect(await isPruned(9, [1, 2, 3], { pruner, directions: ['maximize'] })).toBe(false);
    expect(await isPruned(2, [2, 2, 2], { pruner })).toBe(false);
    expect(await isPruned(Number.NaN, [1, 2, 3], { pruner, directions: ['maximize'] })).toBe(true);
  });

  test('waits for its first step', async () => {
    const patient = { type: pruner, minStep: 2 };
    expect(await isPruned(9, [1, 2, 3], { pruner: patient, step: 1 })).toBe(false);
    expect(await isPruned(9, [1, 2, 3], { pruner: patient, step: 2 })).toBe(true);
  });
});

test('the median needs three peers, and cuts at the middle one', async () => {
  expect(await isPruned(9, [1, 2])).toBe(false);
  expect([await isPruned(1.9, [1, 2, 3]), await isPruned(2.1, [1, 2, 3])]).toEqual([false, true]);
});

test('the median never prunes a trial that no real trial dominates', async () => {
  const peers = [
    [0, 0, 9],
    [0, 9, 0],
    [9, 0, 0],
  ];
  expect(await isPruned([1, 1, 1], peers, { directions: Array(3).fill('minimize') })).toBe(false);
});

test('successive halving keeps the best third', async () => {
  const [peers, pruner] = [[1, 2, 3, 4, 5], 'successiveHalving' as const];
  expect(await isPruned(1.5, peers, { pruner })).toBe(false);
  expect(await isPruned(2.5, peers, { pruner })).toBe(true);
});

test('none prunes nothing', async () => {
  expect(await isPruned(9, [1, 2, 3], { pruner: 'none' })).toBe(false);
});

test.each<PrunerOptions>(['hyperband', { type: 'hyperband', maxStep: 27 }])(
  'hyperband stops at rungs, and its patient brackets save a slow starter: %o',
  async (hyperband) => {
    const run = async (pruner: PrunerOptions) => {
      const study = await createStudy({ space: line, sampler: 'random', pruner });
      await study.optimize(
        ({ params: { x }, report, shouldPrune }) => {
          for (let step = 1; step < 27; step++) {
            report(step, step < 3 ? -x : x);
            if (shouldPrune()) return 'pruned';
          }
          report(27, x);
          return x;
        },
        { trials: 80 },
      );
      return study;
    };
    const [patient, eager] = [await run(hyperband), await run('successiveHalving')];
    const lastSteps = patient.trials.map(({ reports }) => reports.length);
    expect(new Set(lastSteps)).toEqual(new Set([1, 3, 9, 27]));
    expect(patient.best!.params.x).toBeLessThan(eager.best!.params.x);
  },
);
