// Markets without an edge that show a profit all the same, and strategy modules that trade them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../ts/hpo/random.js';
import { Bars } from '../ts/index.js';

const at = (values: Float64Array, row: number): number =>
  values[Math.max(0, Math.min(row, values.length - 1))] as number;

export function columnsOf({ time, open, high, low, close, volume, extra }: Bars) {
  return { time, open, high, low, close, volume, extra };
}

/** Bars that each open at the close before. */
export function fromCloses(bars: Bars, close: Float64Array, volume = bars.volume): Bars {
  return Bars.from({
    time: bars.time,
    open: close.map((_, row) => at(close, row - 1)),
    close,
    volume,
  });
}

/** Each close is at the bid or the ask. */
export function bouncing(bars: Bars, spread: number, seed = 0): Bars {
  const random = new Random(seed, 'bounce');
  return fromCloses(
    bars,
    bars.close.map((mid) => mid * (1 + spread * (random.below(2) - 0.5))),
  );
}

/** An index that moves only `share` of the way to its true value in each bar. */
export function stale(bars: Bars, share: number): Bars {
  let level = at(bars.close, 0);
  const close = bars.close.map((value) => {
    level += share * (value - level);
    return level;
  });
  return fromCloses(bars, close, new Float64Array(bars.length));
}

export function heikinAshi(bars: Bars): Bars {
  const { time, volume } = bars;
  const close = bars.close.map(
    (price, row) => (at(bars.open, row) + at(bars.high, row) + at(bars.low, row) + price) / 4,
  );
  const open = bars.open.slice();
  for (let row = 1; row < open.length; row++)
    open[row] = (at(open, row - 1) + at(close, row - 1)) / 2;
  const high = bars.high.map((price, row) => Math.max(price, at(open, row)));
  const low = bars.low.map((price, row) => Math.min(price, at(open, row)));
  return Bars.from({ time, open, high, low, close, volume });
}

export function centredMean({ close }: Bars, width: number): Float64Array {
  return close.map((_, row) => {
    let total = 0;
    for (let step = 0; step < width; step++) total += at(close, row + step - (width >> 1));
    return total / width;
  });
}

export function forwardReturn({ close }: Bars, bars: number): Float64Array {
  return close.map((price, row) => (close[row + bars] ?? Number.NaN) / price - 1);
}

export function withColumn(bars: Bars, signal: Float64Array): Bars {
  return Bars.from({ ...columnsOf(bars), extra: { signal } });
}

/**
 * Writes a module that holds `weight` times the sign of `view` in each instrument, and gives its path.
 * `view` is an expression of `bar`, of `move(lag)`, and of whatever `preamble` declares.
 */
export function writeModule(
  folder: string,
  view: string,
  options: { preamble?: string; weight?: number } = {},
): string {
  const { preamble = '', weight = 0.1 } = options;
  const path = join(folder, 'strategy.mjs');
  const source = `${preamble}
export default () => {
  const histories = new Map();
  return {
    onBar(bar, context) {
      const { symbol } = context;
      if (!histories.has(symbol)) histories.set(symbol, []);
      const closes = histories.get(symbol);
      closes.push(bar.close);
      const move = (lag) => closes.at(-lag) / closes.at(-lag - 1) - 1;
      context.setTarget(${weight} * (Math.sign(${view}) || 0));
    },
  };
};
`;
  writeFileSync(path, source);
  return path;
}

/** Writes `values` to a file, and gives the preamble that reads them back as `known(bar)`. */
export function knownFromFile(folder: string, { time }: Bars, values: Float64Array): string {
  const path = join(folder, 'known.json');
  writeFileSync(path, JSON.stringify([...time].map((when, row) => [when, values[row]])));
  return `import { readFileSync } from 'node:fs';
const table = new Map(JSON.parse(readFileSync(${JSON.stringify(path)}, 'utf8')));
const known = (bar) => table.get(bar.time);`;
}
