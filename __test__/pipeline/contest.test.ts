import fc from 'fast-check';
import { expect, test } from 'vitest';
import { syntheticBars } from '../../ts/index.js';
import { openingTrials, shareOut } from '../../ts/pipeline/search/budget.js';
import { simplestOfTheBest } from '../../ts/pipeline/search/simplest.js';
import { returnsOf } from '../../ts/runs/series.js';

test('every learner gets one start before any gets a second', () => {
  expect(openingTrials([2, 1, 3], 2)).toEqual([1, 1, 0]);
  expect(openingTrials([2, 1, 3], 4)).toEqual([2, 1, 1]);
  expect(openingTrials([2, 1, 3], 20)).toEqual([2, 1, 3]);
});

test('a round spends exactly its trials, and never gives a follower more than a leader', () => {
  fc.assert(
    fc.property(fc.nat(500), fc.constantFrom([1, 1, 1], [2, 1], [1]), (total, proportions) => {
      const shares = shareOut(total, proportions);
      expect(shares.reduce((sum, share) => sum + share)).toBe(total);
      expect(shares).toEqual(shares.toSorted((a, b) => b - a));
    }),
    { seed: 1 },
  );
});

/** Noise of deviation 0.01, shifted so that its Sharpe ratio over one bar is exactly `sharpe`. */
function candidate(name: string, sharpe: number, ownNoise: number) {
  const [shared, own] = [0, name.length].map((seed) =>
    returnsOf(syntheticBars({ bars: 2501, seed }).close),
  );
  const noise = shared!.map((value, bar) => value + ownNoise * own![bar]!);
  const mean = noise.reduce((sum, value) => sum + value) / noise.length;
  const deviation = Math.sqrt(noise.reduce((sum, x) => sum + (x - mean) ** 2, 0) / noise.length);
  return { name, sharpe, returns: noise.map((value) => value - mean + sharpe * deviation) };
}

test.each([
  // With noise of their own as large as the shared, the difference has a standard error of 0.02.
  ['a lead within noise', 0.09, 1, 'rule'],
  ['a lead beyond noise', 0.07, 1, 'network'],
  ['the same small lead, between near twins', 0.09, 0.1, 'network'],
])('%s', (_, simpler, ownNoise, winner) => {
  const candidates = [candidate('rule', simpler, ownNoise), candidate('network', 0.1, ownNoise)];
  expect(simplestOfTheBest(candidates)!.name).toBe(winner);
});

test('a simpler learner that loses money or never trades is not preferred', () => {
  const idle = { name: 'idle', sharpe: null, returns: new Float64Array(2500) };
  const candidates = [idle, candidate('rule', -0.001, 1), candidate('network', 0.002, 1)];
  expect(simplestOfTheBest(candidates)!.name).toBe('network');
});
