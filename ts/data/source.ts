import type { ColumnChoices } from './files.js';

/** Something a check found in the data. */
export interface DataCheck {
  /** Later releases may add kinds. */
  kind:
    | 'noPrices'
    | 'partialPrices'
    | 'noVolume'
    | 'badRows'
    | 'textRows'
    | 'duplicates'
    | 'disorder'
    | 'gaps'
    | 'highBelowLow'
    | 'outsideRange'
    | 'negativePrices'
    | 'splits';
  count: number;
  /** The file of the first case. */
  file: string;
  /** The line of the first case, or its row in a format without lines. Counts from 1. */
  firstLine: number;
  message: string;
}

/** How one file was read. */
export interface FileLayout {
  name: string;
  format: 'csv' | 'json' | 'jsonl' | 'parquet' | 'arrow' | 'spreadsheet';
  /** Null where the format has none, as are `separator` and `sheet`. */
  encoding: string | null;
  separator: string | null;
  sheet: string | null;
  decimal: '.' | ',';
  /** The file's column for each field that was found, by name or, without a header, as `#3`. */
  columns: Partial<Record<keyof ColumnChoices, string>>;
  timeFormat: string;
  /** Rows taken from this file. */
  rows: number;
}

/** What `loadBars` decided, and what its checks found. */
export interface BarsSource {
  files: FileLayout[];
  /** Whether the rows were bars, or trades or quotes that were joined into bars. */
  kind: 'bars' | 'trades' | 'quotes';
  order: 'oldestFirst' | 'newestFirst' | 'mixed';
  /** The zone in which times without one were read. */
  timezone: string;
  /** Whether prices were scaled to the adjusted close. */
  adjusted: boolean;
  checks: DataCheck[];
  /** The checks' messages, and every guess that deserves a look. */
  warnings: string[];
}
