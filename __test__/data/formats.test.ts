import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readText } from '../../ts/data/text.js';
import { Bars, loadBars, saveBars } from '../../ts/index.js';
import { axon, fixture, scratch } from '../support/index.js';
import {
  CLEAN,
  failure,
  HEADER,
  lines,
  load,
  objects,
  PLAIN,
  ROWS,
  type Row,
  rowsOf,
  spell,
  write,
  xlsx,
  zip,
} from './support.js';

const iso = (time: number) => new Date(time).toISOString().slice(0, 10);
const column = (place: number) => ROWS.map((row) => row[place] as number);
const seconds = column(0).map((time) => time / 1000);
const [, open, high, low, close, volume] = [0, 1, 2, 3, 4, 5].map(column);
const byTime = (value: (row: Row) => unknown, key: (time: number) => string = String) =>
  Object.fromEntries(ROWS.map((row) => [key(row[0]), value(row)]));
const NAMES = HEADER.split(',');

describe('JSON', () => {
  test.each<[string, unknown]>([
    ['arrays', ROWS],
    ['arrays under a header', [NAMES, ...ROWS]],
    ['objects', objects],
    [
      'arrays of strings in an envelope',
      {
        code: 0,
        result: { symbol: 'X', list: ROWS.map((row) => row.map(String)).reverse() },
        errors: [],
      },
    ],
    [
      'letters in an envelope',
      { results: ROWS.map(([t, o, h, l, c, v]) => ({ v, vw: c, o, c, h, l, t, n: 3 })) },
    ],
    [
      'nested objects',
      {
        candles: ROWS.map(([t, o, h, l, c, v]) => ({
          complete: true,
          volume: v,
          time: iso(t),
          mid: { o, h, l, c },
        })),
      },
    ],
    [
      'objects under their dates',
      {
        Meta: { '1. Symbol': 'X' },
        'Time Series (Daily)': byTime(
          ([, o, h, l, c, v]) => ({
            '1. open': `${o}`,
            '2. high': h,
            '3. low': l,
            '4. close': c,
            '5. volume': v,
          }),
          iso,
        ),
      },
    ],
    ['parallel arrays', { s: 'ok', c: close, h: high, l: low, o: open, t: seconds, v: volume }],
    [
      'parallel arrays at two depths',
      {
        chart: {
          result: [
            {
              meta: { validRanges: ['1d', '5d'] },
              timestamp: seconds,
              indicators: {
                quote: [{ volume, low, close, open, high }],
                adjclose: [{ adjclose: close }],
              },
            },
          ],
          error: null,
        },
      },
    ],
    [
      'columns under their index',
      Object.fromEntries(NAMES.slice(1).map((name, at) => [name, byTime((row) => row[at + 1])])),
    ],
    [
      'columns, index and data',
      { columns: NAMES.slice(1), index: column(0), data: ROWS.map((row) => row.slice(1)) },
    ],
    [
      'fields and items',
      {
        data: {
          fields: ['close', 'date', 'open', 'high', 'low', 'vol'],
          items: ROWS.map(([t, o, h, l, c, v]) => [c, iso(t), o, h, l, v]),
        },
      },
    ],
    ['lines of CSV in an array', { data: { klines: spell(PLAIN) } }],
  ])('%s', async (_, value) => {
    for (const indent of [0, 2])
      expect(rowsOf(await load(JSON.stringify(value, null, indent)))).toEqual(ROWS);
  });

  test('JSON Lines, with the NaN that Python writes', async () => {
    const text = lines(objects.map((bar) => JSON.stringify(bar).replace('}', ', "rsi": NaN}')));
    expect(rowsOf(await load(text))).toEqual(ROWS);
    expect(rowsOf(await load(lines(ROWS.map((row) => JSON.stringify(row)))))).toEqual(ROWS);
    await expect(load(`${text}{"time":`)).rejects.toThrow('line 7');
  });

  test.each(['NaN', 'Infinity', '-Infinity'])(
    'a bare %s counts as it does in CSV',
    async (word) => {
      const text = JSON.stringify(objects.map((bar) => ({ ...bar, rsi: 50 })));
      const { extra } = await load(text.replace('"rsi":50', `"rsi":${word}`));
      expect(extra.rsi?.slice(0, 2)).toEqual(Float64Array.of(Number.NaN, 50));
      await expect(load(text.replace('1012.5', word))).rejects.toMatchObject(
        failure('INVALID_DATA', new RegExp(`row 3, column open: "${word}" is not a number`)),
      );
    },
  );

  test('prices are told from the other series beside them', async () => {
    const pairs = (place: number) => ROWS.map((row) => [row[0], row[place]]);
    expect([
      ...(await load(JSON.stringify({ market_caps: pairs(5), prices: pairs(4) }))).close,
    ]).toEqual(close);
  });

  test('one of several tables must be chosen', async () => {
    const text = JSON.stringify({ bars: { AAA: objects.slice(0, 2), BBB: objects } });
    await expect(load(text)).rejects.toMatchObject(
      failure('AMBIGUOUS_DATA', /"bars.AAA", "bars.BBB"/),
    );
    expect(rowsOf(await load(text, { symbol: 'BBB' }))).toEqual(ROWS);
  });
});

describe('columnar files', () => {
  test.each(['tuples.parquet', 'typed.parquet', 'typed.feather', 'stream.arrows'])(
    '%s',
    async (name) => {
      const bars = await loadBars(fixture('data', name));
      expect(rowsOf(bars)).toEqual(ROWS);
      expect(bars.symbol).toBe(name === 'stream.arrows' ? null : 'ABC');
      if (name.startsWith('typed'))
        expect(bars.extra).toEqual({ signal: new Float64Array([Number.NaN, 1, 2, 3, 4, 5]) });
    },
  );
});

describe('workbooks', () => {
  const prices = [
    ['Exported prices'],
    NAMES,
    ...ROWS.map(([time, ...values]) => [new Date(time), ...values]),
  ];

  test.each(['prices.xlsx', 'prices.xls'])('%s', async (name) => {
    expect(rowsOf(await loadBars(fixture('data', name)))).toEqual(ROWS);
  });

  test('a cell that damage has moved far away is refused before it takes gigabytes', async () => {
    const book = readFileSync(fixture('data', 'prices.xls'));
    // A record of one shared string: its type and length, then its row and column.
    const cell = book.indexOf(Buffer.of(0xfd, 0, 10, 0));
    book.writeUInt16LE(65_535, cell + 4);
    book.writeUInt16LE(1400, cell + 6);
    await expect(load(book)).rejects.toMatchObject(failure('INVALID_DATA', /Cell limit.*xlsx/));
  });

  test('the sheet of prices is found among notes', async () => {
    const bars = await load(
      xlsx({
        Notes: [
          ['Rows', 6],
          ['Source', 'broker'],
        ],
        Prices: prices,
      }),
    );
    expect([rowsOf(bars), bars.source?.files[0]?.sheet]).toEqual([ROWS, 'Prices']);
  });

  test('one of several sheets of prices must be chosen', async () => {
    const book = xlsx({ A: prices.slice(0, 5), B: prices });
    await expect(load(book)).rejects.toMatchObject(failure('AMBIGUOUS_DATA', /"A", "B".*--sheet/));
    expect(rowsOf(await load(book, { sheet: 'B' }))).toEqual(ROWS);
  });
});

describe('archives, folders and pipes', () => {
  const [early, late] = [spell(PLAIN).slice(0, 4), spell(PLAIN).slice(3)];

  test('gzip and zip are unpacked', async () => {
    expect(rowsOf(await load(gzipSync(CLEAN)))).toEqual(ROWS);
    const archive = zip({
      'b.csv': lines(HEADER, early),
      'a.csv': lines(late),
      'status.txt': '1 2',
      '__MACOSX/._a.csv': 'x',
    });
    expect(rowsOf(await load(archive))).toEqual(ROWS);
  });

  test('a damaged archive is refused, not read in part', async () => {
    await expect(load(gzipSync(CLEAN).subarray(0, -12))).rejects.toMatchObject(
      failure('INVALID_DATA', /damaged or cut short/),
    );
  });

  test('several files and a folder make one series', async () => {
    const folder = scratch();
    mkdirSync(join(folder, 'later'));
    const paths = [
      write(
        lines(
          `${HEADER},rsi`,
          late.map((row) => `${row},50`),
        ),
        'later/a.csv',
        folder,
      ),
      write(gzipSync(lines(early)), 'z.csv.gz', folder),
    ];
    write('# Prices', 'README.md', folder);
    for (const bars of [await loadBars(paths), await loadBars(folder)]) {
      expect(rowsOf(bars)).toEqual(ROWS);
      expect(bars.source?.checks).toMatchObject([{ kind: 'duplicates', count: 1 }]);
      expect([bars.extra.rsi?.[0], bars.extra.rsi?.[5]]).toEqual([Number.NaN, 50]);
    }
  });

  test('one file settles the order of dates for the others', async () => {
    const rows = spell('{D}/{M}/{Y},{o},{h},{l},{c},{v}');
    expect(
      rowsOf(await loadBars([write(lines(rows.slice(0, 2))), write(lines(rows.slice(2)))])),
    ).toEqual(ROWS);
  });

  test('standard input', () => {
    expect(axon(['data', '-', '--json'], { input: CLEAN }).json()).toMatchObject({
      bars: 6,
      last: { close: 1033.75 },
    });
  });

  test('configuration text is decoded too', async () => {
    expect(await readText(write(Buffer.from('\ufeffname = "é"\r\n', 'utf16le')))).toBe(
      'name = "é"\n',
    );
  });
});

describe('saving', () => {
  const bars = Bars.from({
    time: [0.001, 86_400_000.5, 172_800_000],
    close: [0.1 + 0.2, 1 / 3, 0.3],
    extra: { '=cmd(), "x"': [Number.NaN, 1e-9, -1.234] },
    symbol: '@ABC',
  });

  test.each(['csv', 'parquet', 'arrow', 'feather'])(
    '%s loads again to the same bars',
    async (extension) => {
      const path = join(scratch(), `out.${extension}`);
      await saveBars(bars, path);
      const again = await loadBars(path);
      expect([[...again], again.hash, again.symbol]).toEqual([[...bars], bars.hash, '@ABC']);
    },
  );

  test('names stay text in a spreadsheet', async () => {
    const path = join(scratch(), 'out.csv');
    await saveBars(bars, path);
    expect(readFileSync(path, 'utf8')).toMatch(
      /^time,open,high,low,close,volume,"'=cmd\(\), ""x""",symbol\n.*,'@ABC\n/,
    );
  });

  test('an unknown extension writes nothing', async () => {
    const folder = scratch();
    await expect(saveBars(bars, join(folder, 'out.doc'))).rejects.toMatchObject(
      failure('INVALID_OPTION', /\.parquet/),
    );
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('limits are refused by name, and can be raised', () => {
  const nested = (depth: number) =>
    `${'{"a":'.repeat(depth)}${JSON.stringify(ROWS)}${'}'.repeat(depth)}`;

  test.each<[string, string | Uint8Array, RegExp, number]>([
    ['lineBytes', `${CLEAN}${'x'.repeat(2 << 20)}\n`, /line 8: .*1 MiB/, 4 << 20],
    ['columns', CLEAN.replaceAll('\n', `${','.repeat(5000)}\n`), /line 1: .*4096/, 6000],
    ['jsonDepth', nested(70), /64 levels/, 80],
  ])('%s', async (name, content, message, enough) => {
    await expect(load(content)).rejects.toMatchObject(failure('LIMIT_EXCEEDED', message));
    await expect(load(content)).rejects.toThrow(`limits.${name}`);
    expect(rowsOf(await load(content, { limits: { [name]: enough } }))).toEqual(ROWS);
  });

  test('fileBytes, in every kind of file', async () => {
    const padded = CLEAN + '\n'.repeat(5000);
    for (const content of [padded, gzipSync(padded), zip({ 'a.csv': padded })]) {
      await expect(load(content, { limits: { fileBytes: 1024 } })).rejects.toMatchObject(
        failure('LIMIT_EXCEEDED', /1 KiB.*limits\.fileBytes/),
      );
    }
  });

  test('a small file that unpacks to 9 GiB', async () => {
    const member = gzipSync(`${spell(PLAIN)[0]?.padEnd(63)}\n`.repeat(1 << 17));
    await expect(load(Buffer.concat(Array(9 * 128).fill(member)))).rejects.toMatchObject(
      failure('LIMIT_EXCEEDED', /8 GiB/),
    );
  });
});
