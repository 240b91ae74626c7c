// A user's code can read more than its bars. It is run on disguised bars to learn whether its profit
// comes from them. That takes no statistics, so a slow leak shows as plainly as a fast one.
import type { Market } from '../../data/index.js';
import { fixed, percent } from '../../support/format.js';
import {
  decidesOtherwise,
  FARTHEST_LEAD,
  type Findings,
  failed,
  type Inquiry,
} from '../inquiry.js';
import {
  barsEarly,
  halfwayRound,
  oneBarLate,
  reordered,
  repriced,
  straightened,
} from '../markets.js';
import {
  departures,
  foresightOf,
  type Likeness,
  likenessOf,
  type Positions,
  positionsIn,
  sidesIn,
  timingOf,
  unseasonalPart,
  withoutPast,
  withoutSeasons,
} from '../positions.js';
import {
  at,
  centred,
  cosine,
  quantile,
  standardised,
  sum,
  tStatistic,
  variance,
} from '../statistics.js';
import type { Holding, Trading } from '../trading.js';
import { exactTurns } from '../turns.js';

/** Chance gives this once in four thousand runs. */
const MOST_T = 3.5;
/** The same for the best of all leads. */
const MOST_T_OF_LEADS = 5;
const MOST_STEPS = 20_000;
/** As for a column, an honest forecast does not correlate more with one bar's return. */
const MOST_CORRELATION = 0.4;
const MOST_SPELLS_RIGHT = 0.75;
const [SAME, MOST_OF_IT] = [0.99, 0.5];
/** Too little to matter to a rule, and enough to lose one that looks its bar up by the price. */
const NUDGE = 1.001;
/** The share of the variance that the weekday explains of trades on one Tuesday in fifteen. */
const LEAST_CALENDAR = 0.05;

/** What shows that the profit comes from something other than the bars. */
interface Evidence {
  /** What the module was shown, and what it did. */
  sign: string;
  /** Whether what it reads is made of the real prices, and no calendar or other signal. */
  knowsPrices: boolean;
}

async function positionsOn(inquiry: Inquiry, market: Market): Promise<Positions | null> {
  const weights = await inquiry.weightsOn(market);
  return weights && positionsIn(weights, inquiry.trading);
}

/** How steps in the positions go with the real return `lead` bars after the first that they are held in. */
function leadsOf(
  { holdings, returns }: Trading,
  steps: Positions,
): (lead: number) => { correlation: number; t: number } {
  // An honest rule of the calendar turns with the seasons of the returns.
  const moves = holdings.map((holding) => unseasonalPart(standardised(holding.move), holding));
  const all = steps.flatMap((own, column) =>
    [...own.keys()].filter((bar) => own[bar] !== 0).map((bar) => ({ column, bar })),
  );
  const stride = Math.ceil(all.length / MOST_STEPS);
  const sample = all.filter((_, place) => place % stride === 0);
  return (lead) => {
    const terms = new Float64Array(returns.length);
    let [stepSquares, moveSquares] = [0, 0];
    for (const { column, bar } of sample) {
      const period = at((holdings[column] as Holding).periods, bar);
      const step = at(steps[column] as Float64Array, bar);
      const move = at(moves[column] as Float64Array, bar + lead);
      terms[period] = at(terms, period) + step * move;
      stepSquares += step * step;
      moveSquares += move * move;
    }
    const scale = Math.sqrt(stepSquares * moveSquares);
    return { correlation: sum(terms) / scale || 0, t: tStatistic(terms) };
  };
}

const LEADS = Array.from({ length: FARTHEST_LEAD + 1 }, (_, lead) => lead);

/** Whether the positions turn with single real returns that the module was never shown. */
function turnsWithPrices(trading: Trading, positions: Positions): boolean {
  const atLead = leadsOf(trading, departures(positions, positions));
  // The more a price has just risen, the less any later one stands above it.
  const last = atLead(-1);
  if (last.correlation < -MOST_CORRELATION && last.t < -MOST_T) return true;
  return LEADS.map(atLead).some(
    ({ correlation, t }) =>
      Math.abs(correlation) > MOST_CORRELATION && Math.abs(t) > MOST_T_OF_LEADS,
  );
}

/** Whether too many of the spells on one side end in a profit, as those of a zigzag or a smoothed slope do. */
function isRightTooOften({ holdings }: Trading, positions: Positions): boolean {
  let [spells, right] = [0, 0];
  for (const [column, { earnable }] of holdings.entries()) {
    const sides = centred(positions[column] as Float64Array).map(Math.sign);
    const isLongOrFlat = (positions[column] as Float64Array).every((weight) => weight >= 0);
    let earned = 0;
    for (const [bar, side] of sides.entries()) {
      if (side > 0 || !isLongOrFlat) earned += side * at(earnable, bar);
      if (side === sides[bar + 1] || earned === 0) continue;
      spells++;
      if (earned > 0) right++;
      earned = 0;
    }
  }
  const error = Math.sqrt((MOST_SPELLS_RIGHT * (1 - MOST_SPELLS_RIGHT)) / spells);
  return right / spells > MOST_SPELLS_RIGHT + 2 * error;
}

/** The same for a zigzag so wide that it has few spells. */
function turnsAtExtremes({ holdings }: Trading, positions: Positions): boolean {
  const signals = holdings.map(({ bars, firstRow }, column) => ({
    bars,
    // A position is decided at the bar before the one in which it is held.
    firstRow: firstRow - 1,
    values: (positions[column] as Float64Array).map(Math.sign),
  }));
  return exactTurns(signals) !== null;
}

function keepsItsEdge({ agreement, profit, t }: Likeness): boolean {
  // A learner inside the module may find the same edge by other trades.
  return profit >= MOST_OF_IT && (agreement >= MOST_OF_IT || t > MOST_T);
}

/** A module that needs no bars to know what to hold holds the same on others. */
function onOtherBars(
  trading: Trading,
  positions: Positions,
  barsSuffice: boolean,
): Evidence | null {
  const unseasonal = withoutSeasons(trading, positions);
  if (unseasonal.every((own) => own.every((weight) => weight === 0))) return null;
  const turns = turnsWithPrices(trading, positions);
  // In a market that trends, any slow position seems to foretell something until the past is taken out.
  const foretells = foresightOf(trading, withoutPast(trading, unseasonal)) > MOST_T;
  const holdsTheSame = !barsSuffice && keepsItsEdge(likenessOf(trading, unseasonal));
  if (!turns && !foretells && !holdsTheSame) return null;
  return {
    sign: 'Shown other prices with the same times, the module still trades to the real ones',
    knowsPrices:
      turns || isRightTooOften(trading, positions) || turnsAtExtremes(trading, positions),
  };
}

/** A power of two, which changes no return. It differs by instrument, since a ranking would survive one for all. */
function farFactor(place: number): number {
  return 2 ** (3 + (place % 4));
}

/** One that holds its bars against prices from elsewhere is lost at any other price level. */
async function atOtherLevels(inquiry: Inquiry): Promise<Evidence | null> {
  const { trading } = inquiry;
  for (const way of [1, -1]) {
    const market = repriced(trading.market, (place) => () => farFactor(place) ** way);
    const positions = await positionsOn(inquiry, market);
    if (positions && keepsItsEdge(likenessOf(trading, positions))) return null;
  }
  return {
    sign: 'Shown the same returns at other times, or at another price level, the module loses its edge, so it holds its bars against prices from elsewhere',
    knowsPrices: true,
  };
}

/**
 * The same for a module that keeps some edge. Every open is pinned at the median price, and then far
 * above it. A fixed level tells the two apart always or never, and the real price only while it is between them.
 */
async function atPinnedLevels(inquiry: Inquiry): Promise<Evidence | null> {
  const { holdings, market } = inquiry.trading;
  const closes = holdings.map(({ bars, firstRow }) =>
    bars.close.subarray(Math.max(firstRow - 1, 0)),
  );
  const medians = closes.map((own) => quantile(own, 0.5));
  const pinned = (factorOf: (place: number) => number): Market =>
    repriced(market, (place, { open }) => {
      const level = (medians[place] as number) * factorOf(place);
      return (row) => (level > 0 && at(open, row) > 0 ? level / at(open, row) : 1);
    });
  const middle = await positionsOn(
    inquiry,
    pinned(() => 1),
  );
  const high = middle && (await positionsOn(inquiry, pinned(farFactor)));
  if (!high) return null;
  let [above, below] = [0, 0];
  for (const [place, own] of closes.entries()) {
    for (const [bar, weight] of (middle[place] as Float64Array).entries()) {
      if (Math.sign(weight) === Math.sign(at(high[place] as Float64Array, bar))) continue;
      if (at(own, bar) > (medians[place] as number)) above++;
      else below++;
    }
  }
  if (above <= 2 * below + MOST_T * Math.sqrt(above + below)) return null;
  return {
    sign: 'Shown prices that stand still, the module trades to the level of the real ones',
    knowsPrices: true,
  };
}

/** Finds a leak that makes only a part of the profit: shown each bar late, the module is better than late. */
async function onLateBars(inquiry: Inquiry): Promise<Evidence | null> {
  const { trading } = inquiry;
  const late = await positionsOn(inquiry, reordered(trading.market, oneBarLate));
  if (!late) return null;
  const departed = departures(late, positionsIn(trading.weights, trading));
  const unseasonal = withoutSeasons(trading, departed).map((rest, column) =>
    rest.map((step, bar) => (departed[column]?.[bar] === 0 ? 0 : step)),
  );
  const atLead = leadsOf(trading, unseasonal);
  const t = Math.max(...LEADS.slice(1).map((lead) => atLead(lead).t));
  if (t <= MOST_T_OF_LEADS) return null;
  return {
    sign: `Shown each bar one bar late, the module still foretells the real prices (t = ${fixed(t, 1)})`,
    knowsPrices: true,
  };
}

/** Outside prices are a leak where the positions earn more than the past accounts for. */
function verdictOn(
  trading: Trading,
  { sign, knowsPrices }: Evidence,
  held = positionsIn(trading.weights, trading),
): Findings {
  const unexplained = timingOf(trading, withoutPast(trading, held));
  const share = sum(unexplained) / sum(timingOf(trading, held));
  const remedy =
    'Let it decide from its bars alone, and give it outside data as extra columns, which are tested one by one.';
  const threshold = tStatistic(unexplained) > MOST_T ? 0 : MOST_OF_IT;
  if (knowsPrices && share > threshold) {
    return failed({
      name: 'moduleLookAhead',
      title: 'No look-ahead in the module',
      figure: share,
      comparison: 'atMost',
      threshold,
      explanation: `${sign}. Earlier returns do not account for ${percent(Math.min(share, 1), 0)} of its profit, so it knows the future from somewhere, such as the price file. ${remedy}`,
    });
  }
  return {
    caveat: {
      name: 'outsideData',
      title: 'the module trades on data from outside its bars',
      explanation: `${sign}. What it reads there could not be tested for look-ahead. Make sure that each value was known at its bar's close, and was not chosen with hindsight. ${remedy}`,
    },
  };
}

/** The same returns, `early` bars before their time. */
function shownEarly({ market, returns }: Trading): { market: Market; early: number } {
  const early = returns.length >> 2;
  const nudged = repriced(market, () => () => NUDGE);
  return { market: reordered(nudged, barsEarly(early)), early };
}

function untested(warning: string): Findings {
  return { warning, untested: true };
}

const FAILS_ON_OTHERS =
  'The module fails on other prices with the same times, so it could not be tested for look-ahead. Make sure that it reads no prices but its bars.';

/** Looks into the positions that a module holds at the closes. */
async function checkPositions(inquiry: Inquiry): Promise<Findings> {
  const { trading } = inquiry;
  const { market, early } = shownEarly(trading);
  const shifted = await positionsOn(inquiry, market);
  const likeness = shifted && likenessOf(trading, shifted, early);
  // It decides the same whenever it is shown the bars, so it knows nothing but them.
  if (likeness && Math.min(likeness.agreement, likeness.profit) >= SAME) return {};

  const barsSuffice = likeness !== null && keepsItsEdge(likeness);
  const others = await positionsOn(inquiry, reordered(trading.market, halfwayRound));
  const outside = others && onOtherBars(trading, others, barsSuffice);
  if (outside?.knowsPrices) return verdictOn(trading, outside);
  // Chance cannot make a module trade to prices that it is not shown, but it would upset the other tests.
  if (await decidesOtherwise(inquiry, trading.market)) {
    return {
      ...(outside && verdictOn(trading, outside)),
      ...untested(
        'The module decides otherwise each time it runs, so it could not be fully tested for look-ahead. Seed its random numbers.',
      ),
    };
  }
  const evidence =
    (barsSuffice ? null : await atOtherLevels(inquiry)) ??
    (await atPinnedLevels(inquiry)) ??
    (await onLateBars(inquiry)) ??
    outside;
  if (evidence) return verdictOn(trading, evidence);
  return others ? {} : untested(FAILS_ON_OTHERS);
}

/** Whether the seasons tell when the account traded on the real bars, or on which side. */
function goesByCalendar(trading: Trading): boolean {
  const sides = sidesIn(trading.returns, trading.market, trading);
  const spread = (all: Positions): number => sum(Float64Array.from(all, variance));
  return [sides, sides.map((own) => own.map(Math.abs))].some(
    (positions) =>
      spread(withoutSeasons(trading, positions)) < (1 - LEAST_CALENDAR) * spread(positions),
  );
}

/** A trade that ends in the bar in which it began leaves no position, so the account's returns stand in. */
async function checkTradesInsideBars({ trading, returnsOn }: Inquiry): Promise<Findings> {
  const { market, early } = shownEarly(trading);
  const real = trading.returns.subarray(early);
  const shifted = (await returnsOn(market))?.subarray(0, real.length);
  if (shifted) {
    // At equal risk, since a trade that misses its exit stays on and earns the market's drift.
    const t = tStatistic(shifted);
    const likeness = { agreement: cosine(shifted, real), profit: t / tStatistic(real), t };
    if (keepsItsEdge(likeness)) return {};
  }

  const others = straightened(reordered(trading.market, halfwayRound));
  const returns = await returnsOn(others);
  if (!returns) return untested(FAILS_ON_OTHERS);
  const sides = sidesIn(returns, others, trading);
  const outside = onOtherBars(trading, sides, true);
  if (outside) return verdictOn(trading, outside, sides);
  if (goesByCalendar(trading)) return {};
  return verdictOn(trading, {
    sign: 'Shown the same bars at other times, the module loses its edge, though it does not go by the calendar',
    knowsPrices: false,
  });
}

/** Fails a user's code that knows later prices from somewhere other than the bars that it is given. */
export async function checkModuleLookAhead(inquiry: Inquiry): Promise<Findings> {
  const atCloses = await checkPositions(inquiry);
  if (atCloses.failure || inquiry.trading.tradesAtOpens) return atCloses;
  const inside = await checkTradesInsideBars(inquiry);
  return inside.failure ? inside : { ...inside, ...atCloses };
}
