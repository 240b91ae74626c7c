import type { ReadOptions } from '../files.js';

/** Something that happened to a stream, other than a bar. Later releases may add types. */
export type StreamEvent = { message: string } & (
  | { type: 'connected' }
  | { type: 'reconnecting'; attempt: number; delayMs: number }
  /** No bar came between the bars at these two times. */
  | { type: 'gap'; after: number; before: number }
  /** The next bar is long in coming. `after` is the time of the last one. */
  | { type: 'overdue'; after: number | null }
  /** A bar that is no later than the last one was dropped. */
  | { type: 'repeat'; time: number }
  /** A message or row was dropped or mended, or its reading deserves a look. */
  | { type: 'warning' }
);

/** How a lost WebSocket is opened again. The delay doubles with each failure in a row. */
export interface ReconnectOptions {
  /** Default 250. */
  delayMs?: number;
  /** Default 30,000. */
  maxDelayMs?: number;
  /** Failures in a row before giving up. Default: 5 at the start, and no limit once connected. */
  attempts?: number;
  /** How long a silent server may leave a ping unanswered. Default 30,000. */
  timeoutMs?: number;
}

/** Options of `streamBars`. Aborting `signal` ends the stream without an error. */
export interface StreamBarsOptions extends ReadOptions {
  /** Whether to wait for more at the end of a file. Default true. */
  follow?: boolean;
  /** Skips bars up to and including this time, in milliseconds: for resuming. */
  after?: number;
  /** Sent as JSON, or as it is if text, each time a WebSocket opens. */
  subscribe?: unknown;
  reconnect?: ReconnectOptions;
  /** How long a wait for a bar is reported as `overdue`. Default: a bar and a half. */
  overdueMs?: number;
  onEvent?: (event: StreamEvent) => void;
}

/** Follows the bars that a source already held when it was opened. */
export const CAUGHT_UP = Symbol('caught up');
export type CaughtUp = typeof CAUGHT_UP;

/** What the parts of one stream share. */
export interface StreamContext {
  /** What messages call the source. */
  name: string;
  lineBytes: number;
  /** Whether a table's rows may be of several symbols. */
  isUniverse: boolean;
  signal: AbortSignal | undefined;
  report(event: StreamEvent): void;
}
