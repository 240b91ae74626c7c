import { expect, test } from 'vitest';
import { Random } from '../../ts/hpo/random.js';
import type { Fault } from '../support/exchange/index.js';
import { floor, HOUR, hourly, LOT } from './exchange-support.js';
import { script } from './support.js';

const FAULTS_PER_RUN = 50;
const OF_READS: Fault[] = ['lostReply', 'cutBody', '429', '502'];
const OF_ORDERS: Fault[] = [...OF_READS, 'lostRequest', 'late', '502After', 'partialFill'];
/** A kill between the intent and the reply: before the order arrives, as it travels, or after. */
const KILLS: Fault[] = ['lostRequest', 'late', 'lostReply'];

/** A new quantity at nearly every bar. */
const RESTLESS = `export const onBar = (bar, context) =>
  context.setPosition(10 * (Math.round(bar.close * 100) % 7) + context.params.lowest);`;

test.for([
  { seed: 1, kind: 'spot', findsByClientId: true },
  { seed: 2, kind: 'spot', findsByClientId: false },
  { seed: 3, kind: 'linear', findsByClientId: true },
  { seed: 4, kind: 'linear', findsByClientId: true },
] as const)(
  `under ${FAULTS_PER_RUN} faults, no order is placed twice and every target is met: %j`,
  async ({ seed, kind, findsByClientId }) => {
    const candles = { BTC: hourly(seed, 40), ETH: hourly(seed + 10, 40) };
    const { trade, promote, exchange, stop, decisions, fills, ofType } = await floor(candles, 5, {
      minNotional: 0,
    });
    await promote(...script(RESTLESS, { lowest: kind === 'spot' ? 0 : -30 }));
    const random = new Random(seed, 'faults');
    const pick = (faults: Fault[]) => faults[random.below(faults.length)];
    const met: string[] = [];
    exchange.fault = (route) => {
      const isOrder = route.startsWith('POST');
      if (met.length === FAULTS_PER_RUN || random.uniform() > (isOrder ? 0.55 : 0.05))
        return undefined;
      const isKill = isOrder && random.uniform() < 0.25;
      const fault = pick(isKill ? KILLS : isOrder ? OF_ORDERS : OF_READS);
      met.push(isKill ? 'kill' : fault!);
      if (isKill) stop();
      return fault;
    };
    const broker = () => {
      const client = exchange.client();
      // Under another id it must search the recent orders, as on Kraken or Coinbase.
      return findsByClientId ? client : Object.assign(client, { id: 'elsewhere' });
    };
    const symbolOf = (base: string) => `${base}/USDT${kind === 'spot' ? '' : ':USDT'}`;
    const symbols = Object.keys(candles).map(symbolOf);
    const end = candles.BTC.time[38]! + 1.5 * HOUR;
    while (exchange.now < end) await trade(38, { symbols, allowScripts: true, broker: broker() });

    expect(met).toHaveLength(FAULTS_PER_RUN);
    expect(met).toEqual(expect.arrayContaining(['kill', 'partialFill']));
    const sent = exchange.requests.filter(({ route }) => route.startsWith('POST'));
    expect(new Set(sent.map(({ params }) => params.newClientOrderId)).size).toBe(sent.length);
    for (const base of Object.keys(candles)) {
      let held = 0;
      for (const { time, targetQuantity, position } of decisions.filter(
        ({ symbol }) => symbol === symbolOf(base),
      )) {
        expect(position).toBeCloseTo(held, 6);
        const target = targetQuantity ?? 0;
        const after = exchange.orders.filter(
          (order) => order.base === base && Math.floor((order.time - time) / HOUR) === 1,
        );
        for (const { side, quantity, filled } of after) {
          // Each order is for exactly what was missing, so none repeats another.
          const sign = side === 'BUY' ? 1 : -1;
          expect(sign * quantity).toBeCloseTo(target - held, 6);
          held += sign * filled;
        }
        expect(Math.abs(held - target)).toBeLessThan(LOT);
      }
      expect(exchange.held(kind, base)).toBeCloseTo(held, 6);
    }
    expect(fills.map(({ quantity, price, fee }) => [quantity, price, fee])).toEqual(
      exchange.orders
        .filter(({ filled }) => filled > 0)
        .map(({ filled, price, fee }) => [
          filled,
          expect.closeTo(price, 6),
          expect.closeTo(fee, 6),
        ]),
    );
    expect(ofType('warning').filter(({ message }) => /Going by|Replaying/.test(message))).toEqual(
      [],
    );
  },
);
