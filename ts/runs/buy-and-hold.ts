import { type Market, Universe } from '../data/index.js';
import { joined, returnsOf } from './series.js';

const baskets = new WeakMap<Market, Float64Array>();

function basketReturns(universe: Universe): Float64Array {
  const { time: clock, hasMembers } = universe;
  const [sums, members] = [new Float64Array(clock.length), new Float64Array(clock.length)];
  for (const symbol of universe.symbols) {
    const { time, close } = universe.get(symbol).totalReturn();
    const own = returnsOf(close);
    let place = clock.indexOf(time[0] as number);
    for (let row = 1; row < time.length; row++) {
      const isHeld = !hasMembers || universe.isMember(symbol, time[row - 1] as number);
      while ((clock[place] as number) < (time[row] as number)) {
        place++;
        if (isHeld) (members[place] as number)++;
      }
      if (isHeld) (sums[place] as number) += own[row - 1] as number;
    }
  }
  return sums.map((sum, place) => sum / (members[place] || 1));
}

/**
 * The total return over each bar of holding the market: for a universe, its members in equal
 * weights. The first bar has none. A member that pauses earns its gap when it trades again.
 */
export function buyAndHoldReturns(market: Market): Float64Array {
  const returns =
    baskets.get(market) ??
    (market instanceof Universe
      ? basketReturns(market)
      : joined([Float64Array.of(0), returnsOf(market.totalReturn().close)]));
  baskets.set(market, returns);
  return returns;
}

/** What one unit in buy-and-hold has grown to at each bar. */
export function buyAndHoldLevels(market: Market): Float64Array {
  let level = 1;
  return buyAndHoldReturns(market).map((change) => {
    level *= 1 + change;
    return level;
  });
}
