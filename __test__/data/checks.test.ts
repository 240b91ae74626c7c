import { describe, expect, test } from 'vitest';
import { type LoadBarsOptions, loadBars } from '../../ts/index.js';
import { marketData } from '../support/index.js';
import { CLEAN, failure, HEADER, lines, load, PLAIN, ROWS, rowsOf, spell } from './support.js';

/** The clean file with its line 4 replaced. */
const withLine = (...replacements: string[]) =>
  lines(HEADER, spell(PLAIN).toSpliced(2, 1, ...replacements));
const third = spell(PLAIN)[2] as string;

describe('checks give a count and the first line', () => {
  test.each<[string, string, number, number]>([
    [
      'noPrices',
      withLine('2024-03-13,null,null,null,null,null', '2024-03-13,0,0,0,0,0', third),
      2,
      4,
    ],
    ['noPrices', withLine(third, '2024-03-13,0.24 Dividend'), 1, 5],
    ['partialPrices', withLine('2024-03-13,,1044.75,1011.5,1040.25,9100'), 1, 4],
    ['noVolume', withLine('2024-03-13,1012.5,1044.75,1011.5,1040.25,N/A'), 1, 4],
    ['textRows', withLine(HEADER, third), 1, 4],
    ['duplicates', withLine(third, third, third), 2, 5],
    ['disorder', lines(HEADER, spell(PLAIN).toSpliced(2, 1), third), 1, 7],
    ['gaps', `${CLEAN}2024-04-18,1033,1040,1030,1035,1\n`, 1, 8],
    ['highBelowLow', withLine('2024-03-13,1012.5,1011.5,1044.75,1040.25,9100'), 1, 4],
    ['outsideRange', withLine('2024-03-13,1012.5,1030,1011.5,1040.25,9100'), 1, 4],
    ['negativePrices', withLine('2024-03-13,1012.5,1044.75,-37.63,1040.25,9100'), 1, 4],
    ['splits', `${CLEAN}2024-03-19,517,520,510,515,1\n`, 1, 8],
    ['splits', lines(HEADER, '2024-03-19,517,520,510,515,1', spell(PLAIN).reverse()), 1, 2],
  ])('%s', async (kind, text, count, firstLine) => {
    const { source, warnings } = await load(text);
    expect(source?.checks).toMatchObject([{ kind, count, firstLine }]);
    expect(warnings).toEqual([
      expect.stringMatching(new RegExp(`^${count} .*line ${firstLine}\\.$`)),
    ]);
  });

  test('line numbers hold across the blocks of a large file', async () => {
    const rows = Array.from(
      { length: 60_000 },
      (_, row) => `${1_700_000_000 + row * 60},10,11,9,10,5`,
    );
    rows[50_000] = rows[50_000]?.replace(',11,', ',x,') as string;
    rows[59_000] = 'later,1,1,1,1,1';
    for (const end of ['\n', '\r\n', '\r']) {
      await expect(load([HEADER, ...rows].join(end))).rejects.toThrow('line 50002, column high');
    }
  });

  test('nights and weekends are no gaps, but a missing hour is', async () => {
    const hours = Array.from(
      { length: 24 * 40 },
      (_, hour) => new Date(Date.UTC(2024, 0, 1, hour)),
    );
    const open = hours.filter(
      (time) => time.getUTCDay() % 6 > 0 && time.getUTCHours() >= 14 && time.getUTCHours() < 21,
    );
    const text = (times: Date[]) =>
      lines(
        'time,close',
        times.map((time) => `${time.toISOString()},10.5`),
      );
    expect((await load(text(open))).warnings).toEqual([]);
    expect((await load(text(open.toSpliced(31, 1)))).source?.checks).toMatchObject([
      { kind: 'gaps', count: 1, firstLine: 33 },
    ]);
  });
});

describe('bad input names its cause and place', () => {
  test.each<[string, string | Uint8Array, string, RegExp]>([
    [
      'text in a price',
      withLine('2024-03-13,1012.5,1044.75,1011.5,abc,9100'),
      'INVALID_DATA',
      /line 4, column close: "abc" is not a number/,
    ],
    [
      'NaN in a price',
      withLine('2024-03-13,NaN,1044.75,1011.5,1040.25,9100'),
      'INVALID_DATA',
      /line 4, column open: "NaN"/,
    ],
    [
      'infinity',
      withLine('2024-03-13,1012.5,inf,1011.5,1040.25,9100'),
      'INVALID_DATA',
      /line 4, column high/,
    ],
    [
      'text among closes alone',
      'date,close\n2024-03-11,1\n2024-03-12,x\n2024-03-13,1\n',
      'INVALID_DATA',
      /line 3, column close/,
    ],
    [
      'a day that does not exist',
      withLine(third.replace('03-13', '02-30')),
      'INVALID_DATA',
      /line 4, column date: "2024-02-30"/,
    ],
    [
      'a row without its date',
      withLine(third.replace('2024-03-13', '')),
      'INVALID_DATA',
      /line 4, column date/,
    ],
    [
      'a spoilt first row',
      lines(spell(PLAIN)).replace('2024-03-11', '2024-03-1x1'),
      'INVALID_DATA',
      /line 1,/,
    ],
    ['a file cut within a price', CLEAN.slice(0, -10), 'INVALID_DATA', /line 7: .*cut short/],
    [
      'an unquoted comma',
      withLine(third.replace('1012.5', '1,012.5')),
      'INVALID_DATA',
      /line 4: the row has 7 cells, not 6/,
    ],
    [
      'decimal commas among commas',
      CLEAN.replaceAll('.', ','),
      'INVALID_DATA',
      /line 2: the row has 10 cells under 6 names/,
    ],
    [
      'a missing column',
      lines('date,open,high,low,volume', spell('{date},{o},{h},{l},{v}')),
      'INVALID_DATA',
      /no column holds the close.*"volume".*--columns/,
    ],
    [
      'conflicting duplicates',
      withLine(third, third.replace('1040', '1041')),
      'INVALID_DATA',
      /line 4 and .*line 5 are conflicting/,
    ],
    [
      'a second header in another order',
      withLine('date,close,high,low,open,volume', third),
      'INVALID_DATA',
      /line 4: a second header/,
    ],
    [
      'thousands or decimals',
      'date\tclose\n2024-03-11\t1,234\n2024-03-12\t1,240\n',
      'AMBIGUOUS_DATA',
      /line 2, column close.*--decimal/,
    ],
    ['an empty file', '', 'NOT_ENOUGH_DATA', /no rows/],
    ['a header alone', `${HEADER}\n`, 'NOT_ENOUGH_DATA', /no rows/],
    ['a web page', '<!DOCTYPE html><html>403</html>', 'INVALID_DATA', /web page/],
    ["an API's refusal", '{"Note": "Call limit reached"}', 'NOT_ENOUGH_DATA', /Call limit reached/],
    [
      'JSON that is cut short',
      '[[1710115200,1,2,1,2,5],[17102',
      'INVALID_DATA',
      /cut short.*column 30/,
    ],
    ['binary', new Uint8Array(500).map((_, at) => at % 7), 'INVALID_DATA', /binary/],
  ])('%s', async (_, content, code, message) => {
    await expect(load(content)).rejects.toMatchObject(failure(code, message));
  });

  test('a missing file', async () => {
    await expect(loadBars('absent.csv')).rejects.toMatchObject(failure('NOT_FOUND', /absent\.csv/));
  });

  test.each<[unknown, RegExp]>([
    [{ timeZone: 'UTC' }, /Did you mean `timezone`/],
    [{ timezone: 'Mars/Olympus' }, /Option timezone: `Mars\/Olympus`/],
    [{ from: 'yesterday' }, /Option from/],
    [{ to: new Date(Number.NaN) }, /Option to/],
    [{ from: '2025-01-01', to: '2024-01-01' }, /later than/],
    [{ period: '0m' }, /Option period/],
    [{ period: '1h' }, /shorter than the bars/],
    [{ encoding: 'klingon' }, /Option encoding/],
    [{ columns: { close: 'clsoe' } }, /columns\.close.*Did you mean "close"/],
    [{ columns: { close: 0 } }, /columns\.close/],
    [{ limits: { columns: -1 } }, /limits\.columns/],
  ])('the option %j', async (options, message) => {
    await expect(load(CLEAN, options as LoadBarsOptions)).rejects.toMatchObject(
      failure('INVALID_OPTION', message),
    );
  });

  test('an aborted load stops', async () => {
    await expect(load(CLEAN, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });
});

describe('options', () => {
  test('dropBadRows drops and counts', async () => {
    const bars = await load(withLine('2024-03-13,x,1,1,1,1', third), { dropBadRows: true });
    expect(rowsOf(bars)).toEqual(ROWS);
    expect(bars.source?.checks).toMatchObject([{ kind: 'badRows', count: 1, firstLine: 4 }]);
  });

  test('columns are chosen by name or number', async () => {
    const text = lines(
      'date,settled,open,high,low,close,volume,lots',
      spell('2000-01-01,{date},{o},{h},{l},{c},1,{v}'),
    );
    const bars = await load(text, { columns: { time: 'Settled', volume: 8 }, extra: [] });
    expect([rowsOf(bars), bars.extra]).toEqual([ROWS, {}]);
  });

  test('decimal settles a mark with two readings', async () => {
    const text = 'date\tclose\n2024-03-11\t1,234\n';
    expect((await load(text, { decimal: '.' })).close[0]).toBe(1234);
    expect((await load(text, { decimal: ',' })).close[0]).toBe(1.234);
  });

  test('adjusted scales all four prices', async () => {
    const text = 'Date,Open,High,Low,Close,Adj Close,Volume\n2024-03-11,10,16,8,12,3,7\n';
    expect((await load(text)).at(0)).toMatchObject({ close: 12, extra: { 'Adj Close': 3 } });
    expect(rowsOf(await load(text, { adjusted: true }))[0]?.slice(1)).toEqual([2.5, 4, 2, 3, 7]);
    const lacking = await load(`${text}2024-03-12,10,16,8,12,0,7\n`, { adjusted: true });
    expect([lacking.length, lacking.source?.checks[0]?.kind]).toEqual([1, 'noPrices']);
    await expect(load(CLEAN, { adjusted: true })).rejects.toThrow(
      'no column holds the adjusted close',
    );
  });

  test.each([
    ['in a column', lines(`symbol,${HEADER}`, spell(`AAA,{date},5,5,5,5,5\nBBB,${PLAIN}`))],
    [
      'one after the other',
      lines(`Name,${HEADER}`, spell('AAA,{date},5,5,5,5,5'), spell(`BBB,${PLAIN}`)),
    ],
    [
      'side by side',
      lines(
        'Price,Close,Close,High,High,Low,Low,Open,Open,Volume,Volume',
        `Ticker${',AAA,BBB'.repeat(5)}`,
        spell('{date},5,{c},5,{h},5,{l},5,{o},5,{v}'),
      ),
    ],
  ])('one of several symbols %s must be chosen', async (_, text) => {
    await expect(load(text)).rejects.toMatchObject(
      failure('AMBIGUOUS_DATA', /"AAA", "BBB".*--symbol/),
    );
    const bars = await load(text, { symbol: 'bbb' });
    expect([bars.symbol, rowsOf(bars)]).toEqual(['BBB', ROWS]);
    await expect(load(text, { symbol: 'CCC' })).rejects.toThrow('"AAA", "BBB"');
  });

  test('a column of closes for each symbol is not taken for bars', async () => {
    const text = lines('Date,AAA,BBB,CCC,DDD', spell('{date},{c},20.5,310.5,7.5'));
    await expect(load(text)).rejects.toThrow('--symbol');
    expect([...(await load(text, { symbol: 'AAA' })).close]).toEqual(ROWS.map((row) => row[4]));
  });
});

describe('trades', () => {
  const trades = [
    [100, 10, 1],
    [100, 12, 2],
    [20_350, 9, 1],
    [59_999, 11, 0.5],
    [185_020, 13, 4],
  ] as const;
  const start = Date.UTC(2024, 2, 11);
  const minutes = [
    [start, 10, 12, 9, 11, 4.5],
    [start + 180_000, 13, 13, 13, 13, 4],
  ];
  const rows = trades.map(([time, price, size]) => `${start + time},${price},${size}`);

  test('become bars of a minute, with a warning, in either order', async () => {
    for (const ordered of [rows, rows.toReversed()]) {
      const bars = await load(lines('timestamp,price,amount', ordered));
      expect([bars.source?.kind, rowsOf(bars)]).toEqual(['trades', minutes]);
      expect(bars.warnings).toEqual([expect.stringMatching(/one minute.*--period/)]);
    }
  });

  test('become bars of the period given', async () => {
    expect(rowsOf(await load(lines('time,price,qty', rows), { period: '5m' }))).toEqual([
      [start, 10, 13, 9, 13, 8.5],
    ]);
  });

  test('are recognised without a header', async () => {
    const dump = trades.map(
      ([time, price, size], row) =>
        `${3_344_556_677 + row},${5000 + price},${size},${size * 5000},${start + time},True,True`,
    );
    expect((await load(lines(dump))).at(0)).toEqual({
      time: start,
      open: 5010,
      high: 5012,
      low: 5009,
      close: 5011,
      volume: 4.5,
    });
  });

  test('are told from quotes, whose sizes are no volume', async () => {
    const quotes = trades.map(([time, bid, size]) => `${start + time},7,${bid + 1},${bid},${size}`);
    const text = lines('timestamp,ask_amount,ask_price,bid_price,bid_amount', quotes);
    const bars = await load(text);
    expect([bars.source?.kind, rowsOf(bars)]).toEqual([
      'quotes',
      minutes.map((bar) => bar.with(5, 0)),
    ]);
    expect(bars.warnings).toEqual([
      expect.stringMatching(/the prices are bids/),
      expect.stringMatching(/holds quotes.*one minute/),
    ]);
    expect(rowsOf(await load(text, { columns: { volume: 'bid_amount' } }))).toEqual(minutes);
  });

  test('are read from a real file, and book events are not', async (context) => {
    const bars = await loadBars(marketData(context, 'book', 'tardis_binance-futures_trades.csv'), {
      period: '1h',
    });
    expect([bars.length, bars.open[0], bars.close[2], bars.symbol]).toEqual([
      3,
      9682,
      9666.84,
      'BTCUSDT',
    ]);
    await expect(loadBars(marketData(context, 'book', 'databento_ARL_mbo.csv'))).rejects.toThrow(
      'order-book events',
    );
  });
});
