import { type Finding, median, overRounds, seconds } from './harness.js';

/** A small seeded generator of numbers in [0, 1), so that both sides get the same work each run. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** The time of some work over that of a tenth of it. The tenth runs ten times, to fill the same span. */
export async function scaling(
  work: string,
  tenth: () => unknown,
  whole: () => unknown,
): Promise<Finding> {
  const ratios: number[] = [];
  const times: number[] = [];
  for (let round = 0; round < 7; round++) {
    const tenths = await seconds(async () => {
      for (let repeat = 0; repeat < 10; repeat++) await tenth();
    });
    const all = await seconds(whole);
    times.push(all);
    ratios.push((10 * all) / tenths);
  }
  return {
    work,
    peer: 'a tenth of the work',
    ...overRounds(ratios),
    target: { atMost: 11 },
    detail: `${(1000 * median(times)).toFixed(0)} ms for the whole`,
  };
}
