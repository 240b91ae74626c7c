import { Bars } from '../data/bars.js';
import { AxonError } from '../errors.js';
import type { Binding } from '../native/index.js';

export function barsHandle(bars: Bars): Binding.NativeBars {
  if (bars instanceof Bars) return bars.handle;
  throw new AxonError(
    'INVALID_OPTION',
    'The bars are missing or of the wrong type. Give the result of loadBars, syntheticBars or Bars.from.',
  );
}

/** NaN for anything else, since a typed array would turn null into 0 and a string into its number. */
export function numberOrNaN(value: unknown): number {
  return typeof value === 'number' ? value : Number.NaN;
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}
