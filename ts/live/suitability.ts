import { intervalName, intervalOf, isSameInterval } from '../data/cadence.js';
import { bareSymbol } from '../data/symbols.js';
import { AxonError } from '../errors.js';
import { listed } from '../support/format.js';
import type { Deployment } from './deployment.js';

/** So many steps without one of the right length are no run of holidays. */
export const STEPS_TO_JUDGE = 5;
/** The short bar at the end of a session is longer than this share of the others. */
const SHORTEST_SHARE = 0.4;

type Tested = Pick<Deployment, 'version' | 'intervalMs' | 'symbols'>;

export function checkInterval({ version, intervalMs }: Tested, found: number | null): void {
  if (intervalMs === undefined || found === null || isSameInterval(found, intervalMs)) return;
  const wanted = intervalName(intervalMs);
  throw new AxonError(
    'INVALID_DATA',
    `Version ${version} was tested on an interval of ${wanted}, and these bars are ${intervalName(found)} apart. Give bars of ${wanted}.`,
  );
}

/** Refuses a source's first few times as soon as they cannot be of the version's interval. */
export function checkFirstTimes(tested: Tested, times: readonly number[]): void {
  const { intervalMs } = tested;
  const steps = times.slice(1).map((time, row) => time - (times[row] as number));
  if (intervalMs === undefined || steps.length === 0) return;
  const shortest = Math.min(...steps);
  const hasNoneRight = !steps.some((step) => isSameInterval(step, intervalMs));
  if (hasNoneRight && (steps.length >= STEPS_TO_JUDGE || shortest < SHORTEST_SHARE * intervalMs)) {
    checkInterval(tested, shortest);
  }
}

export function checkHistory(tested: Tested, times: ArrayLike<number>): void {
  if (times.length > STEPS_TO_JUDGE) checkInterval(tested, intervalOf(times));
}

/** A warning, if the version was tested on symbols and some of these are not among them. */
export function symbolWarning(tested: Tested, symbols: readonly string[]): string | undefined {
  const known = new Set(tested.symbols.map(bareSymbol));
  const others = symbols.filter((symbol) => symbol !== '' && !known.has(bareSymbol(symbol)));
  if (known.size === 0 || others.length === 0) return undefined;
  return `Version ${tested.version} was tested on ${listed(tested.symbols)}, and not on ${listed(others)}. Its verdict says nothing of another symbol.`;
}
