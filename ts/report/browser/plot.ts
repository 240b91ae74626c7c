import uPlot from 'uplot';
import type { ChartSpec, SeriesSpec } from '../chart-spec.js';
import { axes } from './axes.js';
import { nearestDot, tooltip, touchAsMouse } from './pointer.js';
import { colour, font } from './theme.js';

/** Columns from zero to the time-weighted mean of the points that fall in each. */
const exposurePaths: uPlot.Series.PathBuilder = (plot, series, first, last) => {
  const [times, values] = [plot.data[0], plot.data[series] ?? []];
  const xAt = (index: number): number => plot.valToPos(times[Math.max(index, 0)] ?? 0, 'x', true);
  const zero = plot.valToPos(0, 'y', true);
  const fill = new Path2D();
  let [left, area] = [xAt(first - 1), 0];
  for (let index = first; index <= last; index++) {
    const right = xAt(index);
    area += (values[index] ?? 0) * (right - xAt(index - 1));
    if (right - left < 2 * uPlot.pxRatio && index < last) continue;
    const top = plot.valToPos(area / (right - left), 'y', true);
    fill.rect(Math.round(left), zero, Math.round(right) - Math.round(left), top - zero);
    [left, area] = [right, 0];
  }
  return { fill };
};

function shapeOf({ shape, tone }: SeriesSpec): uPlot.Series {
  const dots = (size: number): uPlot.Series => ({
    paths: () => null,
    points: { show: true, size, fill: colour(`--${tone}`) },
  });
  switch (shape) {
    case 'line':
      return {};
    case 'area':
      return { width: 1, fill: colour(`--${tone}`, '38'), fillTo: 0 };
    case 'steps':
      return { paths: uPlot.paths.stepped?.({ align: 1 }) };
    case 'dots':
      return dots(7);
    case 'large-dots':
      return dots(12);
    case 'exposure':
      return { paths: exposurePaths, fill: colour(`--${tone}`, 'b0') };
  }
}

function drawShade(plot: uPlot, { from, label }: NonNullable<ChartSpec['shade']>): void {
  const { ctx, bbox } = plot;
  const left = Math.max(plot.valToPos(from, 'x', true), bbox.left);
  const width = bbox.left + bbox.width - left;
  if (width <= 0) return;
  ctx.save();
  ctx.fillStyle = colour('--accent', '1c')();
  ctx.fillRect(left, bbox.top, width, bbox.height);
  ctx.fillStyle = colour('--accent')();
  ctx.font = font(11 * uPlot.pxRatio);
  ctx.textAlign = 'right';
  ctx.textBaseline = 'bottom';
  if (label) ctx.fillText(label, left + width, bbox.top - 2 * uPlot.pxRatio);
  ctx.restore();
}

const isScattered = ({ series }: ChartSpec): boolean =>
  series.some(({ shape }) => shape.endsWith('dots'));

function scales(spec: ChartSpec): uPlot.Scales {
  const { x, series, logarithmic } = spec;
  const padded: uPlot.Range.Function = (_plot, low, high) => {
    const margin = 0.04 * (high - low || Math.abs(high) || 1);
    return [low - margin, high + margin];
  };
  let y: uPlot.Scale = {};
  if (logarithmic) y = { distr: 3, range: (_plot, low, high) => [low / 1.1, high * 1.1] };
  if (series[0]?.shape === 'exposure') {
    // One position is seen against the whole of NAV. A portfolio's two sides may be far smaller.
    const least = series.length > 1 ? 0.05 : 1;
    y = { range: (_plot, low, high) => [Math.min(low, -least), Math.max(high, least)] };
  }
  return { x: { time: x.unit === 'time', ...(isScattered(spec) && { range: padded }) }, y };
}

export function drawChart(element: HTMLElement, spec: ChartSpec): uPlot {
  const { x, series, shade, stacked } = spec;
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: spec.height,
    padding: [stacked === 'below' ? 8 : 16, 14, stacked === 'above' ? 8 : 0, 0],
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), 'Etc/UTC'),
    scales: scales(spec),
    axes: axes(spec),
    cursor: {
      y: false,
      drag: { dist: 8 },
      ...(isScattered(spec) && { dataIdx: nearestDot }),
      ...(spec.linked && { sync: { key: 'time' } }),
    },
    legend: {
      show: stacked !== 'below',
      live: false,
      markers: { width: 0, fill: (_plot, index) => `var(--${series[index - 1]?.tone})` },
    },
    series: [
      {},
      ...series.map((one) => ({
        label: one.label,
        stroke: colour(`--${one.tone}`),
        width: one.tone === 'benchmark' ? 1 : 1.4,
        spanGaps: true,
        points: { show: x.values.length === 1 },
        ...shapeOf(one),
      })),
    ],
    hooks: { ready: [touchAsMouse], drawClear: shade ? [(plot) => drawShade(plot, shade)] : [] },
    plugins: [tooltip(spec)],
  };
  return new uPlot(options, [x.values, ...series.map(({ values }) => values)], element);
}
