import { DAY } from '../../data/cadence.js';
import { Bars, type Market, type Universe } from '../../data/index.js';
import type { Caveat } from '../../runs/gate-record.js';
import { fixed } from '../../support/format.js';
import { at, centred, clipped, cosine, quantile } from '../statistics.js';
import { byPeriod, type Trading } from '../trading.js';

const YEAR = 365.25 * DAY;
/** Some 4% of listed shares go in a year, so in this many years of listing about one would. */
const FEWEST_LISTED_YEARS = 25;
const FEWEST_INSTRUMENTS = 5;
/** A series that ends this long before the others has died, and is not just a few bars behind. */
const DEAD_AFTER = 30 * DAY;
/** Nine shares in ten correlate this much with the rest. Futures of several asset classes do not. */
const LEAST_OF_SHARES = 0.2;
/** Funds have little risk of their own, so they correlate more than shares do. They seldom fail. */
const USUAL_OF_FUNDS = 0.72;

function losesAny(universe: Universe): boolean {
  const end = at(universe.time, universe.length - 1);
  return universe.symbols.some((symbol) => {
    const last = universe.get(symbol).at(-1).time;
    return last < end - DEAD_AFTER || !universe.isMember(symbol, last);
  });
}

/** Bars do not say what they are, so shares are known by their actions, or their week and their common factor. */
export function looksLikeShares(trading: Trading): boolean {
  const { holdings, market } = trading;
  const total = byPeriod(trading, ({ move }) => clipped(move));
  const correlations = holdings.map(({ move, periods }) => {
    const own = clipped(move);
    const others = periods.map((period, bar) => at(total, period) - at(own, bar));
    return cosine(centred(own), centred(others));
  });
  if (quantile(correlations, 0.5) > USUAL_OF_FUNDS) return false;

  const withActions = holdings.filter(({ bars }) => bars.extra.dividend ?? bars.extra.split);
  if (2 * withActions.length >= holdings.length) return true;
  const weekdays = new Set(market.time.map((time) => new Date(time).getUTCDay()));
  const restsAtWeekends = weekdays.size < 7 || market.periodsPerYear < 300;
  return restsAtWeekends && quantile(correlations, 0.1) > LEAST_OF_SHARES;
}

/** Doubts a list of shares that was drawn up with hindsight. Only the dates of `whole` are read. */
export function survivorshipCaveat(trading: Trading, whole: Market): Caveat | undefined {
  if (whole instanceof Bars || whole.symbols.length < FEWEST_INSTRUMENTS) return undefined;
  const yearsListed = whole.symbols.map((symbol) => {
    const bars = whole.get(symbol);
    return (bars.at(-1).time - bars.at(0).time) / YEAR;
  });
  if (yearsListed.reduce((a, b) => a + b) < FEWEST_LISTED_YEARS) return undefined;
  if (losesAny(whole) || !looksLikeShares(trading)) return undefined;
  return {
    name: 'survivorship',
    title: 'the universe holds only survivors',
    explanation: `None of these ${whole.symbols.length} instruments is delisted or dropped in ${fixed(Math.max(...yearsListed), 1)} years. If they are shares, the list has survivorship bias: it lacks those that failed, which flatters holding them and buying their falls. Add the delisted ones, and give the membership by date with --members.`,
  };
}
