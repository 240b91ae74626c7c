import { dataFlags } from '../data-flags.js';
import {
  accountFlags,
  executionFlags,
  flag,
  orderBookFlag,
  reportFlag,
  sizingFlags,
  strategyFlags,
  universeFlags,
} from '../flags.js';
import type { CommandSpec } from './spec.js';

const levelFlag = flag('--level <level>', 'how to match orders (default: from the data)').choices([
  'L1',
  'L2',
  'L3',
]);

export const BACKTEST_COMMANDS: CommandSpec[] = [
  {
    usage: 'backtest [data...]',
    about: 'replay bars or order-book events through the event engine',
    flags: [
      flag('--model <file>', 'a trained model, or one of its exports'),
      ...strategyFlags,
      flag(
        '--start <time>',
        'trade from this time on, in UTC; earlier bars only warm the strategy up',
      ),
      flag('--events <file>', 'an events file or a market feed; repeatable').argParser(
        (file, earlier: string[] | undefined) => [...(earlier ?? []), file],
      ),
      levelFlag,
      orderBookFlag,
      flag('--full', 'with --json, also print the equity curve, every fill and every trade'),
      flag('--trades <file>', 'also write the closed trades as CSV'),
      reportFlag,
      ...accountFlags,
      ...executionFlags,
      ...sizingFlags,
      ...dataFlags,
      ...universeFlags,
    ],
    examples: [
      'backtest prices.csv --start 2024-01-01 --model model.zip',
      'backtest prices.csv --strategy sma-cross --param fast=10 --param slow=40',
      'backtest stocks/ --strategy trend --target-volatility 0.1',
      'backtest --events orders.jsonl --level L1',
    ],
    load: async () => (await import('../commands/backtest.js')).backtestCommand,
  },
];
