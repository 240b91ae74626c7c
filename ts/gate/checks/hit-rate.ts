import { counted, percent } from '../../support/format.js';
import { type Findings, failed, type Inquiry } from '../inquiry.js';
import { at, quantile, sum } from '../statistics.js';
import { byPeriod } from '../trading.js';

/** It takes a forecast that correlates 0.5 with the next return. Good ones reach a tenth of that. */
const BEST_BELIEVABLE = 2 / 3;
const STANDARD_ERRORS = 3;

/** Catches whatever knows the future in a way that the other checks do not look for. */
export function checkHitRate({ trading }: Inquiry): Findings {
  let hits = 0;
  const calls = byPeriod(trading, ({ held, earnable }) => {
    // Holding what nearly always rises, as a money market fund does, is no foresight.
    const usual = quantile(earnable, 0.5);
    return held.map((weight, bar) => {
      const outcome = at(earnable, bar) === 0 ? 0 : weight * (at(earnable, bar) - usual);
      if (outcome > 0) hits++;
      return outcome === 0 ? 0 : 1;
    });
  });
  // Instruments move together, so the calls of one period count as one in the error.
  const periods = calls.filter((count) => count > 0).length;
  const error = Math.sqrt((BEST_BELIEVABLE * (1 - BEST_BELIEVABLE)) / periods);
  const [figure, threshold] = [hits / sum(calls), BEST_BELIEVABLE + STANDARD_ERRORS * error];
  if (!(figure > threshold)) return {};
  return failed({
    name: 'hitRate',
    title: 'A believable hit rate',
    figure,
    comparison: 'atMost',
    threshold,
    explanation: `The positions were on the right side of ${percent(figure)} of the moves in ${counted(periods, 'bar')}, and no market offers more than ${percent(threshold)}. Look for an input that knows the future, or for prices that were smoothed or filled in.`,
  });
}
