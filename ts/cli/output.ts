import { isoTime } from '../support/format.js';

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 } as const;

export type Style = keyof typeof STYLES;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

/** Control characters in a file's or a model's text must not steer the terminal. */
function inert(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

function styled(stream: NodeJS.WriteStream, text: string, style?: Style): string {
  const coloured = style && isTerminal(stream) && !process.env.NO_COLOR;
  return coloured ? `\x1b[${STYLES[style]}m${inert(text)}\x1b[0m` : inert(text);
}

/** Writes a line of the result. */
export function print(text = '', style?: Style): void {
  process.stdout.write(`${styled(process.stdout, text, style)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** The library's times are epoch milliseconds, under `time` or a name that ends in `Time`. */
export function withIsoTimes(value: unknown, isTime = false): unknown {
  if (typeof value === 'number') return isTime ? isoTime(value) : value;
  if (value === null || typeof value !== 'object') return value;
  if (Symbol.iterator in value) {
    return Array.from(value as Iterable<unknown>, (item) => withIsoTimes(item, isTime));
  }
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([key, item]) => [key, withIsoTimes(item, /^time$|Time$/.test(key))]),
  );
}

/** Writes a line of progress or advice, over the progress bar if there is one. */
export function notify(text: string, style?: Style): void {
  const clear = isTerminal(process.stderr) ? '\r\x1b[K' : '';
  process.stderr.write(`${clear}${styled(process.stderr, text, style)}\n`);
}

export function warn(text: string): void {
  notify(`warning: ${text}`, 'yellow');
}

/** Errors quote what was typed, and a mistyped flag may carry a URL with its password. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s/:@]*:)\S*@/g, '$1***@');
}

export function printError(text: string): void {
  notify(`error: ${withoutPasswords(text)}`, 'red');
}

/** Rows of cells, in columns. */
export function table(rows: readonly (readonly (string | number)[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, String(cell).length);
    });
  }
  const line = (row: readonly (string | number)[]): string =>
    row
      .map((cell, column) => String(cell).padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd();
  return rows.map(line).join('\n');
}
