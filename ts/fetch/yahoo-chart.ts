// Yahoo restates all earlier prices, volumes and dividends at each split. That is undone here, so
// that bars hold the prices that traded, and a stored bar never has to change.
import { z } from 'zod';
import type { Bar } from '../data/index.js';

/** Quotes may be delayed by this much, and a closing price comes a little after the bell. */
const SETTLING_MS = 20 * 60_000;
/** The prices of a smaller split cannot be told from an ordinary day's move. */
const PLAIN_SPLIT = 1.4;
/** A symbol that has not traded this long after a split is suspended, and is not waited for. */
const RESTATING_MS = 5 * 86_400_000;

/** The library turns seconds into dates only as far as its own checks of a reply get. */
const time = z.union([z.date().transform(Number), z.number().transform((s) => s * 1000)]);
const column = z.array(z.number().nullable()).default([]);

export const chartSchema = z.object({
  meta: z.object({
    exchangeTimezoneName: z.string(),
    currentTradingPeriod: z.object({ regular: z.object({ end: time }) }),
  }),
  timestamp: z.array(time).default([]),
  indicators: z.object({
    quote: z.array(
      z.object({ open: column, high: column, low: column, close: column, volume: column }),
    ),
  }),
  events: z
    .object({
      dividends: z.record(z.string(), z.object({ date: time, amount: z.number() })),
      splits: z.record(
        z.string(),
        z.object({
          date: time,
          numerator: z.number().positive(),
          denominator: z.number().positive(),
        }),
      ),
    })
    .partial()
    .default({}),
});

export type Chart = z.infer<typeof chartSchema>;

interface Row extends Omit<Bar, 'extra'> {
  /** The date at the exchange, as its midnight in UTC. */
  day: number;
  dividend: number;
  split: number;
}

function calendarOf(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, dateStyle: 'medium' });
  return (time) => Date.parse(`${format.format(time)} UTC`);
}

/** Yahoo's numbers are single-precision, so further digits are noise. */
const rounded = (value: number): number => Number(value.toPrecision(7));

/** Rows with prices. A daily one is stamped with its date, so that all exchanges share a clock. */
function readRows(chart: Chart, intradayMs: number | null): { rows: Row[]; empty: number[] } {
  const dayOf = calendarOf(chart.meta.exchangeTimezoneName);
  const [quote] = chart.indicators.quote;
  const rows = new Map<number, Row>();
  const empty: number[] = [];
  for (const [index, stamp] of chart.timestamp.entries()) {
    const day = dayOf(stamp);
    const time = intradayMs ? stamp : day;
    const [open, high, low, close] = [quote?.open, quote?.high, quote?.low, quote?.close].map(
      (prices) => prices?.[index],
    );
    const volume = quote?.volume[index] ?? 0;
    // The latest quote is added as a row of its own, stamped with the moment of its trade.
    const isQuote = stamp % 60_000 !== 0 || (volume === 0 && high === low);
    if (intradayMs && isQuote && index === chart.timestamp.length - 1) continue;
    if (!(open && high && low && close)) empty.push(time);
    else rows.set(time, { time, day, open, high, low, close, volume, dividend: 0, split: 1 });
  }
  const sorted = [...rows.values()].sort((a, b) => a.time - b.time);
  const rowOn = (date: number): Row | undefined => {
    const day = dayOf(date);
    return day < (sorted[0]?.day ?? day) ? undefined : sorted.find((row) => row.day >= day);
  };
  for (const { date, amount } of Object.values(chart.events.dividends ?? {})) {
    const row = rowOn(date);
    if (row) row.dividend += amount;
  }
  for (const { date, numerator, denominator } of Object.values(chart.events.splits ?? {})) {
    const row = rowOn(date);
    if (row) row.split *= numerator / denominator;
  }
  return { rows: sorted, empty: empty.filter((time) => !rows.has(time)) };
}

/** Now and then Yahoo lists a split that it has not applied, which the prices then show. */
function isApplied({ split, open }: Row, before: Row | undefined): boolean {
  if (!before || Math.abs(Math.log(split)) < Math.log(PLAIN_SPLIT)) return true;
  const move = Math.log(open / before.close);
  return Math.abs(move) < Math.abs(move + Math.log(split));
}

/**
 * Whether a split of the last few days has no row yet. Yahoo may or may not have restated the chart
 * for it, and no price shows which.
 */
export function awaitsSplit(chart: Chart, now: number): boolean {
  const dayOf = calendarOf(chart.meta.exchangeTimezoneName);
  const recent = Object.values(chart.events.splits ?? {}).filter(
    ({ date }) => date > now - RESTATING_MS,
  );
  if (recent.length === 0) return false;
  const last = readRows(chart, null).rows.at(-1);
  return recent.some(({ date }) => last !== undefined && dayOf(date) > last.day);
}

/**
 * The finished bars of a chart that reaches up to `now`, as they traded, and the times of the rows
 * that had no prices. `intradayMs` is their interval, or null for daily bars.
 */
export function barsOfChart(
  chart: Chart,
  intradayMs: number | null,
  now: number,
): { bars: Bar[]; empty: number[] } {
  const { rows, empty } = readRows(chart, intradayMs);
  const dayOf = calendarOf(chart.meta.exchangeTimezoneName);
  const [settled, bell] = [now - SETTLING_MS, chart.meta.currentTradingPeriod.regular.end];
  const [today, bellDay] = [dayOf(settled), dayOf(bell)];
  const isFinished = (time: number): boolean => {
    if (intradayMs) return time + intradayMs <= settled;
    return time === bellDay ? bell <= settled : time < today;
  };

  const bars: Bar[] = [];
  let laterSplits = 1;
  for (const [index, row] of [...rows.entries()].reverse()) {
    const restored = (value: number): number => rounded(value * laterSplits);
    bars.push({
      time: row.time,
      open: restored(row.open),
      high: restored(row.high),
      low: restored(row.low),
      close: restored(row.close),
      volume: Math.round(row.volume / laterSplits),
      extra: { dividend: restored(row.dividend), split: row.split },
    });
    if (isApplied(row, rows[index - 1])) laterSplits *= row.split;
  }
  return {
    bars: bars.reverse().filter(({ time }) => isFinished(time)),
    empty: empty.filter(isFinished),
  };
}
