// Vendors adjust backwards from today, so a low adjusted price tells of the splits and dividends to
// come. So does anything in units of that price, such as its MACD.
import type { Caveat } from '../../runs/gate-record.js';
import { decidesOtherwise, type Inquiry } from '../inquiry.js';
import { repriced, rescaled } from '../markets.js';
import { likenessOf, positionsIn } from '../positions.js';
import { at, mean, minus, quantile, tabulate, variance } from '../statistics.js';
import type { Holding } from '../trading.js';
import { looksLikeShares } from './survivorship.js';

const ADJUSTED = /^adj(?!.*flag$)/i;
const ACTIONS = ['dividend', 'split'];
const BLOCK = 42;
const FEWEST_SHARES = 5;
/** Orders round otherwise at another price, which leaves the positions more alike than this. */
const LEAST_AGREEMENT = 0.9;

/** The logarithm of a series' usual size in each block of bars. A median ignores the jump of a split. */
function logSizes(length: number, value: (row: number) => number): Float64Array {
  return tabulate(Math.floor(length / BLOCK), (block) => {
    const sizes = tabulate(BLOCK - 1, (step) => Math.abs(value(block * BLOCK + step + 1)));
    return Math.log(quantile(sizes, 0.5));
  });
}

/** The sizes that a column's steps would have in each unit that it could be in. */
type Units = Record<'adjusted' | 'traded' | 'returns' | 'none', Float64Array>;

function unitsOf({ bars }: Holding): Units {
  const { close } = bars.totalReturn();
  const returns = logSizes(bars.length, (row) => at(close, row) / at(close, row - 1) - 1);
  const inMoney = (prices: Float64Array): Float64Array =>
    logSizes(bars.length, (row) => at(prices, row)).map((size, block) => size + at(returns, block));
  const none = new Float64Array(returns.length);
  return { adjusted: inMoney(close), traded: inMoney(bars.close), returns, none };
}

/** How badly each unit fits the sizes of a column's steps, over all holdings. */
function misfitsOf(
  units: Map<Holding, Units>,
  column: string,
  { acrossHoldings }: { acrossHoldings: boolean },
): (unit: keyof Units) => number {
  const each = [...units].flatMap(([{ bars }, own]) => {
    const values = bars.extra[column];
    if (!values) return [];
    return { own, sizes: logSizes(bars.length, (row) => at(values, row) - at(values, row - 1)) };
  });
  return (unit) => {
    const errors = each.map(({ own, sizes }) => minus(sizes, own[unit]).filter(Number.isFinite));
    return acrossHoldings
      ? variance(Float64Array.from(errors.flatMap((own) => [...own])))
      : mean(errors.map(variance));
  };
}

/** The columns that move in units of the adjusted price, whatever their names. */
function inAdjustedUnits(
  holdings: readonly Holding[],
  columns: readonly string[],
  { closesAreAdjusted }: { closesAreAdjusted: boolean },
): string[] {
  if (columns.length === 0) return [];
  const units = new Map(holdings.map((holding) => [holding, unitsOf(holding)]));
  return columns.filter((column) => {
    // Beside traded prices, each instrument's adjusted ones are known only up to a factor.
    const misfit = misfitsOf(units, column, { acrossHoldings: closesAreAdjusted });
    const own = misfit('adjusted');
    const isMoney = own < 0.8 * Math.min(misfit('returns'), misfit('none'));
    return isMoney && (closesAreAdjusted || own < 0.95 * misfit('traded'));
  });
}

function caveatOf(cause: string, remedy: string): Caveat {
  return {
    name: 'adjustedLevel',
    title: 'an adjusted price may know the future',
    explanation: `${cause} Vendors adjust backwards from today, and a low adjusted price tells of the splits and dividends to come. ${remedy}`,
  };
}

function quoted(columns: readonly string[]): string {
  return columns.map((name) => `"${name}"`).join(', ');
}

/** Shares that never split nor pay have been adjusted, closes and all. */
async function levelOfCloses(inquiry: Inquiry, columns: string[]): Promise<Caveat | undefined> {
  const { trading, weightsOn } = inquiry;
  const inMoney = inAdjustedUnits(trading.holdings, columns, { closesAreAdjusted: true });
  const weights = await weightsOn(
    repriced(trading.market, (place) => () => 2 ** ((place % 5) - 2), inMoney),
  );
  if (!weights || likenessOf(trading, positionsIn(weights, trading)).agreement > LEAST_AGREEMENT)
    return undefined;
  return caveatOf(
    `These look like shares and have no dividends or splits, so their prices may be adjusted. The strategy decides otherwise when each share's prices${inMoney.length > 0 ? ` and ${quoted(inMoney)}` : ''} are rescaled, so it reads their level.`,
    'Divide such inputs by the close, or run on traded prices with their dividends and splits.',
  );
}

/** Doubts a strategy that reads how high an adjusted price stands. Its returns are safe to read. */
export async function adjustedLevelCaveat(inquiry: Inquiry): Promise<Caveat | undefined> {
  const { trading } = inquiry;
  const { holdings, market } = trading;
  const names = [...new Set(holdings.flatMap(({ bars }) => Object.keys(bars.extra)))];
  const hasActions = names.some((name) => ACTIONS.includes(name));
  const named = names.filter((name) => ADJUSTED.test(name));
  const others = names.filter((name) => !ACTIONS.includes(name) && !named.includes(name));
  const columns = [
    ...named,
    ...(hasActions ? inAdjustedUnits(holdings, others, { closesAreAdjusted: false }) : []),
  ];
  if (columns.length > 0 && (await decidesOtherwise(inquiry, rescaled(market, columns)))) {
    return caveatOf(
      `The strategy decides otherwise when ${quoted(columns)} is rescaled, so it reads the level of an adjusted price.`,
      'Leave the column out of the features, or divide it by the adjusted close.',
    );
  }
  const areAdjusted = !hasActions && holdings.length >= FEWEST_SHARES && looksLikeShares(trading);
  return areAdjusted ? levelOfCloses(inquiry, [...named, ...others]) : undefined;
}
