import type { Bars } from '../data/index.js';
import { quantile } from './statistics.js';

const SKETCH_SIZE = 512;
/** The two series must share this much of the shorter one's time. */
const LEAST_OVERLAP = 0.5;
/** The shared time is cut into at most this many stretches, so that each has a real move. */
const MOST_STRETCHES = 48;
/** A stretch is this many times longer than the two series' clocks are apart at its ends. */
const STRETCH_PER_SLIP = 32;
/**
 * How widely the differences between the moves may spread, as a share of the moves' own spread.
 * 0.25 is a correlation of about 0.97. A few moves could agree that well by chance.
 */
const TOLERANCES = [
  { stretches: 16, share: 0.25 },
  { stretches: 4, share: 0.001 },
];

/** Closes, each with the time until which it stood: the next bar's, in epoch milliseconds. */
export interface Sketch {
  until: number[];
  close: number[];
}

export type Series = Pick<Bars, 'time' | 'close'>;

/** Enough of a series to know its market again. */
export function sketchOf({ time, close }: Series, most = SKETCH_SIZE): Sketch {
  const size = Math.min(time.length - 1, most, SKETCH_SIZE);
  const rows = Array.from({ length: size }, (_, place) =>
    Math.round((place * (time.length - 2)) / Math.max(size - 1, 1)),
  );
  return {
    until: rows.map((row) => time[row + 1] as number),
    close: rows.map((row) => close[row] as number),
  };
}

/** A sketch as a series, so that two sketches can be compared. */
export function seriesOf({ until, close }: Sketch): Series {
  return { time: Float64Array.of(0, ...until), close: Float64Array.from(close) };
}

/** The close that stood until nearest to `instant`, and by how long it misses. */
function closeNear({ time, close }: Series, instant: number): { close: number; slip: number } {
  let [before, after] = [1, time.length - 1];
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if ((time[middle] as number) <= instant) before = middle;
    else after = middle;
  }
  const slipOf = (row: number): number => Math.abs((time[row] as number) - instant);
  const next = slipOf(before) <= slipOf(after) ? before : after;
  return { close: close[next - 1] as number, slip: slipOf(next) };
}

/** Not a logarithm, which a price at or below zero lacks. */
function move(from: number, to: number): number {
  return (to - from) / (Math.abs(from) + Math.abs(to) || 1);
}

/** Blind to a steady drift, as from dividends, and to a few jumps, as from splits. */
function spreadOf(values: readonly number[]): number {
  const middle = quantile(values, 0.5);
  return quantile(
    values.map((value) => Math.abs(value - middle)),
    0.75,
  );
}

/**
 * Whether a series and a sketch make the same moves over the same time. They still do when either
 * is trimmed, extended, resampled, rescaled, adjusted or quoted the other way round.
 */
export function isSameMarket(series: Series, { until, close }: Sketch): boolean {
  const [ourStart = 0, ourEnd = 0] = [series.time[1], series.time.at(-1)];
  const [theirStart = 0, theirEnd = 0] = [until[0], until.at(-1)];
  const [start, end] = [Math.max(ourStart, theirStart), Math.min(ourEnd, theirEnd)];
  const shorter = Math.min(ourEnd - ourStart, theirEnd - theirStart);
  if (end - start < LEAST_OVERLAP * shorter) return false;

  const moves: { ours: number; theirs: number }[] = [];
  let last: { instant: number; slip: number; ours: number; theirs: number } | undefined;
  for (const [place, instant] of until.entries()) {
    if (instant < start || instant > end) continue;
    const { close: ours, slip } = closeNear(series, instant);
    const theirs = close[place] as number;
    if (last) {
      const least = Math.max((end - start) / MOST_STRETCHES, STRETCH_PER_SLIP * (last.slip + slip));
      if (instant - last.instant < least) continue;
      moves.push({ ours: move(last.ours, ours), theirs: move(last.theirs, theirs) });
    }
    last = { instant, slip, ours, theirs };
  }
  const tolerance = TOLERANCES.find(({ stretches }) => moves.length >= stretches);
  if (!tolerance) return false;
  const limit = tolerance.share * spreadOf(moves.map(({ theirs }) => theirs));
  // Both sides are zero for a price that seldom moves, which must still be known again.
  return [1, -1].some(
    (sign) => spreadOf(moves.map(({ ours, theirs }) => sign * ours - theirs)) <= limit,
  );
}
