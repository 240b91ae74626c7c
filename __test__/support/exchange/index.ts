// A Binance on loopback, and the real ccxt library tied to it.
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import ccxt, { type Exchange } from 'ccxt';
import { onTestFinished } from 'vitest';
import { PUBLIC_ROUTES, SIGNED_ROUTES } from './replies.js';
import { type Params, Refusal, Venue, type VenueOptions } from './venue.js';

export const KEYS = { apiKey: 'dummy-key-0123456789', secret: 'dummy-secret-0123456789' };

/**
 * What can go wrong with one request. After `lostRequest`, `429`, `502` and `page` it has had no effect,
 * and after `late` it has its effect some seconds on. After the others it has had its effect.
 */
export type Fault =
  | 'lostRequest'
  | '429'
  | '502'
  | 'page'
  | 'late'
  | 'lostReply'
  | 'cutBody'
  | '502After'
  | 'partialFill';

const LATE_MS = 8000;

export class MockExchange extends Venue {
  origin = '';
  /** Such as `POST /api/v3/order`, with the parameters. */
  readonly requests: { route: string; params: Params }[] = [];
  fault: (route: string, params: Params) => Fault | undefined = () => undefined;
  /** Called whenever a client's wait has moved the clock. */
  onTick: () => unknown = () => undefined;
  #late: { at: number; work: () => unknown }[] = [];

  /** For ccxt's constructor. Every address is this server's, the sandbox's too. */
  get config() {
    const local = Object.entries(new ccxt.binance().urls.api as Params).map(([name, url]) => [
      name,
      this.origin + new URL(url).pathname,
    ]);
    const urls = Object.fromEntries(local);
    return {
      urls: { api: urls, test: urls, demo: urls },
      enableRateLimit: false,
      options: {
        fetchMarkets: { types: ['spot', 'linear'] },
        fetchCurrencies: false,
        fetchMargins: false,
      },
    };
  }

  /** A ccxt instance that can reach only this server, and whose waits move this clock at once. */
  client(keys: object = KEYS): Exchange {
    const client = new ccxt.binance({ ...this.config, ...keys });
    const fetch = client.fetch.bind(client);
    client.fetch = (url, ...rest) => {
      if (new URL(url).origin !== this.origin) throw new Error(`A test may not reach ${url}.`);
      return fetch(url, ...rest);
    };
    client.milliseconds = () => this.now;
    client.sleep = async (milliseconds) => {
      this.advance(milliseconds);
      await this.onTick();
    };
    return client;
  }

  advance(milliseconds: number) {
    this.now += milliseconds;
    const due = this.#late.filter(({ at }) => at <= this.now);
    this.#late = this.#late.filter(({ at }) => at > this.now);
    for (const { work } of due) work();
  }

  async serve(request: IncomingMessage, response: ServerResponse) {
    const { pathname, search } = new URL(request.url!, this.origin);
    const query = search.slice(1) || (await text(request));
    const route = `${request.method} ${pathname}`;
    const params = Object.fromEntries(new URLSearchParams(query));
    this.requests.push({ route, params });
    const fault = this.fault(route, params);
    const answer = (): [number, string] => {
      try {
        if (SIGNED_ROUTES[route]) authenticate(request, query);
        const reply = PUBLIC_ROUTES[route] ?? SIGNED_ROUTES[route];
        if (!reply) throw new Refusal(-5000, `Path ${pathname} is invalid.`, 404);
        return [200, JSON.stringify(reply(this, params, fault === 'partialFill' ? 0.4 : 1))];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return [error.status, JSON.stringify({ code: error.code, msg: error.message })];
      }
    };
    const badGateway = () => response.writeHead(502).end('<html>502 Bad Gateway</html>');
    if (fault === 'late') this.#late.push({ at: this.now + LATE_MS, work: answer });
    if (fault === 'late' || fault === 'lostRequest') return response.destroy();
    if (fault === 'page') return response.end('<html>Back soon</html>');
    if (fault === '502') return badGateway();
    if (fault === '429') {
      return response.writeHead(429).end('{"code":-1003,"msg":"Too many requests."}');
    }
    const [status, body] = answer();
    if (fault === 'lostReply') return response.destroy();
    if (fault === '502After') return badGateway();
    response.writeHead(status, {
      'content-type': 'application/json',
      'content-length': body.length,
    });
    if (fault !== 'cutBody') return response.end(body);
    return response.write(body.slice(0, body.length >> 1), () => response.destroy());
  }
}

function authenticate({ headers }: IncomingMessage, query: string) {
  const key = headers['x-mbx-apikey'];
  // Some exchanges do quote the key that they refuse.
  if (key !== KEYS.apiKey) throw new Refusal(-2014, `API-key format invalid: ${key}`, 401);
  const [signed = '', signature] = query.split('&signature=');
  if (signature !== createHmac('sha256', KEYS.secret).update(signed).digest('hex')) {
    throw new Refusal(-1022, 'Signature for this request is not valid.');
  }
}

/** An exchange that lasts until the end of the test. */
export async function startExchange(options: VenueOptions) {
  const exchange = new MockExchange(options);
  const server = createServer((request, response) => exchange.serve(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  exchange.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return exchange;
}
