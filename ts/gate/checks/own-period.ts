// Columns that were scaled by their own week, month or year, whose later bars they therefore know.
// The scaling pins a figure of every period: a z-score's mean is 0, and a rank's least value is 1.
import { DAY } from '../../data/cadence.js';
import type { Bars } from '../../data/index.js';
import { at, centred, cosine, mean, quantile, sum, tabulate, variance } from '../statistics.js';

const FEWEST_BARS = 4;
/** In deviations, over the period's bars: even a column of differences has a mean of 1 in that unit. */
const TOLERANCE = 0.02;
/** Flags and grades have equal figures by chance. */
const ENOUGH_VALUES = 20;
/** Of a column's changes with the returns, and its t statistic. A calendar column has none. */
const [LEAST_CORRELATION, LEAST_T] = [0.1, 4];

function monthOf(time: number): number {
  const date = new Date(time);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

const PERIODS: Record<string, (time: number) => number> = {
  year: (time) => Math.floor(monthOf(time) / 12),
  'half-year': (time) => Math.floor(monthOf(time) / 6),
  quarter: (time) => Math.floor(monthOf(time) / 3),
  month: monthOf,
  // 1970 began on a Thursday.
  week: (time) => Math.floor((time / DAY + 3) / 7),
  day: (time) => Math.floor(time / DAY),
};

/** One instrument's column in one period, without its missing values. */
interface Stretch {
  values: Float64Array;
  sorted: Float64Array;
  closes: Float64Array;
  tolerance: number;
}

interface Statistic {
  /** Null where the period says nothing either way, and NaN where it speaks against a scaling. */
  of(stretch: Stretch): number | null;
  /** How many periods must agree, and what share of all. */
  fewest: number;
  share: number;
}

/** The value at a rank, unless it repeats: a bound that is met again and again needs no foresight. */
function unrepeated(sorted: Float64Array, rank: number): number {
  const value = at(sorted, rank);
  return value === sorted[rank - 1] || value === sorted[rank + 1] ? Number.NaN : value;
}

function median({ sorted }: Stretch): number {
  const [lower, upper] = [(sorted.length - 1) >> 1, sorted.length >> 1];
  return (unrepeated(sorted, lower) + unrepeated(sorted, upper)) / 2;
}

/** A figure of the period so far is pinned at the first bar, and a countdown at the last. */
function extreme({ values, sorted }: Stretch, rank: number): number | null {
  const value = unrepeated(sorted, rank);
  return value === values[0] || value === values.at(-1) ? null : value;
}

/** A clipped column may touch its bound just once in several periods, so extremes need more of them. */
const STATISTICS: Record<string, Statistic> = {
  mean: { of: ({ values }) => mean(values), fewest: 3, share: 0.75 },
  median: { of: median, fewest: 3, share: 0.75 },
  maximum: { of: (one) => extreme(one, one.sorted.length - 1), fewest: 8, share: 0.8 },
  minimum: { of: (one) => extreme(one, 0), fewest: 8, share: 0.8 },
};

/** A column of which one statistic is the same in each period of one length. */
export interface OwnPeriod {
  column: string;
  period: string;
  statistic: string;
  /** Of the periods that agree, and the least that would have counted. */
  share: number;
  threshold: number;
}

/** The rows of each period but the last, which the holdout may have cut short. */
function rowsByPeriod(time: Float64Array, periodOf: (time: number) => number): number[][] {
  const periods = time.map(periodOf);
  const groups: number[][] = [];
  for (const [row, period] of periods.entries()) {
    if (period !== periods[row - 1]) groups.push([]);
    groups.at(-1)?.push(row);
  }
  return groups.slice(0, -1).filter((rows) => rows.length >= FEWEST_BARS);
}

function stretchesOf(column: Float64Array, close: Float64Array, periods: number[][]): Stretch[] {
  const all = periods.map((whole): Stretch => {
    const rows = whole.filter((row) => Number.isFinite(column[row]));
    const pick = (series: Float64Array): Float64Array =>
      tabulate(rows.length, (place) => at(series, rows[place] as number));
    const values = pick(column);
    const tolerance = (TOLERANCE * Math.sqrt(variance(values))) / values.length;
    return { values, sorted: values.toSorted(), closes: pick(close), tolerance };
  });
  return all.filter(({ sorted }) => {
    const distinct = sorted.filter((value, rank) => value !== sorted[rank - 1]).length;
    return distinct >= Math.min(Math.max(sorted.length / 2, FEWEST_BARS), ENOUGH_VALUES);
  });
}

/** A calendar column repeats itself across periods and instruments, and each repeat proves nothing. */
function withoutRepeats(stretches: readonly Stretch[]): Stretch[] {
  const checksum = ({ values }: Stretch): number =>
    sum(values.map((value, row) => value * Math.sqrt(row + 2)));
  return [...new Map(stretches.map((stretch) => [checksum(stretch), stretch])).values()];
}

function followsPrice(stretches: readonly Stretch[]): boolean {
  const changes = (series: Float64Array): Float64Array =>
    centred(tabulate(series.length - 1, (row) => at(series, row + 1) - at(series, row)));
  const correlation = Math.abs(
    mean(stretches.map(({ values, closes }) => cosine(changes(values), changes(closes)))),
  );
  const count = sum(stretches.map(({ values }) => values.length - 2));
  return correlation > Math.max(LEAST_CORRELATION, LEAST_T / Math.sqrt(count));
}

/** The share of the periods that agree on the statistic, or 0 if too few do. */
function agreement(stretches: readonly Stretch[], { of, fewest }: Statistic): number {
  const figures = stretches.flatMap((stretch) => {
    const value = of(stretch);
    return value === null ? [] : { value, tolerance: stretch.tolerance };
  });
  const usual = quantile(figures.map(({ value }) => value).filter(Number.isFinite), 0.5);
  const agreeing = figures.filter(({ value, tolerance }) => Math.abs(value - usual) <= tolerance);
  return agreeing.length < fewest ? 0 : agreeing.length / figures.length;
}

/** The periods of all the series are pooled, so that a few years of many instruments are enough. */
export function ownPeriodsIn(series: readonly Bars[]): OwnPeriod[] {
  const columns = [...new Set(series.flatMap(({ extra }) => Object.keys(extra)))];
  return Object.entries(PERIODS).flatMap(([period, periodOf]) => {
    const divided = series.map((bars) => ({ bars, periods: rowsByPeriod(bars.time, periodOf) }));
    return columns.flatMap((column) => {
      const stretches = withoutRepeats(
        divided.flatMap(({ bars: { extra, close }, periods }) =>
          extra[column] ? stretchesOf(extra[column], close, periods) : [],
        ),
      );
      for (const [statistic, test] of Object.entries(STATISTICS)) {
        const share = agreement(stretches, test);
        if (share > test.share && followsPrice(stretches))
          return { column, period, statistic, share, threshold: test.share };
      }
      return [];
    });
  });
}
