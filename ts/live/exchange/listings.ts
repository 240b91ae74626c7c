// What an exchange lists, in the session's terms: base units, whatever a contract holds.

import type { Exchange, MarketInterface } from 'ccxt';
import { intervalName } from '../../data/cadence.js';
import { bareSymbol } from '../../data/symbols.js';
import { AxonError } from '../../errors.js';
import { listed } from '../../support/format.js';

/** ccxt's `precisionMode` in which a precision is the step itself, and not a count of digits. */
const TICK_SIZE = 4;

export interface Listing {
  /** The session's name for it. */
  symbol: string;
  market: MarketInterface;
  isSpot: boolean;
  contractSize: number;
  lot: number;
  minQuantity: number;
  maxQuantity: number;
  minValue: number;
}

/** Rounds towards zero, allowing for binary noise just below a whole number of lots. */
export function inLots(quantity: number, lot: number): number {
  const lots = Math.trunc(quantity / lot + Math.sign(quantity) * 1e-6);
  return Number((lots * lot).toPrecision(15)) + 0;
}

/** By ccxt's symbol or, as files name them, without punctuation. Spot wins a tie. */
export function findMarket(exchange: Exchange, symbol: string): MarketInterface | undefined {
  const markets = Object.values(exchange.markets ?? {}) as MarketInterface[];
  const bare = bareSymbol(symbol);
  return (
    markets.find((market) => market.symbol === symbol) ??
    markets.find((market) => bareSymbol(market.symbol) === bare) ??
    markets.find((market) => bareSymbol(market.id ?? '') === bare)
  );
}

function listingOf(exchange: Exchange, symbol: string, name: string): Listing {
  const market = findMarket(exchange, name);
  if (!market) {
    throw new AxonError(
      'NOT_FOUND',
      `${exchange.id} does not list ${name}. Give its symbol as ccxt writes it, such as BTC/USDT or BTC/USDT:USDT.`,
    );
  }
  if (!market.spot && !(market.swap && market.linear)) {
    throw new AxonError(
      'INVALID_OPTION',
      `${market.symbol} is neither spot nor a linear perpetual, the two kinds that AXON trades.`,
    );
  }
  const { precision, limits } = market;
  const contractSize = market.contractSize ?? 1;
  const digits = precision.amount ?? 8;
  const step = exchange.precisionMode === TICK_SIZE ? (precision.amount ?? 1e-8) : 10 ** -digits;
  const most = Math.min(limits.amount?.max || Infinity, limits.market?.max || Infinity);
  return {
    symbol,
    market,
    isSpot: Boolean(market.spot),
    contractSize,
    lot: Number((step * contractSize).toPrecision(15)),
    minQuantity: (limits.amount?.min ?? 0) * contractSize,
    maxQuantity: most * contractSize,
    minValue: limits.cost?.min ?? 0,
  };
}

/** One account has one cash balance, so its instruments are of one kind and one quote currency. */
export function listingsOf(exchange: Exchange, symbols: Record<string, string>): Listing[] {
  const listings = Object.entries(symbols).map(([symbol, name]) =>
    listingOf(exchange, symbol, name),
  );
  const kinds = listings.map(({ market }) => `${market.type} in ${market.quote}`);
  const names = listings.map(({ market }) => market.symbol);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new AxonError('INVALID_OPTION', `${twice} is named twice among the symbols.`);
  if (new Set(kinds).size > 1) {
    throw new AxonError(
      'INVALID_OPTION',
      `The symbols mix ${listed([...new Set(kinds)])}. Give one kind, in one quote currency.`,
    );
  }
  return listings;
}

/** The exchange's name for candles of this length. */
export function timeframeOf(exchange: Exchange, interval: string | number): string {
  const lengthOf = (name: string): number => exchange.parseTimeframe(name) * 1000;
  // A month has no fixed length, by which to know when its candle has closed.
  const offered = Object.keys(exchange.timeframes ?? {}).filter((name) =>
    /^\d+[smhdw]$/.test(name),
  );
  const found = offered.find((name) => name === interval || lengthOf(name) === interval);
  if (found) return found;
  const name = typeof interval === 'string' ? interval : intervalName(interval);
  throw new AxonError(
    'INVALID_OPTION',
    `${exchange.id} has no candles of ${name} to trade on. It has ${offered.join(', ')}.`,
  );
}
