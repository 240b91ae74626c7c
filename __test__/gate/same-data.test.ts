import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TrialCount } from '../../ts/gate/trial-count.js';
import { Bars, type Market, syntheticBars, syntheticUniverse, Universe } from '../../ts/index.js';
import { fixture, scratch } from '../support/index.js';

const all = syntheticUniverse({ instruments: 40, bars: 600, seed: 1 });

/** The instruments from `first` up to `end`. */
function part(first: number, end: number, rename = (symbol: string) => symbol) {
  const symbols = all.symbols.slice(first, end);
  return Universe.from(
    Object.fromEntries(symbols.map((symbol) => [rename(symbol), all.get(symbol)])),
  );
}

async function counted(earlier: Market, later: Market) {
  const home = scratch();
  await new TrialCount(home, 'earlier', earlier).record({ trials: 7 });
  return new TrialCount(home, 'later', later).earlierTrials();
}

describe('a universe', () => {
  test.each<[string, Market, number]>([
    ['with symbols added', all, 7],
    ['with most symbols dropped', part(3, 6), 7],
    ['with some swapped for others', part(8, 28), 7],
    ['renamed and trimmed', part(0, 20, (symbol) => `${symbol}.US`).slice(100, 500), 7],
    ['cut down to one instrument', all.get(all.symbols[5]!), 7],
    ['that shares a few symbols', part(16, 36), 0],
    ['of other instruments with the same factor', part(20, 40), 0],
    [
      'of other prices under the same symbols',
      syntheticUniverse({ instruments: 20, bars: 600, seed: 2 }),
      0,
    ],
  ])('%s', async (_, market, trials) => {
    expect(await counted(part(0, 20), market)).toBe(trials);
    expect(await counted(market, part(0, 20))).toBe(trials);
  });

  // Users' homes must open in every later release. Never regenerate `ledger-universe-v1`.
  test('that an earlier release has counted is known again', async () => {
    const home = scratch();
    cpSync(fixture('ledger-universe-v1'), home, { recursive: true });
    const bars = syntheticBars({ bars: 60, seed: 1 });
    expect(await new TrialCount(home, 'later', bars).earlierTrials()).toBe(20);
  });
});

test('a quiet fund is known again across its dividends and a split', async () => {
  const adjusted = syntheticBars({ bars: 1000, volatility: 0.001 });
  let factor = 1;
  const [dividend, split] = [new Float64Array(1000), new Float64Array(1000).fill(1)];
  const close = adjusted.close.map((price, row) => {
    if (row === 500) split[row] = 4;
    factor /= split[row]!;
    if (row % 45 === 44) {
      factor /= 1.02;
      dividend[row] = 0.02 * price * factor;
    }
    return price * factor;
  });
  const quoted = Bars.from({ time: adjusted.time, close, extra: { dividend, split } });
  expect(await counted(adjusted, quoted)).toBe(7);
  expect(await counted(quoted, adjusted)).toBe(7);
  expect(await counted(quoted, Bars.from({ time: adjusted.time, close }))).toBe(7);
});
