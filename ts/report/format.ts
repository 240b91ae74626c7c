// How figures read. Shared by Node and the browser, so that tables and charts agree.

export type Unit =
  | 'correlation'
  | 'count'
  | 'growth'
  | 'money'
  | 'number'
  | 'percent'
  | 'probability'
  | 'ratio'
  | 'time';

export const UNDEFINED = 'n/a';

/** Making a formatter takes far longer than using one, and a table has thousands of cells. */
const formatters = new Map<string, Intl.NumberFormat>();

function formatter(options: Intl.NumberFormatOptions): Intl.NumberFormat {
  const key = JSON.stringify(options);
  const known = formatters.get(key) ?? new Intl.NumberFormat('en-US', options);
  formatters.set(key, known);
  return known;
}

function digits(value: number, options: Intl.NumberFormatOptions): string {
  const notation = Math.abs(value) >= 1e12 ? 'scientific' : 'standard';
  const text = formatter({ ...options, notation }).format(value);
  // A loss too small to show keeps no sign.
  return text.replace(/^-(?=[0.]+%?$)/, '').replace(/^-/, '−');
}

const fixed = (places: number): Intl.NumberFormatOptions => ({
  minimumFractionDigits: places,
  maximumFractionDigits: places,
});

/** UTC, without the parts of the time of day that are zero. */
function instant(milliseconds: number): string {
  return new Date(milliseconds)
    .toISOString()
    .replace(/(T00:00)?(:00)\.000Z$|(\.000)?Z$/, '')
    .replace('T', ' ');
}

/** `extra` adds decimal places to the units that have a fixed number of them. */
export function format(value: number | null | undefined, unit: Unit, extra = 0): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return UNDEFINED;
  switch (unit) {
    case 'correlation':
      return digits(value, fixed(3 + extra));
    case 'count':
      return digits(value, fixed(0));
    case 'growth':
      return `${digits(value, { maximumSignificantDigits: 4 })}×`;
    case 'money':
    case 'ratio':
      return digits(value, fixed(2 + extra));
    case 'number':
      return digits(value, { maximumSignificantDigits: Math.abs(value) < 1 ? 4 : 8 });
    case 'percent':
      return digits(value, { style: 'percent', ...fixed(1 + extra) });
    case 'probability':
      // Rounding up would show a certainty that no figure has.
      return digits(Math.min(value, 1 - Number.EPSILON), {
        ...fixed(3 + extra),
        roundingMode: 'floor',
      });
    case 'time':
      return instant(value);
  }
}

/** Fractional shares and average prices never end, and would fill a column with their digits. */
const COLUMN_DIGITS = 6;

/** Writes each of a column's numbers to the same place, so that their points line up. */
export function columnFormat(values: number[]): (value: number) => string {
  const needed = values.map((value) => /\.(\d+)$/.exec(format(value, 'number'))?.[1]?.length ?? 0);
  const sizes = values
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort((a, b) => a - b);
  const [least = 1, usual = 1] = [sizes[0], sizes[sizes.length >> 1]];
  const placesFor = (size: number, count: number): number =>
    count - 1 - Math.floor(Math.log10(size));
  const enough = Math.max(2, placesFor(usual, COLUMN_DIGITS), placesFor(least, 2));
  const places = Math.min(Math.max(0, ...needed), enough, 20);
  return (value) => digits(value, fixed(places));
}

/** Adds places until a near miss no longer reads the same as its threshold. */
export function formatBeside(value: number | null, threshold: number, unit: Unit): string {
  let extra = 0;
  const readsTheSame = (): boolean => format(value, unit, extra) === format(threshold, unit, extra);
  while (value !== threshold && extra < 15 && readsTheSame()) extra++;
  return format(value, unit, extra);
}
