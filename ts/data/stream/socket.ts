import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { AxonError, messageOf, systemCode } from '../../errors.js';
import { tooLong } from './lines.js';
import type { Arrival } from './messages.js';
import type { StreamBarsOptions, StreamContext } from './options.js';

const ATTEMPTS_AT_START = 5;
export const DEFAULT_TIMEOUT_MS = 30_000;
/** With this many messages unread, the socket is paused and TCP holds the server back. */
const MAX_UNREAD = 64;

/** The URL without its credentials and query, which may hold a key. */
export function socketName(url: string): string {
  if (!URL.canParse(url)) {
    throw new AxonError('INVALID_OPTION', 'The source is not a valid URL. Give wss://host/path.');
  }
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

/** Ends a connection that has died without a word, which TCP alone may never notice. */
function watchPulse(socket: WebSocket, timeoutMs: number): void {
  let silentRounds = 0;
  const heard = (): void => {
    silentRounds = 0;
  };
  const timer = setInterval(() => {
    if (socket.isPaused) heard();
    else if (silentRounds++ > 0) socket.terminate();
    else socket.ping();
  }, timeoutMs);
  socket.on('message', heard).on('pong', heard);
  socket.once('close', () => clearInterval(timer));
}

/** The messages of one connection, until it closes. */
async function* listen(socket: WebSocket, signal?: AbortSignal): AsyncGenerator<string> {
  const options = { signal, close: ['close'], highWaterMark: MAX_UNREAD };
  try {
    for await (const [data] of on(socket, 'message', options)) yield String(data);
  } finally {
    // Ending a handshake that is under way raises an error, which nobody is left to hear.
    socket.on('error', () => undefined).terminate();
  }
}

/** The bars in each message of a WebSocket, across as many connections as it takes. */
export async function* socketBars(
  url: string,
  { reconnect = {}, subscribe }: StreamBarsOptions,
  context: StreamContext,
  decode: (message: string) => Arrival[],
): AsyncGenerator<Arrival[]> {
  const { WebSocket } = await import('ws');
  const { name, signal, report } = context;
  const {
    delayMs: firstDelayMs = 250,
    maxDelayMs = 30_000,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  } = reconnect;
  let attempts = reconnect.attempts ?? ATTEMPTS_AT_START;
  let latest = Number.NEGATIVE_INFINITY;
  for (let failures = 0; ; ) {
    const started = performance.now();
    let hasOpened = false;
    let cause = 'the connection was closed';
    const socket = new WebSocket(url, {
      maxPayload: context.lineBytes,
      handshakeTimeout: timeoutMs,
    });
    socket.once('open', () => {
      hasOpened = true;
      attempts = reconnect.attempts ?? Number.POSITIVE_INFINITY;
      watchPulse(socket, timeoutMs);
      if (subscribe !== undefined) {
        socket.send(typeof subscribe === 'string' ? subscribe : JSON.stringify(subscribe));
      }
      report({ type: 'connected', message: `Connected to ${name}.` });
    });
    try {
      for await (const message of listen(socket, signal)) {
        const arrivals = decode(message);
        // Only a new bar shows that a connection works: a greeting or a repeat does not.
        const newest = arrivals.reduce((most, { bar }) => Math.max(most, bar.time), latest);
        if (newest > latest) failures = 0;
        latest = newest;
        if (arrivals.length > 0) yield arrivals;
      }
    } catch (error) {
      if (signal?.aborted || error instanceof AxonError) throw error;
      if (systemCode(error) === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') throw tooLong(context);
      cause = messageOf(error) || String(systemCode(error));
    }
    // Between slow bars, a connection proves itself by outlasting the longest delay.
    if (hasOpened && performance.now() - started > maxDelayMs) failures = 0;
    if (++failures > attempts) {
      throw new AxonError(
        'CONNECTION_FAILED',
        `${name}: ${cause}. Check the address and the network.`,
      );
    }
    // The jitter keeps many clients from returning at the same moment.
    const ceiling = Math.min(maxDelayMs, firstDelayMs * 2 ** (failures - 1));
    const delayMs = Math.round(ceiling * (0.75 + Math.random() / 4));
    const message = `${name}: ${cause}. Trying again in ${delayMs} ms.`;
    report({ type: 'reconnecting', attempt: failures, delayMs, message });
    await sleep(delayMs, undefined, { signal });
  }
}
