import type { Market } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { tradeRange } from '../learners/trade-range.js';
import { ruleModel } from '../model/index.js';
import { padded, returnsOf } from '../runs/series.js';
import type { IndexRange } from '../walk-forward/index.js';
import type { Run } from './run.js';

/**
 * The returns over `range` of the run's own sizing, always long. It pays no costs, or a strategy
 * that merely trades less would seem to beat it. Null where nothing is sized by volatility.
 */
export async function alwaysLongReturns(
  { settings, signal }: Run,
  market: Market,
  range: IndexRange,
): Promise<Float64Array | null> {
  if (!settings.sizing) return null;
  const strategy = ruleModel('long', {}, { sizing: { ...settings.sizing, neutral: false } });
  const costs = { fee: 0, makerFee: 0, flatFee: 0, slippage: 0, borrowRate: 0, fundingRate: 0 };
  const { symbols } = asUniverse(market);
  const instruments = Object.fromEntries(symbols.map((symbol) => [symbol, { costs }]));
  const account = { costs, ...(symbols.length > 1 && { instruments }) };
  const { equity } = await tradeRange({ strategy }, { market, account, range, signal });
  return padded(returnsOf(equity.nav), range.end - range.start);
}
