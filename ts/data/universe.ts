import { z } from 'zod';
import { AxonError } from '../errors.js';
import { type Binding, native, toJson } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { Bars } from './bars.js';
import { type BarColumns, type BarInput, parseIsoTime, type TimeInput } from './columns.js';
import type { FileLayout } from './source.js';

/** One instrument, or many. */
export type Market = Bars | Universe;

/** How much of the clock an instrument covers. Times are milliseconds since 1970 in UTC. */
export interface InstrumentSpan {
  symbol: string;
  bars: number;
  first: number;
  last: number;
}

/** One stay of a symbol in a universe. A date is included whole, and an end left out is open. */
export interface Membership {
  symbol: string;
  from?: TimeInput;
  to?: TimeInput;
}

/** What is known of one symbol: the default for a backtest's `instruments`. */
export interface InstrumentSettings {
  tick?: number;
  lot?: number;
  /** What one unit gains from a rise of 1 in the price. */
  multiplier?: number;
  kind?: 'spot' | 'perpetual';
  /** Laid over the account's costs. */
  costs?: {
    fee?: number;
    makerFee?: number;
    flatFee?: number;
    slippage?: number;
    borrowRate?: number;
    fundingRate?: number;
  };
}

/** What a universe may hold beside its bars. */
export interface UniverseTables {
  /** By default every instrument is a member throughout. */
  members?: readonly Membership[];
  instruments?: Readonly<Record<string, InstrumentSettings>>;
}

/** What `loadUniverse` read. */
export interface UniverseSource {
  files: FileLayout[];
  /** Each kind of finding once, with the instruments that it concerns. */
  warnings: string[];
}

/** One instrument's bars, in any form that `Bars.from` takes. */
type SeriesInput = Bars | Iterable<BarInput> | BarColumns;

const time = z
  .union([z.number(), z.date().transform(Number), z.string().transform(parseIsoTime)])
  .refine(Number.isFinite, 'expected milliseconds, a Date or ISO 8601 text');
const size = z.number().positive().optional();
const rate = z.number().optional();
const tablesSchema = z.strictObject({
  members: z
    .array(z.strictObject({ symbol: z.string(), from: time.optional(), to: time.optional() }))
    .optional(),
  instruments: z
    .record(
      z.string(),
      z.strictObject({
        tick: size,
        lot: size,
        multiplier: size,
        kind: z.enum(['spot', 'perpetual']).optional(),
        costs: z
          .strictObject({
            fee: rate,
            makerFee: rate,
            flatFee: rate,
            slippage: rate,
            borrowRate: rate,
            fundingRate: rate,
          })
          .optional(),
      }),
    )
    .optional(),
});

function barsOf(symbol: string, series: SeriesInput): Bars {
  try {
    return Bars.from(series);
  } catch (cause) {
    if (!(cause instanceof AxonError)) throw cause;
    throw new AxonError(cause.code, `${symbol}: ${cause.message}`, { cause });
  }
}

/**
 * Named series on one clock, each with its own start, end and gaps. It is immutable, and held in
 * native memory.
 */
export class Universe {
  /** @internal */
  readonly handle: Binding.NativeUniverse;
  /** Sorted. */
  readonly symbols: readonly string[];
  /** How many times the clock has. */
  readonly length: number;
  /** What `loadUniverse` read. Null for a universe from anywhere else. */
  readonly source: UniverseSource | null;
  readonly #series = new Map<string, Bars>();
  #time: Float64Array | undefined;
  #hash: string | undefined;

  private constructor(handle: Binding.NativeUniverse, source: UniverseSource | null) {
    handle.declareMemory();
    this.handle = handle;
    this.symbols = Object.freeze(handle.symbols);
    this.length = handle.length;
    this.source = source;
  }

  /**
   * A universe from bars by symbol. They must be of one interval, with prices above zero. Daily
   * bars whose stamps differ between instruments are put on their dates, with a warning.
   */
  static from(
    series: Readonly<Record<string, SeriesInput>> | ReadonlyMap<string, SeriesInput>,
    tables: UniverseTables = {},
  ): Universe {
    const isRecord = typeof series === 'object' && series !== null && !(Symbol.iterator in series);
    if (!isRecord && !(series instanceof Map)) {
      throw new AxonError('INVALID_DATA', 'Universe.from takes bars by symbol: { AAPL: bars }.');
    }
    const { members, instruments } = parseOptions(tablesSchema, tables, 'Universe.from');
    const builder = new native.UniverseBuilder();
    for (const [symbol, bars] of series instanceof Map ? series : Object.entries(series)) {
      builder.add(symbol, barsOf(symbol, bars).handle);
    }
    const stays = members?.map(({ symbol, from, to }) => [symbol, from ?? null, to ?? null]);
    return Universe.wrap(builder.build(toJson({ members: stays, instruments })));
  }

  /** @internal */
  static wrap(handle: Binding.NativeUniverse, source: UniverseSource | null = null): Universe {
    return new Universe(handle, source);
  }

  /** @internal */
  static fromBytes(bytes: Uint8Array): Universe {
    return Universe.wrap(native.NativeUniverse.fromBytes(bytes));
  }

  /** @internal */
  toBytes(): Uint8Array {
    return this.handle.toBytes();
  }

  /** The clock: every time at which an instrument has a bar, in milliseconds since 1970 in UTC. */
  get time(): Float64Array {
    this.#time ??= this.handle.milliseconds();
    return this.#time;
  }

  /** In the order of `symbols`. */
  get instruments(): InstrumentSpan[] {
    const spans = this.handle.spans();
    return this.symbols.map((symbol, index) => {
      const [bars = 0, first = 0, last = 0] = spans.subarray(3 * index, 3 * index + 3);
      return { symbol, bars, first, last };
    });
  }

  /** Costs, lot, tick and multiplier, for the symbols that were given any. */
  get instrumentTable(): Record<string, InstrumentSettings> {
    return JSON.parse(this.handle.instrumentTable());
  }

  /** Whether membership by date was given. */
  get hasMembers(): boolean {
    return this.handle.hasMembers;
  }

  /** How many times of the clock a year holds. */
  get periodsPerYear(): number {
    return this.handle.periodsPerYear();
  }

  /** The SHA-256 of the symbols, bars and tables, whatever files they came from. */
  get hash(): string {
    this.#hash ??= this.handle.hash();
    return this.#hash;
  }

  /** What deserves a look, each kind once for all the instruments. */
  get warnings(): string[] {
    return [...(this.source?.warnings ?? []), ...this.handle.warnings];
  }

  /** One instrument's bars. An unknown symbol is an error. */
  get(symbol: string): Bars {
    let bars = this.#series.get(symbol);
    if (!bars) {
      bars = Bars.wrap(this.handle.series(symbol));
      this.#series.set(symbol, bars);
    }
    return bars;
  }

  /** Whether `symbol` may be held at `time`, in milliseconds. Without membership, it always may. */
  isMember(symbol: string, time: number): boolean {
    return this.handle.isMember(symbol, time);
  }

  /**
   * The clock from `start` up to but not including `end`, as `Array.prototype.slice` counts.
   * Instruments without a bar there are left out.
   */
  slice(start = 0, end: number = this.length): Universe {
    const place = (name: string, index: number): number => {
      if (Number.isInteger(index) || Math.abs(index) === Number.POSITIVE_INFINITY) {
        return index < 0 ? Math.max(0, index + this.length) : Math.min(index, this.length);
      }
      const problem = `The ${name} is ${String(index)}. Give a whole number.`;
      throw new AxonError('INVALID_OPTION', problem);
    };
    return Universe.wrap(this.handle.slice(place('start', start), place('end', end)));
  }

  /** @internal Other bars at the same times, with the same membership and instrument table. */
  map(change: (bars: Bars, symbol: string) => Bars): Universe {
    const builder = new native.UniverseBuilder();
    for (const symbol of this.symbols) builder.add(symbol, change(this.get(symbol), symbol).handle);
    return Universe.wrap(builder.buildLike(this.handle));
  }

  /** Some of the instruments, on the clock that they make. */
  select(symbols: readonly string[]): Universe {
    return Universe.wrap(this.handle.select([...symbols]));
  }
}
