import type { BacktestEngine } from '../backtest/index.js';
import type { Bar } from '../data/index.js';
import type { Broker, Statement } from './broker.js';

/** The backtester's own exchange, which is why paper trading makes the backtest's trades. */
export class PaperBroker implements Broker {
  readonly #engine: BacktestEngine;

  constructor(engine: BacktestEngine) {
    this.#engine = engine;
  }

  async settle(bar: Bar): Promise<Statement> {
    const outcome = this.#engine.stepBar(bar);
    // A session may run for years, and its history is the journal's business.
    this.#engine.dropHistory();
    return outcome;
  }

  async order(targetWeight: number): Promise<void> {
    this.#engine.setTarget(targetWeight);
  }

  cancelOrders(): void {
    const time = this.#engine.time ?? 0;
    for (const { id } of this.#engine.openOrders()) {
      this.#engine.addEvents({ type: 'cancel', time, id });
      this.#engine.step();
    }
  }
}
