import type { Binding } from '../native/index.js';
import { checkKeys, finite, levelCount } from './checks.js';
import { toLine } from './events.js';
import type { StrategyParams } from './options.js';
import type { OrderAmendment, OrderOptions, OrderRequest, WorkingOrder } from './orders.js';
import type { BookDepth } from './result.js';
import type { StrategyContext } from './strategy.js';
import { readDepth } from './tables.js';

/** A strategy's view of one market. Its driver refreshes the figures before each handler. */
export class MarketContext implements StrategyContext {
  readonly #engine: Binding.NativeEngine;
  readonly #market: number;
  readonly params: StrategyParams;
  time = Number.NaN;
  warmingUp = false;
  position = 0;
  cash = 0;
  nav = 0;
  #symbol: string | null = null;

  constructor(engine: Binding.NativeEngine, market: number, params: StrategyParams) {
    this.#engine = engine;
    this.#market = market;
    this.params = params;
    [this.position = 0, this.cash = 0, this.nav = 0] = engine.standing(market);
  }

  get symbol(): string | null {
    // The first market gets its name from the first data that has one.
    this.#symbol ??= this.#engine.symbols()[this.#market] ?? null;
    return this.#symbol;
  }

  setTarget(weight: number): void {
    finite('target weight', weight);
    if (!this.warmingUp) this.#engine.setTarget(this.#market, weight, false);
  }

  setPosition(quantity: number): void {
    finite('target position', quantity);
    if (!this.warmingUp) this.#engine.setTarget(this.#market, quantity, true);
  }

  submit(order: OrderRequest): number {
    return this.warmingUp ? 0 : this.#engine.submit(this.#market, toLine(order));
  }

  buy(quantity: number, options?: OrderOptions): number {
    return this.#order('buy', quantity, options);
  }

  sell(quantity: number, options?: OrderOptions): number {
    return this.#order('sell', quantity, options);
  }

  #order(side: 'buy' | 'sell', quantity: number, options: OrderOptions = {}): number {
    // `buy(10, 99.5)` must not pass for a market order.
    if (typeof options !== 'object') checkKeys(side, options, []);
    return this.submit({ ...options, side, quantity });
  }

  amend(id: number, changes: OrderAmendment): void {
    checkKeys('amend', changes, ['price', 'stopPrice', 'quantity']);
    if (!this.warmingUp) this.#engine.amend(id, changes.price, changes.stopPrice, changes.quantity);
  }

  cancel(id: number): void {
    if (!this.warmingUp) this.#engine.cancel(id);
  }

  cancelAll(): void {
    if (!this.warmingUp) this.#engine.cancelAll(this.#market);
  }

  openOrders(): WorkingOrder[] {
    const orders: WorkingOrder[] = JSON.parse(this.#engine.openOrders());
    return orders.filter((order) => order.symbol === this.symbol);
  }

  depth(levels?: number): BookDepth {
    return readDepth(this.#engine.depth(this.#market, levelCount(levels)));
  }

  of(symbol: string): StrategyContext {
    const other = new MarketContext(this.#engine, this.#engine.market(symbol), this.params);
    other.time = this.time;
    other.warmingUp = this.warmingUp;
    return other;
  }
}
