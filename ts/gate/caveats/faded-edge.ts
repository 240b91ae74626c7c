import type { Caveat } from '../../runs/gate-record.js';
import { fixed, isoTime } from '../../support/format.js';
import { estimateSharpe } from '../../walk-forward/index.js';
import { at } from '../statistics.js';
import type { AccountHistory } from '../trading.js';

/** Over the few places where the folds are cut, a steady edge reaches this about once in a hundred runs. */
const LEAST_T = 2.6;
/** An edge that keeps more than this share of its Sharpe ratio has weakened, not faded. */
const MOST_KEPT = 1 / 3;
/** The shares of the periods after which the later part may start. */
const CUTS = [0.2, 0.4, 0.5, 0.6, 0.8];

/** Doubts a result that the earlier folds made and the later ones did not repeat. */
export function fadedEdgeCaveat({ returns, market, start }: AccountHistory): Caveat | undefined {
  const falls = CUTS.flatMap((share) => {
    const cut = Math.round(share * returns.length);
    const early = estimateSharpe(returns.subarray(0, cut))?.sharpe ?? 0;
    const late = estimateSharpe(returns.subarray(cut))?.sharpe ?? 0;
    const t = (early - late) / Math.sqrt(1 / cut + 1 / (returns.length - cut));
    const hadEdge = early * Math.sqrt(cut) >= LEAST_T;
    return hadEdge && t >= LEAST_T && late < MOST_KEPT * early ? [{ cut, early, late, t }] : [];
  });
  const [fall] = falls.sort((a, b) => b.t - a.t);
  if (!fall) return undefined;
  const annual = (sharpe: number): string => fixed(sharpe * Math.sqrt(market.periodsPerYear));
  const day = isoTime(at(market.time, start + fall.cut)).replace(/T.*/, '');
  return {
    name: 'fadedEdge',
    title: 'the edge has faded',
    explanation: `The edge has faded over the folds: the Sharpe ratio was ${annual(fall.early)} before ${day} and ${annual(fall.late)} after, a fall that chance seldom gives (t = ${fixed(fall.t, 1)}). Expect the later figure, not the average, and paper-trade before you commit money.`,
  };
}
