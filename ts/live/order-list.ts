// From sized targets to orders in whole lots, and what was lost on the way.
import type { Bar } from '../data/index.js';
import { listed, percent } from '../support/format.js';
import { sum } from '../support/statistics.js';
import type { Deployment } from './deployment.js';
import { inTradingOrder } from './exchange/limits.js';
import { inLots } from './exchange/listings.js';

/** Where a version has no band of its own, drift within this share of a target is not traded. */
const DRIFT = 0.02;
/** Rounding that moves a holding by more than this share of NAV is worth a warning. */
const COARSE_LOT = 0.05;
/** So is rounding that takes this share off all the targets together. */
const COARSE_LOTS = 0.1;
/** Unless that is less than this share of NAV, as on a day with few and small targets. */
const LEAST_LOSS = 0.01;
/** The share of a lot that is an error of rounding. */
const DUST = 1e-6;

/** A market order for the next open. */
export interface PlannedOrder {
  symbol: string;
  /** A share of NAV. */
  targetWeight: number;
  /** What is held once the order has filled. */
  targetQuantity: number;
  side: 'buy' | 'sell';
  quantity: number;
  /** The last close, at which it was sized. */
  price: number;
}

/** An instrument that has a target to trade to. */
export interface Leg {
  symbol: string;
  bar: Bar;
  lot: number;
  /** The value of a quantity of 1. */
  unit: number;
  held: number;
  /** In whole lots, and within the limits. */
  target: number;
  /** What the version asked for. Null if it asked for a quantity. */
  weight: number | null;
}

function lotWarnings(legs: readonly Leg[], nav: number): string[] {
  const shares = legs.map(({ symbol, lot, target, unit, weight }) => {
    const allowed = (target * unit) / nav;
    return { symbol, lot, allowed, wanted: weight ?? allowed };
  });
  const coarse = shares.filter(({ allowed, wanted }) => Math.abs(wanted - allowed) > COARSE_LOT);
  if (coarse.length > 0) {
    return coarse.map(
      ({ symbol, lot, allowed, wanted }) =>
        `${symbol || 'The instrument'}: lots of ${lot} and the limits allow ${percent(allowed)} of NAV, where the target is ${percent(wanted)}.`,
    );
  }
  const gross = (key: 'allowed' | 'wanted'): number => sum(shares.map((one) => Math.abs(one[key])));
  const lost = gross('wanted') - gross('allowed');
  if (lost <= Math.max(COARSE_LOTS * gross('wanted'), LEAST_LOSS)) return [];
  const left = shares.filter(({ allowed, wanted }) => allowed === 0 && wanted !== 0);
  const none =
    left.length > 0 ? `, and nothing of ${listed(left.map(({ symbol }) => symbol))}` : '';
  return [
    `The targets to trade come to ${percent(gross('wanted'))} of NAV, but whole lots and the limits allow ${percent(gross('allowed'))}${none}. Trade with more cash, or give --lot if your broker takes fractions.`,
  ];
}

/** A holding in fractions cannot be closed in whole lots. */
function remnantWarnings(legs: readonly Leg[]): string[] {
  const left = legs.filter(
    ({ held, target, lot }) => target === 0 && Math.abs(held - inLots(held, lot)) > DUST * lot,
  );
  if (left.length === 0) return [];
  return [
    `Less than a lot stays held of ${listed(left.map(({ symbol }) => symbol))}, since whole lots cannot close it. Give --lot if your broker takes fractions.`,
  ];
}

/** Reductions come first. */
export function ordersFor(
  legs: readonly Leg[],
  { version, kind, terms: { volumeCap } }: Deployment,
  nav: number,
): { orders: PlannedOrder[]; warnings: string[] } {
  const orders: PlannedOrder[] = [];
  const overCap: string[] = [];
  for (const { symbol, held, target, weight, lot, unit, bar } of inTradingOrder(legs)) {
    const change = inLots(target - held, lot);
    const hasNoBand = kind !== 'portfolio' && weight !== null;
    if (change === 0 || (hasNoBand && Math.abs(change) <= DRIFT * Math.abs(target))) continue;
    if (volumeCap !== undefined && Math.abs(change) > volumeCap * bar.volume) overCap.push(symbol);
    orders.push({
      symbol,
      targetWeight: weight ?? (target * unit) / nav,
      targetQuantity: Number((held + change).toPrecision(15)),
      side: change > 0 ? 'buy' : 'sell',
      quantity: Math.abs(change),
      price: bar.close,
    });
  }
  const warnings = [...lotWarnings(legs, nav), ...remnantWarnings(legs)];
  if (volumeCap !== undefined && overCap.length > 0) {
    warnings.push(
      `Version ${version} was tested with fills of at most ${percent(volumeCap)} of a bar's volume. By the last bar's, these orders are larger: ${listed(overCap)}.`,
    );
  }
  return { orders, warnings };
}
