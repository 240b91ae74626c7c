import type { Fill } from '../backtest/index.js';
import type { Correction } from './account.js';
import type { Slice } from './slice.js';

/** What has happened to an account since the close before. */
export interface Statement {
  /** The simulated fills. */
  fills: Fill[];
  /** What an exchange reported, where the account is a copy of one that it keeps. */
  correction?: Correction;
}

/** Holds an account: reports its holdings and fills, and takes orders. It decides nothing. */
export interface Broker {
  /** Whether nothing is left that could be closed. */
  readonly isFlat: boolean;
  /** Brings the session's account to the close of `slice`. The strategy hears nothing yet. */
  settle(slice: Slice): Promise<Statement>;
  /** Trades towards the account's pending targets or, once `halted`, to no holdings at all. */
  execute(options: { halted: boolean }): Promise<void>;
}
