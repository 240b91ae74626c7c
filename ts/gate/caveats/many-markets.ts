import type { Caveat } from '../../runs/gate-record.js';
import { counted, probability } from '../../support/format.js';
import type { OtherMarket } from '../trial-count.js';

const FEWEST_REJECTED = 5;

/**
 * Doubts a pass that follows many failures elsewhere. `deflatedWith` gives the lower deflated Sharpe
 * ratio with so many more trials counted.
 */
export function manyMarketsCaveat(
  others: readonly OtherMarket[],
  deflatedWith: (trials: number) => number,
): Caveat | undefined {
  const rejected = others.filter(({ passed }) => !passed).length;
  if (rejected < FEWEST_REJECTED || 2 * rejected <= others.length) return undefined;
  const trials = others.reduce((total, market) => total + market.trials, 0);
  return {
    name: 'manyMarkets',
    title: 'many other markets were rejected first',
    explanation: `This home has tried ${counted(others.length, 'other market')}, and ${rejected} of them were rejected or left without a verdict. Among many markets, one may pass by luck: with their ${counted(trials, 'trial')} counted too, the deflated Sharpe ratio would be ${probability(deflatedWith(trials))}. Test them together as one universe, or confirm this one on newer bars.`,
  };
}
