// The rules and the books of a small Binance: spot and linear perpetuals, market orders only.
import type { Bar } from '../../../ts/index.js';

export type Params = Record<string, string>;
export type Kind = 'spot' | 'linear';

export interface VenueOptions {
  /** By base currency. Each is quoted in USDT, as a spot pair and as a perpetual. */
  candles: Record<string, Iterable<Bar>>;
  intervalMs: number;
  /** The clock's start. Default: the close of the last candle. */
  now?: number;
  /** Default: 100,000 USDT. */
  balances?: Record<string, number>;
  lot?: number;
  minNotional?: number;
  fee?: number;
  /** As Binance does, takes the fee of a spot purchase out of what was bought. */
  feeInBase?: boolean;
  slippage?: number;
}

export interface VenueOrder {
  id: number;
  clientId: string;
  kind: Kind;
  base: string;
  side: 'BUY' | 'SELL';
  quantity: number;
  filled: number;
  price: number;
  fee: number;
  feeAsset: string;
  reduceOnly: boolean;
  time: number;
}

/** An error reply, with Binance's own code and words. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

export const QUOTE = 'USDT';
const MAX_CANDLES = 1000;
const rounded = (value: number) => Number(value.toFixed(8));

export class Venue {
  now: number;
  readonly balances: Record<string, number>;
  /** Of the perpetuals, by base currency. */
  readonly positions: Record<string, number> = {};
  readonly orders: VenueOrder[] = [];
  readonly funding: { base: string; income: number; time: number }[] = [];
  readonly candles: Record<string, Bar[]>;
  readonly terms: Required<Omit<VenueOptions, 'candles' | 'now' | 'balances'>>;

  constructor({ candles, now, balances = { [QUOTE]: 100_000 }, ...terms }: VenueOptions) {
    const series = Object.entries(candles).map(([base, bars]) => [base, [...bars]] as const);
    this.candles = Object.fromEntries(series);
    this.terms = {
      lot: 0.001,
      minNotional: 5,
      fee: 0.001,
      feeInBase: false,
      slippage: 0,
      ...terms,
    };
    this.now = now ?? Math.max(...series.map(([, bars]) => bars.at(-1)!.time)) + terms.intervalMs;
    this.balances = { ...balances };
  }

  baseOf(symbol = '') {
    const base = symbol.slice(0, -QUOTE.length);
    if (!symbol.endsWith(QUOTE) || !this.candles[base]) throw new Refusal(-1121, 'Invalid symbol.');
    return base;
  }

  /** A candle that has not closed shows only its open, so nothing of the future gets out. */
  #shown(bar: Bar): Bar {
    if (bar.time + this.terms.intervalMs <= this.now) return bar;
    return { ...bar, high: bar.open, low: bar.open, close: bar.open, volume: 0 };
  }

  priceOf(base: string) {
    return this.#shown(this.candles[base]!.findLast(({ time }) => time <= this.now)!).close;
  }

  page({ symbol, startTime, endTime, limit = '500' }: Params) {
    const [from, to] = [Number(startTime ?? 0), Math.min(Number(endTime ?? this.now), this.now)];
    const size = Math.min(Number(limit), MAX_CANDLES);
    const all = this.candles[this.baseOf(symbol)]!.filter(({ time }) => time >= from && time <= to);
    return (startTime ? all.slice(0, size) : all.slice(-size)).map((bar) => this.#shown(bar));
  }

  held(kind: Kind, base: string) {
    return (kind === 'spot' ? this.balances : this.positions)[base] ?? 0;
  }

  /** Fills `share` of a market order, and lets the rest expire. A used client id is taken again. */
  place(kind: Kind, params: Params, share = 1) {
    const { lot, minNotional, fee, feeInBase, slippage } = this.terms;
    const base = this.baseOf(params.symbol);
    if (params.type !== 'MARKET') throw new Refusal(-1116, 'Invalid orderType.');
    const [quantity, sign] = [Number(params.quantity), params.side === 'BUY' ? 1 : -1];
    const price = rounded(this.priceOf(base) * (1 + sign * slippage));
    const [lots, reduceOnly] = [quantity / lot, params.reduceOnly === 'true'];
    if (!(lots > 0.5) || Math.abs(lots - Math.round(lots)) > 1e-6) {
      throw new Refusal(-1013, 'Filter failure: LOT_SIZE');
    }
    if (reduceOnly && -sign * this.held(kind, base) < quantity) {
      throw new Refusal(-2022, 'ReduceOnly Order is rejected.');
    }
    if (quantity * price < minNotional && !reduceOnly) {
      throw new Refusal(-1013, 'Filter failure: NOTIONAL');
    }
    const isFeeInBase = kind === 'spot' && feeInBase && sign > 0;
    const needed = quantity * price * (isFeeInBase ? 1 : 1 + fee);
    const isCovered =
      sign > 0 ? needed <= this.held('spot', QUOTE) + 1e-6 : quantity <= this.held('spot', base);
    if (kind === 'spot' && !isCovered) {
      throw new Refusal(-2010, 'Account has insufficient balance for requested action.');
    }
    const filled = rounded(Math.floor(Math.round(lots) * share) * lot);
    const order: VenueOrder = {
      id: this.orders.length + 1,
      clientId: params.newClientOrderId ?? '',
      side: sign > 0 ? 'BUY' : 'SELL',
      fee: rounded(filled * fee * (isFeeInBase ? 1 : price)),
      feeAsset: isFeeInBase ? base : QUOTE,
      time: this.now,
      ...{ kind, base, quantity, filled, price, reduceOnly },
    };
    add(kind === 'spot' ? this.balances : this.positions, base, sign * filled);
    add(this.balances, QUOTE, -sign * filled * price);
    add(this.balances, order.feeAsset, -order.fee);
    this.orders.push(order);
    return order;
  }

  find(kind: Kind, { symbol, orderId, origClientOrderId }: Params) {
    const base = this.baseOf(symbol);
    const order = this.orders
      .filter((order) => order.kind === kind && order.base === base)
      .findLast(({ id, clientId }) => String(id) === orderId || clientId === origClientOrderId);
    if (!order) throw new Refusal(-2013, 'Order does not exist.');
    return order;
  }

  payFunding(base: string, income: number) {
    add(this.balances, QUOTE, income);
    this.funding.push({ base, income, time: this.now });
  }
}

function add(amounts: Record<string, number>, asset: string, amount: number) {
  amounts[asset] = rounded((amounts[asset] ?? 0) + amount);
}
