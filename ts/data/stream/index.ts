import { stat } from 'node:fs/promises';
import { z } from 'zod';
import { AxonError, ioError } from '../../errors.js';
import { type Binding, native, toJson } from '../../native/index.js';
import { parseOptions } from '../../support/options.js';
import { type Bar, Bars } from '../bars.js';
import { loadBars, type ReadOptions } from '../files.js';
import { followFile, linesOf, linesOfPipe } from './lines.js';
import { type Arrival, MessageReader } from './messages.js';
import type { StreamBarsOptions, StreamContext } from './options.js';
import { Sequence } from './sequence.js';
import { socketMessages, socketName } from './socket.js';

const SOCKET = /^wss?:\/\//i;
/** Formats that are written whole, and so cannot grow by lines. */
const FINISHED = /\.(gz|zst|zip|parquet|arrow|feather|xlsx?|json)$/i;

function checkOwnOptions(options: unknown): void {
  const milliseconds = z
    .number()
    .positive()
    .max(2 ** 31 - 1)
    .optional();
  const schema = z.strictObject({
    follow: z.boolean().optional(),
    after: z.number().optional(),
    onEvent: z.custom((value) => typeof value === 'function', 'expected a function').optional(),
    reconnect: z
      .strictObject({
        delayMs: milliseconds,
        maxDelayMs: milliseconds,
        timeoutMs: milliseconds,
        attempts: z.int().nonnegative().optional(),
      })
      .optional(),
  });
  parseOptions(schema, options, 'streamBars');
}

/** Turns lines and messages into bars. The first line shows whether they are JSON or delimited. */
class Decoder {
  readonly #context: StreamContext;
  readonly #options: ReadOptions;
  readonly #rows: Binding.NativeLineReader;
  readonly #messages: MessageReader;
  #isJson: boolean | undefined;
  #line = 0;

  constructor(options: ReadOptions, context: StreamContext) {
    this.#context = context;
    this.#options = options;
    this.#rows = new native.NativeLineReader(context.name, toJson(options));
    this.#messages = new MessageReader(options, (text) => this.#rows.parseTime(text));
  }

  /** A server's stray message is reported and passed over: the feed goes on. */
  async *fromMessages(messages: AsyncIterable<string>): AsyncGenerator<Arrival> {
    for await (const message of messages) yield* this.#json(message, this.#context.name, true);
  }

  async *fromLines(batches: AsyncIterable<string[]>): AsyncGenerator<Arrival> {
    for await (const lines of batches) {
      const first = lines.find((line) => line.trim() !== '');
      if (first !== undefined) this.#isJson ??= /^\s*(\{|\[[^a-z])/i.test(first);
      if (!this.#isJson) yield* this.#delimited(lines);
      for (const line of lines) {
        const place = `${this.#context.name}, line ${++this.#line}`;
        if (this.#isJson && line.trim() !== '') {
          yield* this.#json(line, place, this.#options.dropBadRows ?? false);
        }
      }
    }
  }

  #json(text: string, place: string, goOn: boolean): Arrival[] {
    const skip = (problem: string): Arrival[] => {
      this.#context.report({ type: 'warning', message: `${place}: skipped, as ${problem}.` });
      return [];
    };
    try {
      const shown = (): string => text.slice(0, 120).replace(/\p{Cc}/gu, ' ');
      return this.#messages.read(text) ?? skip(`it is no bar: ${shown()}`);
    } catch (error) {
      if (!(error instanceof AxonError)) throw error;
      if (goOn && error.code === 'INVALID_DATA') return skip(error.message);
      const remedy =
        error.code === 'INVALID_DATA' ? ' Correct it, or set the option dropBadRows.' : '';
      throw new AxonError(error.code, `${place}: ${error.message}.${remedy}`);
    }
  }

  #delimited(lines: string[]): Arrival[] {
    if (lines.length === 0) return [];
    const rows = Bars.wrap(this.#rows.read(`${lines.join('\n')}\n`));
    for (const message of this.#rows.takeWarnings()) {
      this.#context.report({ type: 'warning', message });
    }
    return Array.from(rows, (bar) => ({ bar, symbol: rows.symbol }));
  }
}

async function* arrivals(
  source: string | AsyncIterable<string | Uint8Array>,
  options: StreamBarsOptions,
  context: StreamContext,
): AsyncGenerator<Arrival> {
  const { follow = true, after, reconnect, onEvent, subscribe: _, signal, ...reading } = options;
  checkOwnOptions({ follow, after, reconnect, onEvent });
  const decoder = new Decoder(reading, context);
  if (typeof source !== 'string') return yield* decoder.fromLines(linesOf(source, context));
  if (SOCKET.test(source)) {
    return yield* decoder.fromMessages(socketMessages(source, options, context));
  }

  const about =
    source === '-'
      ? undefined
      : await stat(source).catch((cause) => Promise.reject(ioError(source, cause)));
  if (!about?.isFile() && !about?.isDirectory()) {
    return yield* decoder.fromLines(linesOfPipe(source, context));
  }
  if (follow && about.isFile() && !FINISHED.test(source)) {
    return yield* decoder.fromLines(followFile(source, context));
  }
  const bars = await loadBars(source, { ...reading, signal });
  // Gaps are reported one by one, as the bars pass.
  const gaps = bars.source?.checks.find((check) => check.kind === 'gaps');
  for (const message of bars.warnings) {
    if (message !== gaps?.message) context.report({ type: 'warning', message });
  }
  for (const bar of bars) yield { bar };
}

function nameOf(source: unknown): string {
  if (source === '-') return 'standard input';
  if (typeof source === 'string') return SOCKET.test(source) ? socketName(source) : source;
  if (Symbol.asyncIterator in Object(source)) return 'the stream';
  throw new AxonError(
    'INVALID_OPTION',
    'streamBars takes a path, "-", a ws:// or wss:// URL, or an async iterable of text or bytes.',
  );
}

/**
 * Closed bars as they arrive, oldest first and each once, from standard input (`-`), a growing
 * file, a WebSocket, or any async iterable of text or bytes. Lines are delimited text or JSON;
 * messages are Binance klines or plain JSON bars. Memory stays bounded however slowly they are read.
 */
export async function* streamBars(
  source: string | AsyncIterable<string | Uint8Array>,
  options: StreamBarsOptions = {},
): AsyncGenerator<Bar, void, undefined> {
  const { signal, limits, onEvent } = options;
  const context: StreamContext = {
    name: nameOf(source),
    lineBytes: limits?.lineBytes ?? 1 << 20,
    signal,
    report: (event) => onEvent?.(event),
  };
  const sequence = new Sequence(options, context);
  try {
    for await (const arrival of arrivals(source, options, context)) {
      if (signal?.aborted) return;
      if (sequence.admits(arrival)) yield arrival.bar;
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
}
