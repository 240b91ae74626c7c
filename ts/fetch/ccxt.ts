import type * as Ccxt from 'ccxt';
import { AxonError } from '../errors.js';
import { suggest } from '../support/nearest.js';
import { loadOptional } from '../support/optional.js';

/** The library is large and takes a second to load, so it is an optional peer. */
export function loadCcxt(): Promise<typeof Ccxt> {
  return loadOptional(() => import('ccxt'), { feature: 'An exchange', packages: 'ccxt' });
}

/** One of ccxt's exchanges, by its id. `config` goes to its constructor. */
export async function openExchange(
  id: string,
  config: Record<string, unknown> = {},
): Promise<Ccxt.Exchange> {
  const ccxt = await loadCcxt();
  // The library gives its ids as an array or as the keys of an object, depending on the entry.
  const listed: object = ccxt.exchanges;
  const ids = Array.isArray(listed) ? listed : Object.keys(listed);
  if (!ids.includes(id)) {
    throw new AxonError('INVALID_OPTION', `ccxt has no exchange \`${id}\`. ${suggest(id, ids)}`);
  }
  const classes = ccxt as unknown as Record<string, typeof Ccxt.Exchange>;
  const exchange = new (classes[id] as typeof Ccxt.Exchange)({ enableRateLimit: true, ...config });
  // Its own retries would send an order again whose fate is unknown.
  exchange.options.maxRetriesOnFailure = 0;
  return exchange;
}

/** `instanceof` by name, since ccxt's builds for `import` and `require` each have their own classes. */
export function isKind(error: unknown, name: string): boolean {
  if (typeof error !== 'object' || error === null) return false;
  return error.constructor?.name === name || isKind(Object.getPrototypeOf(error), name);
}
