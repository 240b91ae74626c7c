// A strategy's path through time, in the one shape that the charts and the monthly table take.
import type { RunResult } from '../backtest/index.js';
import type { RunRecord, RunSeries } from '../runs/record.js';

export interface Track {
  /** Epoch milliseconds. */
  time: Float64Array;
  /** NAV as a multiple of its start. */
  growth: Float64Array;
  weight: Float64Array;
  /** Null where the backtest had no single price series. */
  close: Float64Array | null;
  /** Time of the holdout's first decision. */
  holdoutFrom: number | null;
}

export function relativeToFirst(values: Float64Array): Float64Array {
  const first = values[0] ?? Number.NaN;
  return values.map((value) => (first > 0 ? value / first : Number.NaN));
}

/** The fall from the highest value so far, as a negative fraction. */
export function drawdowns(growth: Float64Array): Float64Array {
  let peak = -Infinity;
  return growth.map((value) => {
    peak = Math.max(peak, value);
    return value / peak - 1;
  });
}

/** The close at each of `times`: that of the latest bar up to it. */
function closesAt(times: Float64Array, bars: Pick<RunSeries, 'time' | 'close'>): Float64Array {
  let bar = -1;
  return times.map((time) => {
    while ((bars.time[bar + 1] ?? Infinity) <= time) bar++;
    return bars.close[bar] ?? Number.NaN;
  });
}

export function trackOfBacktest(
  { equity }: RunResult,
  bars?: Pick<RunSeries, 'time' | 'close'>,
): Track {
  return {
    time: equity.time,
    growth: relativeToFirst(equity.nav),
    weight: equity.weight,
    close: bars ? closesAt(equity.time, bars) : null,
    holdoutFrom: null,
  };
}

function joined(head: Float64Array, tail: Float64Array): Float64Array {
  const both = new Float64Array(head.length + tail.length);
  both.set(head);
  both.set(tail, head.length);
  return both;
}

/** The test folds end to end, then the holdout, compounding from where they left off. */
export function trackOfRun({ validation: { span } }: RunRecord, series: RunSeries): Track {
  let level = 1;
  const compounded = series.validation.returns.map((change) => {
    level *= 1 + change;
    return level;
  });
  // The first decision is made on the bar before the first test bar.
  const folds: Track = {
    time: series.time.subarray(span.start - 1, span.end),
    growth: joined(Float64Array.of(1), compounded),
    weight: joined(Float64Array.of(0), series.validation.weights),
    close: series.close.subarray(span.start - 1, span.end),
    holdoutFrom: null,
  };
  if (!series.holdout) return folds;

  const holdout = trackOfBacktest(series.holdout);
  const time = joined(folds.time, holdout.time.subarray(1));
  const continued = holdout.growth.subarray(1).map((growth) => growth * level);
  return {
    time,
    growth: joined(folds.growth, continued),
    weight: joined(folds.weight, holdout.weight.subarray(1)),
    close: closesAt(time, series),
    holdoutFrom: holdout.time[0] ?? null,
  };
}

export interface YearOfReturns {
  year: number;
  /** January first. Null for a month without bars. */
  months: (number | null)[];
  total: number | null;
}

/** Returns by calendar month and year in UTC, each from the last point of the one before. */
export function monthlyReturns({ time, growth }: Pick<Track, 'time' | 'growth'>): YearOfReturns[] {
  const change = (from: number, to: number): number | null => {
    const [before = 0, after = 0] = [growth[from], growth[to]];
    return before > 0 ? after / before - 1 : null;
  };
  const years: YearOfReturns[] = [];
  let yearOpens = 0;
  for (let opens = 0, closes = 1; closes < time.length; opens = closes++) {
    const date = new Date(time[closes] ?? 0);
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
    const nextMonth = new Date(0).setUTCFullYear(year, month + 1);
    while ((time[closes + 1] ?? Infinity) < nextMonth) closes++;
    let row = years.at(-1);
    if (row?.year !== year) {
      row = { year, months: Array(12).fill(null), total: null };
      years.push(row);
      yearOpens = opens;
    }
    row.months[month] = change(opens, closes);
    row.total = change(yearOpens, closes);
  }
  return years;
}
