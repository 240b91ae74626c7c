import type { Metrics } from '../../walk-forward/index.js';
import { type Chart, chart } from '../chart.js';
import { format, type Unit } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import { drawdowns, monthlyReturns, type Track } from '../track.js';
import { panel, share, signed, table } from '../widgets.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const MOST_YEARS = 150;

const METRICS: [label: string, key: keyof Metrics, unit: Unit][] = [
  ['Total return', 'totalReturn', 'percent'],
  ['Annual return', 'annualReturn', 'percent'],
  ['Volatility', 'annualVolatility', 'percent'],
  ['Sharpe', 'sharpe', 'ratio'],
  ['Sortino', 'sortino', 'ratio'],
  ['Max drawdown', 'maxDrawdown', 'percent'],
  ['Calmar', 'calmar', 'ratio'],
];

type Frame = Pick<Chart, 'x' | 'linked' | 'stacked' | 'shade'>;

export function overTime({ time, holdoutFrom }: Track, stacked: Chart['stacked']): Frame {
  const label = stacked === 'below' ? undefined : 'HOLDOUT';
  return {
    x: { label: 'Time', unit: 'time', values: time },
    linked: true,
    stacked,
    shade: holdoutFrom === null ? undefined : { from: holdoutFrom, label },
  };
}

/** On a linear axis, a hundredfold rise would flatten all that came before it. */
function needsLogScale(...series: Float64Array[]): boolean {
  let [low, high] = [Infinity, -Infinity];
  for (const values of series) {
    for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low > 0 && high > 20 * low;
}

const scaleNote = (logarithmic: boolean): string => (logarithmic ? ' (log scale)' : '');

export function equityPanel(track: Track): Html {
  const { buyAndHold, alwaysLong, close, growth } = track;
  const all = [
    { label: 'Buy-and-hold', tone: 'market', values: buyAndHold },
    { label: 'Always long', tone: 'benchmark', values: alwaysLong },
    { label: 'Strategy', tone: 'strategy', values: growth },
  ] as const;
  const curves = all.flatMap(({ values, ...looks }) => (values ? [{ ...looks, values }] : []));
  const logarithmic = needsLogScale(...curves.map(({ values }) => values));
  const equity = chart('Equity over time', {
    ...overTime(track, 'above'),
    unit: 'growth',
    height: 280,
    logarithmic,
    series: curves.map((curve) => ({ ...curve, shape: 'line' })),
  });
  const drawdown = chart('Drawdown over time', {
    ...overTime(track, 'below'),
    unit: 'percent',
    height: 160,
    series: curves.map((curve) => ({
      ...curve,
      shape: curve.tone === 'benchmark' ? 'line' : 'area',
      values: drawdowns(curve.values),
    })),
  });
  return panel(
    `Equity${scaleNote(logarithmic)} and drawdown`,
    [equity, drawdown],
    [
      'Drag across a chart to zoom; double-click to zoom out.',
      buyAndHold &&
        ` Buy-and-hold is ${close ? '' : 'of all the instruments in equal weights, '}with dividends and before costs.`,
      alwaysLong &&
        " Always long is the strategy's own sizing with no forecast, also before costs.",
      track.holdoutFrom !== null &&
        " The drawdown curve runs on into the holdout; the holdout's own figure starts afresh.",
    ],
  );
}

export function positionPanel(track: Track): Html {
  const logarithmic = track.close !== null && needsLogScale(track.close);
  const price =
    track.close &&
    chart('Price over time', {
      ...overTime(track, 'above'),
      unit: 'number',
      height: 200,
      logarithmic,
      series: [{ label: 'Close', tone: 'market', shape: 'line', values: track.close }],
    });
  const position = chart('Position over time', {
    ...overTime(track, price ? 'below' : undefined),
    unit: 'percent',
    height: 150,
    series: [{ label: 'Position', tone: 'strategy', shape: 'exposure', values: track.weight }],
  });
  return panel(
    price ? `Price${scaleNote(logarithmic)} and position` : 'Position',
    [price, position],
    'Position: a share of NAV, long above zero and short below. Bars too close to draw apart show their average.',
  );
}

export function metricsPanel(rows: [label: string, metrics: Metrics | null | undefined][]): Html {
  const figures = rows.flatMap(([label, metrics]) =>
    metrics ? [[label, ...METRICS.map(([, key, unit]) => signed(metrics[key], unit))]] : [],
  );
  return panel('Returns and risk', table(['', ...METRICS.map(([label]) => label)], figures));
}

export function monthlyPanel(track: Track): Html {
  const allYears = monthlyReturns(track);
  const years = allYears.slice(-MOST_YEARS);
  const sizes = years.flatMap(({ months }) => months.map((change) => Math.abs(change ?? 0)));
  const largest = Math.max(...sizes);
  const cell = (change: number | null): Content =>
    change !== null &&
    html`<span class="month ${change < 0 && 'down'}" style="--depth:${share((0.45 * Math.abs(change)) / largest)}">${format(change, 'percent')}</span>`;
  return panel(
    'Monthly returns',
    table(
      ['Year', ...MONTHS, 'Total'],
      years.map(({ year, months, total }) => [
        year,
        ...months.map(cell),
        html`<b>${signed(total, 'percent')}</b>`,
      ]),
    ),
    allYears.length > years.length && `The last ${MOST_YEARS} of ${allYears.length} years.`,
  );
}
