import { dataFlags } from '../data-flags.js';
import { flag, universeFlags } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const DATA_COMMANDS: CommandSpec[] = [
  {
    usage: 'data <file...>',
    about: 'read and check price files, a folder or standard input (-)',
    flags: [
      flag('--out <file>', 'convert to .csv, .parquet or .arrow'),
      ...dataFlags,
      ...universeFlags,
    ],
    examples: [
      'data prices.csv',
      'data stocks/ --members sp500.csv',
      'data trades.csv.gz --period 1h --out bars.parquet',
    ],
    load: async () => (await import('../commands/data.js')).data,
  },
];
