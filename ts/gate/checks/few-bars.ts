import { counted, fixed, isoTime, percent, probability } from '../../support/format.js';
import { computeMetrics } from '../../walk-forward/index.js';
import { type Findings, failed, type Inquiry, without } from '../inquiry.js';
import { ofSymbol } from '../markets.js';
import { at, minus, quantile, sum } from '../statistics.js';
import { byPeriod, profitOf, type Trading } from '../trading.js';

/** A pass by a hair fails without any of its profit, so a smaller share than this is not blamed. */
const LEAST_SUSPECT_SHARE = 0.05;
const MOST_BEST_BARS = 5;
const BARS_FOR_EACH_BEST = 100;
const MOST_BEST_SHARE = 0.5;
const BARS_AROUND = 5;
/** In upper quartiles of the moves around it: some four standard deviations. */
const LEAST_JUMP = 3.5;

const SUSPECT_PRINTS = { name: 'suspectPrints', title: 'Profit without suspect prices' } as const;
const REMEDY = 'Correct those bars, or leave them out with --from and --to.';

/** Each period's profit from bad prints and from jumps across pauses, and where the most of it was made. */
function suspectProfit(trading: Trading): { profit: Float64Array; where: string } {
  const { holdings, returns, tradesAtOpens } = trading;
  const suspectPeriods = new Set<number>();
  let largest = { profit: Number.NEGATIVE_INFINITY, where: '' };
  const traced = byPeriod(trading, (holding) => {
    const suspect = new Float64Array(holding.periods.length);
    const anomalies = holding.anomalies.filter(({ kind }) => kind !== 'adjustedClose');
    const profits = anomalies.length > 0 ? profitOf(holding) : suspect;
    for (const { kind, index } of anomalies) {
      // A bad print falsifies the move into it and the move out of it.
      const rows = kind === 'badPrint' ? [index, index + 1] : [index];
      for (const bar of rows.map((row) => row - holding.firstRow)) {
        const period = holding.periods[bar];
        if (period === undefined) continue;
        suspectPeriods.add(period);
        suspect[bar] = at(profits, bar);
        const profit = tradesAtOpens ? at(profits, bar) : at(returns, period);
        if (profit <= largest.profit) continue;
        const what = kind === 'badPrint' ? 'a bad print' : 'a jump across a pause in the trading';
        const when = isoTime(at(holding.bars.time, index));
        largest = { profit, where: `${what}${ofSymbol(holding, holdings)} at ${when}` };
      }
    }
    return suspect;
  });
  // An order that rests inside a bar can catch a bad low, which no weight shows.
  const profit = tradesAtOpens
    ? traced
    : returns.map((value, period) => (suspectPeriods.has(period) ? value : 0));
  return { profit, where: largest.where };
}

export function checkSuspectPrints(inquiry: Inquiry): Findings {
  const { profit, where } = suspectProfit(inquiry.trading);
  if (sum(profit) <= 0) return {};
  const rest = without(inquiry, profit);
  if (rest.share < LEAST_SUSPECT_SHARE) return {};
  const evidence = `${percent(rest.share, 0)} of the profit comes from suspect prices, above all ${where}. Without them the Sharpe ratio is ${fixed(rest.sharpe)}, and deflated ${probability(rest.deflated)}. ${REMEDY}`;
  if (rest.passes) return { warning: evidence };
  return failed({
    ...SUSPECT_PRINTS,
    figure: rest.deflated,
    comparison: 'atLeast',
    threshold: inquiry.confidence,
    explanation: evidence,
  });
}

/** The same for a holdout, which has only to earn. A loss that suspect prices made gets a warning. */
export function checkHoldoutPrints(trading: Trading): Findings {
  const { profit, where } = suspectProfit(trading);
  const totalOf = (returns: Float64Array): number =>
    computeMetrics(
      returns.map((value) => Math.max(value, -1)),
      trading.market.periodsPerYear,
    ).totalReturn ?? 0;
  const [total, figure] = [totalOf(trading.returns), totalOf(minus(trading.returns, profit))];
  if (total > 0 === figure > 0) return {};
  const evidence = `The holdout returned ${percent(total)}, but ${percent(figure)} without suspect prices such as ${where}. ${REMEDY}`;
  if (figure > 0) return { warning: evidence };
  return failed({
    ...SUSPECT_PRINTS,
    figure,
    comparison: 'above',
    threshold: 0,
    explanation: evidence,
  });
}

/** Whether an instrument that is held jumps in one of these periods, with calm bars around it. */
function holdsLoneJump({ holdings }: Trading, isAmong: (period: number) => boolean): boolean {
  return holdings.some(({ periods, move, carried, held }) =>
    periods.some((period, bar) => {
      if (!isAmong(period) || (carried[bar] === 0 && held[bar] === 0)) return false;
      const around = move.slice(Math.max(bar - BARS_AROUND, 0), bar + BARS_AROUND + 1);
      return Math.abs(at(move, bar)) > LEAST_JUMP * quantile(around.map(Math.abs), 0.75);
    }),
  );
}

/** Catches a jump that does not look suspect, such as a split that the file does not mention. */
export function checkBestBars(inquiry: Inquiry): Findings {
  const { returns, market, start } = inquiry.trading;
  const count = Math.min(Math.ceil(returns.length / BARS_FOR_EACH_BEST), MOST_BEST_BARS);
  const sorted = returns.toSorted();
  // The worst go too: without its best bars alone, any honest result looks worse than it is.
  const [low, high] = [at(sorted, count), at(sorted, sorted.length - 1 - count)];
  const extremes = returns.map((value) => (value < low || value > high ? value : 0));
  const rest = without(inquiry, extremes);
  if (rest.share <= MOST_BEST_SHARE) return {};
  const best = at(sorted, sorted.length - 1);
  const when = isoTime(at(market.time, start + returns.indexOf(best)));
  const evidence = `${percent(rest.share, 0)} of the profit comes from the best ${counted(count, 'bar')}, net of the worst; the one at ${when} returned ${percent(best)}. Without them the Sharpe ratio is ${fixed(rest.sharpe)}. Look at those bars for a split, a roll or a bad price.`;
  // The best days of a crash come among others as wild, and they were earned.
  const jumps = holdsLoneJump(inquiry.trading, (period) => at(returns, period) > high);
  if (rest.passes || (!jumps && inquiry.trading.tradesAtOpens)) return { warning: evidence };
  return failed({
    name: 'bestBars',
    title: 'Profit beyond the best few bars',
    figure: rest.share,
    comparison: 'atMost',
    threshold: MOST_BEST_SHARE,
    explanation: evidence,
  });
}
