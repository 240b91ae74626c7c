import type { Market } from '../data/index.js';
import type { Caveat, GateCheck, WaivableCheck } from '../runs/gate-record.js';
import { computeMetrics } from '../walk-forward/index.js';
import { minus, sum } from './statistics.js';
import type { Holding, Trading } from './trading.js';

/** A year of daily bars, which is as far as a label is likely to look. */
export const FARTHEST_LEAD = 260;

/** What a check or a caveat may ask about the result that it looks into. */
export interface Inquiry {
  trading: Trading;
  /** What both deflated Sharpe ratios must reach. */
  confidence: number;
  /** The lower of the two, had the account earned `returns`. */
  deflated(returns: Float64Array): number;
  /** The fee and slippage that a holding's trades paid, as a share of their value. */
  costOf(holding: Holding): number;
  /** The weights that the same strategy, fitted again, holds on other bars. Null if it fails on them. */
  weightsOn(market: Market): Promise<Float64Array | null>;
  /** The same for its account's returns, which also show the trades that end within a bar. */
  returnsOn(market: Market): Promise<Float64Array | null>;
}

/** What a check found. With no `failure`, it is cleared, unless it could not be made. */
export interface Findings {
  failure?: GateCheck;
  caveat?: Caveat;
  warning?: string;
  untested?: true;
}

/** A failed check, whose explanation ends with the way to overrule it. */
export function failed(
  check: Omit<GateCheck, 'name' | 'passed'> & { name: WaivableCheck },
): Findings {
  const explanation = `${check.explanation} If you know better, pass --waive ${check.name}.`;
  return { failure: { ...check, passed: false, explanation } };
}

/** The result with a doubtful part of each period's return taken out. */
export interface Remainder {
  /** The doubtful part's share of the profit. */
  share: number;
  /** Annualised. */
  sharpe: number | null;
  deflated: number;
  passes: boolean;
}

export function without(inquiry: Inquiry, doubtful: Float64Array): Remainder {
  const { returns, market } = inquiry.trading;
  const rest = minus(returns, doubtful).map((value) => Math.max(value, -1));
  const deflated = inquiry.deflated(rest);
  return {
    share: sum(doubtful) / sum(returns),
    sharpe: computeMetrics(rest, market.periodsPerYear).sharpe,
    deflated,
    passes: deflated >= inquiry.confidence,
  };
}

/** Whether the strategy, fitted again, decides otherwise on `market`, or fails on it. */
export async function decidesOtherwise(
  { trading, weightsOn }: Inquiry,
  market: Market,
): Promise<boolean> {
  const weights = await weightsOn(market);
  return !weights?.every((weight, index) => Object.is(weight, trading.weights[index]));
}
