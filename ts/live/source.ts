import { setImmediate } from 'node:timers/promises';
import { type Bar, Bars, streamBars } from '../data/index.js';
import { isoTime } from '../support/format.js';
import type { PaperOptions } from './types.js';

/** Bars from memory never wait, so the event loop is let turn after this many. */
const BARS_PER_TURN = 256;

const ABORTED = { done: true, value: undefined } as const;

/** The next item, unless the signal comes first: a user's source may wait for ever. */
function nextOf(
  bars: Iterator<Bar> | AsyncIterator<Bar>,
  signal: AbortSignal | undefined,
): Promise<IteratorResult<Bar>> {
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(ABORTED);
    if (signal?.aborted) return stop();
    signal?.addEventListener('abort', stop);
    (async () => bars.next())()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', stop));
  });
}

/** The source's bars that are later than `after`, each checked and in order. */
export async function* newBars(
  { source, stream, signal, onEvent }: PaperOptions,
  after: number | undefined,
): AsyncGenerator<Bar> {
  if (typeof source === 'string') {
    yield* streamBars(source, {
      ...stream,
      follow: stream?.follow ?? false,
      after,
      signal,
      onEvent,
    });
    return;
  }
  const bars =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  let latest = after ?? Number.NEGATIVE_INFINITY;
  try {
    for (let count = 1; ; count++) {
      const next = await nextOf(bars, signal);
      if (next.done) return;
      const bar = Bars.from([next.value]).at(0);
      if (bar.time > latest) {
        latest = bar.time;
        yield bar;
      } else if (latest !== after) {
        onEvent?.({
          type: 'repeat',
          time: bar.time,
          message: `The bar of ${isoTime(bar.time)} is no later than the one before it, and was dropped.`,
        });
      }
      if (count % BARS_PER_TURN === 0) await setImmediate();
    }
  } finally {
    // Not awaited, since a source that is stuck would hold the session open.
    Promise.resolve(bars.return?.()).catch(() => undefined);
  }
}
