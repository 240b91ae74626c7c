import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type LoadBarsOptions, loadBars } from '../../ts/index.js';
import { axon, root } from '../support/index.js';
import { CLEAN, HEADER, lines, PLAIN, ROWS, spell, write, xlsx } from './support.js';

interface Case {
  fault: string;
  content: string | Uint8Array;
  given?: LoadBarsOptions;
  /** Each must be named by the error, and must then load the file. */
  remedies: LoadBarsOptions[];
}

const sheet = [HEADER.split(','), ...ROWS.map(([time, ...rest]) => [new Date(time), ...rest])];
const gains = (scale: number) =>
  lines(
    'date,x',
    spell('{date}').map((date, row) => `${date},${(row % 2 ? -2 : 3) * scale}`),
  );
const exchanges = lines(`${HEADER},venue,symbol`, spell(`${PLAIN},7,AAA\n{date},5,5,5,5,5,8,AAA`));
const days = (id: number, first: number, price: number) =>
  Array.from(
    { length: 500 },
    (_, day) => `${1_500_076_800 + (first + day) * 86_400},${price + (day % 7)},${id}`,
  );
const autumn = ['00:30', '01:00', '01:30', '01:00', '01:30', '02:00'];

const CASES: Case[] = [
  {
    fault: 'a long table',
    content: lines(`symbol,${HEADER}`, spell(`A,${PLAIN}\nB,${PLAIN}`)),
    remedies: [{ symbol: 'B' }],
  },
  {
    fault: 'a wide table',
    content: lines('date,AAA,BBB', spell('{date},{c},7.5')),
    remedies: [{ symbol: 'BBB' }],
  },
  {
    fault: 'columns that say nothing',
    content: lines('date,foo,bar', spell('{date},{c},{v}')),
    remedies: [{ symbol: 'foo' }, { columns: { close: 'foo' } }],
  },
  { fault: 'several exchanges', content: exchanges, remedies: [{ where: { venue: 7 } }] },
  {
    fault: 'an identifier beyond the sample',
    content: lines('time,close,key', days(71, 0, 100), days(72, 0, 300)),
    remedies: [{ where: { key: 72 } }, { columns: { symbol: 'key' }, symbol: '72' }],
  },
  {
    fault: 'a splice beyond the sample',
    content: lines('time,close,key', days(71, 0, 100), days(72, 900, 300)),
    remedies: [{ columns: { symbol: 'key' }, symbol: '72' }],
  },
  {
    fault: 'the hour that repeats',
    content: lines(
      'time,close',
      autumn.map((clock, row) => `2023-11-05 ${clock},${10 + row}`),
    ),
    remedies: [{ timezone: 'America/New_York' }],
  },
  {
    fault: 'two trades at one time',
    content: lines(
      'time,price',
      days(1, 0, 100).map(
        (row, at) => `${1_500_000_000 + Math.min(at, 498) * 60},${row.split(',')[1]}`,
      ),
    ),
    remedies: [{ period: '5m' }],
  },
  { fault: 'fractions', content: gains(0.01), remedies: [{ returns: 'fraction' }] },
  { fault: 'percentages', content: gains(1), remedies: [{ returns: 'percent' }] },
  {
    fault: 'percentages taken for fractions',
    content: gains(1),
    given: { returns: 'fraction' },
    remedies: [{ returns: 'percent' }],
  },
  {
    fault: 'prices taken for returns',
    content: lines('date,close,x', spell('{date},{c},0.0{i}')),
    given: { returns: 'fraction' },
    remedies: [{ columns: { close: 'x' } }],
  },
  {
    fault: 'a high below the low',
    content: lines(HEADER, spell('{date},{o},{l},{h},{c},{v}')),
    remedies: [{ columns: { high: 'low', low: 'high' } }, { closeOnly: true }],
  },
  {
    fault: 'text in a price',
    content: CLEAN.replace('1040.25', 'x'),
    remedies: [{ dropBadRows: true }],
  },
  {
    fault: 'a row without a symbol',
    content: lines(
      `symbol,${HEADER}`,
      spell(`A,${PLAIN}`),
      spell(`,${PLAIN}`),
      spell(`B,${PLAIN}`),
    ),
    remedies: [{ dropBadRows: true, symbol: 'A' }],
  },
  {
    fault: 'day or month',
    content: 'date,close\n01/02/2024,1\n',
    remedies: [{ dateOrder: 'dmy' }],
  },
  {
    fault: 'thousands or decimals',
    content: 'date\tclose\n2024-03-11\t1,234\n',
    remedies: [{ decimal: ',' }],
  },
  {
    fault: 'an unknown time',
    content: lines('date,close', spell('{Y}x{M}x{D},{c}')),
    remedies: [{ timeFormat: '%Yx%mx%d' }],
  },
  {
    fault: 'no adjusted close',
    content: lines(`${HEADER},tr`, spell(`${PLAIN},{c}`)),
    given: { adjusted: true },
    remedies: [{ columns: { adjustedClose: 'tr' } }],
  },
  {
    fault: 'two sheets',
    content: xlsx({ First: sheet, Second: sheet }),
    remedies: [{ sheet: 'Second' }],
  },
  {
    fault: 'a sheet for each symbol',
    content: xlsx({ AAA: sheet, BBB: sheet }),
    remedies: [{ sheet: 'BBB' }],
  },
];

const flagOf = (option: string) =>
  `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

test.each(CASES)('the remedy works for $fault', async ({ content, given, remedies }) => {
  const path = write(content);
  for (const remedy of remedies) {
    await expect(loadBars(path, given)).rejects.toThrow(flagOf(Object.keys(remedy)[0] as string));
    expect((await loadBars(path, { ...given, ...remedy })).length).toBeGreaterThan(0);
  }
});

test.each(CASES)('no other remedy is offered for $fault', async ({ content, given, remedies }) => {
  const message = await loadBars(write(content), given).then(
    String,
    (error) => error.message as string,
  );
  const applied = remedies.flatMap((remedy) => Object.keys(remedy).map(flagOf));
  // A file with one column of text has no other that could be the time.
  const untried = message.match(/--[a-z-]+/g)?.filter((flag) => !applied.includes(flag));
  expect(untried).toEqual(message.includes('columns.time') ? ['--columns'] : []);
});

test('every flag that the readers name has a case above, or belongs to a warning', () => {
  const folder = join(root, 'crates', 'axon-data', 'src', 'read');
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.rs'),
  );
  const named = sources.flatMap(
    (name) => readFileSync(join(folder, name), 'utf8').match(/(?<=\()--[a-z-]+/g) ?? [],
  );
  const applied = CASES.flatMap(({ remedies }) => remedies.flatMap(Object.keys).map(flagOf));
  expect(new Set(named)).toEqual(new Set([...applied, '--actions', '--extra']));
});

test.each([
  ['--where', exchanges],
  ['--returns', gains(1)],
  ['--close-only', lines(HEADER, spell('{date},{o},{l},{h},{c},{v}'))],
])('%s works on the command line just as the error spells it', (flag, content) => {
  const path = write(content);
  const [, spelt = ''] =
    axon(['data', path]).stderr.match(new RegExp(`\\((${flag}[^)]*)\\)`)) ?? [];
  expect(axon(['data', path, ...spelt.split(' ')])).toMatchObject({ status: 0 });
});
