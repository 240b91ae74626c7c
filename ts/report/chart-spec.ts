// What the page's script is told about each chart. Shared by Node and the browser.
import type { Unit } from './format.js';

/** A colour of the style sheet, so that it follows the theme. */
export type Tone = 'strategy' | 'market' | 'accent' | 'benchmark';

export interface SeriesSpec {
  label: string;
  values: (number | null)[];
  tone: Tone;
  /** `exposure` averages the points that share a pixel, where lines would paint a solid block. */
  shape: 'line' | 'area' | 'steps' | 'dots' | 'large-dots' | 'exposure';
}

export interface ChartSpec {
  /** Ascending. */
  x: { label: string; unit: Unit; values: number[] };
  unit: Unit;
  series: SeriesSpec[];
  height: number;
  logarithmic?: boolean;
  /** Linked charts zoom and hover together. */
  linked?: boolean;
  /** One of a pair that shares the upper one's legend and the lower one's x axis. */
  stacked?: 'above' | 'below';
  /** Shades the chart from this x onwards. */
  shade?: { from: number; label?: string };
  /** Shown on hover, one for each x. */
  names?: { label: string; values: string[] };
}
