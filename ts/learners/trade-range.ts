import { backtest, type RunResult } from '../backtest/index.js';
import type { Market } from '../data/index.js';
import type { Account } from '../runs/settings.js';
import type { IndexRange } from '../walk-forward/index.js';
import type { Tradable } from './learner.js';

/** Trades the bars from `range.start` on. The first decision falls at the close before them. */
export function tradeRange(
  tradable: Tradable,
  setting: {
    market: Market;
    account: Account;
    range: IndexRange;
    signal?: AbortSignal;
    recordWeights?: boolean;
  },
): Promise<RunResult> {
  const { market, account, range, ...rest } = setting;
  return backtest({
    ...tradable,
    ...account,
    bars: market,
    start: Math.max(range.start - 1, 0),
    end: range.end,
    ...rest,
  });
}
