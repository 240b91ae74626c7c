import type { Costs, InstrumentOptions } from '../backtest/index.js';
import type { Bar, Bars, StreamBarsOptions, StreamEvent, Universe } from '../data/index.js';
import type { ModelRegistry } from '../registry/index.js';

/** What the strategy wants held from the next open. One comes with each bar after the warm-up. */
export interface PaperDecision {
  type: 'decision';
  /** The bar's time, in milliseconds since 1970 in UTC. */
  time: number;
  /** Of a universe's instrument, or an exchange's. */
  symbol?: string;
  version: number;
  /** A share of NAV. Null for a strategy that trades a quantity. */
  targetWeight: number | null;
  /** A number of units. Null for a strategy that trades a weight. */
  targetQuantity: number | null;
  /** Whether to trade: the target is new, is due to be restored, or is the first after a backlog. */
  changed: boolean;
  close: number;
  /** The quantity held at this close; negative for a short. */
  position: number;
  nav: number;
  /** A newer bar was already there, so this is history, and not for a broker. */
  backlog?: true;
  /** The last session ended before its hook returned, so the hook may have seen this already. */
  redelivered?: true;
}

/** A trade of the paper account. */
export interface PaperFill {
  type: 'fill';
  /** The bar's time, in milliseconds since 1970 in UTC. */
  time: number;
  /** Of a universe's instrument, or an exchange's. */
  symbol?: string;
  side: 'buy' | 'sell';
  price: number;
  quantity: number;
  fee: number;
  /** A newer bar was already there. */
  backlog?: true;
  /** The last session ended before its hook returned, so the hook may have seen this already. */
  redelivered?: true;
}

/** News of the session or of its stream. Later releases may add types. */
export type PaperEvent =
  | StreamEvent
  /** These instruments had no bar in time for a decision. */
  | { type: 'late'; time: number; symbols: string[]; message: string }
  /** The exchange refused an order, or a limit cut it. */
  | { type: 'refused' | 'limited'; symbol: string; message: string }
  | {
      type: 'started' | 'swapped' | 'loadFailed' | 'withdrawn' | 'halted' | 'alarm';
      /** The version now running. */
      version: number;
      message: string;
    };

/** What `paperTrade` and `liveTrade` share. Hooks are awaited, one at a time and in order. */
export interface SessionOptions {
  registry: ModelRegistry;
  name: string;
  /** Where the session survives a restart. */
  stateFile?: string;
  /** Default: those of the running version. */
  costs?: Costs;
  /** The fall of NAV from its peak, as a fraction, at which to flatten and halt. */
  maxDrawdown?: number;
  /** The least time between two looks at the registry. Default 0: before every bar. */
  pollSeconds?: number;
  /** How long a universe's decision waits for an instrument whose bar is late. Default 30. */
  waitSeconds?: number;
  /** Runs versions that hold a JavaScript strategy. Whoever can promote can then run code here. */
  allowScripts?: boolean;
  /** A URL to which halts, refusals, overdue bars, the alarm and failures are posted as JSON. */
  webhook?: string;
  onDecision?: (decision: PaperDecision) => unknown;
  onFill?: (fill: PaperFill) => unknown;
  onEvent?: (event: PaperEvent) => void;
  /** Ends the session between two bars. */
  signal?: AbortSignal;
}

/** The options of `paperTrade`. */
export interface PaperOptions extends SessionOptions {
  /**
   * Closed bars, or what `streamBars` reads: a file, a WebSocket URL, or `-` for standard input.
   * For a universe, each bar has a `symbol`.
   */
  source:
    | string
    | Universe
    | Iterable<Bar & { symbol?: string }>
    | AsyncIterable<Bar & { symbol?: string }>;
  /** For a `source` that is a string. A file ends the session at its end unless `follow` is set. */
  stream?: Omit<StreamBarsOptions, 'after' | 'signal' | 'onEvent'>;
  /**
   * Past bars that fill the features of a new session, so that it can decide on its first bar.
   * After a restart, those that the session has missed are traded as backlog.
   */
  warmUp?: Bars | Universe;
  /** Whether a new session trades many instruments. Default: if its version was tested on many. */
  universe?: boolean;
  /** For a new account. Default: that of the first version, as is the instrument. */
  cash?: number;
  instrument?: InstrumentOptions;
}

/** How a session ended. */
export interface PaperResult {
  /** The bar times and fills of this call, without those before a restart. */
  bars: number;
  fills: number;
  version: number;
  nav: number;
  /** Of the one instrument. For a universe it is 0. */
  position: number;
  /** What a universe's or an exchange's account holds, by symbol. */
  positions?: Record<string, number>;
  /** The drawdown limit was reached, or the account ruined. */
  halted: boolean;
}
