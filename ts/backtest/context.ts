import type { Binding } from '../native/index.js';
import { checkKeys, finite, invalid, levelCount } from './checks.js';
import { toLine } from './events.js';
import type { StrategyParams } from './options.js';
import type { OrderAmendment, OrderOptions, OrderRequest, WorkingOrder } from './orders.js';
import type { BookDepth } from './result.js';
import type { PortfolioContext, StrategyContext } from './strategy.js';
import { readDepth } from './tables.js';

/** A market, a size, and 1 where that is a quantity. */
const TARGET_LENGTH = 3;

/** A strategy's view of the whole account. Its driver refreshes the figures before each handler. */
export class AccountContext implements PortfolioContext {
  readonly #engine: Binding.NativeEngine;
  readonly #driver: Binding.NativeDriver;
  readonly params: StrategyParams;
  time = Number.NaN;
  warmingUp = false;
  cash = 0;
  nav = 0;
  /** The strategy has set a target or sent an order. */
  hasTraded = false;
  readonly #contexts: MarketContext[] = [];
  readonly #bySymbol = new Map<string, number>();
  #names: readonly (string | null | undefined)[] = [];
  /** Counts the handlers' calls. A market's position is up to date if it was read at this one. */
  #call = 0;
  readonly #readAt: number[] = [];
  #weights: Float64Array | undefined;
  /** Targets gather here, to cross in one native call. */
  readonly #targets = new Float64Array(TARGET_LENGTH * 1024);
  /** How much of that they fill, or null while each crosses by itself. */
  #gathered: number | null = null;

  constructor(engine: Binding.NativeEngine, driver: Binding.NativeDriver, params: StrategyParams) {
    this.#engine = engine;
    this.#driver = driver;
    this.params = params;
  }

  get symbols(): string[] {
    return this.#engine.symbols().map((name) => name ?? '');
  }

  of(symbol: string): MarketContext {
    const market = this.marketOf(symbol);
    const known = this.#readAt[market] === this.#call ? this.#contexts[market] : undefined;
    return known ?? this.at(market, this.#engine.standing(market)[0] ?? 0);
  }

  weight(symbol: string): number {
    this.#weights ??= this.#driver.weights();
    return this.#weights[this.marketOf(symbol)] ?? 0;
  }

  setTargets(weights: Readonly<Record<string, number>>): void {
    if (!isRecord(weights)) throw invalid('setTargets takes an object of weights by symbol.');
    for (const symbol in weights) {
      this.aim(this.marketOf(symbol), finite('target weight', weights[symbol]), false);
    }
  }

  /** Begins a handler's call. */
  refresh(time: number, cash: number, nav: number): void {
    this.time = time;
    this.cash = cash;
    this.nav = nav;
    this.#call++;
    this.#weights = undefined;
  }

  /** The view from a market that holds `position`. */
  at(market: number, position: number): MarketContext {
    const context = this.#contexts[market] ?? this.#open(market);
    context.time = this.time;
    context.warmingUp = this.warmingUp;
    context.position = position;
    context.cash = this.cash;
    context.nav = this.nav;
    this.#readAt[market] = this.#call;
    return context;
  }

  #open(market: number): MarketContext {
    this.#contexts[market] = new MarketContext(this.#engine, this, market);
    return this.#contexts[market];
  }

  nameOf(market: number): string | null {
    // Markets open as their data comes, and the first gets its name from the first that has one.
    if (typeof this.#names[market] !== 'string') this.#names = this.#engine.symbols();
    return this.#names[market] ?? null;
  }

  /** A series without a name goes by the empty one. */
  marketOf(symbol: string): number {
    let market = this.#bySymbol.get(symbol);
    if (market === undefined) {
      market = symbol === '' ? 0 : this.#engine.market(symbol);
      this.#bySymbol.set(symbol, market);
    }
    return market;
  }

  aim(market: number, size: number, isQuantity: boolean): void {
    if (this.warmingUp) return;
    this.hasTraded = true;
    if (this.#gathered === this.#targets.length) this.gatherTargets();
    const at = this.#gathered;
    if (at === null) {
      this.#engine.setTarget(market, size, isQuantity);
      return;
    }
    this.#targets[at] = market;
    this.#targets[at + 1] = size;
    this.#targets[at + 2] = isQuantity ? 1 : 0;
    this.#gathered = at + TARGET_LENGTH;
  }

  gatherTargets(): void {
    this.sendTargets();
    this.#gathered = 0;
  }

  /** Sends what has gathered, so that a later order cannot overtake it. */
  sendTargets(): void {
    const length = this.#gathered;
    this.#gathered = null;
    if (length) this.#driver.setTargets(this.#targets.subarray(0, length));
  }
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A strategy's view of one market. */
export class MarketContext implements StrategyContext {
  readonly #engine: Binding.NativeEngine;
  readonly #account: AccountContext;
  readonly #market: number;
  readonly params: StrategyParams;
  time = Number.NaN;
  warmingUp = false;
  position = 0;
  cash = 0;
  nav = 0;

  constructor(engine: Binding.NativeEngine, account: AccountContext, market: number) {
    this.#engine = engine;
    this.#account = account;
    this.#market = market;
    this.params = account.params;
  }

  get symbol(): string | null {
    return this.#account.nameOf(this.#market);
  }

  setTarget(weight: number): void {
    this.#account.aim(this.#market, finite('target weight', weight), false);
  }

  setPosition(quantity: number): void {
    this.#account.aim(this.#market, finite('target position', quantity), true);
  }

  submit(order: OrderRequest): number {
    return this.#exchange()?.submit(this.#market, toLine(order)) ?? 0;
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
    this.#exchange()?.amend(id, changes.price, changes.stopPrice, changes.quantity);
  }

  cancel(id: number): void {
    this.#exchange()?.cancel(id);
  }

  cancelAll(): void {
    this.#exchange()?.cancelAll(this.#market);
  }

  openOrders(): WorkingOrder[] {
    return JSON.parse(this.#engine.openOrders(this.#market));
  }

  depth(levels?: number): BookDepth {
    return readDepth(this.#engine.depth(this.#market, levelCount(levels)));
  }

  of(symbol: string): StrategyContext {
    return this.#account.of(symbol);
  }

  /** Where orders go, unless they are dropped. */
  #exchange(): Binding.NativeEngine | undefined {
    this.#account.sendTargets();
    this.#account.hasTraded ||= !this.warmingUp;
    return this.warmingUp ? undefined : this.#engine;
  }
}
