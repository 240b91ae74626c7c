import { type Binding, native } from '../native/index.js';
import { type BookAmendment, BookBatch, type BookOrder } from './book-batch.js';
import { checkKeys, finite, invalid, levelCount } from './checks.js';
import type { OrderSide, RejectionReason } from './orders.js';
import type { BookDepth } from './result.js';
import { cell, readDepth, readRows } from './tables.js';

/** A trade at the maker's price or, in an auction, at the auction's, the older order as maker. */
export interface BookTrade {
  makerId: number;
  takerId: number;
  /** The taker's. */
  side: OrderSide;
  price: number;
  quantity: number;
}

/** What came of one order or amendment. A rejected one changes nothing. */
export interface BookOutcome {
  rejected: RejectionReason | null;
  trades: BookTrade[];
  /** How much of the order is now in the book. */
  resting: number;
}

/** What came of a batch. */
export interface BookBatchOutcome {
  trades: BookTrade[];
  /** The refused messages, by their place in the batch. */
  rejections: { index: number; reason: RejectionReason }[];
}

/** Where a call auction would trade. */
export interface AuctionPrice {
  price: number;
  volume: number;
  /** Demand less supply at the price. */
  imbalance: number;
}

/** In the order of the addon's codes. */
const REASONS = [
  'unknownOrder',
  'duplicateId',
  'postOnly',
  'offTick',
  'offLot',
  'auction',
] as const;

function readTrades(table: Float64Array): BookTrade[] {
  return readRows(table, 5, (at) => ({
    makerId: cell(table, at),
    takerId: cell(table, at + 1),
    side: cell(table, at + 2) > 0 ? 'buy' : 'sell',
    price: cell(table, at + 3),
    quantity: cell(table, at + 4),
  }));
}

/**
 * A limit order book with price-time priority and a call auction. It has no account and no clock.
 *
 * @example
 * ```ts
 * import { OrderBook } from 'axon-quant';
 *
 * const book = new OrderBook({ tick: 0.01, lot: 1 });
 * book.submit({ id: 1, side: 'sell', price: 100.05, quantity: 300 });
 * const { trades } = book.submit({ id: 2, side: 'buy', price: 100.1, quantity: 100 });
 * console.log(trades[0]?.price, book.depth(1).asks); // 100.05, and 200 left there
 * ```
 */
export class OrderBook {
  readonly #book: Binding.NativeBook;
  readonly #single = new BookBatch();

  /** Prices and quantities must be whole multiples of `tick` and `lot`, by default 1e-8. */
  constructor(options: { tick?: number; lot?: number } = {}) {
    checkKeys('OrderBook', options, ['tick', 'lot']);
    this.#book = new native.NativeBook(options.tick ?? 1e-8, options.lot ?? 1e-8);
  }

  /** The book that `snapshot` saved, with every order in its place. */
  static restore(snapshot: string): OrderBook {
    const book = new OrderBook();
    book.#book.restore(snapshot);
    return book;
  }

  /** How many orders it holds. */
  get size(): number {
    return this.#book.size;
  }

  /** Matches an order, and rests what may rest. */
  submit(order: BookOrder): BookOutcome {
    return this.#outcome(this.#single.clear().submit(order), order.id);
  }

  /** Changes a resting order, which trades if its new price crosses. */
  amend(id: number, changes: BookAmendment): BookOutcome {
    return this.#outcome(this.#single.clear().amend(id, changes), id);
  }

  /** Says whether the order was in the book. */
  cancel(id: number): boolean {
    return this.apply(this.#single.clear().cancel(id)).rejections.length === 0;
  }

  /** Handles a batch in order, many times faster than one message at a time. */
  apply(batch: BookBatch): BookBatchOutcome {
    if (!(batch instanceof BookBatch)) throw invalid('apply takes a BookBatch.');
    const { refusals, trades } = this.#book.apply(batch.rows);
    const rejections = readRows(refusals, 2, (at) => ({
      index: refusals[at] as number,
      reason: REASONS[refusals[at + 1] as number] as RejectionReason,
    }));
    return { trades: readTrades(trades), rejections };
  }

  /** A resting order, or null. */
  order(id: number): { side: OrderSide; price: number; filled: number; remaining: number } | null {
    const row = this.#book.order(id);
    if (!row) return null;
    const [sign = 0, price = 0, filled = 0, remaining = 0] = row;
    return { side: sign > 0 ? 'buy' : 'sell', price, filled, remaining };
  }

  /** The shown size at the best `levels` prices of each side, by default all. */
  depth(levels?: number): BookDepth {
    return readDepth(this.#book.depth(levelCount(levels)));
  }

  /** The whole book as text. */
  snapshot(): string {
    return this.#book.snapshot();
  }

  /** From now until `uncross`, limit orders rest without matching and others are rejected. */
  startAuction(): void {
    this.#book.startAuction();
  }

  /**
   * The price that would trade the most, or null if nothing crosses. Ties go to the least
   * imbalance, then towards the side that is left over, then to the nearest to `referencePrice`.
   */
  auctionPrice(referencePrice?: number): AuctionPrice | null {
    const row = this.#book.indicative(
      referencePrice === undefined ? null : finite('reference price', referencePrice),
    );
    if (!row) return null;
    const [price = 0, volume = 0, imbalance = 0] = row;
    return { price, volume, imbalance };
  }

  /** Ends the auction: trades at its one price, and returns to continuous matching. */
  uncross(referencePrice?: number): (AuctionPrice & { trades: BookTrade[] }) | null {
    const price = this.auctionPrice(referencePrice);
    const trades = readTrades(this.#book.uncross(referencePrice));
    return price && { ...price, trades };
  }

  #outcome(batch: BookBatch, id: number): BookOutcome {
    const { trades, rejections } = this.apply(batch);
    const rejected = rejections[0]?.reason ?? null;
    return {
      rejected,
      trades,
      resting: rejected === 'duplicateId' ? 0 : (this.order(id)?.remaining ?? 0),
    };
  }
}
