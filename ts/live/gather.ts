// From the bars of many instruments, as they come, to one slice for each time.
import type { Bar } from '../data/index.js';
import type { Arrival } from '../data/stream/messages.js';
import { CAUGHT_UP, type CaughtUp } from '../data/stream/options.js';
import { TIMED_OUT, withPauses } from '../data/stream/wait.js';
import { isoTime, listed } from '../support/format.js';
import { Delistings } from './delistings.js';
import { type Slice, SOLE, slicesFrom } from './slice.js';
import type { PaperEvent } from './types.js';

/** An instrument is waited for while it has had a bar among this many times. */
const RECENT_TIMES = 5;
/** Once all the known instruments are in, a new one has this long to join them. */
const SETTLE_MS = 20;

export const DEFAULT_WAIT_SECONDS = 30;

export function lateEvent(symbols: string[], time: number): PaperEvent {
  const message = `No bar of ${isoTime(time)} came for ${listed(symbols)}. Deciding without.`;
  return { type: 'late', time, symbols, message };
}

/** `later`, with the dividend and the split of a bar before it that was dropped. */
function withActionsOf({ extra: dropped = {} }: Bar, later: Bar): Bar {
  const split = later.extra?.split || 1;
  const dividend = (later.extra?.dividend || 0) + (dropped.dividend || 0) / split;
  const actions = { dividend, split: split * (dropped.split || 1) };
  if (actions.dividend === 0 && actions.split === 1) return later;
  return { ...later, extra: { ...later.extra, ...actions } };
}

class Gatherer {
  readonly #report: (event: PaperEvent) => void;
  readonly #delistings = new Delistings();
  /** Times up to this one were decided before the session began. */
  readonly #resumedAt: number;
  #decided = Number.NEGATIVE_INFINITY;
  #count = 0;
  /** Each instrument's latest bar, and how many times had been decided before it. */
  readonly #latest = new Map<string, { time: number; count: number }>();
  readonly #dropped = new Map<string, Bar>();
  #open = new Map<string, Bar>();
  #openTime = Number.NEGATIVE_INFINITY;
  #openedAt = 0;

  constructor(past: readonly Slice[], report: (event: PaperEvent) => void) {
    this.#report = report;
    for (const slice of past) this.#record(slice);
    this.#resumedAt = this.#decided;
  }

  get isOpen(): boolean {
    return this.#open.size > 0;
  }

  /** How much longer to wait for the time that is open. */
  patienceMs(waitMs: number): number {
    if (!this.isOpen) return Number.POSITIVE_INFINITY;
    const isWhole = this.#count > 0 && this.#missing().length === 0;
    return isWhole ? SETTLE_MS : this.#openedAt + waitMs - performance.now();
  }

  /** Takes a source's history, in any order. Its last time stays open. */
  *addBacklog(arrivals: readonly Arrival[]): Generator<Slice> {
    const named = arrivals.map(({ symbol, bar }) => [symbol ?? SOLE, bar] as const);
    for (const [symbol, { time }] of named) this.#delistings.expect(symbol, time);
    for (const { time, bars } of slicesFrom(named)) {
      if (time <= this.#resumedAt) continue;
      yield* this.close({ isQuiet: true });
      for (const [symbol, bar] of Object.entries(bars)) yield* this.add({ symbol, bar });
    }
  }

  *add({ symbol: name, bar }: Arrival): Generator<Slice> {
    const [symbol, { time }] = [name ?? SOLE, bar];
    if (time <= this.#resumedAt) return;
    const what = `The bar of ${isoTime(time)} for ${symbol}`;
    if (time <= (this.#latest.get(symbol)?.time ?? Number.NEGATIVE_INFINITY)) {
      return this.#report({
        type: 'repeat',
        time,
        message: `${what} came again, and was dropped.`,
      });
    }
    if (time > this.#openTime) {
      yield* this.close();
      [this.#openTime, this.#openedAt] = [time, performance.now()];
    }
    this.#latest.set(symbol, { time, count: this.#count });
    const dropped = this.#dropped.get(symbol);
    const whole = dropped ? withActionsOf(dropped, bar) : bar;
    this.#dropped.delete(symbol);
    if (time === this.#openTime && time > this.#decided) this.#open.set(symbol, whole);
    else {
      this.#dropped.set(symbol, whole);
      const message = `${what} came after that time was decided, and was dropped.`;
      this.#report({ type: 'late', time, symbols: [symbol], message });
    }
  }

  *close({ isQuiet = false } = {}): Generator<Slice> {
    if (!this.isOpen) return;
    const [time, missing] = [this.#openTime, this.#missing()];
    if (missing.length > 0 && !isQuiet) this.#report(lateEvent(missing, time));
    const slice: Slice = { time, bars: Object.fromEntries(this.#open) };
    this.#open = new Map();
    const delisted = this.#record(slice);
    yield delisted.length > 0 ? { ...slice, delisted } : slice;
  }

  #missing(): string[] {
    return [...this.#latest]
      .filter(
        ([symbol, { count }]) => !this.#open.has(symbol) && this.#count - count <= RECENT_TIMES,
      )
      .map(([symbol]) => symbol);
  }

  #record(slice: Slice): string[] {
    const { time, bars } = slice;
    for (const symbol of Object.keys(bars)) this.#latest.set(symbol, { time, count: this.#count });
    this.#count++;
    this.#decided = time;
    return this.#delistings.advance(slice);
  }
}

/**
 * A time is decided once every recent instrument has its bar, a later time begins, or `waitMs`
 * have passed since its first bar.
 */
export async function* gather(
  arrivals: AsyncIterator<Arrival | CaughtUp>,
  options: { past: readonly Slice[]; waitMs: number; report(event: PaperEvent): void },
): AsyncGenerator<Slice | CaughtUp> {
  const gatherer = new Gatherer(options.past, options.report);
  let backlog: Arrival[] | undefined = [];
  const patienceMs = (): number => gatherer.patienceMs(options.waitMs);
  let isMarkOwed = false;
  for await (const item of withPauses(arrivals, patienceMs)) {
    if (item === CAUGHT_UP) {
      yield* gatherer.addBacklog(backlog ?? []);
      backlog = undefined;
      // The backlog's last time is still open, and the mark belongs after it.
      isMarkOwed = gatherer.isOpen;
      if (!isMarkOwed) yield CAUGHT_UP;
    } else if (backlog && item !== TIMED_OUT) backlog.push(item);
    else {
      for (const slice of item === TIMED_OUT ? gatherer.close() : gatherer.add(item)) {
        yield slice;
        if (isMarkOwed) yield CAUGHT_UP;
        isMarkOwed = false;
      }
    }
  }
  yield* gatherer.addBacklog(backlog ?? []);
  yield* gatherer.close();
}
