import { Bars, type Market, type Universe } from '../../data/index.js';
import type { Caveat } from '../../runs/gate-record.js';
import { fixed } from '../../support/format.js';
import { at, centred, clipped, cosine } from '../statistics.js';
import { byPeriod, type Trading } from '../trading.js';

const DAY = 86_400_000;
const YEAR = 365.25 * DAY;
/** Some 4% of listed shares go in a year, so in this many years of listing about one would. */
const FEWEST_LISTED_YEARS = 25;
const FEWEST_INSTRUMENTS = 5;
/** A series that ends this long before the others has died, and is not just a few bars behind. */
const DEAD_AFTER = 30 * DAY;
/** Nearly all shares move with the market. Futures, and funds of several asset classes, do not. */
const LIKE_SHARES = { correlation: 0.2, share: 0.9 };

function losesAny(universe: Universe): boolean {
  const end = at(universe.time, universe.length - 1);
  return universe.symbols.some((symbol) => {
    const last = universe.get(symbol).at(-1).time;
    return last < end - DEAD_AFTER || !universe.isMember(symbol, last);
  });
}

/** Bars do not say what they are, so shares are known by their actions, or their week and their common factor. */
function looksLikeShares(trading: Trading): boolean {
  const { holdings, market } = trading;
  const withActions = holdings.filter(({ bars }) => bars.extra.dividend ?? bars.extra.split);
  if (2 * withActions.length >= holdings.length) return true;
  const weekdays = new Set(market.time.map((time) => new Date(time).getUTCDay()));
  if (weekdays.size === 7 && market.periodsPerYear > 300) return false;

  const total = byPeriod(trading, ({ move }) => clipped(move));
  const followers = holdings.filter(({ move, periods }) => {
    const own = clipped(move);
    const others = periods.map((period, bar) => at(total, period) - at(own, bar));
    return cosine(centred(own), centred(others)) > LIKE_SHARES.correlation;
  });
  return followers.length >= LIKE_SHARES.share * holdings.length;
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
