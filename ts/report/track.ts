// A strategy's path through time, in the one shape that the charts and the monthly table take.
import type { RunResult } from '../backtest/index.js';
import { Bars, type Market } from '../data/index.js';
import { buyAndHoldLevels } from '../runs/buy-and-hold.js';
import type { RunRecord, RunSeries } from '../runs/record.js';
import { joined } from '../runs/series.js';

export interface Track {
  /** Epoch milliseconds. */
  time: Float64Array;
  /** NAV as a multiple of its start. */
  growth: Float64Array;
  /** Net exposure over NAV. */
  weight: Float64Array;
  /** Gross exposure and traded value over NAV. Null unless the account is a portfolio. */
  portfolio: { gross: Float64Array; turnover: Float64Array } | null;
  /** Null where there is no single price series. */
  close: Float64Array | null;
  /** What the strategy is measured against, as multiples of their starts. */
  buyAndHold: Float64Array | null;
  alwaysLong: Float64Array | null;
  /** Time of the holdout's first decision. */
  holdoutFrom: number | null;
}

function relativeToFirst(values: Float64Array): Float64Array {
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

/** The value at each of `times`: that of the latest point up to it. */
function sampled(times: Float64Array, own: Float64Array, values: Float64Array): Float64Array {
  let point = -1;
  return times.map((time) => {
    while ((own[point + 1] ?? Infinity) <= time) point++;
    return values[point] ?? Number.NaN;
  });
}

/** From 1 on, with a point more than there are returns. */
function compounded(returns: Float64Array): Float64Array {
  let level = 1;
  return joined([Float64Array.of(0), returns]).map((change) => {
    level *= 1 + change;
    return level;
  });
}

export function trackOfBacktest(
  { equity, instruments }: RunResult,
  market?: Market,
  alwaysLong?: RunResult,
): Track {
  const { time, nav, weight, gross, turnover } = equity;
  const relative = (own: Float64Array, levels: Float64Array): Float64Array =>
    relativeToFirst(sampled(time, own, levels));
  const held =
    market instanceof Bars ? market.totalReturn().close : market && buyAndHoldLevels(market);
  return {
    time,
    growth: relativeToFirst(nav),
    weight,
    // A result that an earlier release stored has no instruments.
    portfolio: instruments?.length > 1 ? { gross, turnover } : null,
    close: market instanceof Bars ? sampled(time, market.time, market.close) : null,
    buyAndHold: market && held ? relative(market.time, held) : null,
    alwaysLong: alwaysLong ? relative(alwaysLong.equity.time, alwaysLong.equity.nav) : null,
    holdoutFrom: null,
  };
}

/** The test folds end to end, then the holdout, compounding from where they left off. */
export function trackOfRun({ data, validation: { span } }: RunRecord, series: RunSeries): Track {
  const { returns, weights, gross, turnover, benchmark } = series.validation;
  const holdout = series.holdout?.equity;
  const none = new Float64Array();
  // The first decision is made on the bar before the first test bar, and so is the holdout's.
  const whole = (folds: Float64Array, later: Float64Array = none): Float64Array =>
    joined([Float64Array.of(0), folds, later.subarray(1)]);
  const folds = series.time.subarray(span.start - 1, span.end);
  const time = joined([folds, holdout?.time.subarray(1) ?? none]);
  const growth = compounded(returns);
  const level = growth.at(-1) ?? 1;
  const continued = relativeToFirst(holdout?.nav ?? none).map((multiple) => multiple * level);
  const held = sampled(time, series.time, series.close);
  const alwaysLong = benchmark && compounded(joined([benchmark, series.holdoutBenchmark ?? none]));
  return {
    time,
    growth: joined([growth, continued.subarray(1)]),
    weight: whole(weights, holdout?.weight),
    portfolio:
      gross && turnover
        ? { gross: whole(gross, holdout?.gross), turnover: whole(turnover, holdout?.turnover) }
        : null,
    close: data.instruments ? null : held,
    buyAndHold: relativeToFirst(held),
    alwaysLong: alwaysLong?.subarray(0, time.length) ?? null,
    holdoutFrom: holdout?.time[0] ?? null,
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
