const UNDEFINED = 'n/a';

export function fixed(value: number | null, digits = 2): string {
  return value === null ? UNDEFINED : value.toFixed(digits);
}

/** Rounded down, so that it never prints as a threshold that it misses, nor as a certainty. */
export function probability(value: number | null): string {
  return fixed(value === null ? null : Math.min(Math.floor(value * 1000), 999) / 1000, 3);
}

export function percent(fraction: number | null, digits = 1): string {
  return fraction === null ? UNDEFINED : `${grouped(fraction * 100, digits)}%`;
}

/** By the number of decimals. Making one takes far longer than using it. */
const formats: Intl.NumberFormat[] = [];

export function grouped(value: number, digits = 0): string {
  formats[digits] ??= new Intl.NumberFormat('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return formats[digits].format(value);
}

/** "1 trial", "20 trials". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Up to five names, and a count of the rest. */
export function listed(names: readonly string[]): string {
  const more = names.length > 5 ? ` and ${names.length - 5} more` : '';
  return names.slice(0, 5).join(', ') + more;
}

/** ISO 8601 in UTC, with milliseconds only where there are some. */
export function isoTime(epochMs: number): string {
  return new Date(epochMs).toISOString().replace('.000Z', 'Z');
}
