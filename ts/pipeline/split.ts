import { type Market, Universe } from '../data/index.js';
import { AxonError } from '../errors.js';
import type { BarSpan } from '../runs/record.js';
import type { RunSettings } from '../runs/settings.js';
import { counted, grouped, isoTime, percent } from '../support/format.js';
import { type Fold, type IndexRange, walkForward } from '../walk-forward/index.js';

/** Below this, a range can neither warm up the default features nor give a Sharpe ratio. */
const FEWEST_BARS_IN_A_RANGE = 30;
/** Further instruments add little to a portfolio's breadth, so the folds do not wait for them. */
const AMPLE_INSTRUMENTS = 20;

export interface Split {
  /** All that steps 2 to 4 are given, so that they cannot read the holdout. */
  development: Market;
  folds: Fold[];
}

/** The first bar by which half of a universe's instruments have listed, or an ample number. */
function firstBroadBar(market: Market): number {
  if (!(market instanceof Universe)) return 0;
  const listings = Float64Array.from(market.symbols, (symbol) => market.get(symbol).at(0).time);
  const enough = Math.min(Math.max(Math.ceil(listings.length / 2), 2), AMPLE_INSTRUMENTS);
  return Math.max(market.time.indexOf(listings.sort()[enough - 1] ?? Number.NaN), 0);
}

function foldsOf(market: Market, settings: RunSettings, fewestBars: number): Fold[] {
  const { mode, purge, embargo } = settings.validation;
  const skipped = Math.max(Math.min(firstBroadBar(market), market.length - fewestBars), 0);
  const length = market.length - skipped;
  const later = ({ start, end }: IndexRange): IndexRange => ({
    start: start + skipped,
    end: end + skipped,
  });
  return walkForward({ length, folds: settings.folds, mode, purge, embargo }).map((fold) => ({
    // The few early instruments are too narrow to be tested on, and still worth learning from.
    train: { ...later(fold.train), ...(mode === 'expanding' && { start: 0 }) },
    purge: later(fold.purge),
    embargo: later(fold.embargo),
    test: later(fold.test),
  }));
}

export function splitMarket(market: Market, settings: RunSettings): Split {
  const { folds, holdout, validation } = settings;
  const forFolds = (folds + 1) * (FEWEST_BARS_IN_A_RANGE + validation.purge + validation.embargo);
  const needed = Math.ceil(Math.max(forFolds / (1 - holdout), FEWEST_BARS_IN_A_RANGE / holdout));
  if (market.length < needed) {
    throw new AxonError(
      'NOT_ENOUGH_DATA',
      `The data has ${counted(market.length, 'bar')}, but ${counted(folds, 'fold')} and a holdout of ${percent(holdout, 0)} need at least ${grouped(needed)}. Give more bars, or fewer folds (--folds).`,
    );
  }
  const development = market.slice(0, market.length - Math.round(market.length * holdout));
  return { development, folds: foldsOf(development, settings, forFolds) };
}

export function spanOf({ time }: Market, { start, end }: IndexRange): BarSpan {
  const timeAt = (bar: number): string => isoTime(time[bar] as number);
  return { start, end, from: timeAt(start), to: timeAt(end - 1) };
}
