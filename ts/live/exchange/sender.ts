import { randomBytes } from 'node:crypto';
import { throwIfAborted } from '../../errors.js';
import { grouped } from '../../support/format.js';
import type { ExecutionLine, Intent, Outcome } from '../journal-lines.js';
import { deliver } from '../reports.js';
import type { PaperFill } from '../types.js';
import type { Books } from './books.js';
import type { Connection } from './connection.js';
import type { Leg } from './limits.js';
import { inLots, type Listing } from './listings.js';
import type { LiveSetting } from './types.js';
import { dryRun, type Venue } from './venue.js';

/** Orders in a row that fill nothing, after which a target waits for the next bar. */
const MAX_FAILURES = 8;
/** A purchase with all the cash fails if the price ticks up, and is tried this much smaller. */
const SHRINK = 0.01;
const MAX_SHRINKS = 2;

/** Sends orders, one at a time: the intent to the journal, then the order, then its outcome. */
export class OrderSender {
  /** Since this process began. */
  fills = 0;
  readonly #setting: LiveSetting;
  readonly #connection: Connection;
  readonly #venue: Venue;
  readonly #books: Books;

  constructor(
    setting: LiveSetting,
    { connection, venue, books }: { connection: Connection; venue: Venue; books: Books },
  ) {
    this.#setting = setting;
    this.#connection = connection;
    this.#venue = venue;
    this.#books = books;
  }

  record(line: ExecutionLine): void {
    this.#setting.journal.append(line);
    this.#books.apply(line);
  }

  /** Learns what became of an order that the last process left open. */
  async recover(listings: readonly Listing[]): Promise<void> {
    const intent = this.#books.openIntent;
    const listing = listings.find(({ symbol }) => symbol === intent?.symbol);
    if (intent && listing) await this.#conclude(intent, await this.#venue.trace(intent, listing));
  }

  /**
   * Orders the target less the holding until none is left, or `deadline` passes. Says whether the
   * target is met as nearly as it can be; otherwise it stands for the next bar.
   */
  async reach(
    leg: Leg,
    { halted, deadline }: { halted: boolean; deadline: number },
  ): Promise<boolean> {
    const { listing, price } = leg;
    const { symbol, lot } = listing;
    let { held, target = held } = leg;
    for (let [failures, shrinks] = [0, 0]; this.#connection.now() < deadline; ) {
      const fills = this.#books.fills.filter((fill) => fill.symbol === symbol);
      // A fee taken out of a purchase is not bought again.
      const feesInBase = target > 0 ? fills.reduce((sum, fill) => sum + fill.feeInBase, 0) : 0;
      const wanted = inLots(
        target > held ? Math.max(0, target - held - feesInBase) : target - held,
        lot,
      );
      if (wanted === 0) return true;
      const reduceOnly = !listing.isSpot && wanted * held < 0 && target * held >= 0;
      const isTooSmall = (quantity: number): boolean =>
        quantity < Math.max(lot, listing.minQuantity) ||
        (quantity * price < listing.minValue && !reduceOnly);
      if (isTooSmall(Math.abs(wanted))) {
        this.#report(
          'limited',
          symbol,
          `${wanted} is less than the exchange takes, and is not ordered.`,
        );
        return true;
      }

      const { maxOrder = Number.POSITIVE_INFINITY } = this.#setting.options;
      // Closing down goes on at once, in orders of the allowed size.
      const spent = halted ? 0 : fills.reduce((sum, fill) => sum + fill.quantity * fill.price, 0);
      const most = Math.min(listing.maxQuantity, (maxOrder - spent) / price);
      const quantity = inLots(Math.min(Math.abs(wanted), most), lot);
      if (isTooSmall(quantity)) {
        const limit = `The order limit of ${grouped(maxOrder)}`;
        this.#report('limited', symbol, `${limit} leaves ${wanted} for the next bar.`);
        return false;
      }

      const side = wanted > 0 ? 'buy' : 'sell';
      const outcome = await this.#send({ symbol, side, quantity, price, reduceOnly }, listing);
      held += Math.sign(wanted) * outcome.filled - outcome.feeInBase;
      failures = outcome.filled > 0 ? 0 : failures + 1;
      if (outcome.refused === 'funds' && target * wanted > 0 && shrinks++ < MAX_SHRINKS) {
        target -= wanted * SHRINK;
        this.#report('limited', symbol, `the funds do not cover ${wanted}. Trying 1% less.`);
      } else if (outcome.refused || failures === MAX_FAILURES) {
        this.#report(
          'refused',
          symbol,
          `the order to ${side} ${quantity} failed. ${outcome.problem}`,
        );
        return false;
      } else if (failures > 0) {
        // Should an order have filled that could not be found, the holding shows it.
        held = (await this.#venue.holdings())?.get(symbol) ?? held;
      }
    }
    this.#report('limited', symbol, 'the next bar has closed before the target was reached.');
    return false;
  }

  async #send(order: Omit<Intent, 'id' | 'time'>, listing: Listing): Promise<Outcome> {
    throwIfAborted(this.#connection.signal);
    // Kraken takes at most 18 characters of free text as a client id, and OKX no punctuation.
    const intent = { id: randomBytes(9).toString('hex'), time: this.#connection.now(), ...order };
    const { reduceOnly, ...shown } = intent;
    const mark = this.#venue === dryRun ? ({ dryRun: true } as const) : {};
    await this.#setting.options.onOrder?.({ type: 'order', ...shown, ...mark });
    this.record({ intent });
    const outcome = await this.#venue.place(intent, listing);
    await this.#conclude(intent, outcome);
    return outcome;
  }

  async #conclude({ time, symbol, side }: Intent, outcome: Outcome): Promise<void> {
    const { filled: quantity, price, fee } = outcome;
    const isReal = quantity > 0 && this.#venue !== dryRun;
    const reports: PaperFill[] = isReal
      ? [{ type: 'fill', time, symbol, side, price, quantity, fee }]
      : [];
    this.record({ outcome, reports });
    this.fills += reports.length;
    await deliver(this.#setting, reports);
  }

  #report(type: 'limited' | 'refused', symbol: string, problem: string): void {
    this.#setting.report({ type, symbol, message: `${symbol}: ${problem}` });
  }
}
