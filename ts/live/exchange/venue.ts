import type { Order } from 'ccxt';
import { AxonError } from '../../errors.js';
import type { Intent, Outcome } from '../journal-lines.js';
import { type Connection, isOfKind } from './connection.js';
import type { Listing } from './listings.js';

/** Only after these is an order known not to exist. Any other failure leaves its fate open. */
const REFUSALS = [
  'InsufficientFunds',
  'InvalidOrder',
  'BadRequest',
  'OperationRejected',
  'AuthenticationError',
  'ArgumentsRequired',
  'NotSupported',
];
/** Where `fetchOrder` takes a client id. Elsewhere the recent orders are searched. */
const FINDS_BY_CLIENT_ID = /^(binance|okx|myokx)/;
/** A request may still be on its way for this long. Exchanges drop older ones: Binance after 10 s. */
const IN_FLIGHT_MS = 20_000;
const POLL_MS = 2000;
/** A market order that is still open after this is cancelled. */
const OPEN_MS = 60_000;
const CLOCK_ERROR_MS = 60_000;

/** Where orders go. Quantities are in the base currency. */
export interface Venue {
  /** By symbol. Undefined where nothing keeps an account but the session itself. */
  holdings(): Promise<Map<string, number> | undefined>;
  /** Sends an order once, and returns when its fate is known. */
  place(intent: Intent, listing: Listing): Promise<Outcome>;
  /** The fate of an order that may or may not have been sent. */
  trace(intent: Intent, listing: Listing): Promise<Outcome>;
  /** What a perpetual has received after `since`, and the time of the last payment. */
  funding(listing: Listing, since: number): Promise<{ amount: number; time: number }>;
}

const unfilled = ({ id, price }: Intent): Outcome => ({
  id,
  filled: 0,
  price,
  fee: 0,
  feeInBase: 0,
});

/** Sends nothing, and takes each order for filled at its quote, less the exchange's usual fee. */
export const dryRun: Venue = {
  holdings: async () => undefined,
  place: async ({ id, quantity, price }, { market }) => {
    const fee = quantity * price * (market.taker ?? 0);
    return { id, filled: quantity, price, fee, feeInBase: 0 };
  },
  trace: async (intent) => unfilled(intent),
  funding: async (_, time) => ({ amount: 0, time }),
};

const isFinal = ({ status }: Order): boolean =>
  ['closed', 'canceled', 'expired', 'rejected'].includes(status ?? '');

export class CcxtVenue implements Venue {
  readonly #connection: Connection;
  readonly #listings: readonly Listing[];

  constructor(connection: Connection, listings: readonly Listing[]) {
    const { id, has } = connection.exchange;
    if (!FINDS_BY_CLIENT_ID.test(id) && !(has.fetchOpenOrders && has.fetchClosedOrders)) {
      throw new AxonError(
        'INVALID_OPTION',
        `ccxt cannot look up past orders on ${id}, so a lost reply could not be made good. Trade on another exchange, or use \`axon orders\`.`,
      );
    }
    this.#connection = connection;
    this.#listings = listings;
  }

  async holdings(): Promise<Map<string, number>> {
    const { exchange } = this.#connection;
    const listings = this.#listings;
    if (listings[0]?.isSpot) {
      const totals = await this.#totals();
      return new Map(
        listings.map(({ symbol, market }) => [symbol, totals[market.base ?? ''] ?? 0]),
      );
    }
    const positions = await this.#connection.ask('the positions', () =>
      exchange.fetchPositions(listings.map(({ market }) => market.symbol)),
    );
    return new Map(
      listings.map(({ symbol, market, contractSize }) => {
        const contracts = positions
          .filter((position) => position.symbol === market.symbol)
          .map(({ contracts = 0, side }) => (side === 'short' ? -1 : 1) * Math.abs(contracts));
        return [symbol, contractSize * contracts.reduce((sum, count) => sum + count, 0)];
      }),
    );
  }

  /** The balance in the quote currency. For perpetuals it includes their open profit. */
  async cash(): Promise<number> {
    return (await this.#totals())[this.#listings[0]?.market.quote ?? ''] ?? 0;
  }

  async place(intent: Intent, listing: Listing): Promise<Outcome> {
    const { exchange } = this.#connection;
    const { id, side, quantity, price, reduceOnly } = intent;
    const amount = Number((quantity / listing.contractSize).toPrecision(15));
    // Some exchanges take a market purchase only by its cost. Others would, if given a price.
    const needsPrice =
      side === 'buy' &&
      listing.isSpot &&
      exchange.handleOption('createOrder', 'createMarketBuyOrderRequiresPrice', false);
    // ccxt drops its own name for the client id on the way to Coinbase.
    const clientIdKey = /^coinbase(advanced)?$/.test(exchange.id)
      ? 'client_order_id'
      : 'clientOrderId';
    let order: Order;
    try {
      order = await exchange.createOrder(
        listing.market.symbol,
        'market',
        side,
        amount,
        needsPrice ? price : undefined,
        { [clientIdKey]: id, ...(reduceOnly && { reduceOnly }) },
      );
    } catch (error) {
      const problem = this.#connection.describe(error);
      if (!isOfKind(error, REFUSALS) || isOfKind(error, ['DuplicateOrderId'])) {
        const outcome = await this.trace(intent, listing);
        return outcome.filled > 0 ? outcome : { ...outcome, problem };
      }
      const lacksFunds = isOfKind(error, ['InsufficientFunds']);
      return { ...unfilled(intent), problem, refused: lacksFunds ? 'funds' : 'other' };
    }
    const isKnown = isFinal(order) && order.id !== undefined && order.filled !== undefined;
    return isKnown ? this.#outcome(intent, listing, order) : this.trace(intent, listing, order.id);
  }

  /** An order that the exchange has acknowledged, under `orderId`, is never taken for absent. */
  async trace(intent: Intent, listing: Listing, orderId?: string): Promise<Outcome> {
    const connection = this.#connection;
    const began = connection.now();
    for (;;) {
      // Taken before asking, so that "not found" counts only if the question came late enough.
      const waited = connection.now() - began;
      const order = await connection.ask(`order ${intent.id}`, () =>
        this.#find(intent, listing, orderId),
      );
      if (order && isFinal(order)) return this.#outcome(intent, listing, order);
      if (!order && !orderId && waited >= IN_FLIGHT_MS) return unfilled(intent);
      if (!order && waited >= OPEN_MS) {
        throw new AxonError(
          'CONNECTION_FAILED',
          `${connection.exchange.id} took order ${orderId} and cannot find it. Check the account, and start again: the holdings then count.`,
        );
      }
      if (order?.id && waited >= OPEN_MS) {
        // Whether this works or not, the next look shows it.
        await connection.exchange
          .cancelOrder(order.id, listing.market.symbol)
          .catch(() => undefined);
      }
      await connection.sleepUntil(connection.now() + POLL_MS);
    }
  }

  async funding({ market }: Listing, since: number): Promise<{ amount: number; time: number }> {
    const { exchange } = this.#connection;
    const total = { amount: 0, time: since };
    while (!market.spot && exchange.has.fetchFundingHistory) {
      const after = total.time;
      const page = await this.#connection.ask('the funding paid', () =>
        exchange.fetchFundingHistory(market.symbol, after + 1),
      );
      for (const { amount = 0, timestamp = 0 } of page) {
        if (timestamp <= after) continue;
        [total.amount, total.time] = [total.amount + amount, Math.max(total.time, timestamp)];
      }
      if (total.time === after) break;
    }
    return total;
  }

  async #totals(): Promise<Record<string, number | undefined>> {
    const { exchange } = this.#connection;
    const type = this.#listings[0]?.market.type;
    const { total } = await this.#connection.ask('the balance', () =>
      exchange.fetchBalance({ type }),
    );
    return total as unknown as Record<string, number | undefined>;
  }

  async #find(
    { id, time }: Intent,
    { market: { symbol } }: Listing,
    orderId?: string,
  ): Promise<Order | undefined> {
    const { exchange } = this.#connection;
    if (FINDS_BY_CLIENT_ID.test(exchange.id)) {
      return exchange.fetchOrder('', symbol, { clientOrderId: id }).catch((error) => {
        if (isOfKind(error, ['OrderNotFound'])) return undefined;
        throw error;
      });
    }
    // Open ones first: an order that fills in between is then seen twice, and not missed.
    const since = time - CLOCK_ERROR_MS;
    const orders = [
      ...(await exchange.fetchOpenOrders(symbol, since)),
      ...(await exchange.fetchClosedOrders(symbol, since)),
      ...(exchange.has.fetchCanceledOrders
        ? await exchange.fetchCanceledOrders(symbol, since)
        : []),
    ];
    return orders.findLast(
      (order) => order.clientOrderId === id || (orderId && order.id === orderId),
    );
  }

  async #outcome(intent: Intent, listing: Listing, order: Order): Promise<Outcome> {
    const { market, contractSize } = listing;
    const filled = Number(((order.filled ?? 0) * contractSize).toPrecision(15));
    if (filled === 0) return { ...unfilled(intent), problem: `The order was ${order.status}.` };
    const price = order.average || (order.cost ?? 0) / filled || intent.price;
    const fees = await this.#fees(intent, listing, order);
    const paidIn = (currency: string | undefined): number =>
      fees.reduce((sum, fee) => sum + (fee?.currency === currency ? (fee?.cost ?? 0) : 0), 0);
    const feeInBase = market.spot ? paidIn(market.base) : 0;
    // A fee in a third currency, such as the exchange's own token, is put at the usual rate.
    const isPriced = fees.some((fee) => [market.base, market.quote].includes(fee?.currency ?? ''));
    const fee = isPriced
      ? paidIn(market.quote) + feeInBase * price
      : filled * price * (market.taker ?? 0);
    return { id: intent.id, filled, price, fee, feeInBase };
  }

  /** Many exchanges state fees only with an order's trades. */
  async #fees({ time }: Intent, { market }: Listing, order: Order): Promise<Order['fee'][]> {
    const { exchange } = this.#connection;
    const { fees = [order.fee] } = order as { fees?: Order['fee'][] };
    if (fees.some((fee) => fee?.cost !== undefined) || !exchange.has.fetchMyTrades) return fees;
    const trades = await this.#connection.ask('the fees', () =>
      exchange.fetchMyTrades(market.symbol, time - CLOCK_ERROR_MS),
    );
    return trades.filter((trade) => trade.order === order.id).map(({ fee }) => fee);
  }
}
