import { AxonError } from '../errors.js';
import { cancellable, native, toJson } from '../native/index.js';
import { Bars } from './bars.js';
import type { TimeInput } from './columns.js';

/** The column of each field: its name, or its number counted from 1. */
export interface ColumnChoices {
  time?: string | number;
  /** The time of day, where it stands apart from the date. */
  clock?: string | number;
  open?: string | number;
  high?: string | number;
  low?: string | number;
  close?: string | number;
  volume?: string | number;
  adjustedClose?: string | number;
  symbol?: string | number;
  /** Cash for each share, on its ex-date. */
  dividend?: string | number;
  /** New shares for each old one. */
  split?: string | number;
  fundingRate?: string | number;
}

/** Input beyond these is refused with `LIMIT_EXCEEDED`. */
export interface FileLimits {
  /** One line, JSON row or stream message. Default 1 MiB. */
  lineBytes?: number;
  /** Default 4,096. */
  columns?: number;
  /** Default 64. */
  jsonDepth?: number;
  /** One file after decompression. Default 8 GiB. */
  fileBytes?: number;
}

/** How rows are read. Each option overrides a guess, and none is needed for a usual file. */
export interface ReadOptions {
  /** The zone of times that state none: `America/New_York` or `+02:00`. Default UTC. */
  timezone?: string;
  /**
   * A strftime pattern such as `%d.%m.%Y %H:%M`, or `seconds`, `milliseconds`, `microseconds`,
   * `nanoseconds`, `minguo` (Taiwan's years), `serial` (spreadsheet days) or `rows` (row numbers).
   */
  timeFormat?: string;
  /** The order of day, month and year in dates such as 01/02/24. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  columns?: ColumnChoices;
  /** The other columns to keep. Default: every named column of numbers. */
  extra?: string[];
  /** The symbol to take from a file of several (`*` takes all rows), or a name for a file of none. */
  symbol?: string;
  /** Keep only the rows that have these values, by column: `{ publisher_id: 41 }`. */
  where?: Record<string, string | number | boolean>;
  /**
   * Where dividends, splits and funding come from. `auto`, the default, takes their columns and
   * checks them against the prices, or else an adjusted or previous close. `stated` takes their
   * columns exactly as written.
   */
  actions?: 'auto' | 'stated' | 'none';
  /** Let the close stand in for the open, high and low. Default false. */
  closeOnly?: boolean;
  /** Scale open, high, low and close by the adjusted close. Default false. */
  adjusted?: boolean;
  /** The mark before the fraction. The other one may group thousands. */
  decimal?: '.' | ',';
  /** One character, or `tab` or `space`. */
  separator?: string;
  /** Drop and count the rows that cannot be read, instead of failing at the first. */
  dropBadRows?: boolean;
  limits?: FileLimits;
  signal?: AbortSignal;
}

/** Options of `loadBars`. */
export interface LoadBarsOptions extends ReadOptions {
  /** The first time to keep. Text without an offset is in `timezone`. */
  from?: TimeInput;
  /** The last time to keep. A date, month or year is kept whole. */
  to?: TimeInput;
  /** Compounds returns into an index from 100. One percent is 0.01, 1, ln 1.01 or 1.01. */
  returns?: 'fraction' | 'percent' | 'log' | 'gross';
  /** Joins bars, trades or quotes into bars of this length, such as `5m`, `1d`, `1w` or `1mo`. */
  period?: string;
  /** A label such as `utf-8`, `gbk` or `windows-1251`. */
  encoding?: string;
  /** The sheet of a workbook, or the key of a table in a JSON envelope. */
  sheet?: string;
}

export function checkPath(path: unknown): string {
  if (typeof path === 'string' && path !== '') return path;
  throw new AxonError('INVALID_OPTION', `"${String(path)}" is not a path. Give a file's path.`);
}

/** Options as the addon takes them. */
export function nativeLoadOptions(options: Omit<LoadBarsOptions, 'signal'>): string {
  const settings = { ...options };
  for (const name of ['from', 'to'] as const) {
    const bound = settings[name];
    // JSON would turn an invalid date into null, which means "no bound".
    if (bound instanceof Date) settings[name] = bound.toJSON() ?? String(bound);
  }
  return toJson(settings);
}

/**
 * Reads bars from CSV and its relatives, JSON, JSON Lines, Parquet, Arrow or Excel, packed or not.
 * Several paths, a folder or an archive make one series; `-` is standard input. The result's
 * `source` says what was decided, and its `warnings` what deserves a look.
 */
export async function loadBars(
  paths: string | readonly string[],
  options: LoadBarsOptions = {},
): Promise<Bars> {
  const { signal, ...settings } = { ...options };
  const list = [paths].flat().map(checkPath);
  const loaded = await cancellable(signal, (token) =>
    native.loadBars(list, nativeLoadOptions(settings), token),
  );
  return Bars.wrap(loaded.bars(), JSON.parse(loaded.report()));
}

/** Writes `.csv`, `.parquet`, `.arrow` or `.feather`. The file appears whole or not at all. */
export async function saveBars(bars: Bars, path: string): Promise<void> {
  if (!(bars instanceof Bars)) {
    throw new AxonError('INVALID_OPTION', 'saveBars takes Bars. Make them with Bars.from.');
  }
  await native.saveBars(bars.handle, checkPath(path));
}
