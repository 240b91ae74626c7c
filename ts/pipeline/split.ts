import type { Bars } from '../data/index.js';
import { AxonError } from '../errors.js';
import type { BarSpan } from '../runs/record.js';
import type { RunSettings } from '../runs/settings.js';
import { counted, grouped, isoTime, percent } from '../support/format.js';
import { type Fold, walkForward } from '../walk-forward/index.js';

/** Below this, a range can neither warm up the default features nor give a Sharpe ratio. */
const FEWEST_BARS_IN_A_RANGE = 30;

export interface Split {
  /** All that steps 2 to 4 are given, so that they cannot read the holdout. */
  development: Bars;
  folds: Fold[];
}

export function splitBars(bars: Bars, { folds, holdout, validation }: RunSettings): Split {
  const { mode, purge, embargo } = validation;
  const forFolds = (folds + 1) * (FEWEST_BARS_IN_A_RANGE + purge + embargo);
  const needed = Math.ceil(Math.max(forFolds / (1 - holdout), FEWEST_BARS_IN_A_RANGE / holdout));
  if (bars.length < needed) {
    throw new AxonError(
      'NOT_ENOUGH_DATA',
      `The data has ${counted(bars.length, 'bar')}, but ${counted(folds, 'fold')} and a holdout of ${percent(holdout, 0)} need at least ${grouped(needed)}. Give more bars, or fewer folds (--folds).`,
    );
  }
  const development = bars.slice(0, bars.length - Math.round(bars.length * holdout));
  const length = development.length;
  return { development, folds: walkForward({ length, folds, mode, purge, embargo }) };
}

export function spanOf(bars: Bars, { start, end }: { start: number; end: number }): BarSpan {
  return { start, end, from: isoTime(bars.at(start).time), to: isoTime(bars.at(end - 1).time) };
}
