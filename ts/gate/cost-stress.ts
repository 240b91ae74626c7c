import type { Costs, RunResult } from '../backtest/index.js';
import type { HoldoutRecord } from '../runs/record.js';

/** Makes other costs of the account's, and of those of each instrument that has its own. */
export type CostChange = (costs: Costs) => Costs;

/** Backtests afresh, since a strategy that watches its account acts on what it has paid. */
type Trade = (change: CostChange) => Promise<RunResult>;

const MULTIPLES = [0, 1, 2, 4];
const FIRST_FEE_TRIED = 1e-4;
const HIGHEST_FEE_TRIED = 0.5;
const HALVINGS = 10;

function scaled(costs: Costs, multiple: number): Costs {
  const entries = Object.entries(costs).map(([name, cost]) => [
    name,
    typeof cost === 'number' ? cost * multiple : cost,
  ]);
  return Object.fromEntries(entries);
}

export async function stressCosts(trade: Trade): Promise<HoldoutRecord['costStress']> {
  const rows: HoldoutRecord['costStress'] = [];
  for (const multiple of MULTIPLES) {
    const { metrics } = await trade((costs) => scaled(costs, multiple));
    rows.push({ multiple, totalReturn: metrics.totalReturn, sharpe: metrics.sharpe });
  }
  return rows;
}

/** The fee on every fill at which the profit is gone, other costs unchanged. Null if there is no such fee. */
export async function breakEvenFee(trade: Trade): Promise<number | null> {
  const earnsAt = async (fee: number): Promise<boolean> =>
    (await trade((costs) => ({ ...costs, fee, makerFee: fee }))).totalPnl > 0;
  if (!(await earnsAt(0))) return null;
  let [low, high] = [0, FIRST_FEE_TRIED];
  while (await earnsAt(high)) {
    [low, high] = [high, high * 2];
    if (high > HIGHEST_FEE_TRIED) return null;
  }
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (await earnsAt(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
