import type { Bars } from './bars.js';

/** A move that nobody could have earned. */
export interface Anomaly {
  /**
   * `badPrint`: a price of this bar is far off, so the returns into it and into the next are false.
   * `relisting`, `longPause`: the price jumps into this bar across a long time without bars.
   * `adjustedClose`: the whole series has adjusted closes beside opens that are not adjusted.
   */
  kind: 'badPrint' | 'relisting' | 'longPause' | 'adjustedClose';
  index: number;
  time: number;
  /** The doubtful price over the last sound one. */
  ratio: number;
  /** What was found and what to do about it, beginning in lower case. */
  message: string;
}

/** The anomalies of any bars, oldest first. Dividends and splits explain their own jumps. */
export function findAnomalies(bars: Bars): Anomaly[] {
  return JSON.parse(bars.handle.anomalies());
}
