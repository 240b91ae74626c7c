// Columns that were scaled by their own week, month or year, whose later bars they therefore know.
import type { Bars } from '../../data/index.js';
import { centred, cosine, mean, quantile, variance } from '../statistics.js';

const DAY = 86_400_000;
/** Of the column's spread within the periods. Only knowing a whole period keeps its means this close. */
export const LEAST_SPREAD_OF_MEANS = 0.02;
/** A season has the same mean in every period too, but it does not follow the price. */
const LEAST_CORRELATION = 0.8;
const FEWEST_PERIODS = 4;
const FEWEST_BARS = 4;

function monthOf(time: number): number {
  const date = new Date(time);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

const PERIODS: Record<string, (time: number) => number> = {
  year: (time) => Math.floor(monthOf(time) / 12),
  quarter: (time) => Math.floor(monthOf(time) / 3),
  month: monthOf,
  // 1970 began on a Thursday.
  week: (time) => Math.floor((time / DAY + 3) / 7),
  day: (time) => Math.floor(time / DAY),
};

/** A column whose mean is the same in each period of one length. */
export interface OwnPeriod {
  column: string;
  period: string;
  /** Of those means, over the column's spread within the periods. */
  spread: number;
}

/** The rows of each period but the first and the last, which the data may have cut short. */
function wholePeriods(time: Float64Array, periodOf: (time: number) => number): [number, number][] {
  const periods = time.map(periodOf);
  const starts = [...periods.keys()].filter((row) => row > 0 && periods[row] !== periods[row - 1]);
  return starts
    .slice(1)
    .map((end, place): [number, number] => [starts[place] as number, end])
    .filter(([start, end]) => end - start >= FEWEST_BARS);
}

export function ownPeriodsIn({ time, close, extra }: Bars): OwnPeriod[] {
  return Object.entries(PERIODS).flatMap(([period, periodOf]) => {
    const ranges = wholePeriods(time, periodOf);
    return Object.entries(extra).flatMap(([column, all]) => {
      const parts = ranges
        .map((rows) => ({ values: all.subarray(...rows), closes: close.subarray(...rows) }))
        .filter(({ values }) => values.every(Number.isFinite));
      if (parts.length < FEWEST_PERIODS) return [];
      const means = Float64Array.from(parts, ({ values }) => mean(values));
      const spread = Math.sqrt(variance(means) / mean(parts.map(({ values }) => variance(values))));
      if (!(spread < LEAST_SPREAD_OF_MEANS)) return [];
      const follows = parts.map(({ values, closes }) =>
        Math.abs(cosine(centred(values), centred(closes))),
      );
      return quantile(follows, 0.5) > LEAST_CORRELATION ? { column, period, spread } : [];
    });
  });
}
