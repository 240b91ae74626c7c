import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hurdleOf } from '../../ts/gate/hurdle.js';
import { luckHurdle, runPipeline, syntheticBars } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { costs } from './support.js';

const PERIODS = 2000;
const sharpe = fc.oneof(
  fc.constant(null),
  fc.constant(0.02),
  fc.double({ min: -0.06, max: 0.06, noNaN: true }),
);
const search = fc.array(sharpe, { minLength: 1, maxLength: 30 });
const earlier = fc.nat(50);

test('more trials in one run never lower the hurdle', () => {
  const property = fc.property(search, search, earlier, (first, more, earlierTrials) => {
    const before = hurdleOf({ sharpes: first, earlierTrials }, PERIODS);
    return hurdleOf({ sharpes: [...first, ...more], earlierTrials }, PERIODS) >= before;
  });
  fc.assert(property, { seed: 1 });
});

test('each further run raises it, whatever that run tries', () => {
  const property = fc.property(search, search, earlier, (first, second, earlierTrials) => {
    const before = hurdleOf({ sharpes: first, earlierTrials }, PERIODS);
    const later = { sharpes: second, earlierTrials: earlierTrials + first.length };
    return hurdleOf(later, PERIODS) > before;
  });
  fc.assert(property, { seed: 1 });
});

test('it is at most that of independent trials, which trials of unknown result pay', () => {
  const independent = luckHurdle({ trials: 20, trialVariance: 1 });
  const of = (sharpes: (number | null)[]) => hurdleOf({ sharpes, earlierTrials: 0 }, PERIODS);
  expect(of(Array(20).fill(null))).toBe(independent);
  expect(of(Array.from({ length: 20 }, (_, trial) => -trial))).toBe(independent);
  expect(of(Array(20).fill(0.02))).toBe(0);
});

test('a rejected winner is not saved by many trials over its size', async () => {
  const shared = {
    data: syntheticBars({ bars: 3000, seed: 46 }),
    home: scratch(),
    strategy: 'sma-cross',
    costs,
  };
  const first = await runPipeline({ ...shared, params: { short: true } });
  const space = { weight: { type: 'uniform', low: 0.5, high: 1 } } as const;
  const second = await runPipeline({
    ...shared,
    params: first.bestParams,
    search: { space },
    trials: 100,
  });
  expect([first.verdict, second.verdict]).toEqual(['rejected', 'rejected']);
  expect(second.validation.luckSharpe).toBeGreaterThan(first.validation.luckSharpe!);
});
