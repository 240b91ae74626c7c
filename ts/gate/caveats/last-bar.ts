import type { Caveat } from '../../runs/gate-record.js';
import { fixed, percent } from '../../support/format.js';
import { type Inquiry, type Remainder, without } from '../inquiry.js';
import {
  at,
  centred,
  cosine,
  mean,
  minus,
  quantile,
  sum,
  tabulate,
  tStatistic,
  withoutExposure,
} from '../statistics.js';
import { byPeriod, type Holding, type Trading } from '../trading.js';

/** With this share of the profit in doubt, the rest must pass alone. With the second, even that is no comfort. */
const [NOTABLE_SHARE, MAIN_SHARE] = [1 / 3, 0.6];
const LEAST_T = 4;

function restsOn({ share, passes }: Remainder): boolean {
  return share >= (passes ? MAIN_SHARE : NOTABLE_SHARE);
}

function lagged(values: Float64Array): Float64Array {
  return tabulate(values.length, (bar) => at(values, bar - 1));
}

/** The products whose mean is the square of half the spread, by Roll's (1984) estimator. */
function reversals(into: Float64Array, outOf: Float64Array): Float64Array {
  const after = centred(outOf);
  return centred(into).map((step, bar) => -step * at(after, bar));
}

/** Half the spread that the closes imply, as a share of the price. */
function halfSpreadOfCloses({ move }: Holding): number {
  return Math.sqrt(Math.max(mean(reversals(lagged(move), move)), 0));
}

/** Half the spread, where both the closes and the opens show one beyond doubt. Else 0. */
function provenHalfSpread({ gap, body, move }: Holding): number {
  // An open that repeats a close is no print of its own, so the move beyond that close stands in.
  const intoOpen = gap.map((step, bar) => step || at(body, bar - 1));
  const outOfOpen = body.map((step, bar) => step || at(gap, bar + 1));
  const estimates = [reversals(lagged(move), move), reversals(intoOpen, outOfOpen)];
  if (estimates.some((terms) => tStatistic(terms) < LEAST_T)) return 0;
  return Math.sqrt(Math.min(...estimates.map(mean)));
}

/**
 * The profit that a straight line from the last bar explains, and the holdings that made most of it.
 * A delay would not tell it apart: an edge at a lag of two bars is gone a bar later as well.
 */
function lastBarProfit(trading: Trading): { profit: Float64Array; earners: Holding[] } {
  const listed = byPeriod(trading, ({ move }) => move.map(() => 1));
  const basket = byPeriod(trading, ({ move }) => move).map(
    (total, period) => total / (at(listed, period) || 1),
  );
  const totals = new Map<Holding, number>();
  const profit = byPeriod(trading, (holding) => {
    const { move, body, periods, earnable, held } = holding;
    if (move.length < 2) return new Float64Array();
    // A stale instrument also follows the last move of the others.
    const known = [lagged(move), lagged(body), periods.map((period) => at(basket, period - 1))];
    const foretold = centred(minus(earnable, withoutExposure(earnable, known)));
    const earned = foretold.map((value, bar) => value * at(held, bar));
    totals.set(holding, sum(earned));
    return earned;
  });
  const usual = sum(profit) / totals.size;
  return { profit, earners: [...totals].filter(([, total]) => total >= usual).map(([one]) => one) };
}

function bounce(inquiry: Inquiry, holdings: Holding[], rest: Remainder): Caveat | undefined {
  const half = quantile(holdings.map(halfSpreadOfCloses), 0.5);
  const cost = quantile(holdings.map(inquiry.costOf), 0.5);
  if (half <= cost) return undefined;
  return {
    name: 'bidAskBounce',
    title: 'the profit may be bid-ask bounce',
    explanation: `The prices bounce as if between a bid and an ask ${percent(2 * half, 2)} apart. Crossing that spread costs ${percent(half, 2)} a trade, and the stated costs are ${percent(cost, 2)}. Allowing for it, the Sharpe ratio is ${fixed(rest.sharpe)}. Look up the real spread: if it is that wide, run again with --slippage ${half.toPrecision(2)}, or on mid prices.`,
  };
}

function stalePrices(holdings: Holding[], autocorrelation: number, rest: Remainder): Caveat {
  const silent = holdings.every(({ bars }) => bars.volume.every((volume) => volume === 0));
  return {
    name: 'stalePrices',
    title: 'the prices may be stale',
    explanation: `${percent(Math.min(rest.share, 1), 0)} of the profit comes from prices following the last bar's move (their autocorrelation is ${fixed(autocorrelation)}${silent ? ', and they have no volume' : ''}). Without it the Sharpe ratio is ${fixed(rest.sharpe)}. True one-bar momentum looks like this, but so do a stale index, a fund's NAV and averaged prices, at which nobody can trade. Run again on the traded prices of what you would buy, such as the future or the ETF.`,
  };
}

/** Doubts a profit that prices which lag or bounce around the true ones would also show. */
export function lastBarCaveat(inquiry: Inquiry): Caveat | undefined {
  const { trading } = inquiry;
  const { profit, earners } = lastBarProfit(trading);
  const rest = without(inquiry, profit);
  if (restsOn(rest)) {
    const each = earners.map(({ move }) => cosine(centred(move), lagged(centred(move))));
    const autocorrelation = quantile(each, 0.5);
    const bounces = autocorrelation < -1 / Math.sqrt(trading.returns.length);
    return bounces ? bounce(inquiry, earners, rest) : stalePrices(earners, autocorrelation, rest);
  }

  // An edge from elsewhere must still pay the spread.
  const wide: Holding[] = [];
  const unpaid = byPeriod(trading, (holding) => {
    const shortfall = provenHalfSpread(holding) - inquiry.costOf(holding);
    if (shortfall <= 0) return new Float64Array();
    wide.push(holding);
    return holding.traded.map((weight) => weight * shortfall);
  });
  if (wide.length === 0) return undefined;
  const afterSpread = without(inquiry, unpaid);
  return restsOn(afterSpread) ? bounce(inquiry, wide, afterSpread) : undefined;
}
