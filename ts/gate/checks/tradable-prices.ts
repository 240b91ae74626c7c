import { counted, fixed } from '../../support/format.js';
import { type Findings, failed, type Inquiry, without } from '../inquiry.js';
import { ofSymbol } from '../markets.js';
import { at, clipped, cosine, sum, tabulate } from '../statistics.js';
import { byPeriod, type Holding, profitOf } from '../trading.js';

/** Bid-ask bounce in a market that never moves gives 0.71, and Heikin-Ashi candles give 1. */
const MOST_PULL = 0.8;
const FEWEST_BARS = 30;
const MOST_BARS = 1000;

/**
 * How closely each open steps back from the last close to an earlier price. Where such a step can
 * be foreseen, an order at the open buys at a price that the market has already left.
 */
function pullOf({ bars, firstRow, periods }: Holding): number {
  if (periods.length < FEWEST_BARS) return 0;
  const { open, high, low, close } = bars;
  const count = Math.min(periods.length - 2, MOST_BARS);
  const fromLastClose = (price: (row: number) => number): Float64Array =>
    clipped(
      tabulate(count, (index) => {
        const row = firstRow + 2 + Math.floor((index * (periods.length - 2)) / count);
        const [from, to] = [at(close, row - 1), price(row)];
        return (to - from) / (Math.abs(from) + Math.abs(to) || 1);
      }),
    );
  const gaps = fromLastClose((row) => at(open, row));
  const earlierPrices: ((row: number) => number)[] = [
    (row) => at(open, row - 1),
    (row) => at(close, row - 2),
    (row) => (at(high, row - 1) + at(low, row - 1)) / 2,
  ];
  return Math.max(...earlierPrices.map((price) => cosine(gaps, fromLastClose(price))));
}

/** What shows that a holding's opens are false, if anything does. */
function faultOf(holding: Holding): { holding: Holding; pull: number | null; sign: string }[] {
  if (holding.anomalies.some(({ kind }) => kind === 'adjustedClose')) {
    const sign =
      'the closes are adjusted and the opens are not. Trade on the closes alone, with --close-only';
    return [{ holding, pull: null, sign }];
  }
  const pull = pullOf(holding);
  const sign = `their step from the last close follows from the bar before, with a correlation of ${fixed(pull)}, as in Heikin-Ashi candles. Use ordinary candles`;
  return pull > MOST_PULL ? [{ holding, pull, sign }] : [];
}

/** Fails a result on bars whose opens were computed and not traded, unless it can do without them. */
export function checkTradablePrices(inquiry: Inquiry): Findings {
  const { holdings, returns } = inquiry.trading;
  const faults = holdings.flatMap(faultOf);
  const [first] = faults;
  if (!first) return {};

  const others = faults.length > 1 ? ` and ${counted(faults.length - 1, 'other')}` : '';
  const explanation = `The opens${ofSymbol(first.holding, holdings)}${others} are not prices at which anybody traded: ${first.sign}.`;
  if (2 * faults.length < holdings.length) {
    const profit = byPeriod({ holdings: faults.map(({ holding }) => holding), returns }, profitOf);
    const isPassing = inquiry.deflated(returns) >= inquiry.confidence;
    if (!isPassing || sum(profit) <= 0 || without(inquiry, profit).passes) {
      return { warning: `${explanation} The verdict does not rest on them.` };
    }
  }
  return failed({
    name: 'tradablePrices',
    title: 'Prices at which one can trade',
    figure: first.pull,
    comparison: 'atMost',
    threshold: MOST_PULL,
    explanation,
  });
}
