import { join } from 'node:path';
import { AxonError } from '../errors.js';
import { counted, isoTime } from '../support/format.js';
import { BarFile } from './bar-file.js';
import type { FetchFolder } from './folder.js';
import type { FetchedFile } from './options.js';
import type { BarSource } from './source.js';

/** Longer than any market's holidays. */
const LONG_SILENCE_MS = 7 * 86_400_000;

export interface Update {
  source: BarSource;
  folder: FetchFolder;
  symbol: string;
  from: number | undefined;
  to: number | undefined;
  onProgress(fraction: number): void;
}

/** Says where the file falls short of the range that was asked for. */
function shortfalls({ source, from, to }: Update, first: number, last: number): string[] {
  const after = (time: number): number => source.next?.(time) ?? time + LONG_SILENCE_MS;
  const end = Math.min(to ?? source.now, source.now);
  const isLate = from !== undefined && after(from) <= first;
  const isEarly = after(last) <= end && (source.next?.(after(last)) ?? end) <= source.now;
  return [
    ...(isLate ? [`${source.name} has no bars before ${isoTime(first)}.`] : []),
    ...(isEarly ? [`${source.name} has no bars after ${isoTime(last)}.`] : []),
  ];
}

/** Extends a symbol's file to cover a range. It never leaves a hole, and never drops a bar. */
export async function updateFile(update: Update): Promise<FetchedFile> {
  const { source, folder, symbol } = update;
  const to = Math.min(update.to ?? source.now, source.now);
  const start = update.from ?? source.defaultFrom;
  const entry = folder.entryOf(symbol, start);
  const open = (name: string): Promise<BarFile> =>
    BarFile.open(join(folder.root, name), symbol, source.extra);
  const file = await open(entry.file);
  const countBefore = file.count;
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const gaps: number[] = [];

  async function extend(target: BarFile, from: number, end: number): Promise<void> {
    const next = target.last === undefined ? from : (source.next?.(target.last) ?? target.last + 1);
    if (next > end) return;
    for await (const bars of source.pages(symbol, { from: next, to: end, warn })) {
      if (file.count === 0 && bars.length > 0) await folder.save(entry);
      let previous = target.last;
      for (const { time } of bars) {
        if (previous !== undefined && time > (source.next?.(previous) ?? time)) gaps.push(previous);
        previous = time;
      }
      await target.append(bars);
      const begun = Math.max(next, target.first ?? next);
      update.onProgress(((target.last ?? begun) - begun) / Math.max(1, end - begun));
    }
  }

  if (file.first === undefined) {
    entry.from = start;
  } else if (update.from !== undefined && update.from < entry.from) {
    const earlier = await open(`.${entry.file}.${update.from}.part`);
    await extend(earlier, update.from, file.first - 1);
    await file.prepend(earlier);
    entry.from = update.from;
    await folder.save(entry);
  }
  await extend(file, start, to);

  const { path, count, first, last } = file;
  if (first === undefined || last === undefined) {
    throw new AxonError(
      'NOT_ENOUGH_DATA',
      `${source.name} has no finished bars of ${symbol} from ${isoTime(start)} to ${isoTime(to)}. Check the symbol and the range.`,
    );
  }
  if (gaps[0] !== undefined) {
    warn(
      `${source.name} left ${counted(gaps.length, 'gap')}, the first after ${isoTime(gaps[0])}.`,
    );
  }
  shortfalls(update, first, last).forEach(warn);
  update.onProgress(1);
  return {
    symbol,
    file: path,
    count,
    added: count - countBefore,
    first,
    last,
    warnings: [...warnings],
  };
}
