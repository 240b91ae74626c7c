import { Bars, type Model, Universe } from '../../ts/index.js';

/** A model's tensor by name. */
export const tensor = (model: Model, name: string) =>
  model.tensors().find((one) => one.name === name)!.data;

/** What a fit recorded of itself. */
export const summaryOf = (model: Model) =>
  model.manifest.portfolio!.members[0]!.params.fit as { rows: number; evidence: number };

/** A copy of a universe whose prices are `factor(symbol, time)` times as high. */
export function scaled(universe: Universe, factor: (symbol: string, time: number) => number) {
  const copy = (symbol: string) => {
    const { time, open, high, low, close, volume } = universe.get(symbol);
    const scale = (prices: Float64Array) =>
      prices.map((price, row) => price * factor(symbol, time[row]!));
    const prices = { open: scale(open), high: scale(high), low: scale(low), close: scale(close) };
    return [symbol, Bars.from({ time, volume, ...prices })] as const;
  };
  return Universe.from(Object.fromEntries(universe.symbols.map(copy)));
}

export const rootMeanSquare = (values: Float64Array) => {
  const known = values.filter((value) => !Number.isNaN(value));
  return Math.sqrt(known.reduce((sum, value) => sum + value * value, 0) / known.length);
};
