import { mean } from '../support/statistics.js';
import type { ChartSpec, SeriesSpec } from './chart-spec.js';
import { type Html, html, jsonScript } from './html.js';

type Values = ArrayLike<number | null>;

/** A chart with all its points, of which the page gets a bounded number. */
export interface Chart extends Omit<ChartSpec, 'x' | 'series'> {
  x: Omit<ChartSpec['x'], 'values'> & { values: ArrayLike<number> };
  series: (Omit<SeriesSpec, 'values'> & { values: Values })[];
}

/** Long series over time keep enough to zoom in on; the small charts need far fewer. */
const MOST_POINTS = { linked: 12_000, single: 2_000 };

/** Both ends, and each series' lowest and highest point in every bucket, so no spike is lost. */
export function keptIndices(series: Values[], length: number, most: number): number[] {
  if (length <= most) return Array.from({ length }, (_, index) => index);
  const buckets = Math.floor((most - 2) / (2 * series.length));
  const kept = new Set([0, length - 1]);
  for (const values of series) {
    for (let bucket = 0; bucket < buckets; bucket++) {
      const start = Math.floor((bucket * length) / buckets);
      const end = Math.floor(((bucket + 1) * length) / buckets);
      let [low, high, lowAt, highAt] = [Infinity, -Infinity, start, start];
      for (let index = start; index < end; index++) {
        const value = values[index] ?? Number.NaN;
        if (value < low) [low, lowAt] = [value, index];
        if (value > high) [high, highAt] = [value, index];
      }
      kept.add(lowAt).add(highAt);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

/** A gap counts as no position. */
function meanExposure(values: Values, start: number, end: number): number {
  return mean(Array.from({ length: end - start }, (_, at) => values[start + at] ?? 0));
}

const shortened = (value: number | null | undefined): number | null =>
  typeof value === 'number' && Number.isFinite(value) ? Number(value.toPrecision(7)) : null;

/** A place for the page's script to draw in. `description` stands in for it in a screen reader. */
export function chart(description: string, { x, series, names, ...looks }: Chart): Html {
  const most = looks.linked ? MOST_POINTS.linked : MOST_POINTS.single;
  const kept = keptIndices(
    series.map(({ values }) => values),
    x.values.length,
    most,
  );
  const spec: ChartSpec = {
    ...looks,
    x: { ...x, values: kept.map((index) => x.values[index] ?? 0) },
    names: names && { ...names, values: kept.map((index) => names.values[index] ?? '') },
    series: series.map(({ values, ...one }) => ({
      ...one,
      values: kept.map((index, at) =>
        shortened(
          one.shape === 'exposure'
            ? meanExposure(values, (kept[at - 1] ?? -1) + 1, index + 1)
            : values[index],
        ),
      ),
    })),
  };
  return html`<div class="chart" role="img" aria-label="${description}">${jsonScript(spec)}</div>`;
}
