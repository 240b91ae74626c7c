// Yahoo's chart service on loopback.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** One bar as it traded. */
export interface Session {
  at: string;
  price: number | null;
  dividend?: number;
  split?: number;
}

export interface Listing {
  sessions: Session[];
  zone?: string;
  /** The end of the current trading day. */
  bell: string;
  /** Lists its splits without restating the prices. */
  isUnadjusted?: boolean;
}

const seconds = (time: string) => Date.parse(time) / 1000;

function chartOf(symbol: string, listing: Listing, query: URLSearchParams) {
  const past = listing.sessions.filter(({ at }) => Date.parse(at) <= Date.now());
  const rows = past
    .map((session, index) => {
      const later = listing.isUnadjusted ? [] : past.slice(index + 1);
      const factor = later.reduce((product, { split = 1 }) => product * split, 1);
      return { ...session, date: seconds(session.at), factor };
    })
    .filter(
      ({ date }) => date >= Number(query.get('period1')) && date <= Number(query.get('period2')),
    );
  const prices = (by: number) =>
    rows.map(({ price, factor }) => price && Math.fround((price + by) / factor));
  const events = (of: (row: (typeof rows)[number]) => object | 0 | undefined) =>
    Object.fromEntries(
      rows.filter(of).map((row) => [row.date, { date: row.date, ...(of(row) as object) }]),
    );
  const end = seconds(listing.bell);
  const period = { timezone: 'EST', start: end - 23_400, end, gmtoffset: -18_000 };
  const quote = {
    open: prices(0),
    high: prices(1),
    low: prices(-1),
    close: prices(0.25),
    volume: rows.map(({ price, factor }) => price && 1000 * factor),
  };
  return {
    meta: {
      currency: 'USD',
      symbol,
      exchangeName: 'NMS',
      instrumentType: 'EQUITY',
      firstTradeDate: seconds(listing.sessions[0]!.at),
      regularMarketTime: end,
      gmtoffset: -18_000,
      timezone: 'EST',
      exchangeTimezoneName: listing.zone ?? 'America/New_York',
      regularMarketPrice: 1,
      priceHint: 2,
      currentTradingPeriod: { pre: period, regular: period, post: period },
      dataGranularity: query.get('interval'),
      range: '',
      validRanges: ['1d', 'max'],
    },
    ...(rows.length > 0 && { timestamp: rows.map(({ date }) => date) }),
    events: {
      dividends: events(({ dividend, factor }) => dividend && { amount: dividend / factor }),
      splits: events(
        ({ split }) => split && { numerator: split, denominator: 1, splitRatio: `${split}:1` },
      ),
    },
    indicators: { quote: [rows.length > 0 ? quote : {}] },
  };
}

/** `client` sets up the real library so that it can reach only this server. */
export async function startYahoo(listings: Record<string, Listing>) {
  /** The statuses of the next replies. */
  const failures: number[] = [];
  const server = createServer((request, response) => {
    const failure = failures.shift();
    if (failure) return response.writeHead(failure).end('<html>Sorry</html>');
    const { pathname, searchParams } = new URL(request.url!, 'http://127.0.0.1');
    const symbol = decodeURIComponent(pathname.replace('/v8/finance/chart/', ''));
    const listing = listings[symbol];
    const error = { code: 'Not Found', description: 'No data found, symbol may be delisted' };
    const chart = listing
      ? { result: [chartOf(symbol, listing, searchParams)], error: null }
      : { result: null, error };
    return response.writeHead(listing ? 200 : 404).end(JSON.stringify({ chart }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const local: typeof fetch = async (url, init) => {
    if (new URL(String(url)).host !== host) throw new Error(`A test may not reach ${url}.`);
    return fetch(String(url).replace('https:', 'http:'), init);
  };
  return { failures, client: { YF_QUERY_HOST: host, fetch: local, queue: { interval: 0 } } };
}
