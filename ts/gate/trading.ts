import { type Anomaly, findAnomalies } from '../data/anomalies.js';
import type { Market } from '../data/index.js';
import { type Instrument, instrumentsOf } from './markets.js';
import { at, minus, tabulate, variance, withoutExposure } from './statistics.js';

/** Beyond this share of the returns' variance, trades at the opens and their costs do not explain them. */
const MOST_UNEXPLAINED = 0.05;

/** What an account did over a stretch of a market's clock. */
export interface AccountHistory {
  market: Market;
  /** The index on the clock of the first period. */
  start: number;
  /** One for each period, after costs. */
  returns: Float64Array;
  /** At each period's close: a row for each period, with a column for each instrument. */
  weights: Float64Array;
  /** The periods at which a fresh account took over, as one does with each fold. */
  restarts: readonly number[];
}

/** One instrument's part in it. Each series has a value for each of its bars in the stretch. */
export interface Holding extends Instrument {
  /** The row in `bars` of the first of them. */
  firstRow: number;
  /** The account's period in which each falls. */
  periods: Float64Array;
  /** Total return from the last close to the open. */
  gap: Float64Array;
  /** From the open to the close. */
  body: Float64Array;
  /** From the last close to this one. */
  move: Float64Array;
  /** From this open to the next: what a decision at the last close can earn. */
  earnable: Float64Array;
  /** The position's worth at the last close, as a share of the NAV then. */
  carried: Float64Array;
  /** Its worth after the trade at the open, as a share of the same NAV. */
  held: Float64Array;
  /** The size of that trade, whichever way it went. */
  traded: Float64Array;
  /** Of all its bars, not only those in the stretch. */
  anomalies: Anomaly[];
}

/** An account's history, taken apart by instrument so that its profit can be traced. */
export interface Trading extends AccountHistory {
  holdings: Holding[];
  /** False for a strategy whose limit and stop orders fill inside bars, which weights do not show. */
  tradesAtOpens: boolean;
}

function change(from: number, to: number): number {
  return from > 0 && to > 0 ? to / from - 1 : 0;
}

function holdingOf(history: AccountHistory, instrument: Instrument, column: number): Holding {
  const { market, start, returns, weights, restarts } = history;
  const clock = market.time.subarray(start, start + returns.length);
  const { time } = instrument.bars;
  const places: number[] = [];
  let firstRow = 0;
  while (firstRow < time.length && at(time, firstRow) < at(clock, 0)) firstRow++;
  for (let period = 0; period < clock.length; period++) {
    if (clock[period] === time[firstRow + places.length]) places.push(period);
  }

  const { open, close } = instrument.bars.totalReturn();
  const periods = Float64Array.from(places);
  const series = (value: (bar: number) => number): Float64Array => tabulate(periods.length, value);
  const weightAt = (period: number): number =>
    at(weights, period * (weights.length / returns.length) + column) || 0;
  const gap = series((bar) => change(at(close, firstRow + bar - 1), at(open, firstRow + bar)));
  const body = series((bar) => change(at(open, firstRow + bar), at(close, firstRow + bar)));
  const carried = periods.map((period) => (restarts.includes(period) ? 0 : weightAt(period - 1)));
  const held = periods.map(
    (period, bar) => (weightAt(period) * (1 + at(returns, period))) / (1 + at(body, bar)),
  );
  return {
    ...instrument,
    firstRow,
    periods,
    gap,
    body,
    move: series((bar) => (1 + at(gap, bar)) * (1 + at(body, bar)) - 1),
    earnable: series((bar) => (1 + at(body, bar)) * (1 + at(gap, bar + 1)) - 1),
    carried,
    held,
    anomalies: findAnomalies(instrument.bars),
    traded: series((bar) => Math.abs(at(held, bar) - at(carried, bar) * (1 + at(gap, bar)))),
  };
}

/** Adds up, for each of the account's periods, a series that each holding gives for its own bars. */
export function byPeriod(
  { holdings, returns }: Pick<Trading, 'holdings' | 'returns'>,
  seriesOf: (holding: Holding, column: number) => Float64Array,
): Float64Array {
  const totals = new Float64Array(returns.length);
  for (const [column, holding] of holdings.entries()) {
    const values = seriesOf(holding, column);
    for (let bar = 0; bar < values.length; bar++) {
      const period = at(holding.periods, bar);
      totals[period] = at(totals, period) + at(values, bar);
    }
  }
  return totals;
}

/** What a holding added to the account's return in each of its bars, before costs. */
export function profitOf({ carried, gap, held, body }: Holding): Float64Array {
  return tabulate(held.length, (bar) => {
    return at(carried, bar) * at(gap, bar) + at(held, bar) * at(body, bar);
  });
}

export function traceTrading(history: AccountHistory): Trading {
  const { market, returns } = history;
  const holdings = instrumentsOf(market).map((one, column) => holdingOf(history, one, column));
  const rest = minus(returns, byPeriod({ holdings, returns }, profitOf));
  const turnover = byPeriod({ holdings, returns }, ({ traded }) => traded);
  const unexplained = variance(withoutExposure(rest, [turnover]));
  const tradesAtOpens = unexplained <= MOST_UNEXPLAINED * variance(returns);
  return { ...history, holdings, tradesAtOpens };
}
