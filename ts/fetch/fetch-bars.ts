import type { Exchange } from 'ccxt';
import { AxonError, isBadInput, throwIfAborted } from '../errors.js';
import { openExchange } from './ccxt.js';
import { exchangeSource } from './exchange-source.js';
import { FetchFolder } from './folder.js';
import { checkFetchOptions, type FetchedFile, type FetchOptions } from './options.js';
import type { RequestContext } from './source.js';
import { updateFile } from './update-file.js';
import { yahooSource } from './yahoo-source.js';

/**
 * Downloads finished bars into a folder, a CSV file for each symbol, which `loadUniverse` and
 * `axon run` take as it is. A repeat fetches only what the folder lacks. It needs the package `ccxt`,
 * or `yahoo-finance2`.
 *
 * @example
 * ```ts
 * import { fetchBars } from 'axon-quant';
 *
 * const files = await fetchBars({ source: 'yahoo', symbols: ['SPY', 'TLT'], from: '2010', out: 'etfs' });
 * for (const { file, count } of files) console.log(file, count);
 * ```
 */
export async function fetchBars(options: FetchOptions): Promise<FetchedFile[]> {
  const {
    source: given,
    symbols,
    from,
    to,
    out,
    client,
    signal,
    ...rest
  } = checkFetchOptions(options);
  throwIfAborted(signal);
  const interval = rest.interval ?? (out && (await FetchFolder.intervalOf(out))) ?? '1d';
  const context: RequestContext = {
    signal,
    onNotice: (message) => options.onEvent?.({ type: 'notice', message }),
  };
  const name = typeof given === 'string' ? given.toLowerCase() : (given as Exchange).id;
  const folder = await FetchFolder.open(out ?? `${name}-${interval}`, name, interval);
  const exchange = async (): Promise<Exchange> =>
    typeof given === 'string' ? openExchange(name, client) : (given as Exchange);
  const source = await (name === 'yahoo'
    ? yahooSource(interval, client, context)
    : exchangeSource(await exchange(), interval, context));

  const files: FetchedFile[] = [];
  const refusals: AxonError[] = [];
  for (const symbol of new Set(symbols.map(source.resolve))) {
    const onProgress = (fraction: number): void =>
      options.onEvent?.({ type: 'progress', symbol, fraction });
    try {
      files.push(await updateFile({ source, folder, symbol, from, to, onProgress }));
    } catch (error) {
      // One delisted symbol must not keep the others from being brought up to date.
      if (!isBadInput(error)) throw error;
      refusals.push(error as AxonError);
    }
  }
  const [cause] = refusals;
  if (!cause) return files;
  const others = files.length > 0 ? [`The other symbols are up to date in ${folder.root}.`] : [];
  const messages = [...refusals.map(({ message }) => message), ...others];
  throw new AxonError(cause.code, messages.join('\n'), { cause });
}
