// Page's cumulative sum, between the validated Sharpe ratio and none at all.
import { fixed, isoTime } from '../support/format.js';

/** The share of years in which returns that are as validated should raise the alarm. */
const FALSE_ALARMS = 0.05;
/** The steps of a year in the random walk from which the threshold is found. */
const LATTICE_STEPS = 400;
const LATTICE_SPACING = LATTICE_STEPS ** -0.5;

/** What validation found, both annualised. */
export interface Expectation {
  sharpe: number;
  volatility: number;
  periodsPerYear: number;
}

/** Whether live returns are still within what validation leads one to expect. */
export interface AlarmState {
  /** The Sharpe ratio that the running version had in validation. */
  expectedSharpe: number;
  /**
   * How far returns have fallen behind half of their validated pace, since they were last ahead
   * of it, as a share of the threshold. The alarm is raised at 1.
   */
  level: number;
  /** The time of the bar that raised it. It stays raised until another version runs. */
  raisedTime: number | null;
}

export function expectationOf(metrics: Record<string, number | null>): Expectation | undefined {
  const { sharpe, volatility, periodsPerYear } = metrics;
  if (typeof sharpe !== 'number' || !volatility || !periodsPerYear) return undefined;
  return volatility > 0 && periodsPerYear > 0 ? { sharpe, volatility, periodsPerYear } : undefined;
}

/** The chance that a walk with this yearly drift falls `depth` steps below its peak within a year. */
function chanceOfFalling(depth: number, drift: number): number {
  const rise = (1 + Math.min(1, drift * LATTICE_SPACING)) / 2;
  let [chances, next] = [new Float64Array(depth + 1), new Float64Array(depth + 1)];
  chances[0] = 1;
  for (let step = 0; step < LATTICE_STEPS; step++) {
    for (let below = 0; below < depth; below++) {
      // At its peak, a walk that rises stays there.
      const fromAbove =
        below === 0 ? rise * (chances[0] as number) : (1 - rise) * (chances[below - 1] as number);
      next[below] = fromAbove + rise * (chances[below + 1] as number);
    }
    [chances, next] = [next, chances];
  }
  return 1 - chances.reduce((sum, chance) => sum + chance);
}

/** In units of a year's volatility. */
function thresholdFor(drift: number): number {
  let [tooShallow, enough] = [0, 64];
  while (enough - tooShallow > 1) {
    const depth = (tooShallow + enough) >> 1;
    if (chanceOfFalling(depth, drift) > FALSE_ALARMS) tooShallow = depth;
    else enough = depth;
  }
  return enough * LATTICE_SPACING;
}

export class Alarm {
  readonly #expected: Expectation;
  /** The yearly return that separates the two cases, in units of a year's volatility. */
  readonly #pace: number;
  readonly #threshold: number;
  #shortfall = 0;
  #nav: number | undefined;
  #raisedTime: number | null = null;

  constructor(expected: Expectation) {
    this.#expected = expected;
    this.#pace = Math.max(0, expected.sharpe / 2);
    this.#threshold = thresholdFor(this.#pace);
  }

  get state(): AlarmState {
    return {
      expectedSharpe: this.#expected.sharpe,
      level: this.#shortfall / this.#threshold,
      raisedTime: this.#raisedTime,
    };
  }

  /** Takes the NAV at a close, and says whether that raises the alarm. */
  update(time: number, nav: number): boolean {
    const { volatility, periodsPerYear } = this.#expected;
    const before = this.#nav;
    this.#nav = nav;
    if (before === undefined || before <= 0) return false;
    const behind = this.#pace / periodsPerYear - (nav / before - 1) / volatility;
    this.#shortfall = Math.max(0, this.#shortfall + behind);
    if (this.#raisedTime !== null || this.#shortfall < this.#threshold) return false;
    this.#raisedTime = time;
    return true;
  }
}

export function describeAlarm({ expectedSharpe, level, raisedTime }: AlarmState): string {
  const expected = `what a Sharpe ratio of ${fixed(expectedSharpe)} in validation leads one to expect`;
  return raisedTime === null
    ? `The returns are within ${expected}: the alarm stands at ${Math.floor(level * 100)}% of its threshold.`
    : `On ${isoTime(raisedTime)} the returns fell below ${expected}. The edge may have gone.`;
}
