// How often bars come.

/** What is needed of one series or a universe. */
interface Timed {
  readonly time: ArrayLike<number>;
  readonly symbol?: string | null;
  readonly symbols?: readonly string[];
  readonly hasMembers?: boolean;
  isMember?(symbol: string, time: number): boolean;
}

const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
/** Daylight saving and the months' lengths move a step by less than this share. */
const TOLERANCE = 0.12;

export function isSameInterval(a: number, b: number): boolean {
  return Math.abs(a - b) <= TOLERANCE * Math.max(a, b);
}

/** The median step in milliseconds. Null if under half of the steps are near it, as with tick bars. */
export function intervalOf(time: ArrayLike<number>): number | null {
  const steps = new Float64Array(Math.max(0, time.length - 1))
    .map((_, row) => (time[row + 1] as number) - (time[row] as number))
    .sort();
  const median = steps[(steps.length - 1) >> 1];
  if (median === undefined) return null;
  const usual = steps.filter((step) => isSameInterval(step, median));
  return 2 * usual.length >= steps.length ? median : null;
}

/** An interval as exchanges write it: `1m`, `4h`, `1d`, `1w`, `1M`. */
export function intervalName(milliseconds: number): string {
  if (isSameInterval(milliseconds, 30 * DAY)) return '1M';
  const units = { w: WEEK, d: DAY, h: HOUR, m: MINUTE, s: 1000 };
  const [unit, size] = Object.entries(units).find(([, size]) => milliseconds % size === 0) ?? [];
  return size ? `${milliseconds / size}${unit}` : `${milliseconds}ms`;
}

/** The tags by which a registered version knows the bars that it was tested on. */
export function marketTags(market: Timed): Record<string, string> {
  const { time, symbol, symbols } = market;
  const isOutside = (one: string): boolean => !market.isMember?.(one, time[time.length - 1] ?? 0);
  const interval = intervalOf(time);
  return {
    ...(interval === null ? {} : { intervalMs: String(interval) }),
    symbols: JSON.stringify(symbols ?? (symbol ? [symbol] : [])),
    ...(market.hasMembers && { nonMembers: JSON.stringify(symbols?.filter(isOutside)) }),
  };
}

/** Irregular bars show no weekly pattern, so there is no use in remembering more. */
const MAX_CLOSURES = 1000;

/**
 * Follows the times of a series, to tell a gap from a night or a weekend: a pause is a closure if
 * there was one as long at the same time of the week before.
 */
export class Cadence {
  #step: number;
  #last: number | undefined;
  /** The last pause that followed each time of the week. */
  readonly #closures = new Map<number, number>();

  constructor(step = Number.POSITIVE_INFINITY) {
    this.#step = step;
  }

  /** The bars' length: the shortest step so far, unless stated. Infinite while unknown. */
  get step(): number {
    return this.#step;
  }

  get last(): number | undefined {
    return this.#last;
  }

  /** When the bar after that of `time` is expected to begin. */
  next(time: number): number {
    return time + (this.#closures.get(time % WEEK) ?? this.#step);
  }

  /** Takes a later time, and says whether bars are missing before it. */
  advance(time: number, statedStep?: number): boolean {
    const last = this.#last;
    this.#last = time;
    this.#step = statedStep ?? Math.min(this.#step, time - (last ?? Number.NEGATIVE_INFINITY));
    if (last === undefined) return false;
    const isGap = time > this.next(last) + this.#step / 2;
    if (time - last <= 1.5 * this.#step) this.#closures.delete(last % WEEK);
    else if (this.#closures.size < MAX_CLOSURES) this.#closures.set(last % WEEK, time - last);
    return isGap;
  }
}
