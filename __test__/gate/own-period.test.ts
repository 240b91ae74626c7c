import { describe, expect, test } from 'vitest';
import { withColumn } from '../../bench/false-profits.js';
import { ownPeriodsIn } from '../../ts/gate/checks/own-period.js';
import { mean, quantile, variance } from '../../ts/gate/statistics.js';
import { syntheticBars } from '../../ts/index.js';
import { byPeriod } from './support.js';

const SCALINGS = {
  'z-score': ['mean', (close, all) => (close - mean(all)) / Math.sqrt(variance(all))],
  'ratio to the median': [
    'median',
    (close, all) =>
      (2 * close) /
      (quantile(all, 0.5) -
        quantile(
          all.map((one) => -one),
          0.5,
        )),
  ],
  'ratio to the maximum': ['maximum', (close, all) => close / Math.max(...all)],
  rank: ['minimum', (close, all) => all.filter((other) => other <= close).length],
};

const bars = syntheticBars({ bars: 5000, seed: 3 });
const several = (drift = 0) =>
  Array.from({ length: 12 }, (_, seed) => syntheticBars({ bars: 800, seed, drift }));
const found = (series, columnOf) =>
  ownPeriodsIn(series.map((one) => withColumn(one, columnOf(one)))).map(
    ({ period, statistic }) => `${statistic} of a ${period}`,
  );

describe.each(Object.entries(SCALINGS))('a %s', (_, [statistic, scale]) => {
  test('is found within the whole month', () => {
    expect(found([bars], (one) => byPeriod(one, 'month', scale))).toContain(
      `${statistic} of a month`,
    );
  });

  test('is found in two whole years of several instruments', () => {
    const periods = found(several(), (one) => byPeriod(one, 'year', scale));
    expect(periods.filter((name) => name.endsWith('of a year'))).toHaveLength(1);
  });

  test.each(['month', 'year'])('is honest within the %s so far', (period) => {
    const soFar = (one) => byPeriod(one, period, scale, { soFar: true });
    expect([...found([bars], soFar), ...found(several(-0.003), soFar)]).toEqual([]);
  });
});

test('missing values hide nothing', () => {
  const gaps = (one) => {
    const close = one.close.map((price, row) => (row % 9 === 0 ? Number.NaN : price));
    return byPeriod(
      { time: one.time, close },
      'year',
      (own, all) => own - mean(all.filter(Number.isFinite)),
    );
  };
  expect(found([bars], gaps)).toEqual(['mean of a year']);
});

test.each([
  ['the month', (time) => new Date(time).getUTCMonth()],
  ['the weekday', (time) => new Date(time).getUTCDay()],
  ['the day of the month', (time) => new Date(time).getUTCDate()],
  ['a yearly wave', (time) => Math.sin((2 * Math.PI * time) / (365.25 * 86_400_000))],
])('%s is honest, even where prices rise all year', (_, season) => {
  expect(found(several(0.003), ({ time }) => time.map(season))).toEqual([]);
});

test('returns and their differences are honest, though their means are all near zero', () => {
  const changes = (values) => values.map((value, row) => value - values[row - 1]);
  const returns = ({ close }) => changes(close.map(Math.log));
  expect(found([bars], returns)).toEqual([]);
  expect(found([bars], (one) => changes(returns(one)))).toEqual([]);
});
