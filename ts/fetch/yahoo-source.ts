import { setTimeout as sleep } from 'node:timers/promises';
import { AxonError, messageOf } from '../errors.js';
import { counted, isoTime } from '../support/format.js';
import { loadOptional } from '../support/optional.js';
import { retried } from './retry.js';
import type { BarSource, RequestContext } from './source.js';
import { awaitsSplit, barsOfChart, chartSchema } from './yahoo-chart.js';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
/** Yahoo publishes no rate limit, and blocks those who hurry. */
const REQUEST_GAP_MS = 250;
const TIMEOUT_MS = 60_000;
/** A range is asked for from a little earlier, so that each action finds the first bar of its day. */
const OVERLAP_MS = 7 * DAY;

/** Each interval's length in minutes, and for how many days Yahoo serves it. */
const INTRADAY = {
  '1m': [1, 7],
  '2m': [2, 59],
  '5m': [5, 59],
  '15m': [15, 59],
  '30m': [30, 59],
  '1h': [60, 729],
} as const;

type Interval = keyof typeof INTRADAY | '1d';

/** A failure that may pass, with the pause that the server asked for if it was one of rate. */
class Unavailable extends Error {
  readonly pause: number | undefined;

  constructor(message: string, pause?: number) {
    super(message);
    this.pause = pause;
  }
}

/** The library keeps neither the status nor the headers of a failed request. */
function patient(send: typeof fetch, signal: AbortSignal | undefined): typeof fetch {
  return async (url, init) => {
    const signals = [AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])];
    const lost = (cause: Error): never => {
      throw new Unavailable(messageOf(cause.cause ?? cause));
    };
    const response = await send(url, { ...init, signal: AbortSignal.any(signals) }).catch(lost);
    const [{ status, headers }, body] = [response, await response.text().catch(lost)];
    const pause = status === 429 ? Number(headers.get('retry-after')) * 1000 || 0 : undefined;
    if (status === 429 || status >= 500) throw new Unavailable(`HTTP ${status}`, pause);
    return new Response(body, { status, headers });
  };
}

async function openYahoo(config: Record<string, unknown>, signal: AbortSignal | undefined) {
  const { default: YahooFinance } = await loadOptional(() => import('yahoo-finance2'), {
    feature: 'Yahoo',
    packages: 'yahoo-finance2@3',
  });
  const quiet = (): void => undefined;
  return new YahooFinance({
    logger: { info: quiet, warn: quiet, error: quiet, debug: quiet, dir: quiet },
    versionCheck: false,
    queue: { interval: REQUEST_GAP_MS },
    ...config,
    fetch: patient((config.fetch as typeof fetch | undefined) ?? fetch, signal),
  });
}

export async function yahooSource(
  interval: string,
  config: Record<string, unknown>,
  context: RequestContext,
): Promise<BarSource> {
  if (interval !== '1d' && !Object.hasOwn(INTRADAY, interval)) {
    throw new AxonError(
      'INVALID_OPTION',
      `Yahoo's intervals are ${Object.keys(INTRADAY).join(', ')} and 1d, and not \`${interval}\`. For longer bars, fetch 1d and read them with --period.`,
    );
  }
  const [minutes, days] = INTRADAY[interval as keyof typeof INTRADAY] ?? [];
  const yahoo = await openYahoo(config, context.signal);
  const now = Date.now();
  const earliest = days ? now - days * DAY : Date.UTC(1900, 0);

  // Always up to now, since any later split has changed the prices of the range.
  async function chartOf(symbol: string, from: number) {
    const query = {
      period1: new Date(Math.max(earliest, Math.min(from, now) - OVERLAP_MS)),
      period2: new Date(now),
      interval: interval as Interval,
      includePrePost: false,
      events: 'div|split',
      return: 'object' as const,
    };
    // The library refuses a reply for any field that is new to it. Those needed are checked below.
    const request = (): Promise<unknown> =>
      yahoo.chart(encodeURIComponent(symbol), query, { validateResult: false });
    const reply = await retried(request, {
      ...context,
      place: `Yahoo, ${symbol}`,
      classify: (error) =>
        error instanceof Unavailable ? (error.pause ?? 'transient') : 'refused',
      sleep,
    });
    const { data, error } = chartSchema.safeParse(reply);
    if (data) return data;
    throw new AxonError(
      'INVALID_DATA',
      `Yahoo, ${symbol}: the reply has no valid ${error.issues[0]?.path.join('.')}. Check the symbol, or try again later.`,
    );
  }

  return {
    name: 'yahoo',
    extra: ['dividend', 'split'],
    now,
    defaultFrom: earliest,
    resolve: (symbol) => symbol.toUpperCase(),
    async *pages(symbol, { from, to, warn }) {
      if (days && from < earliest) {
        warn(
          `Yahoo keeps ${interval} bars for ${days} days, so there are none from ${isoTime(from)} to ${isoTime(earliest)}.`,
        );
      }
      const chart = await chartOf(symbol, from);
      if (awaitsSplit(chart, now)) {
        throw new AxonError(
          'NOT_ENOUGH_DATA',
          `Yahoo, ${symbol}: it has not traded since its split, so the scale of its prices is unknown. Fetch again once it has.`,
        );
      }
      const { bars, empty } = barsOfChart(chart, minutes ? minutes * MINUTE : null, now);
      const isWanted = (time: number): boolean => from <= time && time <= to;
      const lacking = empty.filter(isWanted);
      if (lacking[0] !== undefined) {
        warn(
          `left out ${counted(lacking.length, 'row')} without prices, the first at ${isoTime(lacking[0])}.`,
        );
      }
      yield bars.filter(({ time }) => isWanted(time));
    },
  };
}
