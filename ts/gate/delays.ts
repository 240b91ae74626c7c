import type { DelayedResult } from '../runs/gate-record.js';
import { computeMetrics } from '../walk-forward/index.js';
import { at } from './statistics.js';
import { byPeriod, type Trading } from './trading.js';

const DELAYS = [0, 1, 2];

/** The account's returns had it taken each position `delay` bars later, and paid the same costs. */
function delayedReturns(trading: Trading, delay: number): Float64Array {
  const difference = byPeriod(trading, ({ held, gap, body }) => {
    const gained = new Float64Array(held.length);
    let carried = 0;
    for (let bar = 0; bar < held.length; bar++) {
      const shift = at(held, bar - delay) - at(held, bar);
      gained[bar] = carried * at(gap, bar) + shift * at(body, bar);
      carried = shift * (1 + at(body, bar));
    }
    return gained;
  });
  return trading.returns.map((value, period) => Math.max(value + at(difference, period), -1));
}

export function delaysOf(trading: Trading): DelayedResult[] {
  return (trading.tradesAtOpens ? DELAYS : [0]).map((bars) => {
    const returns = bars === 0 ? trading.returns : delayedReturns(trading, bars);
    const { sharpe, totalReturn } = computeMetrics(returns, trading.market.periodsPerYear);
    return { bars, sharpe, totalReturn };
  });
}
