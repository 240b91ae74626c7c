import type { Bars, Market } from '../data/index.js';
import { instrumentsOf } from './markets.js';
import { isSameMarket, type Series, type Sketch, seriesOf, sketchOf } from './sketch.js';

/** A universe's sketches share this many closes, as long as each keeps the fewest. */
const CLOSES = { inAll: 64_000, fewest: 128 };
/** Of the smaller market, this many instruments are looked for in the larger. */
const MOST_LOOKED_FOR = 24;

export interface InstrumentSketch extends Sketch {
  /** Only says where to look first: the prices decide. */
  symbol: string | null;
  /** The closes on total return, for a series with dividends or splits. */
  adjusted?: number[];
}

/** An instrument in each form in which another run may have seen it. */
export interface Forms {
  symbol: string | null;
  forms: Series[];
}

/** As quoted, and with its dividends and splits applied, as a vendor's adjusted prices have them. */
function formsOf(bars: Bars): [Series, ...Series[]] {
  const { time, extra } = bars;
  return (extra.dividend ?? extra.split)
    ? [bars, { time, close: bars.totalReturn().close }]
    : [bars];
}

export function sketchMarket(market: Market): InstrumentSketch[] {
  const instruments = instrumentsOf(market);
  const size = Math.max(Math.floor(CLOSES.inAll / instruments.length), CLOSES.fewest);
  return instruments.map(({ symbol, bars }) => {
    const [quoted, adjusted] = formsOf(bars);
    return {
      symbol,
      ...sketchOf(quoted, size),
      adjusted: adjusted && sketchOf(adjusted, size).close,
    };
  });
}

export function formsOfMarket(market: Market): Forms[] {
  return instrumentsOf(market).map(({ symbol, bars }) => ({ symbol, forms: formsOf(bars) }));
}

export function formsOfSketches(sketches: readonly InstrumentSketch[]): Forms[] {
  return sketches.map((sketch) => ({ symbol: sketch.symbol, forms: [seriesOf(sketch)] }));
}

function mostlyFoundIn<A extends { symbol: string | null }, B extends { symbol: string | null }>(
  smaller: readonly A[],
  larger: readonly B[],
  matches: (one: A, other: B) => boolean,
): boolean {
  const count = Math.min(smaller.length, MOST_LOOKED_FOR);
  let found = 0;
  for (let index = 0; index < count; index++) {
    const one = smaller[Math.floor((index * smaller.length) / count)] as A;
    const namesake = larger.find(({ symbol }) => symbol === one.symbol);
    if ((namesake && matches(one, namesake)) || larger.some((other) => matches(one, other)))
      found++;
    if (2 * found >= count) return true;
    if (2 * (index + 1 - found) > count) break;
  }
  return false;
}

/** Whether at least half of the smaller market's instruments are in the other, whatever they are called. */
export function isSameData(ours: readonly Forms[], theirs: readonly InstrumentSketch[]): boolean {
  const matches = ({ forms }: Forms, { until, close, adjusted }: InstrumentSketch): boolean =>
    forms.some(
      (series) =>
        isSameMarket(series, { until, close }) ||
        (adjusted && isSameMarket(series, { until, close: adjusted })),
    );
  return ours.length <= theirs.length
    ? mostlyFoundIn(ours, theirs, matches)
    : mostlyFoundIn(theirs, ours, (sketch, instrument) => matches(instrument, sketch));
}
