import { AxonError, messageOf, throwIfAborted } from '../errors.js';

const ATTEMPTS = 7;
const FIRST_DELAY_MS = 1000;
/** A server that has asked us to slow down bans those who come straight back. */
const FIRST_THROTTLED_DELAY_MS = 10_000;
const LONGEST_DELAY_MS = 120_000;
const NAP_MS = 500;

export interface RetryOptions {
  /** Such as `binance, BTC/USDT`. */
  place: string;
  /** The pause that the server asked for, 0 if it only said to slow down, or why else it failed. */
  classify(error: unknown): number | 'transient' | 'refused';
  sleep(milliseconds: number): Promise<unknown>;
  signal?: AbortSignal | undefined;
  onNotice?: ((message: string) => void) | undefined;
}

/** Settles as `work` does, or as soon as `signal` aborts. */
function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise<T>((resolve, reject) => {
    signal.addEventListener('abort', reject);
    if (signal.aborted) reject();
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', reject));
  }).finally(() => throwIfAborted(signal));
}

/** A server's error may be a whole web page. */
function brief(error: unknown): string {
  return messageOf(error).replace(/\s+/g, ' ').trim().slice(0, 200);
}

/** Repeats a request that only reads, with growing pauses, for as long as it may yet succeed. */
export async function retried<T>(request: () => Promise<T>, options: RetryOptions): Promise<T> {
  const { place, signal } = options;
  for (let attempt = 1; ; attempt++) {
    throwIfAborted(signal);
    try {
      return await abortable(request(), signal);
    } catch (cause) {
      if (cause instanceof AxonError) throw cause;
      const kind = options.classify(cause);
      if (kind === 'refused') {
        throw new AxonError('INVALID_OPTION', `${place}: refused with "${brief(cause)}".`, {
          cause,
        });
      }
      if (attempt === ATTEMPTS) {
        throw new AxonError(
          'CONNECTION_FAILED',
          `${place}: ${ATTEMPTS} requests failed, the last with "${brief(cause)}". Try again later.`,
          { cause },
        );
      }
      const first = kind === 'transient' ? FIRST_DELAY_MS : FIRST_THROTTLED_DELAY_MS;
      const grown = Math.min(first * 2 ** (attempt - 1), LONGEST_DELAY_MS);
      const delay = kind === 'transient' ? grown : Math.max(grown, kind);
      options.onNotice?.(`${place}: ${brief(cause)}. Trying again in ${delay / 1000} s.`);
      // In short naps, so that no timer outlives an abort for long.
      for (let left = delay; left > 0 && !signal?.aborted; left -= NAP_MS) {
        await options.sleep(Math.min(left, NAP_MS));
      }
    }
  }
}
