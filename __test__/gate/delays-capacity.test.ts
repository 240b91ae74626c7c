import { expect, test } from 'vitest';
import { columnsOf } from '../../bench/false-profits.js';
import { Bars, syntheticBars } from '../../ts/index.js';
import { runModule, walk } from './support.js';

test('a delay gives what the engine gives a strategy that acts so much later', async () => {
  const data = syntheticBars({
    bars: 1500,
    edge: 'momentum',
    lag: 3,
    strength: 0.2,
    lifelike: true,
  });
  const { validation } = await runModule(data, 'move(2)');
  const [now, ...later] = validation.audit!.delays;
  expect(now).toMatchObject({ bars: 0, sharpe: validation.sharpe });
  expect(later.map(({ bars }) => bars)).toEqual([1, 2]);
  for (const { bars, sharpe } of later) {
    const delayed = await runModule(data, `move(${2 + bars})`);
    expect(Math.abs(sharpe! - delayed.validation.sharpe!)).toBeLessThan(0.1);
  }
});

test('capacity is the account at which trades pass the stated share of the volume', async () => {
  const bars = walk();
  const trading = (value: number) =>
    Bars.from({ ...columnsOf(bars), volume: bars.open.map((price) => value / price) });
  // Each bar turns a fifth of the account round, so 5% of 8 million is a fifth of 2 million.
  const capacityAt = async (value: number) => {
    const run = await runModule(trading(value), 'closes.length % 2 - 0.5', {
      gate: { volumeShare: 0.05 },
    });
    return run.validation.audit?.capacity;
  };
  expect(await capacityAt(8e6)).toMatchObject({ volumeShare: 0.05, accountSize: 2e6 });
  expect(await capacityAt(0)).toBeNull();
});
