import { stat } from 'node:fs/promises';
import { z } from 'zod';
import { AxonError, ioError } from '../../errors.js';
import { parseOptions } from '../../support/options.js';
import { Bars } from '../bars.js';
import { loadBars, type ReadOptions } from '../files.js';
import { loadMarket } from '../universe-files.js';
import { arrivalsOf, Decoder } from './decoder.js';
import { followFile, linesOf, linesOfPipe } from './lines.js';
import type { Arrival } from './messages.js';
import { CAUGHT_UP, type CaughtUp, type StreamBarsOptions, type StreamContext } from './options.js';
import { Sequence } from './sequence.js';
import { DEFAULT_TIMEOUT_MS, socketBars, socketName } from './socket.js';

export type StreamSource = string | AsyncIterable<string | Uint8Array>;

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
    overdueMs: milliseconds,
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

export function sourceName(source: unknown): string {
  if (source === '-') return 'standard input';
  if (typeof source === 'string') return SOCKET.test(source) ? socketName(source) : source;
  if (Symbol.asyncIterator in Object(source)) return 'the stream';
  throw new AxonError(
    'INVALID_OPTION',
    'streamBars takes a path, "-", a ws:// or wss:// URL, or an async iterable of text or bytes.',
  );
}

/** How long a source may be silent while nothing tells how long its bars are. */
export function firstWaitMs(source: unknown, { reconnect }: StreamBarsOptions): number | undefined {
  // By then a dead connection would have been replaced, so this one lives and sends nothing.
  const isSocket = typeof source === 'string' && SOCKET.test(source);
  return isSocket ? 3 * (reconnect?.timeoutMs ?? DEFAULT_TIMEOUT_MS) : undefined;
}

async function* wholeFile(
  path: string,
  options: ReadOptions,
  { isUniverse, report }: StreamContext,
): AsyncGenerator<Arrival> {
  const market = await (isUniverse ? loadMarket : loadBars)(path, options);
  // Gaps are reported one by one, as the bars pass.
  const checks = market instanceof Bars ? market.source?.checks : undefined;
  const gaps = checks?.find((check) => check.kind === 'gaps');
  for (const message of market.warnings) {
    if (message !== gaps?.message) report({ type: 'warning', message });
  }
  if (market instanceof Bars) yield* arrivalsOf(market);
  else for (const symbol of market.symbols) yield* arrivalsOf(market.get(symbol), symbol);
}

async function* read(
  source: StreamSource,
  options: StreamBarsOptions,
  context: StreamContext,
): AsyncGenerator<Arrival | CaughtUp> {
  const { follow = true, after, reconnect, overdueMs, onEvent, ...rest } = options;
  const { subscribe: _, signal, ...reading } = rest;
  checkOwnOptions({ follow, after, reconnect, overdueMs, onEvent });
  const decoder = new Decoder(reading, context);
  if (typeof source !== 'string') return yield* decoder.fromLines(linesOf(source, context));
  if (SOCKET.test(source)) {
    let isFirst = true;
    const decode = (message: string): Arrival[] => decoder.fromMessage(message);
    for await (const arrivals of socketBars(source, options, context, decode)) {
      yield* arrivals;
      // Some servers open with a snapshot of past bars.
      if (isFirst) yield CAUGHT_UP;
      isFirst = false;
    }
    return;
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
  yield* wholeFile(source, { ...reading, signal }, context);
}

/**
 * A source's bars with their symbols, and once `CAUGHT_UP` unless it ends first. Those of one
 * series are in order and come once; those of a universe come as they are.
 */
export async function* streamArrivals(
  source: StreamSource,
  options: StreamBarsOptions,
  isUniverse = false,
): AsyncGenerator<Arrival | CaughtUp> {
  const { signal, limits, onEvent } = options;
  const context: StreamContext = {
    name: sourceName(source),
    lineBytes: limits?.lineBytes ?? 1 << 20,
    isUniverse,
    signal,
    report: (event) => onEvent?.(event),
  };
  const sequence = new Sequence(options, context);
  try {
    for await (const item of read(source, options, context)) {
      if (signal?.aborted) return;
      if (item === CAUGHT_UP || isUniverse || sequence.admits(item)) yield item;
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
}
