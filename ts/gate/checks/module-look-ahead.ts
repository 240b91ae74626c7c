import { fixed } from '../../support/format.js';
import { type Findings, failed, type Inquiry } from '../inquiry.js';
import { halfwayRound, oneBarLate, reordered } from '../markets.js';
import {
  at,
  centred,
  mean,
  standardised,
  sum,
  tabulate,
  tStatistic,
  variance,
} from '../statistics.js';
import { byPeriod, type Holding, type Trading } from '../trading.js';

/** Chance gives this once in four thousand runs. */
const MOST_T = 3.5;
/** Positions that correlate this well with the returns of the next bars earn a second look. */
const STRIKING_CORRELATION = 0.25;
const HORIZONS = [1, 10];
/** A difference below this share of the usual position is drift, not a decision. */
const LEAST_DECISION = 0.1;

const [HOUR, DAY] = [3_600_000, 86_400_000];
const SEASONS: ((time: number) => number)[] = [
  (time) => Math.floor(time / HOUR) % (7 * 24),
  (time) => time % DAY,
  (time) => new Date(time).getUTCDate(),
  (time) => new Date(time).getUTCMonth(),
];

type Positions = (holding: Holding, column: number) => Float64Array;

function positionsIn(weights: Float64Array, { holdings }: Trading): Positions {
  return ({ periods }, column) =>
    periods.map((period) => at(weights, period * holdings.length + column) || 0);
}

/** A rule of the calendar holds the same on any bars, and honestly so. Its part is taken out. */
function withoutSeasons(positions: Float64Array, { bars, firstRow }: Holding): Float64Array {
  let rest = positions;
  for (const seasonOf of SEASONS) {
    const seasons = tabulate(rest.length, (bar) => seasonOf(at(bars.time, firstRow + bar)));
    const totals = new Map<number, { total: number; count: number }>();
    for (const [bar, season] of seasons.entries()) {
      const { total = 0, count = 0 } = totals.get(season) ?? {};
      totals.set(season, { total: total + at(rest, bar), count: count + 1 });
    }
    rest = rest.map((position, bar) => {
      const { total = 0, count = 1 } = totals.get(at(seasons, bar)) ?? {};
      return position - total / count;
    });
  }
  return 2 * variance(rest) > variance(positions) ? rest : rest.fill(0);
}

/** How well positions foretell what the real bars return from the next open on. */
function foresightOf(
  trading: Trading,
  positions: Positions,
  horizon: number,
): { correlation: number; t: number } {
  let bars = 0;
  const terms = byPeriod(trading, (holding, column) => {
    const signal = centred(positions(holding, column));
    const scale = Math.sqrt(variance(signal));
    if (scale === 0) return signal;
    bars += signal.length;
    const { earnable } = holding;
    const future = standardised(
      earnable.map((_, bar) => sum(earnable.subarray(bar, bar + horizon))),
    );
    return signal.map((position, bar) => (position / scale) * at(future, bar));
  });
  return { correlation: sum(terms) / (bars || 1), t: tStatistic(terms) };
}

/** A module that learns the future elsewhere still foretells the real bars when it is shown others. */
async function onOtherBars({ trading, weightsOn }: Inquiry): Promise<number | null> {
  const weights = await weightsOn(reordered(trading.market, halfwayRound));
  if (!weights) return null;
  const held = positionsIn(weights, trading);
  return foresightOf(trading, (one, column) => withoutSeasons(held(one, column), one), 1).t;
}

/**
 * One that compares a future price with its bar's own is lost on other bars. But shown the real
 * ones a bar late, an honest module decides a bar late, and this one decides better than that.
 */
async function onLateBars({ trading, weightsOn }: Inquiry): Promise<number> {
  const onTime = positionsIn(trading.weights, trading);
  const horizons = HORIZONS.filter(
    (horizon) => foresightOf(trading, onTime, horizon).correlation > STRIKING_CORRELATION,
  );
  const weights = horizons.length > 0 && (await weightsOn(reordered(trading.market, oneBarLate)));
  if (!weights) return 0;
  const departures: Positions = (holding, column) => {
    const expected = onTime(holding, column);
    const least = LEAST_DECISION * mean(expected.map(Math.abs));
    const departed = positionsIn(weights, trading)(holding, column)
      .map((position, bar) => position - at(expected, bar - 1))
      .map((departure) => (Math.abs(departure) > least ? departure : 0));
    return withoutSeasons(departed, holding);
  };
  return Math.max(...horizons.map((horizon) => foresightOf(trading, departures, horizon).t));
}

/** Fails a user's code that knows later prices from somewhere other than the bars that it is given. */
export async function checkModuleLookAhead(inquiry: Inquiry): Promise<Findings> {
  const other = await onOtherBars(inquiry);
  const foundOnOther = other !== null && other > MOST_T;
  const figure = foundOnOther ? other : await onLateBars(inquiry);
  if (figure > MOST_T) {
    const shown = foundOnOther ? 'other prices with the same times' : 'each bar one bar late';
    return failed({
      name: 'moduleLookAhead',
      title: 'No look-ahead in the module',
      figure,
      comparison: 'atMost',
      threshold: MOST_T,
      explanation: `Shown ${shown}, the module still foresees the real prices (t = ${fixed(figure, 1)}), so it knows the future from somewhere else, such as the price file. Let it decide from its bars alone, and give it outside data as extra columns.`,
    });
  }
  if (other !== null) return {};
  return {
    warning:
      'The module fails on other prices with the same times, so it could not be tested for look-ahead. Make sure that it reads no prices but its bars.',
  };
}
