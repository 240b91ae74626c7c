import type { Costs, RunResult } from '../backtest/index.js';
import type { HoldoutRecord } from '../runs/record.js';

/** Makes other costs of the account's, and of those of each instrument that has its own. */
export type CostChange = (costs: Costs) => Costs;

/** Backtests afresh, since a strategy that watches its account acts on what it has paid. */
type Trade = (change: CostChange) => Promise<RunResult>;

const MULTIPLES = [0, 1, 2, 4];
const FIRST_FEE_TRIED = 1e-4;
const HIGHEST_FEE_TRIED = 0.5;
const PRECISION = 1e-3;
const MOST_TRIES = 30;

function scaled(costs: Costs, multiple: number): Costs {
  const entries = Object.entries(costs).map(([name, cost]) => [
    name,
    typeof cost === 'number' ? cost * multiple : cost,
  ]);
  return Object.fromEntries(entries);
}

export function stressCosts(trade: Trade): Promise<HoldoutRecord['costStress']> {
  const rows = MULTIPLES.map(async (multiple) => {
    const { metrics } = await trade((costs) => scaled(costs, multiple));
    return { multiple, totalReturn: metrics.totalReturn, sharpe: metrics.sharpe };
  });
  return Promise.all(rows);
}

/** The fee on every fill at which the profit is gone, other costs unchanged. Null if there is no such fee. */
export async function breakEvenFee(trade: Trade): Promise<number | null> {
  // Each try is a backtest. Growth is nearly a straight line in the fee, so secants need few.
  const tryFee = async (fee: number): Promise<{ fee: number; growth: number }> => {
    const { totalPnl, initialCash } = await trade((costs) => ({ ...costs, fee, makerFee: fee }));
    return { fee, growth: Math.log1p(Math.max(totalPnl / initialCash, -1)) };
  };
  let last = await tryFee(0);
  if (!(last.growth > 0)) return null;
  let [low, high, fee] = [0, Number.POSITIVE_INFINITY, FIRST_FEE_TRIED];
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const next = await tryFee(fee);
    if (next.growth > 0) low = fee;
    else high = fee;
    if (low === HIGHEST_FEE_TRIED) return null;
    if (high - low <= 2 * PRECISION * low) break;
    const secant = fee - (next.growth * (fee - last.fee)) / (next.growth - last.growth);
    // Aiming a little past the root closes the bracket from its other side.
    const aim = secant * (1 + (next.growth > 0 ? PRECISION : -PRECISION) / 2);
    const fallback = high === Number.POSITIVE_INFINITY ? 8 * low : (low + high) / 2;
    const isUseful = aim > low && aim < high && 3 * tries < MOST_TRIES;
    fee = Math.min(isUseful ? aim : fallback, HIGHEST_FEE_TRIED);
    last = next;
  }
  return (low + high) / 2;
}
