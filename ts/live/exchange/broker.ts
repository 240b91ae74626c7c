import { AxonError } from '../../errors.js';
import { grouped } from '../../support/format.js';
import type { Account } from '../account.js';
import type { Broker, Statement } from '../broker.js';
import type { VenueTerms } from '../journal-lines.js';
import type { Past } from '../past.js';
import type { Slice } from '../slice.js';
import { Books } from './books.js';
import type { Candles } from './candles.js';
import type { Connection } from './connection.js';
import { clipTargets, inTradingOrder, type Leg } from './limits.js';
import { inLots, type Listing } from './listings.js';
import { OrderSender } from './sender.js';
import type { LiveSetting } from './types.js';
import type { Venue } from './venue.js';

/** All the ways to one exchange. */
export interface Access {
  connection: Connection;
  listings: Listing[];
  candles: Candles;
  venue: Venue;
}

/**
 * An account on an exchange, which is the truth about the holdings. The session's account is a
 * copy, corrected before every decision. Cash is the capital, less what the session has spent.
 */
export class ExchangeBroker implements Broker {
  readonly #setting: LiveSetting;
  readonly #account: Account;
  readonly #exchange: Access;
  readonly #terms: VenueTerms;
  readonly #capital: number;
  readonly #books: Books;
  readonly #sender: OrderSender;
  readonly #prices = new Map<string, number>();
  /** Whether the exchange has been heard since the last orders. A backlog asks it only once. */
  #isCurrent = false;

  constructor(setting: LiveSetting, account: Account, exchange: Access, past: Past) {
    this.#setting = setting;
    this.#account = account;
    this.#exchange = exchange;
    this.#terms = past.opening?.venue as VenueTerms;
    this.#capital = past.opening?.terms.cash ?? 0;
    this.#books = new Books(this.#terms);
    this.#sender = new OrderSender(setting, { ...exchange, books: this.#books });
    for (const line of past.execution) this.#books.apply(line);
    for (const slice of past.slices) this.#mark(slice);
  }

  get isFlat(): boolean {
    return this.#exchange.listings.every(({ symbol }) => this.#books.reached?.has(symbol));
  }

  /** As of the last fill, which the session's account learns of only with the next bar. */
  summary(): { fills: number; nav: number; positions: Record<string, number> } {
    const held = [...this.#books.held].filter(([, quantity]) => quantity !== 0);
    const value = held.reduce((sum, [symbol, quantity]) => sum + quantity * this.#price(symbol), 0);
    const positions = Object.fromEntries(held);
    return { fills: this.#sender.fills, nav: this.#books.cash + value, positions };
  }

  /** Before anything else is sent. */
  recover(): Promise<void> {
    return this.#sender.recover(this.#exchange.listings);
  }

  async settle(slice: Slice): Promise<Statement> {
    const books = this.#books;
    this.#mark(slice);
    const { instruments } = this.#account.holdings();
    const unreached = instruments
      .filter(({ symbol, pending }) => pending && !books.reached?.has(symbol))
      .map(({ symbol }) => symbol);
    const fills = books.fills.map(({ feeInBase, ...fill }) => fill);
    if (!this.#isCurrent) {
      await this.#bookFunding();
      unreached.push(...this.#bookChanges(await this.#holdings()));
    }
    this.#isCurrent = true;
    const { cash, held, fundedTo } = books;
    this.#sender.record({
      balance: { cash, held: Object.fromEntries(held), fundedTo: Object.fromEntries(fundedTo) },
    });

    const positions = this.#exchange.listings
      .filter(({ symbol }) => this.#prices.has(symbol))
      .map(({ symbol, lot }) => {
        return { symbol, quantity: inLots(held.get(symbol) ?? 0, lot), price: this.#price(symbol) };
      });
    // The account holds whole lots, so what is left over counts as cash.
    const dust = positions.reduce((sum, { symbol, quantity, price }) => {
      return sum + ((held.get(symbol) ?? 0) - quantity) * price;
    }, 0);
    const correction = { fills, positions, cash: cash + dust, unreached };
    this.#account.match(slice, correction);
    return { fills: [], correction };
  }

  async execute({ halted }: { halted: boolean }): Promise<void> {
    const { connection, listings, candles } = this.#exchange;
    this.#isCurrent = false;
    if (halted ? this.isFlat : this.#books.reached) return;
    if (!halted) this.#account.refuseOwnOrders();
    // A decision is out of date once the bar after it has closed.
    const decided = this.#account.engine.time ?? Number.NEGATIVE_INFINITY;
    const deadline = halted ? Number.POSITIVE_INFINITY : decided + 2 * this.#terms.intervalMs;
    const { instruments } = this.#account.holdings();
    const needed = instruments.filter(({ pending, position }) => pending || position !== 0);
    if (!halted && (connection.now() >= deadline || !needed.some(({ pending }) => pending))) return;

    const held = await this.#holdings();
    const traded = listings.filter(({ symbol }) =>
      halted ? held.get(symbol) : needed.some((holding) => holding.symbol === symbol),
    );
    const quotes = await candles.quotes(traded);
    for (const [symbol, price] of quotes) this.#prices.set(symbol, price);
    const legs = listings.map((listing) => {
      return { listing, held: held.get(listing.symbol) ?? 0, price: this.#price(listing.symbol) };
    });
    const plan = halted ? undefined : (this.#books.plan ?? this.#plan(legs, quotes));
    const targeted = legs.map((leg) => ({
      ...leg,
      target: plan ? plan.get(leg.listing.symbol) : 0,
    }));
    const reached: string[] = [];
    for (const leg of inTradingOrder(targeted).filter(({ target }) => target !== undefined)) {
      if (await this.#sender.reach(leg, { halted, deadline })) reached.push(leg.listing.symbol);
    }
    this.#sender.record({ reached });
  }

  /** Fixes the quantities once, so that a restart aims where the first attempt did. */
  #plan(legs: readonly Leg[], quotes: ReadonlyMap<string, number>): Map<string, number> {
    const { options, report } = this.#setting;
    const sized = this.#account.targetQuantities(quotes);
    const clipped = clipTargets(
      legs.map((leg) => ({ ...leg, target: sized.get(leg.listing.symbol) })),
      options.maxExposure ?? Number.POSITIVE_INFINITY,
      (symbol, message) => report({ type: 'limited', symbol, message }),
    );
    const plan = new Map<string, number>();
    for (const { listing, target } of clipped) {
      if (target !== undefined) plan.set(listing.symbol, target);
    }
    this.#sender.record({ plan: Object.fromEntries(plan) });
    return plan;
  }

  /** Holdings beyond all the capital cannot be the session's, and must never be sold as if they were. */
  async #holdings(): Promise<Map<string, number>> {
    const held = (await this.#exchange.venue.holdings()) ?? new Map(this.#books.held);
    for (const [symbol, quantity] of held) {
      const grown = Math.abs(quantity) - Math.abs(this.#books.held.get(symbol) ?? 0);
      if (grown * this.#price(symbol) <= this.#capital) continue;
      throw new AxonError(
        'INVALID_STATE',
        `The account holds ${grown} more of ${symbol} than this session has traded, which is worth more than its capital of ${grouped(this.#capital)}. Move it to another account.`,
      );
    }
    return held;
  }

  /** Takes what others have done to the holdings as traded at the last close. Returns their symbols. */
  #bookChanges(held: ReadonlyMap<string, number>): string[] {
    const changed: string[] = [];
    for (const { symbol, lot } of this.#exchange.listings) {
      const [actual, expected] = [held.get(symbol) ?? 0, this.#books.held.get(symbol) ?? 0];
      this.#books.cash -= (actual - expected) * this.#price(symbol);
      this.#books.held.set(symbol, actual);
      if (Math.abs(actual - expected) < lot / 2) continue;
      changed.push(symbol);
      const message = `${symbol}: the exchange holds ${actual}, where this session's trades come to ${expected}. Going by the exchange.`;
      this.#setting.report({ type: 'warning', message });
    }
    return changed;
  }

  async #bookFunding(): Promise<void> {
    const books = this.#books;
    for (const listing of this.#exchange.listings) {
      const { symbol } = listing;
      if (!books.held.get(symbol) && !books.fills.some((fill) => fill.symbol === symbol)) continue;
      const since = books.fundedTo.get(symbol) ?? this.#terms.time;
      const { amount, time } = await this.#exchange.venue.funding(listing, since);
      books.cash += amount;
      books.fundedTo.set(symbol, time);
    }
  }

  #mark({ bars }: Slice): void {
    for (const [symbol, { close }] of Object.entries(bars)) this.#prices.set(symbol, close);
  }

  #price(symbol: string): number {
    return this.#prices.get(symbol) ?? 0;
  }
}
