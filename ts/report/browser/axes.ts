import type uPlot from 'uplot';
import type { ChartSpec } from '../chart-spec.js';
import { format, type Unit } from '../format.js';
import { colour, font } from './theme.js';

const SECOND = 1000;
const DAY = 86_400 * SECOND;

/** For each tick spacing: the usual label, then the label where the year, month or day turns. */
const TIME_LABELS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [DAY, '{D} {MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [60 * SECOND, '{HH}:{mm}', '\n{D} {MMM} {YYYY}', null, '\n{D} {MMM}', null, null, null, 1],
  [SECOND, '{HH}:{mm}:{ss}', '\n{D} {MMM} {YYYY}', null, '\n{D} {MMM}', null, null, null, 1],
  [1, '{ss}.{fff}', '\n{HH}:{mm}', null, null, null, null, '\n{HH}:{mm}', 1],
];

const WHOLE_STEPS = Array.from({ length: 13 }, (_, power) => 10 ** power).flatMap((step) => [
  step,
  2 * step,
  5 * step,
]);

/** Ticks are round numbers, so they need no fixed number of places. */
function tickLabel(value: number | null, unit: Unit): string {
  if (value === null) return '';
  if (unit === 'percent') return `${format(100 * value, 'number')}%`;
  const size = Math.abs(value);
  let notation: Intl.NumberFormatOptions['notation'] = 'standard';
  if (size >= 1e6 || unit === 'count') notation = 'compact';
  if (size >= 1e15 || (size > 0 && size < 1e-4)) notation = 'scientific';
  const text = value.toLocaleString('en-US', { notation, maximumSignificantDigits: 6 });
  return text.replaceAll('-', '−') + (unit === 'growth' ? '×' : '');
}

/** A logarithmic axis would otherwise rule nine lines in every decade. */
const labelledOnly: uPlot.Axis.Filter = (plot, ticks, index, ...spacing) =>
  plot.axes[index]?.filter?.(plot, ticks, index, ...spacing) ?? ticks;

function axis(unit: Unit): uPlot.Axis {
  return {
    font: font(12),
    stroke: colour('--muted'),
    grid: { stroke: colour('--grid'), width: 1, filter: labelledOnly },
    ticks: { show: false },
    values:
      unit === 'time' ? TIME_LABELS : (_, ticks) => ticks.map((tick) => tickLabel(tick, unit)),
    ...(unit === 'count' && { incrs: WHOLE_STEPS }),
  };
}

/** On a narrow chart the usual spacing would leave one date, and so no scale. */
const timeSpace: uPlot.Axis.Space = (_plot, _index, _min, _max, width) =>
  Math.max(40, Math.min(70, width / 8));

export function axes({ x, unit, stacked }: ChartSpec): uPlot.Axis[] {
  let below: uPlot.Axis = { label: x.label, labelFont: font(12), labelSize: 16, size: 26 };
  if (x.unit === 'time') below = { size: 40 };
  if (stacked === 'above') below = { size: 0, values: (_, ticks) => ticks.map(() => '') };
  return [
    { ...axis(x.unit), space: x.unit === 'time' ? timeSpace : 70, ...below },
    { ...axis(unit), size: 58 },
  ];
}
