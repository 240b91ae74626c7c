import { describe, expect, it } from 'vitest';
import { plantedUniverse } from '../../ts/features/synthetic-universe.js';
import { type Bars, syntheticBars, syntheticMarket, syntheticUniverse } from '../../ts/index.js';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const dot = (a: number[], b: number[]) => mean(a.map((value, at) => value * b[at]!));
const correlation = (a: number[], b: number[]) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Each from the second bar on. */
function logMoves({ open, close }: Bars) {
  const later = [...close.subarray(1)];
  return {
    whole: later.map((price, at) => Math.log(price / close[at]!)),
    gap: later.map((_, at) => Math.log(open[at + 1]! / close[at]!)),
    session: later.map((price, at) => Math.log(price / open[at + 1]!)),
  };
}

describe('a synthetic universe', () => {
  const KINDS = ['trend', 'reversal', 'crossSection', 'nonlinear', 'column'] as const;

  it.each(KINDS)('has a %s edge of the stated strength, all of it after the open', (kind) => {
    const { universe, forecasts } = plantedUniverse({ edge: { kind, strength: 0.1 } });
    const found = universe.symbols.map((symbol, column) => {
      const { whole, gap } = logMoves(universe.get(symbol));
      const forecast = whole.map((_, row) => forecasts[row * 30 + column]!);
      return { whole: correlation(forecast, whole), gap: correlation(forecast, gap) };
    });
    expect(Math.abs(mean(found.map(({ whole }) => whole)) - 0.1)).toBeLessThan(0.02);
    expect(Math.abs(mean(found.map(({ gap }) => gap)))).toBeLessThan(0.015);
  });

  it('shares a common factor', () => {
    const universe = syntheticUniverse({ instruments: 2, bars: 20_000, correlation: 0.5 });
    const [a, b] = universe.symbols.map((symbol) => logMoves(universe.get(symbol)).whole);
    expect(correlation(a!, b!)).toBeCloseTo(0.5, 1);
  });

  it('is the same for a seed, whatever bars or instruments are added', () => {
    const small = syntheticUniverse({ instruments: 3, bars: 50, seed: 9, edge: { kind: 'trend' } });
    const large = syntheticUniverse({ instruments: 5, bars: 80, seed: 9, edge: { kind: 'trend' } });
    expect(large.select(small.symbols).slice(0, 50).hash).toBe(small.hash);
    expect(syntheticUniverse({ instruments: 3, bars: 50, seed: 8 }).hash).not.toBe(small.hash);
  });

  it('can list some instruments late and end others early', () => {
    const { instruments, time } = syntheticUniverse({ instruments: 12, staggered: true });
    expect(instruments.filter(({ first }) => first > time[0]!)).toHaveLength(4);
    expect(instruments.filter(({ last }) => last < time[3999]!)).toHaveLength(2);
  });

  it('names an option that is out of range', () => {
    expect(() => syntheticUniverse({ instruments: 1 })).toThrow(/instruments is 1/);
    expect(() => syntheticUniverse({ correlation: 1 })).toThrow(/correlation is 1/);
  });
});

describe('a synthetic market', () => {
  it('is lifelike with gaps that predict nothing, and ranges that fit its volatility', () => {
    const bars = syntheticBars({ bars: 50_000, lifelike: true });
    const { whole, gap, session } = logMoves(bars);
    expect(dot(gap, gap) / dot(whole, whole)).toBeCloseTo(0.2, 1);
    expect(Math.abs(correlation(gap, session))).toBeLessThan(0.015);
    // The mean range of Brownian motion is the square root of 8 / pi deviations.
    const range = mean([...bars].map(({ high, low }) => Math.log(high / low)));
    expect(range / Math.sqrt(dot(session, session))).toBeCloseTo(Math.sqrt(8 / Math.PI), 1);
  });

  it('has a wandering drift that lasts, and that its true positions earn', () => {
    const { bars, truePositions } = syntheticMarket({ bars: 100_000, wanderingDrift: {} });
    const { whole } = logMoves(bars);
    const held = [...truePositions.subarray(0, -1)];
    expect(Math.abs(correlation(held, whole) - 0.12 * Math.sqrt(2 / Math.PI))).toBeLessThan(0.015);
    expect(correlation(held.slice(1), held.slice(0, -1))).toBeGreaterThan(0.89);
  });
});
