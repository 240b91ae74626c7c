import type { ReadOptions } from '../files.js';

/** Something that happened to a stream, other than a bar. Later releases may add types. */
export type StreamEvent = { message: string } & (
  | { type: 'connected' }
  | { type: 'reconnecting'; attempt: number; delayMs: number }
  /** No bar came between the bars at these two times. */
  | { type: 'gap'; after: number; before: number }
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
  onEvent?: (event: StreamEvent) => void;
}

/** What the parts of one stream share. */
export interface StreamContext {
  /** What messages call the source. */
  name: string;
  lineBytes: number;
  signal: AbortSignal | undefined;
  report(event: StreamEvent): void;
}
