/** The checks that look for profit that nobody could have earned. Only these can be waived. */
export const WAIVABLE_CHECKS = [
  'tradablePrices',
  'columnLookAhead',
  'moduleLookAhead',
  'hitRate',
  'suspectPrints',
  'bestBars',
] as const;

/** The name of a check that `gate.waive` takes. */
export type WaivableCheck = (typeof WAIVABLE_CHECKS)[number];

/** One condition of the gate. */
export interface GateCheck {
  /** Later releases may add checks. */
  name: 'deflatedSharpe' | 'deflatedAlpha' | 'holdoutReturn' | 'holdoutDrawdown' | WaivableCheck;
  /** What is checked, in a few words. */
  title: string;
  /** A probability, fraction, correlation or t statistic. Null when undefined, which fails the check. */
  figure: number | null;
  comparison: 'atLeast' | 'above' | 'atMost';
  threshold: number;
  /** Whether the run may go on. True for a check that was waived. */
  passed: boolean;
  /** The figure missed its threshold, and `gate.waive` names the check. */
  waived?: boolean;
  /** The figure, the threshold and, for a failure, what would change it. */
  explanation: string;
}

/** A doubt that only the user can settle. It stands beside the verdict, and blocks nothing. */
export interface Caveat {
  /** Later releases may add caveats. */
  name:
    | 'bidAskBounce'
    | 'stalePrices'
    | 'strongColumn'
    | 'adjustedLevel'
    | 'outsideData'
    | 'survivorship'
    | 'manyMarkets'
    | 'fadedEdge'
    | 'waivedCheck';
  /** The doubt, in a few words. */
  title: string;
  /** The evidence, and what the user can do about it. */
  explanation: string;
}

/** The out-of-sample result had every trade been made some bars later, at the same costs. */
export interface DelayedResult {
  bars: number;
  /** Annualised. */
  sharpe: number | null;
  totalReturn: number | null;
}

/** How large an account the bars' volume has room for. */
export interface Capacity {
  /** The share of a bar's volume that a trade may take: `gate.volumeShare`. */
  volumeShare: number;
  /** In a larger account, over a tenth of the traded value is in trades that take more than that. */
  accountSize: number;
  /** The instrument with the most of those trades. */
  symbol: string | null;
}

/** What step 4 found when it looked for false profit. */
export interface AuditRecord {
  /** The waivable checks that were made and found nothing. One that found something is in `checks`. */
  cleared: WaivableCheck[];
  caveats: Caveat[];
  /** At 0, 1 and 2 bars. Only the first for a strategy that trades inside its bars. */
  delays: DelayedResult[];
  /** Null without volume or without trades. */
  capacity: Capacity | null;
}
