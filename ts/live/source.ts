// A paper session's source, as checked slices in order of time.
import { setImmediate } from 'node:timers/promises';
import { intervalName, isSameInterval } from '../data/cadence.js';
import { type Bar, Bars, Universe } from '../data/index.js';
import { firstWaitMs, sourceName, streamArrivals } from '../data/stream/arrivals.js';
import { arrivalsOf } from '../data/stream/decoder.js';
import type { Arrival } from '../data/stream/messages.js';
import { CAUGHT_UP, type CaughtUp } from '../data/stream/options.js';
import { Timeliness } from '../data/stream/timeliness.js';
import { isoTime } from '../support/format.js';
import { DEFAULT_WAIT_SECONDS, gather } from './gather.js';
import type { Session } from './session.js';
import { type FedSlice, type Slice, soleSlice, withMembers } from './slice.js';
import {
  checkFirstTimes,
  checkInterval,
  isOnGrid,
  STEPS_TO_JUDGE,
  symbolWarning,
} from './suitability.js';
import type { PaperOptions } from './types.js';

/** Bars from memory never wait, so the event loop is let turn after this many. */
const BARS_PER_TURN = 256;
const MAX_SYMBOL_WARNINGS = 10;
/** Enough past bars to have seen every time of day at which one begins. */
const TIMES_FOR_GRID = 2000;

const ABORTED = { done: true, value: undefined } as const;

type NamedBar = Bar & { symbol?: string };

/** The next item, unless the signal comes first: a user's source may wait for ever. */
function nextOf(
  bars: Iterator<NamedBar> | AsyncIterator<NamedBar>,
  signal: AbortSignal | undefined,
): Promise<IteratorResult<NamedBar>> {
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(ABORTED);
    if (signal?.aborted) return stop();
    signal?.addEventListener('abort', stop);
    (async () => bars.next())()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', stop));
  });
}

async function* arrivalsFrom(
  { source, stream, signal }: PaperOptions,
  { isUniverse, after, report }: Session,
): AsyncGenerator<Arrival | CaughtUp> {
  if (typeof source === 'string') {
    const options = { ...stream, follow: stream?.follow ?? false, after, signal, onEvent: report };
    return yield* streamArrivals(source, options, isUniverse);
  }
  if (source instanceof Universe) {
    for (const symbol of source.symbols) yield* arrivalsOf(source.get(symbol), symbol);
    return;
  }
  // The caller sets the pace of an iterable, so none of it is backlog.
  yield CAUGHT_UP;
  const bars =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const ownSymbol = source instanceof Bars ? source.symbol : null;
  try {
    for (let next = await nextOf(bars, signal); !next.done; next = await nextOf(bars, signal)) {
      const { symbol = ownSymbol, ...bar } = { ...next.value };
      yield { bar: Bars.from([bar]).at(0), symbol };
    }
  } finally {
    // Not awaited, since a source that is stuck would hold the session open.
    Promise.resolve(bars.return?.()).catch(() => undefined);
  }
}

/** Refuses bars that state another interval than the version's, and warns of other symbols. */
async function* suitable(
  arrivals: AsyncIterable<Arrival | CaughtUp>,
  session: Session,
): AsyncGenerator<Arrival | CaughtUp> {
  const seen = new Set<string>();
  let warnings = 0;
  for await (const item of arrivals) {
    if (item !== CAUGHT_UP) {
      const { symbol, bar, end } = item;
      if (end !== undefined) checkInterval(session.tested, end - bar.time);
      const message = symbol && !seen.has(symbol) && symbolWarning(session.tested, [symbol]);
      if (symbol) seen.add(symbol);
      if (message && ++warnings <= MAX_SYMBOL_WARNINGS) {
        const rest = warnings === MAX_SYMBOL_WARNINGS ? ' Further symbols are not named.' : '';
        session.report({ type: 'warning', message: message + rest });
      }
    }
    yield item;
  }
}

async function* soleSlices(
  arrivals: AsyncIterable<Arrival | CaughtUp>,
  { report }: Session,
  after: number,
): AsyncGenerator<Slice | CaughtUp> {
  let latest = after;
  for await (const item of arrivals) {
    if (item === CAUGHT_UP) yield item;
    else if (item.bar.time > latest) {
      latest = item.bar.time;
      yield soleSlice(item.bar);
    } else if (latest !== after) {
      const { time } = item.bar;
      const message = `The bar of ${isoTime(time)} is no later than the one before it, and was dropped.`;
      report({ type: 'repeat', time, message });
    }
  }
}

/** A first bar that is out of step casts the doubt, and a step of the right length ends it. */
function staysInDoubt(
  { tested, report }: Session,
  pastTimes: readonly number[],
  firstTimes: readonly number[],
  wasInDoubt: boolean,
): boolean {
  const [time, before] = firstTimes.toReversed() as [number, number?];
  const { intervalMs = 0 } = tested;
  if (before !== undefined) return wasInDoubt && !isSameInterval(time - before, intervalMs);
  if (isOnGrid(tested, pastTimes, time)) return false;
  const message = `The bar of ${isoTime(time)} is out of step with the earlier bars of ${intervalName(intervalMs)}. Nothing is decided until the next bars show the interval.`;
  report({ type: 'warning', message });
  return true;
}

/**
 * Marks what the source held at the start as backlog, all but its newest slice. The first few
 * are held back until their interval is known, so that a wrong file trades nothing. A live bar
 * cannot wait for that, and is held back only if it is out of step with the session's history.
 */
async function* markBacklog(
  slices: AsyncIterable<Slice | CaughtUp>,
  backlog: FedSlice['backlog'],
  session: Session,
  pastTimes: readonly number[],
): AsyncGenerator<FedSlice> {
  const firstTimes: number[] = [];
  const held: Slice[] = [];
  let isCaughtUp = false;
  let isInDoubt = false;
  function* release(includesNewest: boolean): Generator<FedSlice> {
    for (const slice of held.splice(0, held.length - 1)) yield { ...slice, backlog };
    if (includesNewest) yield* held.splice(0);
  }
  for await (const item of slices) {
    if (item === CAUGHT_UP) isCaughtUp = true;
    else {
      held.push(item);
      if (firstTimes.length <= STEPS_TO_JUDGE) {
        firstTimes.push(item.time);
        checkFirstTimes(session.tested, firstTimes);
        isInDoubt = staysInDoubt(session, pastTimes, firstTimes, isInDoubt);
      }
    }
    if (isInDoubt) continue;
    if (isCaughtUp || firstTimes.length > STEPS_TO_JUDGE) yield* release(isCaughtUp);
  }
  yield* release(true);
}

/** What a restarted session has `missed`, and then the source's slices that are later still. */
export async function* paperSlices(
  options: PaperOptions,
  session: Session,
  missed: readonly Slice[],
): AsyncGenerator<FedSlice> {
  const { source, stream = {}, signal, waitSeconds = DEFAULT_WAIT_SECONDS } = options;
  const { report } = session;
  const timeliness = new Timeliness(
    typeof source === 'string' ? sourceName(source) : 'The source',
    { overdueMs: stream.overdueMs, onEvent: report },
    { intervalMs: session.tested.intervalMs, firstWaitMs: firstWaitMs(source, stream) },
  );
  for (const { time } of session.history) timeliness.cadence.advance(time);
  const pastTimes = [...session.history, ...missed].slice(-TIMES_FOR_GRID).map(({ time }) => time);

  async function* all(): AsyncGenerator<FedSlice> {
    for (const slice of missed) yield { ...slice, backlog: 'history' };
    const arrivals = suitable(arrivalsFrom(options, session), session);
    const slices = session.isUniverse
      ? gather(arrivals, { past: session.history, waitMs: waitSeconds * 1000, report })
      : soleSlices(arrivals, session, session.after ?? Number.NEGATIVE_INFINITY);
    yield* markBacklog(slices, stream.follow ? 'history' : 'replay', session, pastTimes);
  }

  let count = 0;
  for await (const slice of timeliness.watch(all())) {
    // A source that was cut short has not shown its newest bar, so what is held back is dropped.
    if (signal?.aborted) return;
    timeliness.saw(slice.time);
    yield withMembers(slice, source instanceof Universe ? source : options.warmUp);
    if (++count % BARS_PER_TURN === 0) await setImmediate();
  }
}
