// What an account of many instruments held, and where its profit came from.
import type { InstrumentProfit } from '../../backtest/index.js';
import { mean, sum } from '../../support/statistics.js';
import { chart } from '../chart.js';
import { format } from '../format.js';
import type { Content, Html } from '../html.js';
import type { Track } from '../track.js';
import { type Bar, barList, columns, facts, panel, signed, table } from '../widgets.js';
import { overTime } from './performance.js';

const YEAR = 365.25 * 86_400_000;
/** Turnover is drawn over this many bars, since that of single bars is all spikes. */
const TURNOVER_BARS = 21;
const BEST = 3;
/** How many of the best instruments are drawn as bars, and as many of the worst. */
const EXTREMES = 6;
const MOST_ROWS = 1000;

/** The instruments' profits over one stretch of time. */
export interface Profits {
  label: string;
  instruments: readonly InstrumentProfit[];
}

function trailingSums(values: Float64Array, count: number): Float64Array {
  return values.map((_, at) => sum(values.subarray(Math.max(0, at + 1 - count), at + 1)));
}

export function exposurePanel(track: Track): Content {
  if (!track.portfolio) return null;
  const { time, weight: net } = track;
  const { gross, turnover } = track.portfolio;
  const side = (sign: number): Float64Array =>
    gross.map((both, at) => ((net[at] ?? 0) + sign * both) / 2);
  const exposure = chart('Exposure over time', {
    ...overTime(track, undefined),
    unit: 'percent',
    height: 220,
    series: [
      { label: 'Long', tone: 'strategy', shape: 'exposure', values: side(1) },
      { label: 'Short', tone: 'accent', shape: 'exposure', values: side(-1) },
    ],
  });
  const label = `Traded in the last ${TURNOVER_BARS} bars`;
  const traded = chart('Turnover over time', {
    ...overTime(track, undefined),
    unit: 'percent',
    height: 170,
    series: [
      { label, tone: 'market', shape: 'area', values: trailingSums(turnover, TURNOVER_BARS) },
    ],
  });
  const years = ((time.at(-1) ?? 0) - (time[0] ?? 0)) / YEAR;
  const figures = facts(
    [
      ['Average gross exposure', format(mean(gross), 'percent')],
      [
        'Highest gross exposure',
        format(
          gross.reduce((a, b) => Math.max(a, b), 0),
          'percent',
        ),
      ],
      ['Average net exposure', signed(mean(net), 'percent')],
      ['Turnover a year', `${format(sum(turnover) / years, 'ratio')}× NAV`],
    ],
    'tiles',
  );
  return panel(
    'Exposure and turnover',
    [figures, exposure, traded],
    'Both are shares of NAV. Turnover counts purchases and sales alike.',
  );
}

const ranked = ({ instruments }: Profits): InstrumentProfit[] =>
  instruments.toSorted((a, b) => b.pnl - a.pnl);

function sourcePanel(profits: Profits): Html {
  const all = ranked(profits);
  const total = (key: 'pnl' | 'longPnl' | 'shortPnl', among = all): number =>
    sum(among.map((instrument) => instrument[key]));
  const [whole, best] = [total('pnl'), total('pnl', all.slice(0, BEST))];
  const extremes = all.filter((_, rank) => rank < EXTREMES || rank >= all.length - EXTREMES);
  const bar = ({ symbol, pnl }: InstrumentProfit, place: number): Bar => ({
    label: symbol ?? '',
    value: pnl,
    tone: pnl < 0 ? 'accent' : place < EXTREMES ? undefined : 'faint',
  });
  const gaining = all.filter(({ pnl }) => pnl > 0).length;
  const traded = all.filter(({ tradedValue }) => tradedValue > 0).length;
  return panel(
    `${profits.label}: profit by instrument and side`,
    [
      barList(extremes.map(bar), 'money'),
      facts([
        ['Profit', signed(whole, 'money')],
        ['From long positions', signed(total('longPnl'), 'money')],
        ['From short positions', signed(total('shortPnl'), 'money')],
        ['Share of the best three', format(whole > 0 ? best / whole : null, 'percent')],
        ['Without the best three', signed(whole - best, 'money')],
        [
          'Instruments that gained',
          `${format(gaining, 'count')} of ${format(traded, 'count')} traded`,
        ],
      ]),
    ],
    [
      all.length > extremes.length &&
        `The bars show the best ${EXTREMES} and the worst ${EXTREMES}. `,
      'A share above 100% means that the others lost, taken together.',
    ],
  );
}

/** A row for each instrument, best first over the first stretch, with the later ones beside it. */
function instrumentPanel(first: Profits, later: Profits[]): Html {
  const own = new Map(ranked(first).map((instrument) => [instrument.symbol, instrument]));
  const beside = later.map(
    ({ instruments }) => new Map(instruments.map(({ symbol, pnl }) => [symbol, pnl])),
  );
  const symbols = [...new Set([own, ...beside].flatMap((profits) => [...profits.keys()]))];
  const isShown = (_: unknown, rank: number): boolean =>
    rank < MOST_ROWS / 2 || rank >= symbols.length - MOST_ROWS / 2;
  const money = (value: number | undefined): Content =>
    value !== undefined && signed(value, 'money');
  const keys = ['pnl', 'longPnl', 'shortPnl', 'dividends', 'fees', 'tradedValue'] as const;
  const rows = symbols
    .filter(isShown)
    .map((symbol) => [
      symbol,
      ...keys.map((key) => money(own.get(symbol)?.[key])),
      ...beside.map((profits) => money(profits.get(symbol))),
    ]);
  const head = ['Symbol', 'Profit', 'Long', 'Short', 'Dividends', 'Fees', 'Traded'];
  return panel(
    `${first.label}: every instrument, best first`,
    table([...head, ...later.map(({ label }) => `${label} profit`)], rows),
    symbols.length > rows.length &&
      `The first and the last ${MOST_ROWS / 2} of ${format(symbols.length, 'count')}.`,
  );
}

export function profitPanels([first, ...later]: [Profits, ...Profits[]]): Content {
  return [columns(...[first, ...later].map(sourcePanel)), instrumentPanel(first, later)];
}
