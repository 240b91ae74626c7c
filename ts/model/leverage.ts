import { percent } from '../support/format.js';
import type { SizingOptions } from './portfolio-spec.js';

/** The band lets gross exposure sag below the limit that sized it. */
const NEAR_THE_LIMIT = 0.85;
/** Trailing estimates miss the target by less than this with no limit at all. */
const FAR_BELOW = 0.75;

/** A warning, if `maxLeverage` bound most of the time and left volatility far below its target. */
export function leverageWarnings(
  { targetVolatility = 0.1, maxLeverage = 1 }: SizingOptions,
  gross: Float64Array,
  volatility: number | null,
): string[] {
  if (volatility === null || volatility >= FAR_BELOW * targetVolatility) return [];
  const invested = gross.filter((exposure) => exposure > 0);
  const bound = invested.filter((exposure) => exposure >= NEAR_THE_LIMIT * maxLeverage).length;
  if (2 * bound <= invested.length) return [];
  return [
    `Volatility was ${percent(volatility)} a year, against a target of ${percent(targetVolatility)}: the leverage limit of ${maxLeverage} held the positions down on ${percent(bound / invested.length, 0)} of the bars. Returns and drawdowns are smaller in proportion. Raise --max-leverage, or lower --target-volatility.`,
  ];
}
