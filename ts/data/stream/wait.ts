export const TIMED_OUT = Symbol('timed out');

/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** What `work` gives, or `TIMED_OUT`. The work goes on, and may be awaited again. */
export function within<T>(work: Promise<T>, milliseconds: number): Promise<T | typeof TIMED_OUT> {
  if (milliseconds > MAX_DELAY_MS) return work;
  return new Promise((resolve, reject) => {
    // After a stall, timers run before input is read. The immediate lets waiting input go first.
    const timer = setTimeout(() => setImmediate(resolve, TIMED_OUT), Math.max(0, milliseconds));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/**
 * The items of `source`, with a `TIMED_OUT` wherever it takes longer than `patienceMs()`, which is
 * asked before each wait.
 */
export async function* withPauses<T>(
  source: AsyncIterator<T>,
  patienceMs: () => number,
): AsyncGenerator<T | typeof TIMED_OUT> {
  let waiting: Promise<IteratorResult<T>> | undefined;
  try {
    for (;;) {
      waiting ??= source.next();
      const next = await within(waiting, patienceMs());
      if (next !== TIMED_OUT) waiting = undefined;
      if (next !== TIMED_OUT && next.done) return;
      yield next === TIMED_OUT ? next : next.value;
    }
  } finally {
    // A source in mid-wait returns only after its next item, which may never come.
    const returned = source.return?.();
    if (waiting) returned?.catch(() => undefined);
    else await returned;
  }
}
