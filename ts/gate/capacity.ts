import type { Capacity } from '../runs/gate-record.js';
import { at, sum } from './statistics.js';
import type { Holding, Trading } from './trading.js';

/** One thin day should not set the limit, so this share of the traded value may pass it. */
const SHARE_ALLOWED_OVER = 0.1;
/** Less than this is rounding, not a trade. */
const SMALLEST_TRADE = 1e-7;
/** Account sizes are counted in steps of a hundredth, which spares a sort of every trade. */
const STEPS_PER_E = 100;

/** A holding's traded weight, by the step of account size at which each trade takes its bar's whole volume. */
function tradesBySize(
  { bars, firstRow, traded }: Holding,
  multiplier: number,
): Map<number, number> {
  const sizes = new Map<number, number>();
  const { open, volume } = bars;
  for (let bar = 0; bar < traded.length; bar++) {
    const weight = at(traded, bar);
    const value = at(volume, firstRow + bar) * at(open, firstRow + bar) * multiplier;
    if (weight < SMALLEST_TRADE || value <= 0) continue;
    const step = Math.round(STEPS_PER_E * Math.log(value / weight));
    sizes.set(step, (sizes.get(step) ?? 0) + weight);
  }
  return sizes;
}

function weightUpTo(sizes: Map<number, number>, last: number): number {
  let total = 0;
  for (const [step, weight] of sizes) if (step <= last) total += weight;
  return total;
}

/** Null unless most of the traded value is in bars that have a volume. */
export function capacityOf(
  { holdings }: Trading,
  volumeShare: number,
  multiplierOf: (holding: Holding) => number,
): Capacity | null {
  const each = holdings.map((holding) => tradesBySize(holding, multiplierOf(holding)));
  const all = new Map<number, number>();
  for (const sizes of each) {
    for (const [step, weight] of sizes) all.set(step, (all.get(step) ?? 0) + weight);
  }
  const measured = weightUpTo(all, Number.POSITIVE_INFINITY);
  if (2 * measured <= holdings.reduce((total, { traded }) => total + sum(traded), 0)) return null;

  let over = 0;
  for (const [step, weight] of [...all].sort(([a], [b]) => a - b)) {
    over += weight;
    if (over <= SHARE_ALLOWED_OVER * measured) continue;
    const excess = each.map((sizes) => weightUpTo(sizes, step));
    const accountSize = Number((volumeShare * Math.exp(step / STEPS_PER_E)).toPrecision(2));
    const symbol = holdings[excess.indexOf(Math.max(...excess))]?.symbol ?? null;
    return { volumeShare, accountSize, symbol };
  }
  return null;
}
