import { describe, expect, test } from 'vitest';
import type { LoadBarsOptions } from '../../ts/index.js';
import { CLEAN, DAY, failure, HEADER, lines, load, ROWS, rowsOf, spell } from './support.js';

/** The times that a column of these stamps is read as. */
async function timesOf(stamps: string[], options?: LoadBarsOptions, header = 'date') {
  const bars = await load(
    lines(
      `${header};close`,
      stamps.map((stamp, row) => `${stamp};${100.25 + row}`),
    ),
    options,
  );
  return Array.from(bars.time, (time) =>
    new Date(time).toISOString().replace(/(T00:00)?:00\.000Z$/, ''),
  );
}

describe('formats', () => {
  test.each([
    '{date}T00:00:00Z',
    '{date} 05:30:00+05:30',
    '{date} 12:00 AM',
    '{s}',
    '{s}.000',
    '{ms}',
    '{ms}000',
    '{ms}000000',
    '{Y}{M}{D}',
    '{y}{M}{D}',
    '{D}{M}{Y}',
    '{Y}{M}{D}0000',
    '{Y}{M}{D}000000000',
    '{Y}.{M}.{D}',
    '{D}.{M}.{y}',
    '{D}/{M}/{Y}',
    '{M}/{D}/{y}',
    '{y}/{M}/{D}',
    '{D} {Mon} {Y}',
    '{D}-{Mon}-{y}',
    '{Y}年{M}月{D}日',
    '{serial}',
  ])('%s', async (time) => {
    const rows = spell(`${time},{o},{h},{l},{c},{v}`);
    expect(rowsOf(await load(lines(HEADER, rows)))).toEqual(ROWS);
    expect(rowsOf(await load(lines(rows)))).toEqual(ROWS);
  });

  test.each([
    ['09:30', '16:00'],
    ['9:30:00 AM', '4:00:00 PM'],
    ['930', '1600'],
    ['1899-12-30 09:30:00', '1899-12-30 16:00:00'],
    ['093000', '160000'],
    ['0,3958333', '0,6666667'],
  ])('a clock column of %s', async (morning, evening) => {
    const stamps = [`2024-03-11;${morning}`, `2024-03-11;${evening}`];
    expect(await timesOf(stamps, {}, 'date;time')).toEqual([
      '2024-03-11T09:30',
      '2024-03-11T16:00',
    ]);
  });

  test('months, quarters and years', async () => {
    expect(await timesOf(['2023-12', '2024-01'])).toEqual(['2023-12-01', '2024-01-01']);
    expect(await timesOf(['202312', '202401'])).toEqual(['2023-12-01', '2024-01-01']);
    expect(await timesOf(['2023Q4', '2024Q1'])).toEqual(['2023-10-01', '2024-01-01']);
    expect(await timesOf(['2023', '2024'])).toEqual(['2023-01-01', '2024-01-01']);
  });

  test('milliseconds that turn into microseconds, and ones around 1970', async () => {
    expect(await timesOf(['1735603200000', '1735689600000000'])).toEqual([
      '2024-12-31',
      '2025-01-01',
    ]);
    expect(await timesOf(['-252374400000', '86400000'])).toEqual(['1962-01-02', '1970-01-02']);
  });

  test('row numbers count as days, with a warning, or as the period given', async () => {
    for (const text of [
      lines(HEADER, spell('{i},{o},{h},{l},{c},{v}')),
      lines('close', spell('{c}')),
    ]) {
      const bars = await load(text);
      expect([...bars.time]).toEqual(ROWS.map((_, row) => row * DAY));
      expect(bars.warnings).toEqual([expect.stringMatching(/no dates.*--period/)]);
      expect((await load(text, { period: '1h' })).time[5]).toBe(5 * 3_600_000);
    }
  });

  test('an unknown format is refused, not counted as rows, until its pattern is given', async () => {
    const stamps = ['2024|071', '2024|072'];
    await expect(timesOf(stamps)).rejects.toMatchObject(
      failure('INVALID_DATA', /line 2, column date: "2024\|071".*timeFormat/),
    );
    expect(await timesOf(stamps, { timeFormat: '%Y|%j' })).toEqual(['2024-03-11', '2024-03-12']);
    expect(await timesOf(['86400', '172800'], { timeFormat: 'seconds' })).toEqual([
      '1970-01-02',
      '1970-01-03',
    ]);
  });
});

describe('day and month order', () => {
  test('is decided by a row far into the file', async () => {
    const minutes = Array.from({ length: 13 * 1440 }, (_, row) =>
      new Date(Date.UTC(2024, 1, 1, 0, row)).toISOString(),
    );
    const times = await timesOf(
      minutes.map((iso) => `${iso.slice(8, 10)}/02/2024 ${iso.slice(11, 16)}`),
    );
    expect([times[0], times.at(-1)]).toEqual(['2024-02-01', '2024-02-13T23:59']);
  });

  test('is decided where only one reading makes a series', async () => {
    expect(await timesOf(['01/11/2023', '01/12/2023', '01/01/2024'])).toEqual([
      '2023-11-01',
      '2023-12-01',
      '2024-01-01',
    ]);
    expect(await timesOf(['05/01/2024', '03/02/2024', '04/02/2024'])).toEqual([
      '2024-01-05',
      '2024-02-03',
      '2024-02-04',
    ]);
  });

  test('is an error that names the option where it stays open', async () => {
    const stamps = ['01/02/2024', '02/02/2024', '03/02/2024'];
    await expect(timesOf(stamps)).rejects.toMatchObject(
      failure('AMBIGUOUS_DATA', /line 2.*"01\/02\/2024" is ambiguous.*--date-order/),
    );
    expect((await timesOf(stamps, { dateOrder: 'dmy' }))[2]).toBe('2024-02-03');
    expect((await timesOf(stamps, { dateOrder: 'mdy' }))[2]).toBe('2024-03-02');
  });

  test('may not change within a file', async () => {
    await expect(timesOf(['13/02/2024', '02/14/2024'])).rejects.toMatchObject(
      failure('INVALID_DATA', /line 3.*day first/),
    );
  });
});

describe("Taiwan's years", () => {
  test('are known by their third digit, in either order', async () => {
    const stamps = ['99/12/31', '100/01/03'];
    for (const ordered of [stamps, stamps.toReversed()]) {
      expect(await timesOf(ordered)).toEqual(['2010-12-31', '2011-01-03']);
    }
    expect(await timesOf(['99/12/31', '00/01/03'])).toEqual(['1999-12-31', '2000-01-03']);
  });

  test('are likely under a header in traditional Chinese, with a warning', async () => {
    const text = '日期,收盤價\n99/01/04,64.9\n';
    const bars = await load(text);
    expect(bars.time[0]).toBe(Date.UTC(2010, 0, 4));
    expect(bars.warnings).toEqual([expect.stringMatching(/line 2.*Taiwan.*--time-format/)]);
    expect((await load(text, { timeFormat: '%y/%m/%d' })).time[0]).toBe(Date.UTC(1999, 0, 4));
  });

  test('must be stated otherwise', async () => {
    expect(await timesOf(['99/01/04'])).toEqual(['1999-01-04']);
    expect(await timesOf(['99/01/04', '1130305'], { timeFormat: 'minguo' })).toEqual([
      '2010-01-04',
      '2024-03-05',
    ]);
  });
});

describe('time zones', () => {
  const timezone = 'America/New_York';

  test('apply to stamps without an offset only', async () => {
    const stamps = ['2024-03-08 09:30', '2024-03-11 09:30', '2024-03-12 09:30Z'];
    expect(await timesOf(stamps, { timezone })).toEqual([
      '2024-03-08T14:30',
      '2024-03-11T13:30',
      '2024-03-12T09:30',
    ]);
    expect(await timesOf(['2024-03-08 09:30'], { timezone: '+05:30' })).toEqual([
      '2024-03-08T04:00',
    ]);
  });

  test('tell the two passages of a repeated hour apart', async () => {
    const stamps = ['00:30', '01:00', '01:30', '01:00', '01:30', '02:00'].map(
      (clock) => `2024-11-03 ${clock}`,
    );
    const expected = ['04:30', '05:00', '05:30', '06:00', '06:30', '07:00'].map(
      (clock) => `2024-11-03T${clock}`,
    );
    expect(await timesOf(stamps, { timezone })).toEqual(expected);
    expect(await timesOf(stamps.toReversed(), { timezone })).toEqual(expected);
    await expect(timesOf(stamps)).rejects.toMatchObject(failure('INVALID_DATA', /--timezone/));
  });
});

describe('from and to', () => {
  test('keep both ends', async () => {
    expect(rowsOf(await load(CLEAN, { from: '2024-03-12', to: '2024-03-14' }))).toEqual(
      ROWS.slice(1, 4),
    );
    expect(rowsOf(await load(CLEAN, { from: new Date('2024-03-15'), to: ROWS[4]?.[0] }))).toEqual([
      ROWS[4],
    ]);
  });

  test('keep the whole of a day, month or year', async () => {
    const stamps = ['2023-12-31 23:00', '2024-01-31 23:00', '2024-02-01 00:00'];
    expect(await timesOf(stamps, { to: '2024-01-31' })).toHaveLength(2);
    expect(await timesOf(stamps, { to: '2024-01' })).toHaveLength(2);
    expect(await timesOf(stamps, { from: '2024', to: '2024' })).toHaveLength(2);
  });

  test('say what the file covers when nothing is left', async () => {
    await expect(load(CLEAN, { from: '2025-01-01' })).rejects.toMatchObject(
      failure('NOT_ENOUGH_DATA', /2024-03-11.* to 2024-03-18/),
    );
  });
});
