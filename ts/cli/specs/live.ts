import { dataFlags, rowFlags } from '../data-flags.js';
import {
  accountFlags,
  flag,
  fractionFlag,
  numberFlag,
  registryFlag,
  universeFlags,
} from '../flags.js';
import type { CommandSpec } from './spec.js';

const scriptsFlag = flag('--allow-scripts', 'run a version that holds a JavaScript strategy');
const webhookFlag = flag('--webhook <url>', 'where to post urgent news (or set AXON_WEBHOOK_URL)');

const sessionFlags = [
  scriptsFlag,
  flag('--state <file>', 'where the account survives a restart (default: under --home)'),
  fractionFlag('--max-drawdown <fraction>', 'flatten and halt at this loss from the peak'),
  numberFlag('--wait <seconds>', "how long to wait for an instrument's late bar (default: 30)"),
  webhookFlag,
  registryFlag,
];

export const LIVE_COMMANDS: CommandSpec[] = [
  {
    usage: 'paper <name>',
    about: 'paper-trade the production version of a model on a stream of bars',
    flags: [
      flag('--source <source>', 'a file, a ws:// URL, or - for standard input (default: -)'),
      flag('--follow', 'wait for the file to grow'),
      flag('--subscribe <message>', 'sent each time the WebSocket opens'),
      flag('--warm-up <file>', 'past bars, so that a new session decides on its first bar'),
      ...sessionFlags,
      flag('--no-state', 'start afresh and keep nothing'),
      ...accountFlags,
      ...rowFlags,
      ...universeFlags,
    ],
    examples: ['paper btc --source prices.csv --max-drawdown 0.2'],
    load: async () => (await import('../commands/paper.js')).paper,
  },
  {
    usage: 'orders <name> <data...>',
    about: "print the orders that take your holdings to the production version's targets",
    flags: [
      flag('--holdings <file>', "your broker's export, as CSV or JSON (default: nothing is held)"),
      numberFlag('--cash <amount>', 'the cash to trade with'),
      flag('--csv', 'print CSV in place of a table'),
      numberFlag(
        '--max-age <days>',
        'accept a newest bar this old (default: one bar may be missing)',
      ),
      scriptsFlag,
      registryFlag,
      ...accountFlags.filter(({ long }) => long !== '--cash'),
      ...dataFlags,
      ...universeFlags,
    ],
    examples: ['orders stocks prices/ --holdings positions.csv --cash 25000'],
    load: async () => (await import('../commands/orders.js')).orders,
  },
  {
    usage: 'trade <name>',
    about: 'trade the production version of a model on an exchange',
    flags: [
      flag(
        '--broker <exchange>',
        "the exchange's id in ccxt, such as binance",
      ).makeOptionMandatory(),
      flag('--sandbox', "send the orders to the exchange's test network"),
      flag('--live', 'send real orders (without this or --sandbox, they are only printed)'),
      numberFlag('--capital <amount>', 'the part of the account to trade with; --live needs it'),
      flag('--symbols <list>', "such as BTC/USDT,ETH/USDT (default: the version's)").argParser(
        (text) => text.split(',').map((symbol) => symbol.trim()),
      ),
      flag('--interval <interval>', "such as 1h (default: the version's)"),
      numberFlag('--warm-up-bars <count>', 'past bars for a new session to fetch (default: 1000)'),
      numberFlag('--max-order <amount>', 'the most to trade in one instrument after one bar'),
      numberFlag('--max-exposure <amount>', 'the gross value beyond which no order adds'),
      flag('--flatten', 'close every position of the session, and halt it for good'),
      flag('--once', 'trade the newest bar and end, for a scheduler'),
      flag('--broker-config <file>', "JSON for ccxt's constructor, without keys"),
      ...sessionFlags,
    ],
    examples: [
      'trade btc --broker binance --sandbox',
      'trade btc --broker binance --live --capital 1000 --max-drawdown 0.2',
    ],
    load: async () => (await import('../commands/trade.js')).trade,
  },
  {
    usage: 'status <name>',
    about: 'set a paper or live session beside a backtest of the same bars',
    flags: [
      flag('--state <file>', "the session's state (default: the latest under --home)"),
      scriptsFlag,
      webhookFlag,
      registryFlag,
    ],
    examples: ['status btc'],
    load: async () => (await import('../commands/status.js')).status,
  },
];
