import { backtest, type RunResult } from '../backtest/index.js';
import type { Bars } from '../data/index.js';
import type { Account } from '../runs/settings.js';
import type { IndexRange } from '../walk-forward/index.js';
import type { Tradable } from './learner.js';

/** Trades the bars from `range.start` on. The first decision falls at the close before them. */
export function tradeRange(
  tradable: Tradable,
  setting: { market: Bars; account: Account; range: IndexRange; signal?: AbortSignal },
): Promise<RunResult> {
  const { market, account, range, signal } = setting;
  return backtest({
    ...tradable,
    ...account,
    bars: range.end === market.length ? market : market.slice(0, range.end),
    start: Math.max(range.start - 1, 0),
    signal,
  });
}
