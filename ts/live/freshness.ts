import { Cadence, DAY, intervalOf } from '../data/cadence.js';
import { AxonError } from '../errors.js';
import { isoTime } from '../support/format.js';

/**
 * Refuses bars after which two more should have closed, going by their own week: a Friday's close
 * is fresh on Monday morning. One may be missing for a holiday, which gives a warning.
 */
export function checkFreshness(
  times: ArrayLike<number>,
  { now, maxAgeDays }: { now: number; maxAgeDays?: number },
): string[] {
  const cadence = new Cadence();
  const step = intervalOf(times) ?? undefined;
  for (const time of Array.from(times)) cadence.advance(time, step);
  const last = cadence.last as number;
  const closeOf = (time: number): number => time + Math.min(cadence.step, 31 * DAY);
  const [next, days] = [cadence.next(last), (now - last) / DAY];
  const newest = `The newest bar is that of ${isoTime(last)}`;
  if (maxAgeDays === undefined ? now >= closeOf(cadence.next(next)) : days > maxAgeDays) {
    throw new AxonError(
      'INVALID_DATA',
      `${newest}, ${days.toFixed(1)} days old, so the data is stale. Bring it up to date, or allow its age with option maxAgeDays (--max-age).`,
    );
  }
  if (now >= closeOf(next))
    return [`${newest}. Unless the market was shut, a later one is missing.`];
  if (now < closeOf(last)) return [`${newest}. Unless the market has shut, it is not finished.`];
  return [];
}
