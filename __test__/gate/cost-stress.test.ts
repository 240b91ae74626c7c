import { expect, test } from 'vitest';
import type { RunResult } from '../../ts/backtest/index.js';
import { breakEvenFee } from '../../ts/gate/cost-stress.js';

async function solve(returnAt: (fee: number) => number) {
  let backtests = 0;
  const fee = await breakEvenFee(async (change) => {
    backtests++;
    return { initialCash: 1, totalPnl: returnAt(change({}).fee!) } as RunResult;
  });
  return { fee, backtests };
}

test.each([1e-6, 3e-4, 0.02])(
  'a break-even fee of %s is found in a few backtests',
  async (root) => {
    const { fee, backtests } = await solve((fee) => ((1 - fee) / (1 - root)) ** 300 - 1);
    expect(fee! / root).toBeCloseTo(1, 2);
    expect(backtests).toBeLessThanOrEqual(6);
  },
);

test.each<[string, (fee: number) => number]>([
  ['jumps', (fee) => (fee < 0.003 ? 0.1 : -0.1)],
  ['ends in ruin', (fee) => (fee < 0.003 ? 0.1 - fee : -1.2)],
])('so is that of a profit that %s', async (_, returnAt) => {
  expect((await solve(returnAt)).fee! / 0.003).toBeCloseTo(1, 2);
});

test('there is none for a loss, or for a profit that no fee touches', async () => {
  expect((await solve(() => -0.1)).fee).toBeNull();
  expect((await solve(() => 0.1)).fee).toBeNull();
});
