import { join } from 'node:path';
import { readText } from '../../data/text.js';
import { AxonError } from '../../errors.js';
import { modeOf } from '../../live/exchange/trade.js';
import { type LiveOptions, liveTrade } from '../../live/index.js';
import type { Context } from '../context.js';
import { notify, warn } from '../output.js';
import {
  printEnd,
  printLine,
  type SessionFlags,
  sessionFolder,
  sessionOptions,
} from '../session.js';

type Passed = 'sandbox' | 'live' | 'capital' | 'symbols' | 'interval' | 'warmUpBars';

interface Flags
  extends SessionFlags,
    Pick<LiveOptions, Passed | 'maxOrder' | 'maxExposure' | 'flatten' | 'once'> {
  broker: string;
  brokerConfig?: string;
  state?: string;
}

async function readBrokerConfig(path: string): Promise<Record<string, unknown>> {
  const text = await readText(path);
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message quotes the text, which may hold a key by mistake.
    throw new AxonError(
      'INVALID_OPTION',
      `${path} is not JSON. Give an object, as ccxt's constructor takes.`,
    );
  }
}

export async function trade(context: Context<Flags>, name: string): Promise<void> {
  const { config, flags, home } = context;
  const { broker, sandbox, live, capital, symbols, interval, warmUpBars } = flags;
  const { maxOrder, maxExposure, flatten, once } = flags;
  if (!/^[a-z0-9]+$/.test(broker)) {
    throw new AxonError(
      'INVALID_OPTION',
      "--broker takes an exchange's id in ccxt, such as binance.",
    );
  }
  const mode = modeOf(flags);
  const stateFile =
    flags.state ?? join(sessionFolder(home, 'trade', name), `${broker}-${mode}.jsonl`);
  if (mode === 'dryRun') notify('A dry run: no order is sent without --sandbox or --live.', 'dim');
  if (config.members) {
    warn(
      `An exchange session does not read ${config.members}. Give today's members with --symbols.`,
    );
  }
  const result = await liveTrade({
    ...sessionOptions(context, name),
    ...{ broker, sandbox, live, capital, symbols, interval, warmUpBars },
    ...{ maxOrder, maxExposure, flatten, once, stateFile },
    brokerConfig: flags.brokerConfig ? await readBrokerConfig(flags.brokerConfig) : undefined,
    onOrder: printLine,
  });
  printEnd(result, stateFile);
}
