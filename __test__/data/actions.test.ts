import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findAnomalies } from '../../ts/data/anomalies.js';
import {
  Bars,
  computeFeatures,
  createFeatureStream,
  fitFeatures,
  loadBars,
  saveBars,
  streamBars,
} from '../../ts/index.js';
import { marketData, scratch } from '../support/index.js';
import { DAY, lines, load, write } from './support.js';

const START = Date.UTC(2024, 0, 1);
const date = (day: number) => new Date(START + day * DAY).toISOString().slice(0, 10);
const cents = (price: number) => Math.round(price * 100) / 100;

const DIVIDENDS = new Map([
  [30, 0.8],
  [90, 0.45],
]);
const SPLITS = new Map([
  [60, 2],
  [75, 1.05],
]);

/** A share that pays and splits as above. `factor` is its adjusted close over its close. */
const SHARE = (() => {
  let [price, shares] = [100, 1];
  const days = Array.from({ length: 120 }, (_, day) => {
    const [dividend, split] = [DIVIDENDS.get(day) ?? 0, SPLITS.get(day) ?? 1];
    const before = price;
    const open = cents((price / split - dividend) * (1 + 0.008 * Math.sin(day * 1.7)));
    price = cents(open * (1 + 0.01 * Math.sin(day * day)));
    const growth = split * (1 + dividend / price);
    shares *= growth;
    return { day, open, close: price, dividend, split, shares, previous: before / growth };
  });
  return days.map((row) => ({ ...row, factor: row.shares / shares }));
})();
type Day = (typeof SHARE)[number];

const table = (names: string, cells: (day: Day) => unknown[], scale = (_: Day) => 1) =>
  lines(
    `Date,Open,High,Low,Close,Volume,${names}`,
    SHARE.map((day) => {
      const { open, close } = day;
      const prices = [open, Math.max(open, close), Math.min(open, close), close];
      return [
        date(day.day),
        ...prices.map((price) => price * scale(day)),
        1000,
        ...cells(day),
      ].join();
    }),
  );
const STATED = table('Ex-Dividend,Split Ratio', (day) => [day.dividend, day.split]);
const ADJUSTED = table('Adj Close', (day) => [day.close * day.factor]);

const gain = (close: ArrayLike<number>) => (close[close.length - 1] ?? 0) / (close[0] ?? 0);
const growth = (bars: Bars) => gain(bars.totalReturn().close);
const GROWTH = gain(SHARE.map((day) => day.close * day.shares));

/** The rows on which a reserved column has an action, with its size. */
const booked = (bars: Bars, name: string) =>
  [...(bars.extra[name] ?? [])].flatMap((value, row) =>
    value && !(name === 'split' && value === 1) ? [[row, value]] : [],
  );

describe('dividends and splits', () => {
  test.each([
    ['Quandl', STATED],
    ['Tiingo', table('divCash,splitFactor', (day) => [day.dividend, day.split])],
    [
      'blanks for none',
      table('dividend,split', (day) => [DIVIDENDS.get(day.day), SPLITS.get(day.day)]),
    ],
    [
      'ratios as text',
      table('Dividend,Splits', (day) => [
        day.dividend,
        day.split > 1 ? `${day.split * 20}:20` : '',
      ]),
    ],
  ])('come from columns: %s', async (_, text) => {
    for (const options of [{}, { extra: [] }]) {
      const bars = await load(text, options);
      expect([booked(bars, 'dividend'), booked(bars, 'split')]).toEqual([
        [...DIVIDENDS],
        [...SPLITS],
      ]);
      expect([[...bars.close], bars.warnings]).toEqual([SHARE.map((day) => day.close), []]);
      expect(growth(bars)).toBeCloseTo(GROWTH, 12);
    }
  });

  test.each([
    ['an adjusted close', ADJUSTED, 11],
    ['one rounded to cents', table('Adj Close', (day) => [cents(day.close * day.factor)]), 3],
    ['one in single floats', table('Adj Close', (day) => [Math.fround(day.close * day.factor)]), 5],
    ['a factor', table('adj_factor', (day) => [day.shares]), 11],
    ['a previous close', table('pre_close', (day) => [cents(day.previous)]), 2],
    [
      'half of each',
      table('Adj Close,Stock Splits', (day) => [day.close * day.factor, day.split]),
      11,
    ],
  ])('follow from %s, whose rounding is no action', async (_, text, digits) => {
    const bars = await load(text);
    const rows = [...booked(bars, 'dividend'), ...booked(bars, 'split')].map(([row]) => row);
    expect(new Set(rows)).toEqual(new Set([30, 60, 75, 90]));
    expect([bars.extra.split?.[60], bars.warnings]).toEqual([2, []]);
    expect(growth(bars)).toBeCloseTo(GROWTH, digits);
  });

  test('are not made up where there are none', async () => {
    const text = table('Adj Close', (day) => [cents(day.close * 0.0731)]);
    expect(Object.keys((await load(text)).extra)).toEqual(['Adj Close']);
  });

  test('a split that the prices hold already is not applied again', async () => {
    const later = (day: Day) => (day.day < 60 ? 2.1 : day.day < 75 ? 1.05 : 1);
    const cells = (day: Day) => [day.dividend / later(day), SPLITS.get(day.day) ?? 0];
    const bars = await load(table('Dividends,Stock Splits', cells, (day) => 1 / later(day)));
    expect(bars.extra.split).toBeUndefined();
    expect(bars.warnings).toEqual([
      expect.stringMatching(/line 62 and 1 more: the split is in the prices/),
    ]);
    expect(growth(bars)).toBeCloseTo(GROWTH, 12);
  });

  test("nor are the dividends of yfinance's adjusted prices", async () => {
    const rows = SHARE.map((day) =>
      [date(day.day), Math.fround(day.close * day.factor), day.dividend, 0].join(),
    );
    const text = lines('Date,Close,Dividends,Stock Splits', rows);
    const bars = await load(text);
    expect(growth(bars)).toBeCloseTo(GROWTH, 5);
    expect(bars.warnings).toEqual([
      expect.stringMatching(/in the prices already.*--actions stated/),
    ]);
    expect(booked(await load(text, { actions: 'stated' }), 'dividend')).toEqual([...DIVIDENDS]);
  });

  test('a reverse split beside a spin-off is not turned upside down', async () => {
    const rows = ['2024-01-02,94,0,1', '2024-01-03,93.75,0,1', '2024-01-04,6.5,181,0.5'];
    const bars = await load(lines('date,close,Ex-Dividend,Split Ratio', rows));
    expect(bars.totalReturn().close[2]).toBe(93.75);
  });

  test('a yearly dividend on every row is not paid on every row', async () => {
    const bars = await load(table('dividend', () => [2]));
    expect(Object.keys(bars.extra)).toEqual(['dividend_unused']);
    expect(bars.warnings).toContainEqual(expect.stringMatching(/yearly figure/));
  });

  test('a dividend on a row without prices passes to the next bar', async () => {
    const bars = await load(
      lines('date,close,dividend', '2024-01-01,10,', '2024-01-02,,0.5', '2024-01-03,9.5,'),
    );
    expect(booked(bars, 'dividend')).toEqual([[1, 0.5]]);
  });

  test('text in their columns is refused', async () => {
    await expect(load(STATED.replace(',0.45,', ',#REF!,'))).rejects.toThrow(
      'line 92, column Ex-Dividend',
    );
  });

  test('a missing row is not taken for a dividend', async () => {
    const rows = SHARE.slice(0, 20).map((day) =>
      [date(day.day), 100 - day.day, 101 - day.day].join(),
    );
    const bars = await load(lines('date,close,prev_close', rows.toSpliced(9, 1)));
    expect(bars.extra.dividend).toBeUndefined();
    expect(bars.warnings).toContainEqual(expect.stringMatching(/line 11: .*row may be missing/));
  });

  test('downloads that were adjusted to different days join without a false action', async () => {
    const folder = scratch();
    const download = (name: string, days: Day[]) => {
      const adjusted = (day: Day) => (day.close * day.shares) / (days.at(-1) as Day).shares;
      write(
        lines(
          'date,close,adj close',
          days.map((day) => [date(day.day), day.close, adjusted(day)].join()),
        ),
        name,
        folder,
      );
    };
    download('a.csv', SHARE.slice(0, 50));
    download('b.csv', SHARE.slice(50));
    expect(growth(await loadBars(folder))).toBeCloseTo(GROWTH, 10);
  });

  test.each(['csv', 'parquet'])('survive saving as %s, and are counted once', async (extension) => {
    const both = table('Ex-Dividend,Split Ratio,Adj Close', (day) => [
      day.dividend,
      day.split,
      day.close * day.factor,
    ]);
    const raw = await load(both);
    const adjusted = await load(both, { adjusted: true });
    for (const bars of [
      raw,
      adjusted,
      await load(ADJUSTED),
      raw.totalReturn(),
      raw.resample('1w'),
    ]) {
      const path = join(scratch(), `bars.${extension}`);
      await saveBars(bars, path);
      expect((await loadBars(path)).hash).toBe(bars.hash);
    }
    expect(growth(adjusted)).toBeCloseTo(GROWTH, 12);
  });

  test.each([STATED, ADJUSTED])('reach streamed rows and features as loaded ones', async (text) => {
    async function* byLine() {
      for (const line of text.split(/(?<=\n)/)) yield line;
    }
    const loaded = await load(text);
    const fitted = fitFeatures(loaded);
    const features = createFeatureStream(fitted);
    const rows: number[] = [];
    for await (const bar of streamBars(byLine())) rows.push(...(features.update(bar) ?? []));
    const expected = computeFeatures(loaded.totalReturn(), fitted).values;
    expect(rows).toEqual([...expected].map((value) => expect.closeTo(value, 5)));
  });

  test('a split below zero is refused', () => {
    expect(() => Bars.from({ time: [0], close: [1], extra: { split: [-2] } })).toThrow(
      'split is -2',
    );
  });
});

test('a funding rate that is repeated between settlements is charged once', async () => {
  const rate = (hour: number) => (1 + Math.floor(hour / 8)) / 1e4;
  const rows = Array.from(
    { length: 24 },
    (_, hour) => `${START + hour * 3_600_000},50,${rate(hour)}`,
  );
  const text = lines('time,close,funding_rate', rows);
  expect(booked(await load(text), 'fundingRate')).toEqual(
    [0, 8, 16].map((hour) => [hour, rate(hour)]),
  );
  expect(booked(await load(text, { actions: 'stated' }), 'fundingRate')).toHaveLength(24);
});

describe('anomalies', () => {
  const spoilt = (change: (row: number[]) => number[]) => {
    const rows = SHARE.slice(0, 55).map(({ day, open, close }) => change([day, open, close]));
    const cells = ([day = 0, open = 0, close = 0, traded = close]: number[]) =>
      [date(day), open, Math.max(open, traded), Math.min(open, traded), close].join();
    return lines('date,open,high,low,close', rows.map(cells));
  };
  const from = (first: number, last: number, days: number, open: number, close: number) =>
    spoilt(([day = 0, o = 0, c = 0]) =>
      day < first || day > last ? [day, o, c] : [day + days, o * open, c * close],
    );

  test.each([
    [
      'badPrint',
      from(20, 20, 0, 0.1, 1),
      /line 22: a likely bad print: the open of 2024-01-21 is 0\.10/,
    ],
    ['badPrint', from(20, 20, 0, 0.67, 0.67), /line 22: a likely bad print: the close/],
    ['relisting', from(20, 99, 18, 5000, 5000), /line 22: a relisting.*after 19 days/],
    ['longPause', from(20, 99, 300, 0.75, 0.75), /line 22: a jump after a long pause/],
  ])('%s is named with its line', async (kind, text, warning) => {
    const bars = await load(text);
    expect(findAnomalies(bars)).toMatchObject([{ kind, index: 20 }]);
    expect(bars.warnings.filter((text) => !text.includes('gap'))).toEqual([
      expect.stringMatching(warning),
    ]);
  });

  test('a bad close is found where the next open repeats it', () => {
    const close = SHARE.slice(0, 55).map((day) => day.close / (day.day === 20 ? 3 : 1));
    const open = close.map((price, row) => close[row - 1] ?? price);
    const bars = Bars.from({ time: close.map((_, day) => START + day * DAY), open, close });
    expect(findAnomalies(bars)).toMatchObject([{ kind: 'badPrint', index: 20 }]);
  });

  test('a crash that lasts is none', async () => {
    expect(findAnomalies(await load(from(20, 99, 0, 0.5, 0.5)))).toEqual([]);
  });

  test('an adjusted close beside raw opens is named, and closeOnly avoids it', async () => {
    const text = spoilt(([day = 0, open = 0, close = 0]) => [day, open, close * 0.95, close]);
    expect((await load(text)).warnings).toContainEqual(
      expect.stringMatching(/close is adjusted.*--close-only/),
    );
    const closes = await load(text, { closeOnly: true });
    expect([closes.open, closes.warnings]).toEqual([closes.close, []]);
  });
});

describe('real files', () => {
  test('Apple returned 398.24 times, in daily bars and in monthly ones', async (context) => {
    const bars = await loadBars(marketData(context, 'hard', 'AAPL_raw.csv.gz'));
    expect([booked(bars, 'split').length, booked(bars, 'dividend').length]).toEqual([4, 54]);
    expect(growth(bars)).toBeCloseTo(398.2438, 4);
    expect(bars.resample('1mo').totalReturn().close.at(-1)).toBeCloseTo(
      bars.totalReturn().at(-1).close,
      6,
    );
  });

  test("every stock has its vendor's total return, both ways", async (context) => {
    const folder = marketData(context, 'universes', 'us_stocks');
    // APA's adjusted closes are rounded coarsely, and hold stock dividends that its columns lack.
    for (const name of readdirSync(folder)) {
      const stated = await loadBars(join(folder, name));
      const adjusted = stated.extra['Adj. Close'] as Float64Array;
      const rows = [...stated.time].map(
        (time, row) => `${time},${stated.close[row]},${adjusted[row]}`,
      );
      const implied = await load(lines('time,close,adj close', rows));
      const miss = (bars: Bars) => Math.abs(growth(bars) / gain(adjusted) - 1);
      expect.soft(miss(implied), name).toBeLessThan(name === 'APA.csv.gz' ? 1e-3 : 1e-9);
      const disagrees = stated.warnings.some((warning) => warning.includes('disagree'));
      expect
        .soft([miss(stated) > 1e-9, disagrees], name)
        .toEqual(Array(2).fill(name === 'APA.csv.gz'));
    }
  });

  test('yfinance has applied the split, and without Adj Close the dividends too', async (context) => {
    const bars = await loadBars(marketData(context, 'hard', '4063_yfinance_actions.csv.gz'));
    expect([booked(bars, 'split'), booked(bars, 'dividend').length]).toEqual([[], 5]);
    expect(growth(bars) / gain(bars.extra['Adj Close'] as Float64Array)).toBeCloseTo(1, 2);
    const history = await loadBars(marketData(context, 'formats', 'yfinance_history_tz.csv'));
    expect(history.totalReturn().close).toEqual(history.close);
  });

  test.for([
    ['hard/RP_bad_print.csv.gz', 'badPrint', '2019-05-28'],
    ['universes/us_stocks/GPS.csv.gz', 'badPrint', '2002-11-01'],
    ['universes/us_stocks/CMCSA.csv.gz', 'badPrint', '2004-08-02'],
    ['hard/LUNAUSDT_1h.csv.gz', 'relisting', '2022-05-31'],
    ['hard/FTTUSDT_1h.csv.gz', 'longPause', '2023-09-22'],
  ] as const)('%s has its %s', async ([file, kind, day], context) => {
    const bars = await loadBars(marketData(context, file));
    expect(findAnomalies(bars)).toMatchObject([{ kind, message: expect.stringContaining(day) }]);
    expect(bars.warnings).toContainEqual(expect.stringContaining(day));
  });

  test("FinRL's closes are adjusted and its opens are not", async (context) => {
    const bars = await loadBars(marketData(context, 'universes', 'dow_long.csv.gz'), {
      symbol: 'AMGN',
    });
    expect(findAnomalies(bars)).toMatchObject([{ kind: 'adjustedClose' }]);
  });
});
