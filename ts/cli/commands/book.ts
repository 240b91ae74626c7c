import { replayBook } from '../../backtest/index.js';
import { counted } from '../../support/format.js';
import type { Context } from '../context.js';
import { dataOptions } from '../inputs.js';
import { print, table, warn } from '../output.js';
import { accountOptions } from '../settings.js';

const LEVELS_SHOWN = 10;

export async function book(
  context: Context<{ depth?: number; orderBook?: string }>,
  path: string,
): Promise<void> {
  const { config, flags, signal } = context;
  const { symbol, limits } = dataOptions(context);
  const { instrument } = accountOptions(config);
  const levels = flags.depth ?? (flags.json ? undefined : LEVELS_SHOWN);
  const orderBookFile = flags.orderBook;
  const found = await replayBook(path, {
    symbol,
    levels,
    instrument,
    orderBookFile,
    limits,
    signal,
  });
  for (const warning of found.warnings) warn(warning);
  context.result(found, () => {
    const { bids, asks } = found;
    const rows = Array.from({ length: Math.max(bids.length, asks.length) }, (_, level) => {
      const [[bid, bidSize] = ['', ''], [ask, askSize] = ['', '']] = [bids[level], asks[level]];
      return [bidSize, bid, ask, askSize];
    });
    print(`${found.symbol ?? 'The book'} after ${counted(found.events, 'event')}:\n`);
    print(table([['Size', 'Bid', 'Ask', 'Size'], ...rows]));
  });
}
