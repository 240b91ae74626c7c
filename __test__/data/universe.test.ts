import { describe, expect, it } from 'vitest';
import { asUniverse, marketFromBytes } from '../../ts/data/market.js';
import { Bars, Universe } from '../../ts/index.js';
import { DAY, failure } from './support.js';
import { HOUR, walk, weekdays } from './universe-support.js';

const DATES = weekdays(40);
const shifted = (by: number, times = DATES) => times.map((time) => time + by);
const refused = (make: () => unknown, code: string, message: RegExp) =>
  expect(make).toThrow(expect.objectContaining(failure(code, message)));

describe('a universe', () => {
  const series = { LATE: walk(1).slice(10), DEAD: walk(2).slice(0, 20), ALL: walk(3) };
  const tables = {
    members: [{ symbol: 'ALL' }, { symbol: 'LATE', from: '2024-01-17', to: '2024-01-19' }],
    instruments: { LATE: { lot: 100, costs: { fee: 0.002 } } },
  };

  it('keeps each span on one clock, in whatever order the symbols came', () => {
    const universe = Universe.from(series);
    expect([...universe.time]).toEqual(DATES);
    expect(universe.instruments).toEqual([
      { symbol: 'ALL', bars: 40, first: DATES[0], last: DATES[39] },
      { symbol: 'DEAD', bars: 20, first: DATES[0], last: DATES[19] },
      { symbol: 'LATE', bars: 30, first: DATES[10], last: DATES[39] },
    ]);
    expect(universe.get('LATE')).toMatchObject({ symbol: 'LATE', hash: series.LATE.hash });
    expect(Universe.from(new Map(Object.entries(series).reverse())).hash).toBe(universe.hash);
    refused(() => universe.get('LAT'), 'INVALID_OPTION', /Did you mean "LATE"/);
  });

  it('has a slice that knows nothing of later bars, listings or memberships', () => {
    const early = Universe.from({ ALL: series.ALL.slice(0, 10), DEAD: series.DEAD.slice(0, 10) });
    const members = [{ symbol: 'ALL' }, { symbol: 'DEAD', to: '2024-01-20' }, { symbol: 'LATE' }];
    expect(Universe.from(series, { ...tables, members }).slice(0, 10).hash).toBe(early.hash);
  });

  it('counts both ends of a membership, and warns of one who is never a member', () => {
    const universe = Universe.from(series, tables);
    expect(DATES.filter((time) => universe.isMember('LATE', time))).toEqual(DATES.slice(12, 15));
    expect(universe.warnings).toEqual([expect.stringMatching(/Never a member.*"DEAD"/)]);
  });

  it('survives as bytes with its tables, each of which enters the hash', () => {
    const universe = Universe.from(series, tables);
    const copy = marketFromBytes(universe.toBytes()) as Universe;
    expect([copy.hash, copy.instrumentTable]).toEqual([universe.hash, tables.instruments]);
    const { members, instruments } = tables;
    const others = [{}, { members }, { instruments }].map((some) => Universe.from(series, some));
    expect(new Set([universe, ...others].map(({ hash }) => hash)).size).toBe(4);
    refused(() => marketFromBytes(universe.toBytes().subarray(0, -1)), 'INVALID_DATA', /damaged/);
  });

  it('takes other bars at the same times, and keeps its tables', () => {
    const universe = Universe.from(series, tables);
    expect(universe.map((bars) => bars.slice()).hash).toBe(universe.hash);
    refused(() => universe.map((bars) => bars.slice(1)), 'INVALID_DATA', /other times/);
  });

  it('is made once for a single series', () => {
    expect(asUniverse(series.ALL)).toBe(asUniverse(series.ALL));
    expect(asUniverse(series.ALL).get('').hash).toBe(series.ALL.hash);
  });

  it('refuses prices at or below zero, and names the remedy', () => {
    const CL = Bars.from({ time: DATES, close: DATES.map((_, day) => day - 2) });
    const message = /at or below zero in "CL".*2024-01-03.*adjusted by ratio/;
    refused(() => Universe.from({ ...series, CL }), 'INVALID_DATA', message);
  });

  it('refuses mixed intervals, but not a thinly traded instrument', () => {
    const hourly = walk(
      4,
      DATES.map((_, hour) => DATES[0]! + hour * HOUR),
    );
    const message = /mixed intervals.*"H" are 1h apart.*--period 1d/;
    refused(() => Universe.from({ ...series, H: hourly }), 'INVALID_DATA', message);
    const thin = walk(
      5,
      DATES.filter((_, day) => day % 3 === 0 || day === 1),
    );
    expect(Universe.from({ ...series, thin }).length).toBe(40);
  });

  it('refuses hourly bars that straddle each other', () => {
    const hours = DATES.map((_, hour) => DATES[0]! + hour * HOUR);
    const straddling = { A: walk(1, hours), B: walk(2, shifted(HOUR / 2, hours)) };
    refused(() => Universe.from(straddling), 'INVALID_DATA', /overlap.*"A" at.*"B" at/);
  });
});

describe('daily bars with different stamps', () => {
  const summer = (day: number) => (day >= 15 ? HOUR : 0);
  const STAMPS: Record<string, (day: number) => number> = {
    "Tokyo's midnight": () => -9 * HOUR,
    "Auckland's midnight": () => -13 * HOUR,
    "Mumbai's midnight": () => -5.5 * HOUR,
    "London's midnight, into summer": (day) => -summer(day),
    "Sydney's open, out of summer": (day) => summer(day) - HOUR,
    "New York's midnight": (day) => 5 * HOUR - summer(day),
    "New York's close, with a half day": (day) => (day === 7 ? 18 : 21) * HOUR - summer(day),
    "the evening before, as currencies' begin": () => -3 * HOUR,
    "the day's last millisecond": () => DAY - 1,
    'the midnight after': () => DAY,
  };
  const stamped = (offset: (day: number) => number) =>
    walk(
      1,
      DATES.map((time, day) => time + offset(day)),
    );

  it.each(Object.entries(STAMPS))('are put on their own date from %s', (_, offset) => {
    const universe = Universe.from({ dated: walk(2), stamped: stamped(offset) });
    expect([...universe.time]).toEqual(DATES);
    expect([...universe.get('stamped').time]).toEqual(DATES);
    expect(universe.warnings).toEqual([expect.stringMatching(/put on its trading date/)]);
  });

  it('take the reading of their own market where they are too few to show one', () => {
    const tokyo = stamped(() => -9 * HOUR);
    const universe = Universe.from({ dated: walk(2), tokyo, listing: tokyo.slice(36, 38) });
    expect([...universe.get('listing').time]).toEqual(DATES.slice(36, 38));
  });

  it('stay as they are where all agree, and membership still goes by their dates', () => {
    const times = shifted(-9 * HOUR);
    const members = [{ symbol: 'A' }, { symbol: 'B', from: '2024-01-02', to: '2024-01-03' }];
    const universe = Universe.from({ A: walk(1, times), B: walk(2, times) }, { members });
    expect([[...universe.time], universe.warnings]).toEqual([times, []]);
    expect(times.filter((time) => universe.isMember('B', time))).toEqual(times.slice(1, 3));
  });

  it('carry a warning where a market never closes and its day begins at another hour', () => {
    const days = DATES.map((_, day) => DATES[0]! + day * DAY);
    const { warnings } = Universe.from({ A: walk(1, days), B: walk(2, shifted(16 * HOUR, days)) });
    expect(warnings.at(-1)).toMatch(/"B".*look-ahead/);
  });

  it('share their weeks whether Monday or Friday names them, but Sunday is not guessed', () => {
    const mondays = DATES.map((_, week) => DATES[0]! + 7 * week * DAY);
    const beside = (days: number) =>
      Universe.from({ A: walk(1, mondays), B: walk(2, shifted(days * DAY, mondays)) });
    expect([...beside(4).time]).toEqual(mondays);
    refused(() => beside(6), 'AMBIGUOUS_DATA', /"B" are dated on Sundays/);
  });
});
