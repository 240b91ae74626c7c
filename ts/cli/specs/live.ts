import { rowFlags } from '../data-flags.js';
import { accountFlags, flag, fractionFlag, registryFlag } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const LIVE_COMMANDS: CommandSpec[] = [
  {
    usage: 'paper <name>',
    about: 'paper-trade the production version of a model on a stream of bars',
    flags: [
      flag('--source <source>', 'a file, a ws:// URL, or - for standard input (default: -)'),
      flag('--follow', 'wait for the file to grow'),
      flag('--subscribe <message>', 'sent each time the WebSocket opens'),
      flag('--warm-up <file>', 'past bars, so that a new session decides on its first bar'),
      flag('--allow-scripts', 'run a version that holds a JavaScript strategy'),
      flag('--state <file>', 'where the account survives a restart (default: under --home)'),
      flag('--no-state', 'start afresh and keep nothing'),
      fractionFlag('--max-drawdown <fraction>', 'flatten and halt at this loss from the peak'),
      registryFlag,
      ...accountFlags,
      ...rowFlags,
    ],
    examples: ['paper btc --source prices.csv --max-drawdown 0.2'],
    load: async () => (await import('../commands/paper.js')).paper,
  },
];
