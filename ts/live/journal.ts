import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  openSync,
  readSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { z } from 'zod';
import type { Costs } from '../backtest/index.js';
import type { Bar } from '../data/index.js';
import { AxonError, ioError } from '../errors.js';
import { lockState } from './lock.js';
import type { PaperDecision, PaperFill } from './types.js';

const FORMAT_VERSION = 1;
const LINE_FEED = 0x0a;
const MAX_LINE_BYTES = 1 << 20;
/** Without a file, a new version warms up on at least this many of the latest bars. */
const BARS_IN_MEMORY = 100_000;

export type Report = PaperDecision | PaperFill;

const stateSchema = z.object({
  version: z.int().min(1),
  halted: z.boolean(),
  costs: z.custom<Costs>(),
  targetWeight: z.number().nullable(),
  targetQuantity: z.number().nullable(),
  /** The engine's checkpoint. */
  account: z.string(),
});

export type State = z.infer<typeof stateSchema>;

/** A bar, with what it brought. The state is there only if more than the mark has changed. */
export interface Entry {
  bar: Bar;
  reports: Report[];
  state?: State;
}

const headerSchema = z.object({
  format: z.literal('axon-paper'),
  formatVersion: z.int(),
  name: z.string(),
});

const price = z.number();
/** JSON has no NaN, so a missing value is stored as null. */
const extra = z.record(
  z.string(),
  z
    .number()
    .nullable()
    .transform((value) => value ?? Number.NaN),
);

const lineSchema = z.union([
  z.object({ told: z.literal(true) }),
  z.object({
    bar: z.object({
      time: price,
      open: price,
      high: price,
      low: price,
      close: price,
      volume: price,
      extra: extra.optional(),
    }),
    reports: z.array(z.looseObject({ type: z.enum(['decision', 'fill']) })),
    state: stateSchema.optional(),
  }),
]);

/** All that a session has been through. */
export interface Past {
  bars: Bar[];
  /** The latest state, and how many of the bars it includes. */
  saved?: { state: State; bars: number };
  /** Reports whose hooks did not return. */
  undelivered: Report[];
}

/** Where a session keeps its bars and its account. */
export interface Journal {
  read(): Past;
  append(entry: Entry): void;
  /** Records that the hooks have had the next report of the last entry. */
  markDelivered(): void;
  close(): void;
}

export class MemoryJournal implements Journal {
  readonly #bars: Bar[] = [];

  read(): Past {
    return { bars: this.#bars, undelivered: [] };
  }

  append({ bar }: Entry): void {
    if (this.#bars.push(bar) > 2 * BARS_IN_MEMORY) this.#bars.splice(0, BARS_IN_MEMORY);
  }

  markDelivered(): void {}

  close(): void {}
}

/**
 * An append-only file of JSON lines. A bar is written before any hook hears of it, so no restart
 * can trade it again; a last line that a crash tore was never delivered, and is dropped.
 */
export class FileJournal implements Journal {
  readonly #path: string;
  readonly #name: string;
  readonly #file: number;
  readonly #unlock: () => void;

  constructor(path: string, name: string) {
    this.#path = path;
    this.#name = name;
    this.#unlock = this.#attempt(() => lockState(path));
    try {
      this.#file = openSync(path, 'a+');
    } catch (error) {
      this.#unlock();
      throw ioError(path, error);
    }
  }

  read(): Past {
    return this.#attempt(() => {
      const past: Past = { bars: [], undelivered: [] };
      let [number, told] = [0, 0];
      const { whole, torn } = readLines(this.#file, (text) => {
        if (++number === 1) return this.#checkHeader(text);
        const line = lineSchema.safeParse(parseJson(text)).data;
        if (!line) throw this.#damaged(number);
        if ('told' in line) told++;
        else {
          past.bars.push(line.bar);
          if (line.state) past.saved = { state: line.state, bars: past.bars.length };
          [past.undelivered, told] = [line.reports as unknown as Report[], 0];
        }
      });
      const header = JSON.stringify({
        format: 'axon-paper',
        formatVersion: FORMAT_VERSION,
        name: this.#name,
      });
      // Only what this class wrote may be cut off, never another file that was named by mistake.
      if (number === 0 && !header.startsWith(torn.toString())) throw this.#foreign();
      if (torn.length > MAX_LINE_BYTES) throw this.#damaged(number + 1);
      // By path, because Windows cannot truncate through a descriptor that appends.
      if (whole < fstatSync(this.#file).size) truncateSync(this.#path, whole);
      if (number === 0) this.#write(header);
      return { ...past, undelivered: past.undelivered.slice(told) };
    });
  }

  append(entry: Entry): void {
    this.#write(JSON.stringify(entry));
    // A bar without a state traded nothing, so a power cut may lose it at no cost.
    if (entry.state) this.#attempt(() => fdatasyncSync(this.#file));
  }

  markDelivered(): void {
    this.#write('{"told":true}');
  }

  close(): void {
    closeSync(this.#file);
    this.#unlock();
  }

  #write(line: string): void {
    this.#attempt(() => writeFileSync(this.#file, `${line}\n`));
  }

  #checkHeader(text: string): void {
    const header = headerSchema.safeParse(parseJson(text)).data;
    if (!header) throw this.#foreign();
    if (header.formatVersion > FORMAT_VERSION) {
      throw new AxonError(
        'UNSUPPORTED_VERSION',
        `${this.#path} has format ${header.formatVersion}, and this AXON reads up to ${FORMAT_VERSION}. Upgrade AXON.`,
      );
    }
    if (header.name !== this.#name) {
      throw new AxonError(
        'INVALID_STATE',
        `${this.#path} holds the session of ${header.name}, not of ${this.#name}. Give another state file.`,
      );
    }
  }

  #foreign(): AxonError {
    return new AxonError(
      'INVALID_STATE',
      `${this.#path} is not the state of a paper session. Give another path.`,
    );
  }

  #damaged(line: number): AxonError {
    return new AxonError(
      'INVALID_STATE',
      `${this.#path}, line ${line} is damaged. Restore the file, or give another to start a new account.`,
    );
  }

  #attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw ioError(this.#path, error);
    }
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Passes on each whole line. Returns their length in bytes, and what follows them. */
function readLines(file: number, take: (line: string) => void): { whole: number; torn: Buffer } {
  const chunk = Buffer.alloc(1 << 16);
  let [whole, torn] = [0, Buffer.alloc(0)];
  while (torn.length <= MAX_LINE_BYTES) {
    const length = readSync(file, chunk, 0, chunk.length, whole + torn.length);
    if (length === 0) break;
    torn = Buffer.concat([torn, chunk.subarray(0, length)]);
    for (let end = torn.indexOf(LINE_FEED); end >= 0; end = torn.indexOf(LINE_FEED)) {
      take(torn.toString('utf8', 0, end));
      [whole, torn] = [whole + end + 1, torn.subarray(end + 1)];
    }
  }
  return { whole, torn };
}
