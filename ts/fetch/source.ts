import type { Bar } from '../data/index.js';

/** What every request to a source is made under. */
export interface RequestContext {
  signal: AbortSignal | undefined;
  /** For what is passing, such as a retry. */
  onNotice(message: string): void;
}

export interface Range {
  /** The earliest and the latest time of a bar, in epoch milliseconds. */
  from: number;
  to: number;
  /** For what the stored bars lack. */
  warn(message: string): void;
}

/** Somewhere that has bars of one interval. */
export interface BarSource {
  readonly name: string;
  /** Which of the bars' `extra` columns to store. */
  readonly extra: readonly string[];
  readonly now: number;
  /** Where a first fetch starts if it is not told. */
  readonly defaultFrom: number;
  /** The source's own spelling of a symbol. It refuses one that it knows not to exist. */
  resolve(symbol: string): string;
  /** When the bar after the one at `time` is due, in a market that never closes. */
  next?(time: number): number;
  /** Finished bars, oldest first. What has been given once never changes. */
  pages(symbol: string, range: Range): AsyncIterable<Bar[]>;
}
