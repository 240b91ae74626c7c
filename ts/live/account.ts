import {
  BacktestEngine,
  type BacktestEngineOptions,
  type Fill,
  type OrderSide,
} from '../backtest/index.js';
import type { Market } from '../data/index.js';
import { AxonError } from '../errors.js';
import type { Costs } from '../model/index.js';
import { toJson } from '../native/index.js';
import type { Deployment } from './deployment.js';
import { type Slice, SOLE } from './slice.js';

/** The terms on which an account was opened, which last as long as it does. */
export type Terms = Pick<
  BacktestEngineOptions,
  | 'cash'
  | 'instrument'
  | 'instruments'
  | 'risk'
  | 'volumeCap'
  | 'impact'
  | 'rebalanceBand'
  | 'delistingLoss'
>;

/** An account at one moment, from which it carries on exactly. */
export interface Snapshot {
  /** The engine's checkpoint. */
  account: string;
  costs: Costs;
}

export interface Holding {
  symbol: string;
  position: number;
  price: number;
  targetWeight: number | null;
  targetQuantity: number | null;
  /** The target will trade at the next price. */
  pending: boolean;
}

export interface Holdings {
  cash: number;
  nav: number;
  drawdown: number;
  liquidated: boolean;
  instruments: Holding[];
}

/** What a real account has come to, which its copy here takes in place of simulated fills. */
export interface Correction {
  fills: { symbol: string; side: OrderSide; quantity: number; price: number; fee: number }[];
  positions: { symbol: string; quantity: number; price: number }[];
  cash: number;
  /** The instruments whose targets are not reached, and so are still to be traded. */
  unreached: string[];
}

/** The user's settings over a version's. JSON drops the keys that were left undefined. */
export function overlay<T extends object>(defaults: T | undefined, given: T | undefined): T {
  return { ...defaults, ...JSON.parse(toJson(given)) };
}

/** An account in the backtester's own engine, stepped one slice at a time. */
export class Account {
  readonly engine: BacktestEngine;
  readonly #terms: Terms;
  #costs: Costs;

  /** A new account or, given a checkpoint, an old one. No strategy trades it until `attach`. */
  constructor(terms: Terms, { account, costs }: Partial<Snapshot> & Pick<Snapshot, 'costs'>) {
    const { cash, ...lasting } = terms;
    const origin = account === undefined ? { cash } : { checkpoint: account };
    this.engine = new BacktestEngine({ ...lasting, ...origin, costs });
    this.#terms = terms;
    this.#costs = costs;
  }

  get costs(): Costs {
    return this.#costs;
  }

  snapshot(): Snapshot {
    return { account: this.engine.checkpoint(), costs: this.#costs };
  }

  holdings(): Holdings {
    const { instruments, ...totals } = this.engine.holdings();
    return {
      ...totals,
      instruments: instruments.map((holding) => ({ ...holding, symbol: holding.symbol ?? SOLE })),
    };
  }

  /** Hands the account to a strategy. If its warm-up fails, nothing changes. */
  attach({ strategy, params, sizing }: Deployment, costs: Costs, warmUp?: Market): void {
    // Setting costs restarts the clock of funding and interest, so equal ones are left alone.
    const isSame = toJson(costs) === toJson(this.#costs);
    this.engine.setStrategy(strategy, {
      params,
      sizing,
      warmUp,
      costs: isSame ? undefined : costs,
    });
    this.#costs = costs;
  }

  /** Books a slice's actions, fills and prices. The strategy hears of them in `decide`. */
  match({ bars, delisted = [], nonMembers }: Slice, correction?: Correction): Fill[] {
    const { unreached = [], ...books } = correction ?? {};
    if ('cash' in books) this.engine.reconcile(books);
    const fills = delisted.flatMap((symbol) => this.engine.delist(symbol));
    fills.push(...this.engine.matchBars(bars, nonMembers));
    if (unreached.length > 0) this.renew(({ symbol }) => unreached.includes(symbol));
    return fills;
  }

  decide(): void {
    this.engine.decide();
    // A session may run for years, and its history is the journal's business.
    this.engine.dropHistory();
  }

  step(slice: Slice, correction?: Correction): Fill[] {
    const fills = this.match(slice, correction);
    this.decide();
    return fills;
  }

  /** Makes the chosen targets in force trade again at the next price. */
  renew(isChosen: (holding: Holding) => boolean): void {
    for (const holding of this.holdings().instruments.filter(isChosen)) this.aim(holding);
  }

  aim(target: Pick<Holding, 'symbol' | 'targetWeight' | 'targetQuantity'>): void {
    const { symbol, targetWeight: weight, targetQuantity: quantity } = target;
    const named = symbol === SOLE ? undefined : symbol;
    if (weight !== null) this.engine.retarget({ weight }, named);
    else if (quantity !== null) this.engine.retarget({ quantity }, named);
  }

  /** Removes the strategy and its orders, and closes every position at the next price. */
  flatten(): void {
    this.engine.setStrategy(null);
    this.cancelOrders();
    for (const { symbol, position, targetWeight } of this.holdings().instruments) {
      if (position !== 0 || targetWeight !== 0) {
        this.aim({ symbol, targetWeight: 0, targetQuantity: null });
      }
    }
  }

  cancelOrders(): void {
    const time = this.engine.time ?? 0;
    for (const { id, symbol } of this.engine.openOrders()) {
      this.engine.addEvents({ type: 'cancel', time, id, symbol: symbol ?? undefined });
      this.engine.step();
    }
  }

  /** A broker is given targets, so an order of the strategy's own would be lost in silence. */
  refuseOwnOrders(): void {
    if (this.engine.openOrders().length === 0) return;
    throw new AxonError(
      'INVALID_MODEL',
      'This strategy sends orders of its own, and only targets can go to a broker. Use setTarget or setPosition.',
    );
  }

  /**
   * The quantities to which the pending targets come at these prices. A copy of the account
   * trades them, so they are sized, rounded and clipped exactly as in a backtest.
   */
  targetQuantities(prices: ReadonlyMap<string, number>): Map<string, number> {
    const { volumeCap, impact, ...terms } = this.#terms;
    const copy = new Account(terms, this.snapshot());
    const time = (this.engine.time ?? 0) + 1;
    const bars = [...prices].map(([symbol, close]) => {
      return [symbol, { time, open: close, high: close, low: close, close, volume: 1 }] as const;
    });
    if (bars.length === 0) return new Map();
    const pending = this.holdings().instruments.filter((holding) => holding.pending);
    const wanted = new Set(pending.map(({ symbol }) => symbol));
    copy.match({ time, bars: Object.fromEntries(bars) });
    const sized = copy
      .holdings()
      .instruments.filter(({ symbol }) => wanted.has(symbol) && prices.has(symbol));
    return new Map(sized.map(({ symbol, position }) => [symbol, position]));
  }
}
