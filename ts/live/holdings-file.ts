// A list of holdings, as brokers export it: a table among titles, totals and disclaimers, or JSON.
import { readText } from '../data/text.js';
import { AxonError, messageOf } from '../errors.js';

export interface HeldRow {
  symbol: string;
  /** Throws if the file's cell is no number. Rows that are no holding are never asked. */
  quantity(): number;
}

const words = (text: string): string[] => text.split(/\s+/);

/** Headers in lower case and letters alone, the likeliest first. */
const SYMBOL = words(`symbol ticker tickersymbol symbolcusip financialinstrument instrument
  instrumentsymbol securitysymbol code stockcode coin asset currency security
  wertpapier kürzel 证券代码`);
const QUANTITY =
  words(`quantity qty qtyquantity shares sharesheld noofshares numberofshares position
  positions pos units holding holdings contracts size amount balance total
  anzahl stück stückzahl bestand menge 证券数量 股票余额`);
const SIDE = words(`side longshort direction positiontype type`);
const SEPARATORS = [',', ';', '\t', '|'];

const invalid = (message: string): AxonError => new AxonError('INVALID_DATA', message);
const folded = (header: string): string => header.toLowerCase().replace(/[^\p{L}]/gu, '');

/** The column whose header comes earliest in `known`, or -1. */
function columnOf(headers: readonly string[], known: readonly string[]): number {
  const names = headers.map(folded);
  const best = known.find((name) => names.includes(name));
  return best === undefined ? -1 : names.indexOf(best);
}

interface Row {
  line: number;
  cells: string[];
}

function splitRows(text: string, separator: string): Row[] {
  const cell = new RegExp(
    ` *=?"((?:[^"]|"")*)" *(?=[${separator}\\n]|$)|([^${separator}\\n]*)`,
    'y',
  );
  const rows: Row[] = [];
  let [row, line]: [Row | undefined, number] = [undefined, 1];
  for (let at = 0; at < text.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    const [whole = '', quoted, plain = ''] = cell.exec(text) ?? [];
    row ??= { line, cells: [] };
    if (row.cells.length === 0) rows.push(row);
    row.cells.push((quoted?.replaceAll('""', '"') ?? plain).trim());
    line += whole.split('\n').length - 1;
    if (text[cell.lastIndex] === '\n') [row, line] = [undefined, line + 1];
  }
  return rows;
}

/** The mark before the fraction, if the table's numbers show it. `1,000` alone does not. */
function decimalMarkOf(cells: readonly string[]): '.' | ',' | undefined {
  const numbers = cells.map((cell) => cell.replace(/^[^\d]{0,4}|[^\d]{0,4}$/g, ''));
  const shows = (mark: string, other: string): boolean => {
    const fraction = `^(\\d+[${mark}](\\d{1,2}|\\d{4,})|(0|\\d{4,})[${mark}]\\d+|\\d{1,3}([${other} ']\\d{3})+[${mark}]\\d+)$`;
    return numbers.some((number) => new RegExp(fraction).test(number));
  };
  const [point, comma] = [shows('.', ','), shows(',', '.')];
  if (point === comma) return undefined;
  return point ? '.' : ',';
}

function parseQuantity(cell: string, mark: '.' | ',' | undefined, place: string): number {
  const text = cell.replace(/[\s'’]/g, '').replace('−', '-');
  if (!mark && /^\W?[1-9]\d{0,2}[.,]\d{3}\W?$/.test(text)) {
    throw new AxonError(
      'AMBIGUOUS_DATA',
      `${place}: ${cell} may be thousands or a fraction. Write it without a thousands mark, or with another number of decimals.`,
    );
  }
  const decimal = mark ?? (/^\W?\d+,\d+\W?$/.test(text) ? ',' : '.');
  const whole = `(?:\\d{1,3}(?:[${decimal === '.' ? ',' : '.'}]\\d{3})+|\\d*)`;
  const number = `(${whole})(?:[${decimal}](\\d*))?(e[+-]?\\d+)?`;
  const [, before, digits = '', fraction = '', exponent = '', after] =
    new RegExp(`^([-+(]?)${number}([-)]?)$`, 'i').exec(text) ?? [];
  if (digits + fraction === '') throw invalid(`${place}: the quantity "${cell}" is not a number.`);
  const size = Number(`${digits.replace(/\D/g, '') || 0}.${fraction || 0}${exponent}`);
  return before === '-' || after ? -size : size;
}

function fromTable(rows: readonly Row[], path: string, separator: string): HeldRow[] | undefined {
  const isHeader = ({ cells }: Row): boolean =>
    columnOf(cells, SYMBOL) >= 0 && columnOf(cells, QUANTITY) >= 0;
  if (!rows.some(isHeader)) return undefined;
  const mark =
    decimalMarkOf(rows.flatMap(({ cells }) => cells)) ?? (separator === ',' ? '.' : undefined);
  const held: HeldRow[] = [];
  let headers: string[] | undefined;
  // An export of several accounts repeats its header.
  for (const row of rows) {
    if (isHeader(row)) headers = row.cells;
    if (!headers || isHeader(row)) continue;
    const [symbol = '', quantity = '', side = ''] = [SYMBOL, QUANTITY, SIDE].map(
      (known) => row.cells[columnOf(headers as string[], known)],
    );
    const place = `${path}, line ${row.line}`;
    const hasShifted = row.cells.slice(headers.length).some((cell) => cell !== '');
    if (symbol === '' || (row.cells.length === 1 && /\s/.test(symbol))) continue;
    held.push({
      symbol,
      quantity() {
        if (hasShifted)
          throw invalid(
            `${place} has more cells than the header. Quote numbers that hold a "${separator}".`,
          );
        const size = parseQuantity(quantity, mark, place);
        return /^short$/i.test(side) ? -Math.abs(size) : size;
      },
    });
  }
  return held;
}

function fromJson(text: string, path: string): HeldRow[] | undefined {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw invalid(`${path} is not valid JSON: ${messageOf(error)}`);
  }
  const list = Array.isArray(json) ? json : Object.values(Object(json)).find(Array.isArray);
  const records: object[] =
    list ?? Object.entries(Object(json)).map(([symbol, quantity]) => ({ symbol, quantity }));
  const held: HeldRow[] = [];
  for (const [index, record] of records.entries()) {
    const [names, values] = [Object.keys(Object(record)), Object.values(Object(record))];
    const [symbol, quantity, side] = [SYMBOL, QUANTITY, SIDE].map(
      (known) => values[columnOf(names, known)],
    );
    if (symbol === undefined || quantity === undefined) return undefined;
    const size = (): number =>
      parseQuantity(String(quantity), '.', `${path}, holding ${index + 1}`);
    held.push({
      symbol: String(symbol),
      quantity: () => (/^short$/i.test(String(side)) ? -Math.abs(size()) : size()),
    });
  }
  return held;
}

/** Each row that names something, totals and cash included. A symbol may have several. */
export async function readHoldings(path: string): Promise<HeldRow[]> {
  const text = await readText(path);
  const held = /^\s*[[{]/.test(text)
    ? fromJson(text, path)
    : SEPARATORS.map((separator) => fromTable(splitRows(text, separator), path, separator)).find(
        Boolean,
      );
  if (held) return held;
  throw invalid(
    `${path} has no column of symbols beside one of quantities. Give CSV or JSON with the headers Symbol and Quantity.`,
  );
}
