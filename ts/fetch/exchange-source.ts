import type { Exchange } from 'ccxt';
import { AxonError } from '../errors.js';
import { askExchange, candlePages, closeOf } from './candles.js';
import type { BarSource, RequestContext } from './source.js';

/** Older than any exchange. */
const EARLIEST = Date.UTC(2010, 0);
const DEFAULT_BARS = 50_000;
const SYMBOLS_SHOWN = 8;

/** By a clock that is fast, an unfinished candle would look closed. */
async function timeOf(exchange: Exchange): Promise<number> {
  const theirs = exchange.has.fetchTime ? await exchange.fetchTime().catch(() => 0) : 0;
  return Math.min(exchange.milliseconds(), theirs || Number.POSITIVE_INFINITY);
}

function resolveSymbol(exchange: Exchange, symbol: string): string {
  const known = Object.keys(exchange.markets ?? {});
  if (known.includes(symbol)) return symbol;
  if (Object.hasOwn(exchange.markets_by_id ?? {}, symbol)) return exchange.market(symbol).symbol;
  const bare = (text: string): string => text.toUpperCase().replace(/[^A-Z0-9]/g, '');
  const alike = known.filter((name) => bare(name).startsWith(bare(symbol)));
  const offered = (alike.length > 0 ? alike : known).slice(0, SYMBOLS_SHOWN);
  throw new AxonError(
    'NOT_FOUND',
    `${exchange.id} has no market \`${symbol}\`. Give one as ccxt names it, such as ${offered.join(', ')}.`,
  );
}

export async function exchangeSource(
  exchange: Exchange,
  interval: string,
  context: RequestContext,
): Promise<BarSource> {
  if (!exchange.has.fetchOHLCV) {
    throw new AxonError(
      'INVALID_OPTION',
      `${exchange.id} gives no candles. Choose another source.`,
    );
  }
  const intervals = Object.keys(exchange.timeframes ?? {});
  if (!intervals.includes(interval)) {
    throw new AxonError(
      'INVALID_OPTION',
      `${exchange.id} has no interval \`${interval}\`. Known: ${intervals.join(', ')}.`,
    );
  }
  // ccxt remembers a failed load unless it is told to load again.
  await askExchange(
    exchange,
    'its markets',
    () => exchange.loadMarkets(!exchange.markets),
    context,
  );
  const now = await timeOf(exchange);
  return {
    name: exchange.id,
    extra: [],
    now,
    defaultFrom: Math.max(EARLIEST, now - DEFAULT_BARS * exchange.parseTimeframe(interval) * 1000),
    resolve: (symbol) => resolveSymbol(exchange, symbol),
    next: (time) => closeOf(exchange, interval, time),
    pages(symbol, { from, to, warn }) {
      if (exchange.market(symbol).swap) {
        warn('funding is not among the bars. State its yearly rate as costs.fundingRate.');
      }
      return candlePages(exchange, symbol, interval, { ...context, from, to, now });
    },
  };
}
