// A new session on an exchange: its instruments, its interval, its capital and its warm-up.
import type { Exchange } from 'ccxt';
import { AxonError } from '../../errors.js';
import { counted, grouped, listed } from '../../support/format.js';
import { type Deployment, loadDeployment } from '../deployment.js';
import type { VenueTerms } from '../journal-lines.js';
import { Session } from '../session.js';
import type { Setting } from '../setting.js';
import { checkInterval, symbolWarning } from '../suitability.js';
import type { Access } from './broker.js';
import { Candles } from './candles.js';
import { Connection } from './connection.js';
import { findMarket, listingsOf } from './listings.js';
import type { LiveSetting } from './types.js';
import { CcxtVenue, dryRun } from './venue.js';

const WARM_UP_BARS = 1000;
const DEFAULT_CAPITAL = 100_000;

type Mode = VenueTerms['mode'];

export function accessTo(
  connection: Connection,
  { mode, symbols, interval }: Pick<VenueTerms, 'mode' | 'symbols'> & { interval: string | number },
  { report }: Setting,
): Access {
  const listings = listingsOf(connection.exchange, symbols);
  const { id, has } = connection.exchange;
  if (!listings[0]?.isSpot && (mode === 'dryRun' || !has.fetchFundingHistory)) {
    report({
      type: 'warning',
      message: `The funding paid on ${id} is not known, so NAV leaves it out.`,
    });
  }
  return {
    connection,
    listings,
    candles: new Candles(connection, listings, interval, report),
    venue: mode === 'dryRun' ? dryRun : new CcxtVenue(connection, listings),
  };
}

/** A universe outlives some of its instruments, so those of the version may be missing. */
function chooseSymbols(
  exchange: Exchange,
  first: Deployment,
  { options, report }: LiveSetting,
): string[] {
  if (options.symbols) {
    const message = symbolWarning(first, options.symbols);
    if (message) report({ type: 'warning', message });
    return [...options.symbols];
  }
  const isListed = (symbol: string): boolean => {
    const market = findMarket(exchange, symbol);
    return market !== undefined && market.active !== false;
  };
  const { version, symbols, nonMembers = [] } = first;
  if (nonMembers.length > 0) {
    const message = `Leaving out ${listed(nonMembers)}, which did not belong to the universe when the data of version ${version} ended.`;
    report({ type: 'warning', message });
  }
  const members = symbols.filter((symbol) => !nonMembers.includes(symbol));
  const [found, missing] = [members.filter(isListed), members.filter((s) => !isListed(s))];
  const problem = `${exchange.id} does not list ${listed(missing)}, on which version ${version} was tested.`;
  if (found.length === 0) {
    const why = members.length > 0 ? problem : `Version ${version} has no members left.`;
    throw new AxonError(
      'NOT_FOUND',
      `${why} Name the instruments with option symbols (--symbols).`,
    );
  }
  if (missing.length > 0) report({ type: 'warning', message: `${problem} Trading the others.` });
  return found;
}

/** What is already held of the instruments becomes part of the capital. */
async function openBalance(
  { venue, candles, listings }: Access,
  first: Deployment,
  { options, report }: LiveSetting,
): Promise<{ capital: number; cash: number; held: Record<string, number> }> {
  if (!(venue instanceof CcxtVenue)) {
    const capital = options.capital ?? first.terms.cash ?? DEFAULT_CAPITAL;
    return { capital, cash: capital, held: {} };
  }
  const held = await venue.holdings();
  const owned = listings.filter(({ symbol }) => held.get(symbol));
  const quotes = await candles.quotes(owned);
  const values = owned.map(({ symbol }) => (held.get(symbol) ?? 0) * (quotes.get(symbol) ?? 0));
  const net = values.reduce((sum, value) => sum + value, 0);
  const gross = values.reduce((sum, value) => sum + Math.abs(value), 0);
  const funds = (await venue.cash()) + (listings[0]?.isSpot ? net : 0);
  const { capital = funds } = options;
  const currency = listings[0]?.market.quote;
  if (capital > funds * (1 + 1e-9) || capital <= 0) {
    throw new AxonError(
      'INVALID_OPTION',
      `The capital is ${grouped(capital, 2)} ${currency}, and the account has ${grouped(funds, 2)}. Fund it, or state less.`,
    );
  }
  if (owned.length > 0) {
    const holds = `The account already holds ${listed(owned.map(({ symbol }) => symbol))}, worth ${grouped(gross, 2)} ${currency}.`;
    if (gross > capital) {
      throw new AxonError(
        'INVALID_STATE',
        `${holds} That is more than the capital, and the session would sell it. Use a sub-account, or state a capital that includes it.`,
      );
    }
    report({
      type: 'warning',
      message: `${holds} The session takes that over, as part of its capital.`,
    });
  }
  return { capital, cash: capital - net, held: Object.fromEntries(held) };
}

export async function openSession(
  setting: LiveSetting,
  mode: Mode,
): Promise<{ session: Session; access: Access }> {
  const { options, report } = setting;
  const first = await loadDeployment(options, 'production');
  const { symbols: named = first.symbols, interval = first.intervalMs } = options;
  if (named.length === 0 || interval === undefined) {
    const [what, flag] = named.length === 0 ? ['symbols', 'BTC/USDT'] : ['interval', '1h'];
    throw new AxonError(
      'INVALID_OPTION',
      `Version ${first.version} does not record its ${what}. Give option ${what}, as in --${what} ${flag}.`,
    );
  }
  const connection = await Connection.open(options, { mode, symbols: named }, report);
  const { exchange } = connection;
  const symbols = Object.fromEntries(
    chooseSymbols(exchange, first, setting).map((symbol) => {
      return [symbol, findMarket(exchange, symbol)?.symbol ?? symbol];
    }),
  );
  const access = accessTo(connection, { mode, symbols, interval }, setting);
  const { intervalMs } = access.candles;
  checkInterval(first, intervalMs);

  const { warmUpBars = WARM_UP_BARS } = options;
  // The newest bar is left for the session to decide on.
  const warmUp = (await access.candles.history(warmUpBars + 1)).slice(0, -1);
  if (warmUp.length < warmUpBars) {
    const message = `${exchange.id} gave ${counted(warmUp.length, 'past bar')} of the ${grouped(warmUpBars)} asked for. A version that needs more waits for them.`;
    report({ type: 'warning', message });
  }
  const { capital, ...balance } = await openBalance(access, first, setting);
  const { instrument, instruments, risk } = first.terms;
  const lots = access.listings.map(({ symbol, lot }) => {
    return [
      symbol,
      { ...instrument, ...instruments?.[symbol], lot, multiplier: undefined },
    ] as const;
  });
  const terms = {
    cash: capital,
    risk,
    rebalanceBand: first.terms.rebalanceBand,
    instruments: Object.fromEntries(lots),
  };
  const venue = {
    broker: exchange.id,
    mode,
    intervalMs,
    symbols,
    time: connection.now(),
    ...balance,
  };
  return {
    session: Session.open(setting, first, { terms, universe: true, venue }, warmUp),
    access,
  };
}
