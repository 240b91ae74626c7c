import { DAY, HOUR, intervalName, intervalOf, isSameInterval } from '../data/cadence.js';
import { bareSymbol } from '../data/symbols.js';
import { AxonError } from '../errors.js';
import { counted, listed, percent } from '../support/format.js';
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

/**
 * Whether a bar begins where those of the history did: at one of their times of day, or a whole
 * number of intervals from one. A daily bar may be an hour off, for daylight saving.
 */
export function isOnGrid(
  { intervalMs }: Tested,
  history: readonly number[],
  time: number,
): boolean {
  if (intervalMs === undefined || history.length === 0) return true;
  const shifts = intervalMs < DAY ? [0] : [0, HOUR, -HOUR];
  const isWhole = (step: number): boolean => step % DAY === 0 || step % intervalMs === 0;
  return history.some((past) => shifts.some((shift) => isWhole(time + shift - past)));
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

/** A warning, if an account that was tested on many instruments is spread over far fewer. */
export function breadthWarning(
  tested: Pick<Deployment, 'version' | 'symbols' | 'nonMembers'>,
  symbols: readonly string[],
): string | undefined {
  const members = tested.symbols.length - (tested.nonMembers?.length ?? 0);
  if (2 * symbols.length >= members) return undefined;
  return `Version ${tested.version} was tested on ${counted(members, 'instrument')}, and has ${symbols.length} here. Each position is larger and the account less diversified, so its verdict says little.`;
}

/** A warning, if the version was tested with a table of members and these symbols come with none. */
export function membersWarning(
  { version, nonMembers }: Pick<Deployment, 'version' | 'nonMembers'>,
  symbols: readonly string[],
  remedy: string,
): string | undefined {
  if (!nonMembers) return undefined;
  const outside = new Set(nonMembers.map(bareSymbol));
  const held = symbols.filter((symbol) => outside.has(bareSymbol(symbol)));
  const former =
    held.length > 0 ? `, even ${listed(held)}, which did not belong when its data ended` : '';
  return `Version ${version} was tested with a table of members, and has none here. It may hold every instrument${former}. ${remedy}`;
}

/** What the version's tests assumed, and a session on an exchange does not do. */
export function exchangeWarnings(deployment: Deployment, symbols: readonly string[]): string[] {
  const { version, terms } = deployment;
  return [
    breadthWarning(deployment, symbols),
    membersWarning(deployment, symbols, "Start a session with today's members as its --symbols."),
    terms.volumeCap !== undefined &&
      `Version ${version} was tested with fills of at most ${percent(terms.volumeCap)} of a bar's volume, and real orders are not held to that. Limit them with --max-order.`,
  ].filter((warning) => typeof warning === 'string');
}
