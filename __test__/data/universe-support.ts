import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Bars, syntheticBars } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { DAY } from './support.js';

export const HOUR = DAY / 24;
const MONDAY = Date.UTC(2024, 0, 1);

/** Midnights in UTC of the weekdays from 1 January 2024 on. */
export const weekdays = (count: number) =>
  Array.from({ length: count }, (_, n) => MONDAY + (Math.floor(n / 5) * 7 + (n % 5)) * DAY);

/** A random walk at the given times. */
export function walk(seed: number, time: number[] = weekdays(40)) {
  const { open, high, low, close, volume } = syntheticBars({
    bars: time.length,
    seed,
    price: 20 * (1 + seed),
  });
  return Bars.from({ time, open, high, low, close, volume });
}

export const date = (time: number) => new Date(time).toISOString().slice(0, 10);

export const csvRows = (bars: Bars, stamp = date) =>
  [...bars].map((bar) =>
    [stamp(bar.time), bar.open, bar.high, bar.low, bar.close, bar.volume].join(),
  );

export const csv = (bars: Bars, stamp = date) =>
  `date,open,high,low,close,volume\n${csvRows(bars, stamp).join('\n')}\n`;

/** A scratch folder with these files. */
export function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
