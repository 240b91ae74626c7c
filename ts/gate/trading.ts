import { type Anomaly, findAnomalies } from '../data/anomalies.js';
import type { Market } from '../data/index.js';
import { type Instrument, instrumentsOf } from './markets.js';
import { at, minus, variance, withoutExposure } from './statistics.js';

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

/** The first row of `time` on `clock`, and the place on it of that row and each later one. */
function placesOn(
  clock: Float64Array,
  time: Float64Array,
): { firstRow: number; periods: Float64Array } {
  let [firstRow, count] = [0, 0];
  while (firstRow < time.length && at(time, firstRow) < at(clock, 0)) firstRow++;
  const periods = new Float64Array(clock.length);
  for (let period = 0; period < clock.length && firstRow + count < time.length; period++) {
    if (clock[period] === time[firstRow + count]) periods[count++] = period;
  }
  return { firstRow, periods: periods.slice(0, count) };
}

function holdingOf(history: AccountHistory, instrument: Instrument, column: number): Holding {
  const { market, start, returns, weights, restarts } = history;
  const clock = market.time.subarray(start, start + returns.length);
  const { firstRow, periods } = placesOn(clock, instrument.bars.time);
  const { open, close } = instrument.bars.totalReturn();
  const width = weights.length / returns.length;
  const series = (): Float64Array => new Float64Array(periods.length);
  const [gap, body, move, earnable] = [series(), series(), series(), series()];
  const [carried, held, traded] = [series(), series(), series()];
  for (let bar = 0; bar < periods.length; bar++) {
    const row = firstRow + bar;
    const period = at(periods, bar) | 0;
    const cell = period * width + column;
    const overnight = change(at(close, row - 1), at(open, row));
    const inside = change(at(open, row), at(close, row));
    const before = restarts.includes(period) ? 0 : at(weights, cell - width) || 0;
    const after = ((at(weights, cell) || 0) * (1 + at(returns, period))) / (1 + inside);
    gap[bar] = overnight;
    body[bar] = inside;
    move[bar] = (1 + overnight) * (1 + inside) - 1;
    carried[bar] = before;
    held[bar] = after;
    traded[bar] = Math.abs(after - before * (1 + overnight));
  }
  for (let bar = 0; bar < periods.length; bar++)
    earnable[bar] = (1 + at(body, bar)) * (1 + at(gap, bar + 1)) - 1;
  const anomalies = findAnomalies(instrument.bars);
  return {
    ...instrument,
    firstRow,
    periods,
    gap,
    body,
    move,
    earnable,
    carried,
    held,
    traded,
    anomalies,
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
    const { periods } = holding;
    for (let bar = 0; bar < values.length; bar++) {
      const period = at(periods, bar) | 0;
      totals[period] = at(totals, period) + at(values, bar);
    }
  }
  return totals;
}

/** What a holding added to the account's return in each of its bars, before costs. */
export function profitOf({ carried, gap, held, body }: Holding): Float64Array {
  const profit = new Float64Array(held.length);
  for (let bar = 0; bar < profit.length; bar++)
    profit[bar] = at(carried, bar) * at(gap, bar) + at(held, bar) * at(body, bar);
  return profit;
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
