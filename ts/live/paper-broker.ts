import type { Account } from './account.js';
import type { Broker, Statement } from './broker.js';
import type { Slice } from './slice.js';

/** The backtester's own exchange, which is why paper trading makes the backtest's trades. */
export class PaperBroker implements Broker {
  readonly #account: Account;

  constructor(account: Account) {
    this.#account = account;
  }

  get isFlat(): boolean {
    return this.#account.holdings().instruments.every(({ position }) => position === 0);
  }

  async settle(slice: Slice): Promise<Statement> {
    return { fills: this.#account.match(slice) };
  }

  /** The account holds its pending targets already, and fills them at the next open. */
  async execute(): Promise<void> {}
}
