import { flag } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const FETCH_COMMANDS: CommandSpec[] = [
  {
    usage: 'fetch <source> <symbol...>',
    about: "download bars from Yahoo or one of ccxt's exchanges, or bring them up to date",
    flags: [
      flag('--interval <interval>', "such as 1m, 1h or 1d (default: the folder's, or 1d)"),
      flag(
        '--from <time>',
        "first time (default: all of Yahoo's, or an exchange's last 50,000 bars)",
      ),
      flag('--to <time>', 'last time (default: the last finished bar)'),
      flag('--out <folder>', 'where the files go (default: SOURCE-INTERVAL)'),
    ],
    examples: [
      'fetch yahoo SPY TLT GLD --from 2005 --out etfs',
      'fetch binance BTC/USDT ETH/USDT --interval 1h --from 2021 --out coins',
    ],
    ignoresConfig: true,
    load: async () => (await import('../commands/fetch.js')).fetchCommand,
  },
];
