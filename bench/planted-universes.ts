// Universes whose edge is set so that its true rule has a given Sharpe ratio after costs.
import { computeMetrics, type SyntheticUniverseOptions } from 'axon-quant';
import { type PlantedUniverse, plantedUniverse } from '../ts/features/synthetic-universe.js';

export const EDGE_KINDS = ['trend', 'reversal', 'crossSection', 'nonlinear', 'column'] as const;
export type EdgeKind = (typeof EDGE_KINDS)[number];

export const COSTS = { fee: 0.0001, slippage: 0 };
const SIZE = { instruments: 30, bars: 4000 };
/** Apart from those on which anything is then measured. */
const SETTING_SEEDS = Array.from({ length: 24 }, (_, index) => 900_000 + index);

/**
 * The true rule holds each instrument in proportion to its true forecast over its volatility, from
 * the next open. This is its Sharpe ratio after costs, over the bars from `start` to `end`.
 */
export function trueSharpe(
  { universe, forecasts }: PlantedUniverse,
  { start, end } = { start: 2, end: universe.length },
): number {
  const count = universe.symbols.length;
  const returns = new Float64Array(end - start);
  for (const [column, symbol] of universe.symbols.entries()) {
    const { open, close } = universe.get(symbol);
    const changes = close.subarray(1).map((price, row) => price / (close[row] as number) - 1);
    const volatility = computeMetrics(changes, 1).annualVolatility as number;
    // The scale keeps the returns small, and cancels in the ratio.
    const weightAfter = (row: number): number =>
      (1e-4 * (forecasts[row * count + column] as number)) / volatility;
    for (let row = start; row < end; row++) {
      const [before, held] = [weightAfter(row - 2), weightAfter(row - 1)];
      const [last, first] = [close[row - 1] as number, open[row] as number];
      (returns[row - start] as number) +=
        before * (first / last - 1) +
        held * ((close[row] as number) / first - 1) -
        COSTS.fee * Math.abs(held - before);
    }
  }
  return computeMetrics(returns, universe.periodsPerYear).sharpe ?? 0;
}

/** The Sharpe ratio is close to linear in the strength, so two points and a correction find it. */
function strengthFor(kind: EdgeKind, sharpe: number): number {
  const meanAt = (strength: number): number =>
    SETTING_SEEDS.reduce(
      (sum, seed) => sum + trueSharpe(plantedUniverse({ ...SIZE, seed, edge: { kind, strength } })),
      0,
    ) / SETTING_SEEDS.length;
  const [weak, strong] = [0.02, 0.04];
  const low = meanAt(weak);
  const slope = (meanAt(strong) - low) / (strong - weak);
  const guess = weak + (sharpe - low) / slope;
  return guess + (sharpe - meanAt(guess)) / slope;
}

export function universesWith(kind: EdgeKind, sharpe: number): SyntheticUniverseOptions {
  return { ...SIZE, edge: { kind, strength: strengthFor(kind, sharpe) } };
}
