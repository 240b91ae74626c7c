import { appendFile, readFile, rm, truncate } from 'node:fs/promises';
import type { Bar } from '../data/index.js';
import { AxonError, ioError, systemCode } from '../errors.js';
import { writeAtomic } from '../support/files.js';
import { isoTime } from '../support/format.js';

const NEWLINE = 10;
const COLUMNS = ['time', 'symbol', 'open', 'high', 'low', 'close', 'volume'];

/** One symbol's bars as CSV. It grows by whole pages, so an interrupted fetch loses none of them. */
export class BarFile {
  readonly path: string;
  count = 0;
  first: number | undefined;
  last: number | undefined;
  readonly #symbol: string;
  readonly #extra: readonly string[];
  readonly #header: string;

  private constructor(path: string, symbol: string, extra: readonly string[]) {
    this.path = path;
    this.#symbol = /[",]/.test(symbol) ? `"${symbol.replaceAll('"', '""')}"` : symbol;
    this.#extra = extra;
    this.#header = `${[...COLUMNS, ...extra].join()}\n`;
  }

  /** A file need not exist. A last line that was cut short is removed. */
  static async open(path: string, symbol: string, extra: readonly string[]): Promise<BarFile> {
    const file = new BarFile(path, symbol, extra);
    const content = await file.#read();
    if (content.length === 0) return file;
    const whole = content.subarray(0, content.lastIndexOf('\n') + 1);
    const timeAt = (start: number): number =>
      Date.parse(whole.toString('utf8', start, whole.indexOf(',', start)));
    file.count = whole.reduce((lines, byte) => lines + Number(byte === NEWLINE), -1);
    if (file.count > 0) {
      file.first = timeAt(file.#header.length);
      file.last = timeAt(whole.lastIndexOf('\n', -2) + 1);
    }
    const hasHeader = whole.toString('utf8', 0, file.#header.length) === file.#header;
    if (!hasHeader || Number.isNaN(file.first) || Number.isNaN(file.last)) {
      throw new AxonError(
        'INVALID_STATE',
        `${path} has been changed since it was fetched. Move it away, and fetch again.`,
      );
    }
    if (whole.length < content.length) await file.#io(truncate(path, whole.length));
    return file;
  }

  async append(bars: readonly Bar[]): Promise<void> {
    if (bars.length === 0) return;
    const lines = bars.map(({ time, open, high, low, close, volume, extra }) => {
      const others = this.#extra.map((name) => extra?.[name]);
      return `${[isoTime(time), this.#symbol, open, high, low, close, volume, ...others].join()}\n`;
    });
    if (this.count === 0) await writeAtomic(this.path, this.#header + lines.join(''));
    else await this.#io(appendFile(this.path, lines.join('')));
    this.count += bars.length;
    this.first ??= bars[0]?.time;
    this.last = bars.at(-1)?.time;
  }

  /** Puts the bars of `earlier` before these, and removes its file. */
  async prepend(earlier: BarFile): Promise<void> {
    // They are here already if the last fetch was killed just before the removal.
    if (earlier.last !== undefined && earlier.last < (this.first ?? Number.POSITIVE_INFINITY)) {
      const rows = (await this.#read()).subarray(this.#header.length);
      await writeAtomic(this.path, Buffer.concat([await earlier.#read(), rows]));
      this.count += earlier.count;
      this.first = earlier.first;
    }
    await earlier.#io(rm(earlier.path, { force: true }));
  }

  #read(): Promise<Buffer> {
    return readFile(this.path).catch((error: unknown) => {
      if (systemCode(error) === 'ENOENT') return Buffer.alloc(0);
      throw ioError(this.path, error);
    });
  }

  #io(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => {
      throw ioError(this.path, error);
    });
  }
}
