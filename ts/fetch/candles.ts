import type { Exchange, OHLCV } from 'ccxt';
import type { Bar } from '../data/index.js';
import { AxonError } from '../errors.js';
import { isoTime } from '../support/format.js';
import { isKind } from './ccxt.js';
import { retried } from './retry.js';

const PAGE = 1000;
/** No exchange that pages by time gives fewer candles than this for one request. */
const NARROWEST_WINDOW = 100;

export interface CandleOptions {
  /** The earliest and the latest opening time, in epoch milliseconds. */
  from: number;
  to?: number | undefined;
  /** The present, if the exchange's clock is known to be behind `exchange.milliseconds()`. */
  now?: number;
  signal?: AbortSignal | undefined;
  onNotice?: ((message: string) => void) | undefined;
}

/** Sends a request that only reads, and repeats it unless the exchange has refused it. */
export async function askExchange<T>(
  exchange: Exchange,
  subject: string,
  request: () => Promise<T>,
  { signal, onNotice }: Pick<CandleOptions, 'signal' | 'onNotice'>,
): Promise<T> {
  return retried(request, {
    place: `${exchange.id}, ${subject}`,
    classify(error) {
      if (isKind(error, 'RateLimitExceeded') || isKind(error, 'DDoSProtection')) {
        const headers = Object.entries(exchange.last_response_headers ?? {});
        const [, seconds] = headers.find(([name]) => /^retry-after$/i.test(name)) ?? [];
        return Number(seconds) * 1000 || 0;
      }
      return isKind(error, 'ExchangeError') ? 'refused' : 'transient';
    },
    sleep: (milliseconds) => exchange.sleep(milliseconds),
    signal,
    onNotice,
  });
}

/** When the candle that opens at `time` closes. */
export function closeOf(exchange: Exchange, timeframe: string, time: number): number {
  const [, count, unit] = /^(\d+)([My])$/.exec(timeframe) ?? [];
  if (!count) return time + exchange.parseTimeframe(timeframe) * 1000;
  // A month may open at midnight in the exchange's zone, which is on the day before in UTC.
  const inside = new Date(time + 86_400_000);
  const start = (months: number): number =>
    Date.UTC(inside.getUTCFullYear(), inside.getUTCMonth() + months);
  return time + start(Number(count) * (unit === 'y' ? 12 : 1)) - start(0);
}

function toBar(candle: OHLCV, place: string): Bar {
  const [time, open, high, low, close, volume = 0] = candle;
  const bar = { time, open, high, low, close, volume };
  if (Object.values(bar).every(Number.isFinite)) return bar as Bar;
  throw new AxonError(
    'INVALID_DATA',
    `${place}: the candle at ${isoTime(time ?? 0)} lacks a price. Start after it, or try again later.`,
  );
}

/**
 * The closed candles of a range, oldest first, a page at a time. It loops on `since` itself, because
 * ccxt's `paginate` stops in silence after ten requests.
 */
export async function* candlePages(
  exchange: Exchange,
  symbol: string,
  timeframe: string,
  options: CandleOptions,
): AsyncGenerator<Bar[]> {
  const step = exchange.parseTimeframe(timeframe) * 1000;
  // Read before any request: a candle that closes while a reply is on its way is unfinished in it.
  const now = options.now ?? exchange.milliseconds();
  const last = Math.min(options.to ?? now, now);
  const isFinal = (time: number): boolean =>
    time <= last && closeOf(exchange, timeframe, time) <= now;

  for (let since = options.from; isFinal(since); ) {
    const request = (): Promise<OHLCV[]> => exchange.fetchOHLCV(symbol, timeframe, since, PAGE);
    const candles = await askExchange(exchange, symbol, request, options);
    const byTime = new Map(candles.map((candle) => [Number(candle[0]), candle]));
    const times = [...byTime.keys()].filter((time) => time >= since).sort((a, b) => a - b);
    const bars = times
      .filter(isFinal)
      .map((time) => toBar(byTime.get(time) as OHLCV, `${exchange.id}, ${symbol}`));
    if (bars.length > 0) yield bars;
    const newest = times.at(-1);
    // Some exchanges answer for a window of time, so an empty page is not the end.
    since =
      newest === undefined
        ? since + windowOf(exchange, symbol) * step
        : closeOf(exchange, timeframe, newest);
  }
}

/** How many candles one request is sure to cover. */
function windowOf(exchange: Exchange, symbol: string): number {
  const market = exchange.markets?.[symbol];
  const ofType = exchange.features?.[market?.type ?? 'spot'];
  const features = market?.subType ? ofType?.[market.subType] : ofType;
  const { limit, historical } = features?.fetchOHLCV ?? {};
  return Math.min(PAGE, limit ?? NARROWEST_WINDOW, historical ?? PAGE);
}

/** All of `candlePages` at once. */
export async function closedCandles(
  exchange: Exchange,
  symbol: string,
  timeframe: string,
  options: CandleOptions,
): Promise<Bar[]> {
  const bars: Bar[] = [];
  for await (const page of candlePages(exchange, symbol, timeframe, options)) bars.push(...page);
  return bars;
}
