import { WEEK } from '../data/cadence.js';
import type { Slice } from './slice.js';

const INTERVALS_OF_SILENCE = 5;
const LONGEST_PAUSE_MS = 2 * WEEK;

interface Series {
  last: number;
  shortestStep: number;
  longestStep: number;
}

/**
 * Takes a silent series for ended when a backtest would. A backtest knows whether a series
 * resumes; a session knows that only of the bars that its source already holds.
 */
export class Delistings {
  readonly #listed = new Map<string, Series>();
  readonly #knownUntil = new Map<string, number>();

  /** Notes that a bar of this time is yet to come. */
  expect(symbol: string, time: number): void {
    this.#knownUntil.set(symbol, Math.max(time, this.#knownUntil.get(symbol) ?? time));
  }

  /** The instruments that end with this slice. */
  advance({ time, bars }: Slice): string[] {
    for (const symbol of Object.keys(bars)) {
      const series = this.#listed.get(symbol);
      const step = series && time - series.last;
      this.#listed.set(symbol, {
        last: time,
        shortestStep: Math.min(series?.shortestStep ?? Infinity, step ?? Infinity),
        longestStep: Math.max(series?.longestStep ?? 0, step ?? 0),
      });
    }
    const ended = [...this.#listed]
      .filter(([symbol]) => (this.#knownUntil.get(symbol) ?? time) <= time)
      .filter(([, { last, shortestStep, longestStep }]) => {
        const pause = Math.min(longestStep, LONGEST_PAUSE_MS);
        return time - last > Math.max(INTERVALS_OF_SILENCE * shortestStep, pause);
      })
      .map(([symbol]) => symbol);
    for (const symbol of ended) this.#listed.delete(symbol);
    return ended;
  }
}
