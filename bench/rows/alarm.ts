// How often the alarm of `axon status` is false within a year, and how late it is once an edge dies.
// The strategy is the true rule of a synthetic market with fat tails and clusters of volatility.
import { computeMetrics, syntheticMarket } from 'axon-quant';
import { Alarm, type Expectation } from '../../ts/live/alarm.js';
import { type Finding, median } from '../harness.js';

export const onRequest = true;

const YEAR = 252;
const RUNS = 1000;
const VALIDATION_YEARS = 10;
const YEARS_WATCHED = 20;

/** The rule's daily returns. `isDead` takes its positions from a market that they do not predict. */
function returnsOf(sharpe: number, seed: number, years: number, isDead = false): number[] {
  // Holding the sign of a forecast earns its correlation times the root of 2 over pi.
  const strength = sharpe / Math.sqrt((YEAR * 2) / Math.PI);
  const options = { bars: years * YEAR + 11, fatTails: true, volatilityClusters: true, seed };
  const { bars, truePositions } = syntheticMarket({ ...options, edge: 'momentum', strength });
  const { close } = isDead ? syntheticMarket({ ...options, seed: seed + 1 }).bars : bars;
  return Array.from({ length: years * YEAR }, (_, day) => {
    const move = (close[day + 11] as number) / (close[day + 10] as number) - 1;
    return move * (truePositions[day + 10] as number);
  });
}

/** As validation would measure it, with the error of a sample of its length. */
function validated(sharpe: number, seed: number): Expectation {
  const metrics = computeMetrics(returnsOf(sharpe, seed, VALIDATION_YEARS), YEAR);
  return {
    sharpe: metrics.sharpe ?? 0,
    volatility: metrics.annualVolatility ?? 0,
    periodsPerYear: YEAR,
  };
}

function yearsUntilAlarm(expected: Expectation, returns: readonly number[]): number {
  const alarm = new Alarm(expected);
  let nav = 1;
  alarm.update(0, nav);
  const day = returns.findIndex((gain, index) => {
    nav *= 1 + gain;
    return alarm.update(index + 1, nav);
  });
  return day < 0 ? Number.POSITIVE_INFINITY : (day + 1) / YEAR;
}

export async function* run(): AsyncGenerator<Finding> {
  for (const sharpe of [0.5, 1, 2]) {
    const expectations = Array.from({ length: RUNS }, (_, run) => validated(sharpe, 4 * run));
    const falseAlarms = expectations.filter(
      (expected, run) => yearsUntilAlarm(expected, returnsOf(sharpe, 4 * run + 1, 1)) <= 1,
    ).length;
    yield {
      work: `false alarms in a year, Sharpe ${sharpe}`,
      peer: `${RUNS} markets`,
      figure: falseAlarms / RUNS,
      detail: `${falseAlarms} of ${RUNS}; the mean Sharpe ratio in validation was ${(expectations.reduce((sum, each) => sum + each.sharpe, 0) / RUNS).toFixed(2)}`,
    };
    const delays = expectations
      .map((expected, run) =>
        yearsUntilAlarm(expected, returnsOf(sharpe, 4 * run + 2, YEARS_WATCHED, true)),
      )
      .sort((a, b) => a - b);
    const at = (share: number): number => delays[Math.floor(share * RUNS)] as number;
    yield {
      work: `years until the alarm once the edge has died, Sharpe ${sharpe}`,
      peer: `${RUNS} markets`,
      figure: median(delays),
      range: [at(0.1), at(0.9)],
      detail: `the median, with the 10th and 90th percentiles; ${delays.filter((delay) => delay <= 1).length} of ${RUNS} within a year`,
    };
  }
}
