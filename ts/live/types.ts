import type { Costs, InstrumentOptions } from '../backtest/index.js';
import type { Bar, Bars, StreamBarsOptions, StreamEvent } from '../data/index.js';
import type { ModelRegistry } from '../registry/index.js';

/** What the strategy wants held from the next open. One comes with each bar after the warm-up. */
export interface PaperDecision {
  type: 'decision';
  /** The bar's time, in milliseconds since 1970 in UTC. */
  time: number;
  version: number;
  /** A share of NAV. Null for a strategy that trades a quantity. */
  targetWeight: number | null;
  /** A number of units. Null for a strategy that trades a weight. */
  targetQuantity: number | null;
  /** Whether the target differs from the one before. An unchanged target trades nothing. */
  changed: boolean;
  close: number;
  /** The quantity held at this close; negative for a short. */
  position: number;
  nav: number;
  /** The last session ended before its hook returned, so the hook may have seen this already. */
  redelivered?: true;
}

/** A trade of the paper account. */
export interface PaperFill {
  type: 'fill';
  /** The bar's time, in milliseconds since 1970 in UTC. */
  time: number;
  side: 'buy' | 'sell';
  price: number;
  quantity: number;
  fee: number;
  /** The last session ended before its hook returned, so the hook may have seen this already. */
  redelivered?: true;
}

/** News of the session or of its stream. Later releases may add types. */
export type PaperEvent =
  | StreamEvent
  | {
      type: 'started' | 'swapped' | 'loadFailed' | 'withdrawn' | 'halted';
      /** The version now running. */
      version: number;
      message: string;
    };

/** The options of `paperTrade`. Hooks are awaited, one at a time and in order. */
export interface PaperOptions {
  registry: ModelRegistry;
  name: string;
  /** Closed bars, or what `streamBars` reads: a file, a WebSocket URL, or `-` for standard input. */
  source: string | Iterable<Bar> | AsyncIterable<Bar>;
  /** For a `source` that is a string. A file ends the session at its end unless `follow` is set. */
  stream?: Omit<StreamBarsOptions, 'after' | 'signal' | 'onEvent'>;
  /** Past bars that fill the features of a new session, so that it can decide on its first bar. */
  warmUp?: Bars;
  /** Where the session survives a restart. */
  stateFile?: string;
  /** For a new account. Default: that of the first version, as is the instrument. */
  cash?: number;
  instrument?: InstrumentOptions;
  /** Default: those of the running version. */
  costs?: Costs;
  /** The fall of NAV from its peak, as a fraction, at which to flatten and halt. */
  maxDrawdown?: number;
  /** The least time between two looks at the registry. Default 0: before every bar. */
  pollSeconds?: number;
  /** Runs versions that hold a JavaScript strategy. Whoever can promote can then run code here. */
  allowScripts?: boolean;
  /** Where to attach a broker. */
  onDecision?: (decision: PaperDecision) => unknown;
  onFill?: (fill: PaperFill) => unknown;
  onEvent?: (event: PaperEvent) => void;
  /** Ends the session between two bars. */
  signal?: AbortSignal;
}

/** How a session ended. */
export interface PaperResult {
  /** The bars and fills of this call, without those before a restart. */
  bars: number;
  fills: number;
  version: number;
  nav: number;
  position: number;
  /** The drawdown limit was reached, or the account ruined. */
  halted: boolean;
}
