import type { Fill } from '../backtest/index.js';
import type { Bar } from '../data/index.js';

/** The account at a bar's close, and the trades that led there since the close before. */
export interface Statement {
  fills: Fill[];
  position: number;
  nav: number;
  /** The fall of NAV from its peak, as a fraction. */
  drawdown: number;
  liquidated: boolean;
}

/** Holds an account: reports its holdings and fills, and takes orders. It decides nothing. */
export interface Broker {
  /** Brings the account up to the close of `bar`. */
  settle(bar: Bar): Promise<Statement>;
  /** Trades to a share of NAV at the next price. */
  order(targetWeight: number): Promise<void>;
  cancelOrders(): void;
}
