import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  openSync,
  readSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { z } from 'zod';
import { AxonError, ioError } from '../errors.js';
import { type Line, lineSchema, toText } from './journal-lines.js';
import { lockState } from './lock.js';
import { Past } from './past.js';

const FORMAT_VERSION = 2;
const LINE_FEED = 0x0a;
const MAX_HEADER_BYTES = 1 << 16;
const MAX_LINE_BYTES = 1 << 26;
/** Without a file, a new version warms up on at least this many of the latest bars. */
const BARS_IN_MEMORY = 100_000;
/** In a universe, that is also at least this many times. */
const TIMES_IN_MEMORY = 2000;

const headerSchema = z.object({
  format: z.literal('axon-paper'),
  formatVersion: z.int(),
  name: z.string(),
});

const headerOf = (name: string, formatVersion = FORMAT_VERSION): string =>
  JSON.stringify({ format: 'axon-paper', formatVersion, name });

/** Where a session keeps its bars, its account and its orders. */
export interface Journal {
  read(): Past;
  append(line: Line): void;
  close(): void;
}

export class MemoryJournal implements Journal {
  readonly #past = new Past();

  read(): Past {
    return this.#past;
  }

  append(line: Line): void {
    this.#past.add(line);
    if (!('bars' in line)) return;
    const { slices } = this.#past;
    const kept = Math.max(TIMES_IN_MEMORY, BARS_IN_MEMORY / Object.keys(line.bars).length);
    if (slices.length > 2 * kept) slices.splice(0, slices.length - Math.ceil(kept));
  }

  close(): void {}
}

/**
 * An append-only file of JSON lines. A bar is written before any hook hears of it, and an order
 * before it is sent, so no restart can trade either again. A last line that a crash tore has had
 * no effect, and is dropped.
 */
export class FileJournal implements Journal {
  readonly #path: string;
  readonly #name: string;
  readonly #file: number;
  readonly #unlock: () => void;
  #isOldFormat = false;
  /** Kept only until the next line after the warm-up, so that memory does not grow with the bars. */
  #past: Past | undefined;

  constructor(path: string, name: string) {
    this.#path = path;
    this.#name = name;
    this.#unlock = attempt(path, () => lockState(path));
    try {
      this.#file = openSync(path, 'a+');
    } catch (error) {
      this.#unlock();
      throw ioError(path, error);
    }
  }

  read(): Past {
    if (this.#past) return this.#past;
    const past = new Past();
    attempt(this.#path, () => {
      const { whole, format } = parse(this.#file, this.#path, this.#name, (line) => past.add(line));
      // By path, because Windows cannot truncate through a descriptor that appends.
      if (whole < fstatSync(this.#file).size) truncateSync(this.#path, whole);
      if (whole === 0) writeFileSync(this.#file, `${headerOf(this.#name)}\n`);
      this.#isOldFormat = format < FORMAT_VERSION;
    });
    this.#past = past;
    return past;
  }

  append(line: Line): void {
    // A new session reads its past as soon as it has written its warm-up, which may be long.
    const isWarmUp = 'opening' in line || ('bars' in line && line.nav === undefined);
    if (isWarmUp) this.#past?.add(line);
    else this.#past = undefined;
    attempt(this.#path, () => {
      if (this.#isOldFormat) this.#upgrade();
      writeFileSync(this.#file, `${toText(line)}\n`);
      // A power cut may lose a bar that traded nothing at no cost, but nothing that leads to an order.
      const isBinding = 'bars' in line ? line.state : 'intent' in line || 'halt' in line;
      if (isBinding) fdatasyncSync(this.#file);
    });
  }

  close(): void {
    closeSync(this.#file);
    this.#unlock();
  }

  /** Format 2 only adds to format 1, so one digit of the header is all that changes. */
  #upgrade(): void {
    const file = openSync(this.#path, 'r+');
    try {
      const start = Buffer.alloc(MAX_HEADER_BYTES);
      readSync(file, start, 0, start.length, 0);
      const digit = /(?<="formatVersion":\s*)1/.exec(start.toString('latin1'));
      if (digit) writeSync(file, String(FORMAT_VERSION), digit.index);
    } finally {
      closeSync(file);
    }
    this.#isOldFormat = false;
  }
}

/** Passes on the lines of a journal without changing it, so its session may be running. */
export function readJournal(path: string, name: string, take: (line: Line) => void): void {
  const file = attempt(path, () => openSync(path, 'r'));
  try {
    parse(file, path, name, take);
  } finally {
    closeSync(file);
  }
}

/** Returns the length of the whole lines in bytes, and the file's format. */
function parse(
  file: number,
  path: string,
  name: string,
  take: (line: Line) => void,
): { whole: number; format: number } {
  const damaged = (line: number): AxonError =>
    new AxonError(
      'INVALID_STATE',
      `${path}, line ${line} is damaged. Restore the file, or give another to start a new account.`,
    );
  let [number, whole, format] = [0, 0, FORMAT_VERSION];
  let torn = Buffer.alloc(0);
  const chunk = Buffer.alloc(1 << 20);
  for (;;) {
    const length = attempt(path, () => readSync(file, chunk, 0, chunk.length, whole + torn.length));
    if (length === 0) break;
    torn = Buffer.concat([torn, chunk.subarray(0, length)]);
    for (let end = torn.indexOf(LINE_FEED); end >= 0; end = torn.indexOf(LINE_FEED)) {
      const json = parseJson(torn.toString('utf8', 0, end));
      [whole, torn] = [whole + end + 1, torn.subarray(end + 1)];
      if (++number === 1) format = checkHeader(json, path, name);
      else {
        const line = lineSchema.safeParse(json).data;
        if (!line) throw damaged(number);
        take(line);
      }
    }
    if (number === 0) break;
    if (torn.length > MAX_LINE_BYTES) throw damaged(number + 1);
  }
  // Only what AXON wrote may be cut off, never another file that was named by mistake.
  const isOwn = [1, FORMAT_VERSION].some((old) => headerOf(name, old).startsWith(torn.toString()));
  if (number === 0 && !isOwn) throw foreign(path);
  return { whole, format };
}

function checkHeader(json: unknown, path: string, name: string): number {
  const header = headerSchema.safeParse(json).data;
  if (!header) throw foreign(path);
  if (header.formatVersion > FORMAT_VERSION) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `${path} has format ${header.formatVersion}, and this AXON reads up to ${FORMAT_VERSION}. Upgrade AXON.`,
    );
  }
  if (header.name !== name) {
    throw new AxonError(
      'INVALID_STATE',
      `${path} holds the session of ${header.name}, not of ${name}. Give another state file.`,
    );
  }
  return header.formatVersion;
}

function foreign(path: string): AxonError {
  return new AxonError(
    'INVALID_STATE',
    `${path} is not the state of a paper session. Give another path.`,
  );
}

function attempt<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(path, error);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
