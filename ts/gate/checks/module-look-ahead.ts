import { fixed } from '../../support/format.js';
import { FARTHEST_LEAD, type Findings, failed, type Inquiry } from '../inquiry.js';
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
/** The same for the best of all leads. */
const MOST_T_OF_LEADS = 5;
const MOST_DEPARTURES = 20_000;
/** The better positions correlate with the returns of the next bars, the less other proof it takes. */
const STRIKING = [
  { correlation: 0.42, mostT: 2 },
  { correlation: 0.35, mostT: MOST_T },
];
const HORIZONS = [1, 10, 50];
/** A difference below this share of the usual position is drift, not a decision. */
const LEAST_DECISION = 0.1;

const [HOUR, DAY] = [3_600_000, 86_400_000];
const SEASONS: ((time: number) => number)[] = [
  (time) => Math.floor(time / HOUR) % (7 * 24),
  (time) => time % DAY,
  (time) => new Date(time).getUTCDate(),
  (time) => new Date(time).getUTCMonth(),
];

/** A t statistic, and the most that it may be. */
interface Test {
  figure: number;
  threshold: number;
}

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

/** How well a module's departures foretell the return of one later bar, at the lead where they do best. */
function bestLeadOf({ holdings, returns }: Trading, departures: Float64Array[]): number {
  const moves = holdings.map(({ move }) => standardised(move));
  const all = departures.flatMap((own, column) =>
    [...own.keys()].filter((bar) => own[bar] !== 0).map((bar) => ({ column, bar })),
  );
  const stride = Math.ceil(all.length / MOST_DEPARTURES);
  const sample = all.filter((_, place) => place % stride === 0);
  let best = 0;
  for (let lead = 1; lead <= FARTHEST_LEAD && sample.length > 0; lead++) {
    const terms = new Float64Array(returns.length);
    for (const { column, bar } of sample) {
      const period = at((holdings[column] as Holding).periods, bar);
      const move = at(moves[column] as Float64Array, bar + lead);
      terms[period] = at(terms, period) + at(departures[column] as Float64Array, bar) * move;
    }
    best = Math.max(best, tStatistic(terms));
  }
  return best;
}

/**
 * One that compares a future price with its bar's own is lost on other bars. But shown the real
 * ones a bar late, an honest module decides a bar late, and this one decides better than that.
 */
async function onLateBars({ trading, weightsOn }: Inquiry): Promise<Test[]> {
  const weights = await weightsOn(reordered(trading.market, oneBarLate));
  if (!weights) return [];
  const [onTime, late] = [positionsIn(trading.weights, trading), positionsIn(weights, trading)];
  const departures = trading.holdings.map((holding, column) => {
    const expected = onTime(holding, column);
    const least = LEAST_DECISION * mean(expected.map(Math.abs));
    const departed = late(holding, column)
      .map((position, bar) => position - at(expected, bar - 1))
      .map((departure) => (Math.abs(departure) > least ? departure : 0));
    return withoutSeasons(departed, holding).map((rest, bar) => (departed[bar] === 0 ? 0 : rest));
  });
  const departed: Positions = (_, column) => departures[column] as Float64Array;
  // An honest module that rebalances by date departs too, and its edge then shows over several bars.
  const overHorizons = HORIZONS.flatMap((horizon) => {
    const { correlation } = foresightOf(trading, onTime, horizon);
    const threshold = STRIKING.find((level) => correlation > level.correlation)?.mostT;
    return threshold ? [{ figure: foresightOf(trading, departed, horizon).t, threshold }] : [];
  });
  return [{ figure: bestLeadOf(trading, departures), threshold: MOST_T_OF_LEADS }, ...overHorizons];
}

/** Fails a user's code that knows later prices from somewhere other than the bars that it is given. */
export async function checkModuleLookAhead(inquiry: Inquiry): Promise<Findings> {
  const other = await onOtherBars(inquiry);
  const foundOnOther = other !== null && other > MOST_T;
  const tests = foundOnOther ? [{ figure: other, threshold: MOST_T }] : await onLateBars(inquiry);
  const found = tests.find(({ figure, threshold }) => figure > threshold);
  if (found) {
    const { figure, threshold } = found;
    const shown = foundOnOther ? 'other prices with the same times' : 'each bar one bar late';
    return failed({
      name: 'moduleLookAhead',
      title: 'No look-ahead in the module',
      figure,
      comparison: 'atMost',
      threshold,
      explanation: `Shown ${shown}, the module still foresees the real prices (t = ${fixed(figure, 1)}), so it knows the future from somewhere else, such as the price file. Let it decide from its bars alone, and give it outside data as extra columns.`,
    });
  }
  if (other !== null) return {};
  return {
    warning:
      'The module fails on other prices with the same times, so it could not be tested for look-ahead. Make sure that it reads no prices but its bars.',
  };
}
