import { join } from 'node:path';
import { gzipSync, strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { loadMarket } from '../../ts/data/universe-files.js';
import { type Bars, loadBars, loadUniverse, Universe } from '../../ts/index.js';
import { axon, marketData } from '../support/index.js';
import { DAY, failure, HEADER, lines, write } from './support.js';
import { csv, csvRows, date, folderOf, walk, weekdays } from './universe-support.js';

const [A, B, C] = [walk(1), walk(2).slice(10), walk(3).slice(0, 25)];
const FILES = { 'A.csv': csv(A), 'B.csv': csv(B), 'C.csv': csv(C) };
const { hash } = Universe.from({ A, B, C });
const DATES = weekdays(40);

const longRows = Object.entries({ A, B, C }).flatMap(([symbol, bars]) =>
  csvRows(bars).map((row) => `${row},${symbol}`),
);
const long = (rows: string[]) => lines(`${HEADER},ticker`, rows);
const zipped = (files: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));

describe('one universe', () => {
  const LAYOUTS: Record<string, () => string | string[]> = {
    'a folder': () => folderOf(FILES),
    'a list': () => Object.entries(FILES).map(([name, text]) => write(text, name)),
    'an archive': () => write(zipped(FILES), 'all.zip'),
    'packed files with longer names': () =>
      folderOf({
        'A_1d.csv.gz': gzipSync(strToU8(csv(A))),
        'B Historical Data.csv': csv(B),
        'C-1d-2024-01.zip': zipped({ 'C-1d-2024-01.csv': csv(C.slice(0, 23)) }),
        'C-1d-2024-02.zip': zipped({ 'C-1d-2024-02.csv': csv(C.slice(23)) }),
      }),
    'a folder for each symbol': () =>
      folderOf({
        'A/2024-01.csv': csv(A.slice(0, 23)),
        'A/2024-02.csv': csv(A.slice(23)),
        'B/2024.csv': csv(B),
        'C/2024.csv': csv(C),
      }),
    'a long table': () => write(long(longRows.toSorted())),
    'a long table for each day': () =>
      folderOf(
        Object.fromEntries(
          DATES.map(date).map((day) => [
            `${day}.csv`,
            long(longRows.filter((row) => row.startsWith(day))),
          ]),
        ),
      ),
  };

  it.each(Object.entries(LAYOUTS))('comes from %s with no options', async (_, paths) => {
    expect(await loadMarket(paths())).toMatchObject({
      symbols: ['A', 'B', 'C'],
      hash,
      warnings: [],
    });
  });

  it('comes from a wide table, as closes', async () => {
    const rows = DATES.map((time, day) => [
      date(time),
      A.close[day],
      B.close[day - 10],
      C.close[day],
    ]);
    const universe = (await loadMarket(write(lines('Date,A,B,C', rows.map(String))))) as Universe;
    expect(universe.symbols.map((symbol) => universe.get(symbol).close)).toEqual(
      [A, B, C].map(({ close }) => close),
    );
  });

  it('comes from files in several time zones, by the dates that they wrote', async () => {
    const days = DATES.map((_, day) => DATES[0]! + day * DAY);
    const at = (clock: string) => (time: number) => `${date(time)} ${clock}`;
    const folder = folderOf({
      'TOKYO.csv': csv(walk(1, days), at('00:00:00+09:00')),
      'YORK.csv': csv(walk(2, days), at('16:00:00-05:00')),
    });
    const universe = (await loadMarket(folder)) as Universe;
    expect([[...universe.time], [...universe.get('TOKYO').time]]).toEqual([days, days]);
    const weekly = await loadUniverse(folder, { period: '1w' });
    expect(weekly.get('TOKYO').close[0]).toBe(universe.get('TOKYO').close[6]);
  });
});

describe('files of one instrument', () => {
  const rows = csvRows(A);
  const SERIES: Record<string, Record<string, string>> = {
    'continue each other': { 'old.csv': csv(A.slice(0, 20)), 'new.csv': csv(A.slice(20)) },
    'overlap with the same bars': { 'old.csv': csv(A.slice(0, 30)), 'new.csv': csv(A.slice(5)) },
    "fill each other's gaps": {
      'odd.csv': lines(
        HEADER,
        rows.filter((_, row) => row % 2),
      ),
      'even.csv': lines(
        HEADER,
        rows.filter((_, row) => !(row % 2)),
      ),
    },
  };

  it.each(Object.entries(SERIES))('are still one series if they %s', async (_, files) => {
    const folder = folderOf(files);
    const [bars, plain] = [(await loadMarket(folder)) as Bars, await loadBars(folder)];
    expect([bars.hash, bars.source]).toEqual([A.hash, plain.source]);
  });

  it('are not made two instruments by one bar that they disagree on', async () => {
    const folder = folderOf({
      'old.csv': lines(HEADER, rows.slice(0, 20), csvRows(walk(7))[20]!),
      'new.csv': csv(A.slice(20)),
    });
    await expect(loadMarket(folder)).rejects.toMatchObject(
      failure('INVALID_DATA', /conflicting duplicates.*--universe/),
    );
  });

  it('are a universe when that is asked for, unless there is only one', async () => {
    const folder = folderOf(SERIES['continue each other']!);
    expect((await loadUniverse(folder)).symbols).toEqual(['new', 'old']);
    await expect(loadUniverse(join(folder, 'old.csv'))).rejects.toMatchObject(
      failure('NOT_ENOUGH_DATA', /at least 2 instruments.*"old"/),
    );
  });
});

describe('faults among the files', () => {
  const broken = csv(walk(4)).replace(/^(2024-01-10),[\d.]+/m, '$1,oops');

  it('are named, all of them, and can be avoided by choosing symbols', async () => {
    const folder = folderOf({ ...FILES, 'X.csv': broken, 'Y.csv': '<html>Not found' });
    await expect(loadMarket(folder)).rejects.toMatchObject(
      failure('INVALID_DATA', /X\.csv, line 9.*1 more file failed too: "Y\.csv"/),
    );
    expect((await loadUniverse(folder, { symbols: ['a', 'B', 'C'] })).hash).toBe(hash);
    expect(await loadMarket(folder, { symbol: 'B' })).toMatchObject({ hash: B.hash, symbol: 'B' });
  });

  it('are summed up, with what was left out', async () => {
    const doubled = (bars: Bars) => csv(bars) + lines(csvRows(bars).slice(-1)).repeat(2);
    const files = { 'A.csv': doubled(A), 'B.csv': doubled(B), 'C.csv': doubled(C) };
    const { warnings } = await loadUniverse(folderOf({ ...files, 'D.csv': '', 'E.csv': '' }));
    expect(warnings).toEqual([
      expect.stringMatching(/D\.csv holds no rows.* Likewise in 1 more file: "E\.csv"/),
      expect.stringMatching(/^"A": 2 duplicate rows.* 2 more instruments, 6 in all: "B", "C"/),
    ]);
    const late = await loadUniverse(folderOf(FILES), { from: '2024-02-10' });
    expect(late.warnings).toEqual([expect.stringMatching(/^Left out, having no bars: "C"/)]);
  });

  it('include a symbol that is not there', async () => {
    await expect(
      loadUniverse(write(long(longRows)), { symbols: ['A', 'MSFT'] }),
    ).rejects.toMatchObject(failure('INVALID_OPTION', /No instrument has the symbol "MSFT"/));
  });
});

describe('a table of members', () => {
  const load = (table: string) => loadUniverse(folderOf(FILES), { members: write(table) });
  const members = [
    { symbol: 'A', from: '2024-01-01' },
    { symbol: 'B', from: '2024-01-17' },
    { symbol: 'C', from: '2024-01-01', to: '2024-01-16' },
  ];

  it.each([
    'symbol,from,to\nA,2024-01-01,\nB,2024-01-17,\nC,2024-01-01,2024-01-16',
    'Index members\n\nName;Ticker;End date;Start date\nAlpha;a;present;01.01.2024\nBeta;b;;17.01.2024\nGamma;c;16.01.2024;01.01.2024',
    'A\t2024-01-01\t9999-12-31\nB\t2024-01-17\t2099-12-31\nC\t2024-01-01\t2024-01-16',
    'symbol,from,to\nA,45292,\nB,45308,\nC,45292,45307',
    'date,tickers\n2024-01-01,"A,C"\n2024-01-17,"A,B"',
    'date,symbol\n2024-01-01,A\n2024-01-01,C\n2024-01-17,A\n2024-01-17,B',
    'date,A,B,C\n2024-01-01,1,0,1\n2024-01-17,1,1,0',
    '[{"symbol":"A","from":"2024-01-01","to":null},{"symbol":"B","from":"2024-01-17","to":null},{"symbol":"C","from":"2024-01-01","to":"2024-01-16"}]',
  ])('is read from %j', async (table) => {
    const expected = Universe.from({ A, B, C }, { members });
    expect(await load(table)).toMatchObject({ hash: expected.hash, warnings: [] });
  });

  it('may lie among the prices, and names the members that have none', async () => {
    const folder = folderOf({ ...FILES, 'members.csv': 'symbol\nA\nB\nC\nENRON\n' });
    const { warnings } = await loadUniverse(folder, { members: join(folder, 'members.csv') });
    expect(warnings).toEqual([expect.stringMatching(/^Members without prices: "ENRON"/)]);
  });

  it.each([
    ['symbol,from\nA,02/01/2024\nB,03/01/2024', 'AMBIGUOUS_DATA', /order of day and month/],
    ['date,symbol\n2024-01-01,A\n2024-01-17,B', 'AMBIGUOUS_DATA', /joined/],
    ['symbol,from,to\nA,2024-01-01,\nB,soon,', 'INVALID_DATA', /line 3, column from: "soon"/],
    ['symbol,from,to\nA,2024-02-01,2024-01-01', 'INVALID_DATA', /line 2.*before the stay begins/],
    ['symbol,from,to\nA,2024-01-01,2024-02', 'INVALID_DATA', /"2024-02" is not a date/],
    ['date,symbol,action\n2024-01-01,A,add', 'INVALID_DATA', /not a table of members/],
    ['symbol,from\nX,2024-01-01', 'INVALID_DATA', /No instrument is a member/],
  ])('is refused as %j', async (table, code, message) => {
    await expect(load(table)).rejects.toMatchObject(failure(code, message));
  });
});

describe('a table of instruments', () => {
  const load = (table: string) => loadUniverse(folderOf(FILES), { instruments: write(table) });

  it.each([
    'symbol,fee,tick,multiplier\nA,0.0007,0.25,1000\nB,,0.01,\nC,0,,',
    'Ticker;Fee (%);Tick size;Point value\nA;0,07;0,25;1.000\nB;;0,01;\nC;0;;',
    'symbol,commission,tick,multiplier\nA,7 bps,0.25,"1,000"\nB,n/a,0.01,\nC,0%,,',
  ])('is read from %j', async (table) => {
    const { instrumentTable, warnings } = await load(table);
    expect(warnings).toEqual([]);
    expect(instrumentTable).toEqual({
      A: { costs: { fee: 0.0007 }, tick: 0.25, multiplier: 1000 },
      B: { tick: 0.01 },
      C: { costs: { fee: 0 } },
    });
  });

  it('warns of a misspelt column, a missing row and a fee that looks like a percentage', async () => {
    expect((await load('symbol,fee,slipage\nA,0.1,0.001\nB,0.001,0.001')).warnings).toEqual([
      expect.stringMatching(/not used: "slipage"/),
      expect.stringMatching(/have no row.*"C"/),
      expect.stringMatching(/2% or more.*"A"/),
    ]);
  });

  it.each([
    ['symbol,fee\nA,cheap', /line 2, column fee: "cheap" is not a number/],
    ['symbol,lot\nA,0', /line 2, column lot: "0" is too small/],
    ['symbol,lot\nA,1\nA,100', /line 3.*another row/],
    ['symbol;multiplier\nA;1,000', /decimal or of thousands/],
    ['symbol,sector\nA,Energy', /not a table of instruments/],
  ])('is refused as %j', async (table, message) => {
    await expect(load(table)).rejects.toMatchObject(failure('INVALID_DATA', message));
  });
});

describe('axon data', () => {
  it("shows each instrument's span", () => {
    const folder = folderOf(FILES);
    expect(axon(['data', folder]).stdout).toMatch(/^B +30 +2024-01-15 +2024-02-23$/m);
    expect(axon(['data', folder, '--symbols', 'C,B', '--json']).json().instruments).toEqual([
      { symbol: 'B', bars: 30, first: '2024-01-15T00:00:00Z', last: '2024-02-23T00:00:00Z' },
      { symbol: 'C', bars: 25, first: '2024-01-01T00:00:00Z', last: '2024-02-02T00:00:00Z' },
    ]);
  });
});

describe('real universes', () => {
  it.for([
    ['universes/futures', 36],
    ['universes/us_stocks', 100],
    ['universes/crypto', 100],
    ['universes/china', 20],
    ['universes/etfs', 23],
    ['universes/dow_long.csv.gz', 29],
    ['universes/stocks_wide.csv.gz', 20],
    ['hard/yfinance_3tickers.csv', 3],
    ['hard/crsp_daily_two.csv', 2],
  ] as const)('%s has %i instruments, and few warnings', async ([path, count], context) => {
    const universe = (await loadMarket(marketData(context, path))) as Universe;
    expect(universe.symbols).toHaveLength(count);
    expect(universe.warnings.length).toBeLessThan(10);
  });
});
