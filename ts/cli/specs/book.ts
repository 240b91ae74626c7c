import { flag, numberFlag, orderBookFlag } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const BOOK_COMMANDS: CommandSpec[] = [
  {
    usage: 'book <file>',
    about: 'replay a market feed and print the final order book',
    flags: [
      numberFlag('--depth <levels>', 'levels to print on each side'),
      flag('--symbol <symbol>', 'which book, in a file with several'),
      orderBookFlag,
    ],
    examples: ['book incremental_book_L2.csv.gz --depth 5'],
    load: async () => (await import('../commands/book.js')).book,
  },
];
