import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { addAbortSignal, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { TextDecoder } from 'node:util';
import { AxonError, ioError } from '../../errors.js';
import { CAUGHT_UP, type CaughtUp, type StreamContext } from './options.js';
import { TIMED_OUT, withPauses } from './wait.js';

const POLL_MS = 50;
/** What a pipe sends before its first pause of this length is history. */
const PAUSE_MS = 100;
const CHUNK_BYTES = 1 << 16;

export function tooLong({ name, lineBytes }: StreamContext): AxonError {
  return new AxonError(
    'LIMIT_EXCEEDED',
    `${name}: a line or message is longer than the limit of ${lineBytes} bytes. ` +
      'If the stream is sound, raise the option limits.lineBytes.',
  );
}

function decoderFor([first, second]: Uint8Array): TextDecoder {
  if (first === 0xff || second === 0) return new TextDecoder('utf-16le');
  return new TextDecoder(first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8');
}

/** Cuts chunks into whole lines, and holds back an unfinished one. */
class LineSplitter {
  readonly #context: StreamContext;
  #decoder: TextDecoder | undefined;
  #unfinished = '';
  #afterReturn = false;

  constructor(context: StreamContext) {
    this.#context = context;
  }

  push(chunk: string | Uint8Array): string[] {
    let text = typeof chunk === 'string' ? chunk : this.#decode(chunk);
    if (text === '') return [];
    if (this.#afterReturn && text.startsWith('\n')) text = text.slice(1);
    this.#afterReturn = text.endsWith('\r');
    const lines = text.split(/\r\n?|\n/);
    lines[0] = this.#unfinished + lines[0];
    if (lines.some((line) => line.length > this.#context.lineBytes)) throw tooLong(this.#context);
    this.#unfinished = lines.pop() ?? '';
    return lines;
  }

  end(): string[] {
    return this.#unfinished === '' ? [] : [this.#unfinished];
  }

  #decode(chunk: Uint8Array): string {
    this.#decoder ??= decoderFor(chunk);
    return this.#decoder.decode(chunk, { stream: true });
  }
}

/** The lines of a pipe or of the caller's chunks, in the batches in which they arrive. */
export async function* linesOf(
  chunks: AsyncIterable<string | Uint8Array>,
  context: StreamContext,
): AsyncGenerator<string[]> {
  const stream = chunks instanceof Readable ? chunks : Readable.from(chunks, { highWaterMark: 1 });
  const splitter = new LineSplitter(context);
  for await (const chunk of context.signal ? addAbortSignal(context.signal, stream) : stream) {
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) {
      throw new AxonError('INVALID_OPTION', `${context.name} must yield text or bytes.`);
    }
    yield splitter.push(chunk);
  }
  yield splitter.end();
}

export async function* linesOfPipe(
  path: string,
  context: StreamContext,
): AsyncGenerator<string[] | CaughtUp> {
  const batches = linesOf(path === '-' ? process.stdin : createReadStream(path), context);
  let [hasBegun, hasPaused] = [false, false];
  const patienceMs = (): number => (hasBegun && !hasPaused ? PAUSE_MS : Number.POSITIVE_INFINITY);
  for await (const batch of withPauses(batches, patienceMs)) {
    hasBegun = true;
    hasPaused ||= batch === TIMED_OUT;
    yield batch === TIMED_OUT ? CAUGHT_UP : batch;
  }
}

async function isReplaced(path: string, file: FileHandle, position: number): Promise<boolean> {
  // Between a rotation's two steps the path names nothing.
  const [named, held] = await Promise.all([stat(path).catch(() => undefined), file.stat()]);
  return named !== undefined && (named.ino !== held.ino || named.size < position);
}

/**
 * The lines of a growing file, which is read again from its start once it has been replaced or
 * has shrunk. Polling, unlike watching, also works on network drives and in containers.
 */
export async function* followFile(
  path: string,
  context: StreamContext,
): AsyncGenerator<string[] | CaughtUp> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let isCaughtUp = false;
  for (;;) {
    const file = await open(path).catch((cause) => Promise.reject(ioError(path, cause)));
    const splitter = new LineSplitter(context);
    try {
      const { size } = await file.stat();
      for (let position = 0; ; ) {
        const length = isCaughtUp ? CHUNK_BYTES : Math.min(CHUNK_BYTES, size - position);
        const { bytesRead } = await file.read(buffer, 0, length, position);
        position += bytesRead;
        if (bytesRead > 0) {
          yield splitter.push(buffer.subarray(0, bytesRead));
          continue;
        }
        if (!isCaughtUp) yield CAUGHT_UP;
        isCaughtUp = true;
        await sleep(POLL_MS, undefined, { signal: context.signal });
        const hasGrown = (await file.stat()).size > position;
        if (!hasGrown && (await isReplaced(path, file, position))) break;
      }
    } finally {
      await file.close();
    }
  }
}
