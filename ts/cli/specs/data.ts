import { dataFlags } from '../data-flags.js';
import { flag, universeFlags } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const DATA_COMMANDS: CommandSpec[] = [
  {
    usage: 'data <file...>',
    about: 'read and check price files, a folder or standard input (-)',
    flags: [
      flag('--out <file>', 'convert to .csv, .parquet or .arrow; for a universe, a new folder'),
      flag('--format <format>', "of the files in a universe's folder (default: csv)").choices([
        'csv',
        'parquet',
        'arrow',
        'feather',
      ]),
      ...dataFlags,
      ...universeFlags,
    ],
    examples: [
      'data prices.csv',
      'data stocks/ --members sp500.csv',
      'data stocks.csv --out stocks --format parquet',
      'data trades.csv.gz --period 1h --out bars.parquet',
    ],
    load: async () => (await import('../commands/data.js')).data,
  },
];
