// Compares what a strategy held on the real bars with what it holds on others.
import { DAY, HOUR } from '../data/cadence.js';
import type { Market } from '../data/index.js';
import { type Instrument, instrumentsOf } from './markets.js';
import {
  at,
  centred,
  dot,
  minus,
  standardised,
  sum,
  tabulate,
  tStatistic,
  variance,
  withoutExposure,
} from './statistics.js';
import { byPeriod, type Holding, type Trading } from './trading.js';

/** For each holding, its weight in each of its bars. */
export type Positions = readonly Float64Array[];

const SEASONS: ((time: number, date: Date) => number)[] = [
  (time) => Math.floor(time / HOUR) % (7 * 24),
  (time) => time % DAY,
  (_, date) => date.getUTCDate(),
  (_, date) => date.getUTCMonth(),
  // Such as the third Friday.
  (_, date) => 7 * Math.ceil(date.getUTCDate() / 7) + date.getUTCDay(),
  // Such as the last week of December.
  (_, date) => 5 * date.getUTCMonth() + Math.ceil(date.getUTCDate() / 7),
];
/** Any split into many groups explains a little of the variance. A season explains this much. */
const LEAST_SEASON = 0.15;
const TIMES_CHANCE = 3;
/** The past is told by the returns over so many bars. */
const LOOKBACKS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 16, 32, 64, 128, 256];
/** A difference below this share of the usual position is drift, not a decision. */
const LEAST_DECISION = 0.1;

export function positionsIn(weights: Float64Array, { holdings }: Trading): Positions {
  return holdings.map(({ periods }, column) =>
    tabulate(periods.length, (bar) => weights[at(periods, bar) * holdings.length + column] || 0),
  );
}

/** The sides that an account took in `market`, as told by whether its `returns` go with each bar or against it. */
export function sidesIn(returns: Float64Array, market: Market, { holdings }: Trading): Positions {
  const instruments = instrumentsOf(market);
  return holdings.map(({ periods, firstRow }, column) => {
    const { open, close } = (instruments[column] as Instrument).bars;
    return periods.map((period, bar) =>
      Math.sign(at(returns, period) * (at(close, firstRow + bar) - at(open, firstRow + bar))),
    );
  });
}

function eachHolding(
  { holdings }: Trading,
  positions: Positions,
  change: (own: Float64Array, holding: Holding) => Float64Array,
): Positions {
  return holdings.map((holding, column) => change(positions[column] as Float64Array, holding));
}

function withoutMeans(values: Float64Array, groups: readonly number[]): Float64Array {
  const totals = new Map<number, { total: number; count: number }>();
  const ofBar = groups.map((group, bar) => {
    const own = totals.get(group) ?? { total: 0, count: 0 };
    own.total += at(values, bar);
    own.count++;
    totals.set(group, own);
    return own;
  });
  return Float64Array.from(ofBar, ({ total, count }, bar) => at(values, bar) - total / count);
}

/**
 * The share of the variance from which a season counts. One that changes with nearly every bar
 * explains nothing of a slow series, so it need only be well beyond chance.
 */
function leastShareOf(seasons: readonly number[]): number {
  const changes = seasons.filter((season, bar) => season !== seasons[bar - 1]).length;
  if (changes < 0.9 * seasons.length) return LEAST_SEASON;
  return Math.min(LEAST_SEASON, (TIMES_CHANCE * new Set(seasons).size) / seasons.length);
}

/** What the seasons leave of a series with a value for each of a holding's bars. */
export function unseasonalPart(values: Float64Array, { bars, firstRow }: Holding): Float64Array {
  // A position is decided at the bar before the one in which it is held.
  const dates = Array.from(values, (_, bar) => new Date(at(bars.time, firstRow + bar - 1)));
  let rest = values;
  for (const seasonOf of SEASONS) {
    const seasons = dates.map((date) => seasonOf(date.getTime(), date));
    const next = withoutMeans(rest, seasons);
    if (variance(next) < (1 - leastShareOf(seasons)) * variance(rest)) rest = next;
  }
  return rest;
}

/** A rule of the calendar holds the same on any bars, and honestly so. Its part is taken out. */
export function withoutSeasons(trading: Trading, positions: Positions): Positions {
  return eachHolding(trading, positions, (own, holding) => {
    const rest = unseasonalPart(own, holding);
    return 2 * variance(rest) > variance(own) ? rest : new Float64Array(own.length);
  });
}

/** What straight lines from each holding's own earlier returns leave of its positions. */
export function withoutPast(trading: Trading, positions: Positions): Positions {
  return eachHolding(trading, positions, (own, { bars, firstRow }) => {
    if (own.length <= LOOKBACKS.length) return own;
    const { close } = bars.totalReturn();
    const returns = LOOKBACKS.map((lookback) =>
      tabulate(own.length, (bar) => {
        const row = firstRow + bar - 1;
        return Math.log(at(close, row) / at(close, Math.max(row - lookback, 0)));
      }),
    );
    return withoutExposure(own, returns.map(standardised));
  });
}

/** What the changes in positions earn from the real bars in each period, before costs. */
export function timingOf(trading: Trading, positions: Positions): Float64Array {
  return byPeriod(trading, ({ earnable }, column) => {
    const own = centred(positions[column] as Float64Array);
    return tabulate(own.length, (bar) => at(own, bar) * at(earnable, bar));
  });
}

/** The t statistic of how well positions foretell the real bars, each holding counting alike. */
export function foresightOf(trading: Trading, positions: Positions): number {
  const terms = byPeriod(trading, ({ earnable }, column) => {
    const own = centred(positions[column] as Float64Array);
    const [scale, future] = [Math.sqrt(variance(own)) || 1, standardised(earnable)];
    return tabulate(own.length, (bar) => (at(own, bar) / scale) * at(future, bar));
  });
  return tStatistic(terms);
}

/** How much of the real decisions is left in others. Both figures are 1 where they are the same. */
export interface Likeness {
  /** The correlation of the positions. */
  agreement: number;
  /** The share of the profit from timing, at equal size. */
  profit: number;
  /** The t statistic of what the others earn. */
  t: number;
}

/** `others` were held on the real returns, shown `early` bars before their time. */
export function likenessOf(trading: Trading, others: Positions, early = 0): Likeness {
  const real = positionsIn(trading.weights, trading);
  const totals = { both: 0, real: 0, other: 0, realProfit: 0 };
  const earned = byPeriod(trading, ({ earnable }, column) => {
    const held = centred((real[column] as Float64Array).subarray(early));
    const other = centred((others[column] as Float64Array).subarray(0, held.length));
    const returns = earnable.subarray(early);
    totals.both += dot(held, other);
    totals.real += dot(held, held);
    totals.other += dot(other, other);
    totals.realProfit += dot(held, returns);
    return tabulate(other.length, (bar) => at(other, bar) * at(returns, bar));
  });
  if (totals.real === 0) return { agreement: 1, profit: 1, t: 0 };
  if (totals.other === 0) return { agreement: 0, profit: 0, t: 0 };
  return {
    agreement: totals.both / Math.sqrt(totals.real * totals.other),
    profit: (sum(earned) / totals.realProfit) * Math.sqrt(totals.real / totals.other),
    t: tStatistic(earned),
  };
}

/** Where `positions` differ from `expected` a bar before by more than drift does, and else 0. */
export function departures(positions: Positions, expected: Positions): Positions {
  return positions.map((own, column) => {
    const before = expected[column] as Float64Array;
    const least = (LEAST_DECISION * sum(before.map(Math.abs))) / before.length;
    const steps = minus(
      own,
      tabulate(own.length, (bar) => at(before, bar - 1)),
    );
    return steps.map((step, bar) => (bar > 0 && Math.abs(step) > least ? step : 0));
  });
}
