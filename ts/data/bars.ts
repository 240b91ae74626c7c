import { AxonError } from '../errors.js';
import { type Binding, native } from '../native/index.js';
import { type BarColumns, type BarInput, toNativeBars } from './columns.js';
import type { BarsSource } from './source.js';

/** One period of trading. */
export interface Bar {
  /** Milliseconds since 1970 in UTC. */
  time: number;
  open: number;
  high: number;
  low: number;
  close: number;
  volume: number;
  /** The series' extra columns, if it has any. See `Bars.extra` for the reserved names. */
  extra?: Record<string, number>;
}

function checkIndex(name: string, index: number): void {
  if (Number.isInteger(index) || Math.abs(index) === Number.POSITIVE_INFINITY) return;
  throw new AxonError('INVALID_OPTION', `The ${name} is ${String(index)}. Give a whole number.`);
}

/**
 * An immutable series of bars, oldest first, held in native memory. A column is copied out when
 * it is first read; writing to that copy does not change the series.
 *
 * @example
 * ```ts
 * import { Bars } from 'axon-quant';
 *
 * const bars = Bars.from([
 *   { time: Date.UTC(2024, 0, 2), open: 100, high: 102, low: 99, close: 101, volume: 5000 },
 *   { time: Date.UTC(2024, 0, 3), open: 101, high: 104, low: 101, close: 103, volume: 7000 },
 * ]);
 * console.log(bars.close, bars.slice(1).at(0));
 * ```
 */
export class Bars implements Iterable<Bar> {
  /** @internal */
  readonly handle: Binding.NativeBars;
  readonly length: number;
  readonly symbol: string | null;
  /** What `loadBars` decided and found. Null for bars from anywhere else. */
  readonly source: BarsSource | null;
  readonly #extraNames: string[];
  readonly #columns = new Map<string, Float64Array>();
  #extra: Record<string, Float64Array> | undefined;
  #hash: string | undefined;
  #periodsPerYear: number | undefined;

  private constructor(handle: Binding.NativeBars, source: BarsSource | null) {
    handle.declareMemory();
    this.handle = handle;
    this.length = handle.length;
    this.symbol = handle.symbol;
    this.source = source;
    this.#extraNames = handle.extraNames;
  }

  /** Bars from objects or from columns, oldest first. The values are checked and copied. */
  static from(input: Iterable<BarInput> | BarColumns): Bars {
    return input instanceof Bars ? input : Bars.wrap(toNativeBars(input));
  }

  /** @internal */
  static wrap(handle: Binding.NativeBars, source: BarsSource | null = null): Bars {
    return new Bars(handle, source);
  }

  /** @internal */
  static fromBytes(bytes: Uint8Array): Bars {
    return Bars.wrap(native.NativeBars.fromBytes(bytes));
  }

  /** @internal */
  toBytes(): Uint8Array {
    return this.handle.toBytes();
  }

  /** Milliseconds since 1970 in UTC. */
  get time(): Float64Array {
    return this.#column('time');
  }

  get open(): Float64Array {
    return this.#column('open');
  }

  get high(): Float64Array {
    return this.#column('high');
  }

  get low(): Float64Array {
    return this.#column('low');
  }

  get close(): Float64Array {
    return this.#column('close');
  }

  /** Zeros if the source has no volume. */
  get volume(): Float64Array {
    return this.#column('volume');
  }

  /**
   * The source's other numeric columns, by name. NaN stands for a missing value. Three names are
   * reserved: `dividend` (cash for each share, ex on that bar), `split` (new shares for each old
   * one) and `fundingRate` (the fraction of their value that longs pay on that bar).
   */
  get extra(): Record<string, Float64Array> {
    this.#extra ??= Object.fromEntries(this.#extraNames.map((name) => [name, this.#column(name)]));
    return this.#extra;
  }

  /** How many bars a year holds by this series' own calendar: about 252 for daily stocks. */
  get periodsPerYear(): number {
    this.#periodsPerYear ??= this.handle.periodsPerYear();
    return this.#periodsPerYear;
  }

  /** The SHA-256 of the times and values, whatever file they came from. */
  get hash(): string {
    this.#hash ??= this.handle.hash();
    return this.#hash;
  }

  /** What loading found that deserves a look, one sentence each. */
  get warnings(): string[] {
    return this.source?.warnings ?? [];
  }

  /** The bar at `index`. A negative one counts from the end. */
  at(index: number): Bar {
    checkIndex('index', index);
    const row = index < 0 ? index + this.length : index;
    if (row < 0 || row >= this.length) {
      throw new AxonError('INVALID_OPTION', `There is no bar ${index} among ${this.length}.`);
    }
    // A few looks, as at the first and last bar, should not copy whole columns.
    if (!this.#columns.has('time')) {
      const values = this.handle.row(row);
      return this.#bar((_, place) => values[place]);
    }
    return this.#bar((name) => this.#column(name)[row]);
  }

  /** The bars from `start` up to but not including `end`, as `Array.prototype.slice` counts. */
  slice(start = 0, end: number = this.length): Bars {
    checkIndex('start', start);
    checkIndex('end', end);
    const clamp = (index: number): number =>
      index < 0 ? Math.max(0, index + this.length) : Math.min(index, this.length);
    return Bars.wrap(this.handle.slice(clamp(start), Math.max(clamp(start), clamp(end))));
  }

  /**
   * Joins bars into longer ones, such as `4h`, `1d`, `1w` or `1mo`, each stamped with its start.
   * Days, weeks (from Monday) and months are those of `timezone`, by default UTC.
   */
  resample(period: string, options: { timezone?: string } = {}): Bars {
    return Bars.wrap(this.handle.resample(period, options.timezone));
  }

  /**
   * The bars of a holding that began as one share and reinvests each dividend at that bar's close.
   * It compounds forwards, so the first bar keeps its prices and an action changes none before it.
   */
  totalReturn(): Bars {
    return Bars.wrap(this.handle.totalReturn());
  }

  /** Each bar as an object, oldest first. */
  *[Symbol.iterator](): Iterator<Bar> {
    for (let row = 0; row < this.length; row++) yield this.#bar((name) => this.#column(name)[row]);
  }

  #column(name: string): Float64Array {
    let values = this.#columns.get(name);
    if (!values) {
      values = name === 'time' ? this.handle.milliseconds() : this.handle.column(name);
      this.#columns.set(name, values);
    }
    return values;
  }

  #bar(read: (name: string, place: number) => number | undefined): Bar {
    const value = (name: string, place: number): number => read(name, place) ?? Number.NaN;
    const bar: Bar = {
      time: value('time', 0),
      open: value('open', 1),
      high: value('high', 2),
      low: value('low', 3),
      close: value('close', 4),
      volume: value('volume', 5),
    };
    if (this.#extraNames.length > 0) {
      bar.extra = Object.fromEntries(
        this.#extraNames.map((name, at) => [name, value(name, 6 + at)]),
      );
    }
    return bar;
  }
}
