import { describeSource } from '../../data/describe.js';
import { type Bar, Bars, saveBars, type Universe } from '../../data/index.js';
import { AxonError } from '../../errors.js';
import { counted, grouped, isoTime } from '../../support/format.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { print, table, warn } from '../output.js';
import { saveUniverse } from '../save-universe.js';

type DataContext = Context<{ out?: string; format?: string }>;

function printable({ time, open, high, low, close, volume }: Bar): Record<string, string | number> {
  return { time: isoTime(time), open, high, low, close, volume };
}

async function showBars(context: DataContext, bars: Bars): Promise<void> {
  const { out, format } = context.flags;
  if (format) {
    throw new AxonError(
      'INVALID_OPTION',
      `--format is for a universe's folder. For one series, give --out FILE.${format}.`,
    );
  }
  if (out) await saveBars(bars, out);

  const { length, symbol, periodsPerYear, warnings, hash, source } = bars;
  const [first, last] = [printable(bars.at(0)), printable(bars.at(length - 1))];
  const extra = Object.keys(bars.extra);
  const result = {
    bars: length,
    first,
    last,
    periodsPerYear,
    warnings,
    symbol,
    extra,
    hash,
    source,
  };
  context.result(result, () => {
    const size = `${grouped(length)}, about ${grouped(periodsPerYear)} a year`;
    print(table([['Bars', size], ...describeSource(bars), ...(out ? [['Saved as', out]] : [])]));
    print();
    print(
      table([
        ['', ...Object.keys(first)],
        ['first', ...Object.values(first)],
        ['last', ...Object.values(last)],
      ]),
    );
  });
}

function describeUniverse(universe: Universe): [label: string, text: string][] {
  const { symbols, source, hasMembers, instrumentTable, time } = universe;
  const extra = new Set(symbols.flatMap((symbol) => universe.get(symbol).handle.extraNames));
  const members = (at: number): string =>
    grouped(symbols.filter((symbol) => universe.isMember(symbol, time.at(at) ?? 0)).length);
  const settings = Object.keys(instrumentTable).length;
  const lines: [string, string | false][] = [
    ['Files', grouped(source?.files.length ?? 0)],
    ['Extra columns', [...extra].join(', ')],
    ['Members', hasMembers && `${members(0)} at the first time, ${members(-1)} at the last`],
    ['Own settings', settings > 0 && `for ${counted(settings, 'instrument')}`],
  ];
  return lines.flatMap(([label, text]) => (text ? [[label, text]] : []));
}

async function showUniverse(context: DataContext, universe: Universe): Promise<void> {
  const { flags, signal } = context;
  const { out, format = 'csv' } = flags;
  if (out) {
    await saveUniverse(universe, out, { format, signal });
    if (universe.hasMembers || Object.keys(universe.instrumentTable).length > 0) {
      warn(`${out} holds the bars alone. Give --members and --instruments again when you read it.`);
    }
  }
  const { length, periodsPerYear, warnings, hash, source } = universe;
  const instruments = universe.instruments.map(({ symbol, bars, first, last }) => ({
    symbol,
    bars,
    first: isoTime(first),
    last: isoTime(last),
  }));
  context.result({ instruments, bars: length, periodsPerYear, warnings, hash, source }, () => {
    const total = instruments.reduce((sum, { bars }) => sum + bars, 0);
    const brief = (time: string): string => time.replace('T00:00:00Z', '');
    print(
      table([
        ['Instruments', `${grouped(instruments.length)}, with ${grouped(total)} bars in all`],
        ['Clock', `${grouped(length)} times, about ${grouped(periodsPerYear)} a year`],
        ...describeUniverse(universe),
        ...(out ? [['Saved in', out]] : []),
      ]),
    );
    print();
    print(
      table([
        ['symbol', 'bars', 'first', 'last'],
        ...instruments.map(({ symbol, bars, first, last }) => [
          symbol.replace(/\s/g, ' '),
          grouped(bars),
          brief(first),
          brief(last),
        ]),
      ]),
    );
  });
}

export async function data(context: DataContext, paths: string[]): Promise<void> {
  if (context.flags.format && !context.flags.out) {
    throw new AxonError('INVALID_OPTION', '--format needs a folder to write to: give --out.');
  }
  const market = await readMarket(context, paths);
  if (market instanceof Bars) await showBars(context, market);
  else await showUniverse(context, market);
}
