import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadBars } from '../../ts/index.js';
import { cliPath, marketData } from '../support/index.js';
import { CLEAN, failure, HEADER, lines, load, PLAIN, ROWS, rowsOf, spell } from './support.js';

const CLOSES = ROWS.map(([time, , , , close]) => [time, close, close, close, close, 0]);
const scaled = (template: string, scale: number) =>
  spell(template, (value) => String(value * scale));

describe('several symbols are not taken for one', () => {
  const later = ROWS.map(([time, ...rest]) => [time + 1e11, ...rest] as (typeof ROWS)[number]);
  const spliced = (name: string) =>
    lines(
      `${name},${HEADER}`,
      spell(`10107,${PLAIN}`),
      spell(`93436,${PLAIN}`, (value) => String(value * 8), later),
    );

  test.each([
    ['a known identifier', spliced('PERMNO'), '10107'],
    ['one written as a fraction', spliced('PERMNO').replaceAll('10107', '10107.0'), '10107'],
    ['an unknown one, where the series breaks off', spliced('Firma'), '10107'],
    [
      'an unknown one, where times repeat',
      lines(`${HEADER},Papier`, spell(`${PLAIN},Abc\n{date},5,5,5,5,5,Def`)),
      'Abc',
    ],
    [
      'three header rows',
      lines(
        'Price,Adj Close,Adj Close,Close,Close,High,High,Low,Low,Open,Open,Volume,Volume',
        `Ticker${',AAA,BBB'.repeat(6)}`,
        `Date${','.repeat(12)}`,
        spell('{date},5,{c},5,{c},5,{h},5,{l},5,{o},5,{v}'),
      ),
      'BBB',
    ],
    [
      'a ticker in each name',
      lines(
        'Date,AAA_close,AAA_volume,BB.L_open,BB.L_high,BB.L_low,BB.L_close,BB.L_volume',
        spell('{date},5,5,{o},{h},{l},{c},{v}'),
      ),
      'BB.L',
    ],
  ])('%s', async (_, text, symbol) => {
    await expect(load(text)).rejects.toMatchObject(failure('AMBIGUOUS_DATA', /--symbol/));
    const bars = await load(text, { symbol });
    expect([bars.symbol, rowsOf(bars)]).toEqual([symbol, ROWS]);
  });

  test.each([
    ['that enclose each other', 'AAA,BBB,CCC,DDD', 'AAA'],
    ['with names like fields', 'C,V,LOW,JPM', 'C'],
    ['with long names', 'Gold,Silver,Copper,Tin', 'Gold'],
  ])('columns of closes %s', async (_, names, symbol) => {
    const others = [1.3, 0.8, 1.1].map((scale, at) =>
      ROWS.map((_, row) => 1000 * scale + ((row * (at + 2)) % 5) * 30),
    );
    const text = lines(
      `Date,${names}`,
      spell('{date},{c}').map((start, row) =>
        [start, ...others.map((prices) => prices[row])].join(),
      ),
    );
    await expect(load(text)).rejects.toMatchObject(failure('AMBIGUOUS_DATA', /--symbol/));
    expect(rowsOf(await load(text, { symbol }))).toEqual(CLOSES);
    expect(rowsOf(await load(text, { columns: { close: symbol } }))).toEqual(CLOSES);
  });

  test('a small price is no clock, and a ticker no word for time', async () => {
    const text = lines('date,tlt,spy,dia', spell('{date},3.2{i},{c},340.{i}5'));
    await expect(load(text)).rejects.toThrow('"tlt", "spy", "dia"');
    expect((await load(text, { symbol: 'tlt' })).at(1)).toMatchObject({
      time: ROWS[1]?.[0],
      close: 3.21,
    });
  });

  test('an identifier that changes just where the price leaps is no count of shares', async () => {
    const rows = (second: number) =>
      spell('{date}').map((date, row) => (row < 3 ? `${date},100,1690` : `${date},25,${second}`));
    await expect(load(lines('date,close,zz', rows(12_141)))).rejects.toThrow('--columns symbol=zz');
    expect((await load(lines('date,close,zz', rows(4 * 1690)))).length).toBe(6);
  });

  test('a reading in which most bars contradict themselves is refused', async () => {
    await expect(load(lines(HEADER, spell('{date},{o},{l},{h},{c},{v}')))).rejects.toMatchObject(
      failure('INVALID_DATA', /6 of 6 bars/),
    );
  });

  test('symbols keep their rows across the blocks of a large file', async () => {
    const rows = Array.from(
      { length: 60_000 },
      (_, row) => `${1_700_000_000 + Math.floor(row / 3) * 60},S${row % 3},${10 + (row % 3)}`,
    );
    const bars = await load(lines('time,symbol,close', rows), { symbol: 'S1' });
    expect([bars.length, new Set(bars.close)]).toEqual([20_000, new Set([11])]);
  });
});

describe("a spreadsheet's error value", () => {
  test.each(['#NAME?', '#REF!', '#WERT!', '#N/A', '#¿NOMBRE?', '########', 'Err:502'])(
    '%s in the first row is reported',
    async (value) => {
      const text = lines('Dates,PX_LAST', `${value},3824.14`, spell('{date},{c}'));
      await expect(load(text)).rejects.toMatchObject(
        failure('INVALID_DATA', /line 2, column Dates/),
      );
      const bars = await load(text, { dropBadRows: true });
      expect([bars.symbol, rowsOf(bars), bars.source?.checks[0]?.kind]).toEqual([
        null,
        CLOSES,
        'badRows',
      ]);
    },
  );

  test('is reported when it fills a row, or stands in an extra column', async () => {
    const whole = await load(lines('Dates,PX_LAST', '#NAME?,#NAME?', spell('{date},{c}')));
    expect(whole.warnings).toEqual([expect.stringMatching(/line 2/)]);
    const extra = await load(
      lines(`${HEADER},RSI`, spell(`${PLAIN},{i}`)).replace(',3\n', ',#DIV/0!\n'),
    );
    expect(extra.warnings).toEqual([expect.stringMatching(/line 5: a spreadsheet's error value/)]);
  });
});

describe('returns', () => {
  const gains = [0.01, -0.02, 0, 0.03, -0.01, 0.02];
  const index = gains.map((_, row) =>
    expect.closeTo(
      gains.slice(0, row + 1).reduce((level, gain) => level * (1 + gain), 100),
      9,
    ),
  );
  const dated = (scale: number) =>
    spell('{date}').map((date, row) => `${date},${(gains[row] as number) * scale}`);

  test.each([
    ['date,x', 1, 'fraction'],
    ['date,return', 1, 'fraction'],
    ['date,close', 100, 'percent'],
  ] as const)('under %s are refused, and compound on request', async (header, scale, returns) => {
    const text = lines(header, dated(scale));
    await expect(load(text)).rejects.toThrow(`--returns ${returns}`);
    expect([...(await load(text, { returns })).close]).toEqual(index);
  });

  test.each([
    ['log', (gain: number) => Math.log1p(gain)],
    ['gross', (gain: number) => 1 + gain],
  ] as const)('that are %s are not compounded as simple ones', async (returns, written) => {
    const rows = spell('{date}').map((date, row) => `${date},${written(gains[row] as number)}`);
    const text = lines(`date,${returns}_return`, rows);
    for (const options of [{}, { returns: 'fraction' } as const]) {
      await expect(load(text, options)).rejects.toThrow(`--returns ${returns}`);
    }
    expect([...(await load(text, { returns })).close]).toEqual(index);
  });

  test('in a file of factors end where its second table begins', async () => {
    const months = gains.map(
      (gain, row) => `${192607 + row}, ${gain * 100}, ${row === 0 ? -99.99 : -gain * 50}, 0.22`,
    );
    const header = ',Mkt-RF,SMB,RF';
    const text = lines(
      'This file was made from a database.',
      '',
      header,
      months,
      '',
      ' Annual Factors: January-December',
      header,
      '  1927, 29.47, -2.04, 3.12',
      '',
      'Copyright',
    );
    await expect(load(text)).rejects.toThrow('--returns percent');
    const bars = await load(text, { returns: 'percent', symbol: 'Mkt-RF' });
    expect([[...bars.close], bars.warnings]).toEqual([
      index,
      [expect.stringMatching(/line 11: a second table/)],
    ]);
    expect((await load(text, { returns: 'percent', symbol: 'SMB' })).length).toBe(5);
  });

  test('are told from prices, both ways', async () => {
    await expect(load(CLEAN, { returns: 'percent' })).rejects.toThrow('holds prices, not returns');
    const spread = spell('{date}').map((date, row) => `${date},${row - 2.5}`);
    expect((await load(lines('date,close', spread))).length).toBe(6);
  });
});

describe('layouts', () => {
  const pad = (value: number) => String(value).padStart(9);

  test.each([
    [
      'a printed frame with its index named below the header',
      lines(
        '                open      high       low     close    volume                  end',
        'begin',
        spell('{date} {o} {h} {l} {c} {v}  {date} 23:59:59', pad),
      ),
    ],
    [
      'a printed frame with clocks, and names of two words',
      lines(
        '                         Open      High       Low     Close  Adj Close    Volume',
        'Date',
        spell('{date} 00:00:00 {o} {h} {l} {c}  {c} {v}', pad),
      ),
    ],
    [
      'aligned columns with a name for the clock',
      lines(
        'Date       Time          Open      High       Low     Close    Volume',
        spell('{date} 00:00:00 {o} {h} {l} {c} {v}', pad),
      ),
    ],
    [
      'a printed frame with row numbers',
      lines(
        '                     Date      Open      High       Low     Close    Volume',
        spell('   {i}  {date} 00:00:00 {o} {h} {l} {c} {v}', pad),
      ),
    ],
    ...['UpVolume,DownVolume', 'BidVolume,AskVolume', 'vol_buy,vol_sell'].map((names) => [
      names,
      lines(
        `Date,Open,High,Low,Close,${names}`,
        spell('{date},{o},{h},{l},{c}').map(
          (start, row) => `${start},${scaled('{v},{v}', 0.5)[row]}`,
        ),
      ),
    ]),
    [
      'volume up and down',
      lines(
        'Date,Open,High,Low,Close,Up,Down',
        spell('{date},{o},{h},{l},{c}').map(
          (start, row) => `${start},${(ROWS[row]?.[5] ?? 0) - 70},70`,
        ),
      ),
    ],
    [
      'volume bought and sold',
      lines(
        'Date,Open,High,Low,Close,buy_volume,sell_volume',
        spell('{date},{o},{h},{l},{c}').map(
          (start, row) => `${start},${scaled('{v},{v}', 0.5)[row]}`,
        ),
      ),
    ],
  ])('%s', async (_, text) => {
    for (const options of [{}, { extra: [] }]) {
      const bars = await load(text, options);
      expect([rowsOf(bars), bars.warnings]).toEqual([ROWS, []]);
    }
  });
});

describe('work without end', () => {
  const twoGibibytes = (start: string, filler: string) =>
    Buffer.concat([gzipSync(start), ...Array(128).fill(gzipSync(Buffer.alloc(16 << 20, filler)))]);

  test.each([
    ['blank lines', '', '\n', /blank lines/],
    ['blank lines after the bars', CLEAN, '\r\n', /blank lines/],
    ['blanks in JSON', '[', ' ', /blank lines/],
  ])('%s are refused', async (_, start, filler, message) => {
    await expect(load(twoGibibytes(start, filler))).rejects.toMatchObject(
      failure('LIMIT_EXCEEDED', message),
    );
  });

  test('so is one short row repeated', async () => {
    await expect(
      load(twoGibibytes('time,close\n1700000000,1.50\n', '1700000000,1.50\n')),
    ).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /500 times its size/));
  });

  test.skipIf(process.platform === 'win32')(
    'a signal stops a read that waits for its pipe',
    async () => {
      const child = spawn(process.execPath, [cliPath, 'data', '-']);
      // More than a pipe holds, so the write ends only once the child is reading.
      const rows = Array.from({ length: 40_000 }, (_, row) => `${1_700_000_000 + row * 60},10.5`);
      await new Promise((written) => child.stdin.write(lines('time,close', rows), written));
      child.kill('SIGTERM');
      const [status, signal] = await once(child, 'exit');
      expect([signal, status === 0]).toEqual([null, false]);
    },
  );
});

describe('real files', () => {
  test.for([
    ['yfinance_3tickers.csv', 'GOOG', 300, 26.168653],
    ['ecb_eurofxref.csv', 'USD', 300, 1.0849],
    ['crsp_daily_two.csv', '10107', 150, 29.86],
  ] as const)('%s holds %s among others', async ([name, symbol, length, close], context) => {
    const path = marketData(context, 'hard', name);
    await expect(loadBars(path)).rejects.toThrow('--symbol');
    const bars = await loadBars(path, { symbol });
    expect([bars.length, bars.close[0]]).toEqual([length, expect.closeTo(close, 6)]);
  });

  test('the others give their known answers', async (context) => {
    const hard = (name: string) => marketData(context, 'hard', name);
    const moex = await loadBars(hard('moex_to_string.txt'));
    expect([moex.length, moex.time[0], moex.close[0], moex.volume[0]]).toEqual([
      254,
      Date.UTC(2023, 0, 3),
      141.78,
      21_098_550,
    ]);
    const halves = await loadBars(hard('tradestation_updown.txt'));
    expect([halves.length, halves.volume[0]]).toEqual([149, 18_228_130]);
    await expect(loadBars(hard('crsp_returns.csv'))).rejects.toThrow('--returns fraction');
    expect(
      (await loadBars(hard('crsp_returns.csv'), { returns: 'fraction' })).close[0],
    ).toBeCloseTo(100.8866, 9);
    const publishers = hard('databento_publishers.csv');
    for (const options of [{}, { symbol: 'META' }]) {
      await expect(loadBars(publishers, options)).rejects.toThrow('--where publisher_id=40');
    }
    const meta = await loadBars(publishers, { symbol: 'META', where: { publisher_id: 41 } });
    expect([meta.length, meta.close[0]]).toEqual([15, 200.65]);
  });
});

describe('a column of numbers that is named like a time', () => {
  const text = lines(`${HEADER},ret_month,close_time`, spell(`${PLAIN},{i}.5,{ms}`));

  test('is left out with a warning, unless it holds times', async () => {
    const { extra, warnings } = await load(text);
    expect(extra).toEqual({});
    expect(warnings).toEqual([expect.stringContaining('named like a time: "ret_month". To use')]);
  });

  test('is kept when it is asked for', async () => {
    const { extra, warnings } = await load(text, { extra: ['ret_month'] });
    expect([extra.ret_month?.[1], warnings]).toEqual([1.5, []]);
  });
});
