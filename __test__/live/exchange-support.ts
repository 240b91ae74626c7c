import { join } from 'node:path';
import {
  Bars,
  type LiveOptions,
  type LiveOrder,
  liveTrade,
  syntheticBars,
} from '../../ts/index.js';
import { startExchange } from '../support/exchange/index.js';
import type { VenueOptions } from '../support/exchange/venue.js';
import { desk } from './support.js';

export const HOUR = 3_600_000;
export const COSTS = { fee: 0.001, slippage: 0 };
export const LOT = 0.001;

/** In whole cents, and each opening a little apart from the last close. */
export function hourly(seed: number, count = 120) {
  const cents = (price: number) => Math.round(price * 100) / 100;
  return Bars.from(
    [...syntheticBars({ bars: count, seed, intervalSeconds: 3600 })].map((bar, row) => {
      const [open, close] = [cents(bar.open + ((row % 3) - 1) / 10), cents(bar.close)];
      const [high, low] = [Math.max(open, close) + 0.5, Math.min(open, close) - 0.5];
      return { time: bar.time, open, high, low, close, volume: 1000 };
    }),
  );
}

/** A registry and an exchange whose clock stands just after the close of bar `start`. */
export async function floor(
  candles: Record<string, Bars>,
  start: number,
  venue: Partial<VenueOptions> = {},
) {
  const [own, { time }] = [desk(), Object.values(candles)[0]!];
  const now = time[start]! + HOUR + 5000;
  const exchange = await startExchange({ candles, intervalMs: HOUR, now, lot: LOT, ...venue });
  const [orders, stateFile] = [
    [] as LiveOrder[],
    join(own.folder, 'trade', 'alpha', 'state.jsonl'),
  ];
  let stop = new AbortController();
  return {
    ...own,
    ...{ exchange, orders, stateFile },
    stop: () => stop.abort(),
    /** Trades until the middle of the hour after the close of bar `end`. */
    trade(end: number, options: Partial<LiveOptions> = {}) {
      stop = new AbortController();
      exchange.onTick = () => exchange.now >= time[end]! + 1.5 * HOUR && stop.abort();
      return liveTrade({
        ...{ registry: own.registry, name: 'alpha', stateFile, signal: stop.signal },
        ...{ broker: exchange.client(), sandbox: true, capital: 50_000, costs: COSTS },
        ...{ symbols: ['BTC/USDT'], interval: '1h', warmUpBars: start, pollSeconds: 600 },
        onOrder: (order) => orders.push(order),
        onDecision: (decision) => own.decisions.push(decision),
        onFill: (fill) => own.fills.push(fill),
        onEvent: (event) => own.events.push(event),
        ...options,
      });
    },
  };
}
