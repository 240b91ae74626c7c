// A zigzag turns too seldom for a test of correlation, but it turns at the very tops and bottoms.
import type { Bars } from '../data/index.js';
import { at } from './statistics.js';

/** The share of turns from which a signal was drawn with hindsight, once chance is ruled out. */
export const MOST_EXACT_TURNS = 0.9;
/** A bar's low holds for so many bars about one time in five, and one in three in a strong trend. */
const [LASTING, BY_CHANCE] = [20, 1 / 3];
const LEAST_SURPRISE = Math.log(1000);

/** A value for each of `bars` from `firstRow` on, each known at that bar's close. */
export interface Signal {
  bars: Bars;
  firstRow: number;
  values: Float64Array;
}

interface Turn {
  row: number;
  way: number;
}

function turnsOf({ firstRow, values }: Signal): Turn[] {
  const turns: Turn[] = [];
  for (let index = 1; index < values.length; index++) {
    const way = Math.sign(at(values, index) - at(values, index - 1));
    if (way && way !== turns.at(-1)?.way) turns.push({ row: firstRow + index, way });
  }
  return turns;
}

/** Minus the log of Chernoff's bound on the chance of `share` or more of `count` turns lasting. */
function surpriseOf(share: number, count: number): number {
  const term = (found: number, expected: number): number =>
    found > 0 ? found * Math.log(found / expected) : 0;
  return share > BY_CHANCE ? count * (term(share, BY_CHANCE) + term(1 - share, 1 - BY_CHANCE)) : 0;
}

/**
 * The share of turns at a low or a high that no close passes before the next turn, if it is beyond
 * belief, and else null. With a `sign` of -1, the signals rise at the tops.
 */
export function exactTurns(signals: readonly Signal[], sign: 1 | -1 = 1): number | null {
  const times = new Set<number>();
  let [count, exact, lasting] = [0, 0, 0];
  for (const signal of signals) {
    const { bars, firstRow, values } = signal;
    const { close } = bars.totalReturn();
    const turns = turnsOf(signal);
    for (const [place, { row, way }] of turns.entries()) {
      const side = sign * way;
      const extreme = at(side > 0 ? bars.low : bars.high, row);
      const level = at(close, row) * (extreme / at(bars.close, row));
      const end = turns[place + 1]?.row ?? firstRow + values.length - 1;
      times.add(at(bars.time, row));
      if (!close.subarray(row + 1, end + 1).every((price) => side * (price - level) > 0)) continue;
      exact++;
      if (end - row >= LASTING) lasting++;
    }
    count += turns.length;
  }
  // Instruments move together, so the turns of one time count as one against chance.
  const isBeyondChance = surpriseOf(lasting / count, times.size) > LEAST_SURPRISE;
  return isBeyondChance && exact / count > MOST_EXACT_TURNS ? exact / count : null;
}
