import type { Bars } from './bars.js';
import type { BarsSource, FileLayout } from './source.js';

const FORMATS: Record<FileLayout['format'], string> = {
  csv: 'delimited text',
  json: 'JSON',
  jsonl: 'JSON Lines',
  parquet: 'Parquet',
  arrow: 'Arrow IPC',
  spreadsheet: 'Excel workbook',
};
const SEPARATORS: Record<string, string> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  ' ': 'spaces',
};
const ORDERS: Record<BarsSource['order'], string> = {
  oldestFirst: 'oldest first',
  newestFirst: 'newest first',
  mixed: 'out of order',
};

function describeFormat({ format, encoding, separator, sheet, decimal }: FileLayout): string {
  const parts = [
    FORMATS[format],
    encoding,
    separator && `separated by ${SEPARATORS[separator] ?? separator}`,
    decimal === ',' && 'decimal commas',
    sheet && `table ${sheet}`,
  ];
  return parts.filter(Boolean).join(', ');
}

function describeColumns({ columns }: FileLayout): string {
  return Object.entries(columns)
    .map(([field, name]) => (field === name.toLowerCase() ? name : `${field} = ${name}`))
    .join(', ');
}

/** How many bars have each kind of action, as in "54 dividends, 4 splits". */
function describeActions({ handle }: Bars): string {
  const kinds = [
    ['dividend', 'dividend', 0],
    ['split', 'split', 1],
    ['fundingRate', 'funding payment', 0],
  ] as const;
  return kinds
    .flatMap(([column, noun, none]) => {
      const count = handle.column(column).filter((value) => value && value !== none).length;
      return count > 0 ? [`${count} ${noun}${count > 1 ? 's' : ''}`] : [];
    })
    .join(', ');
}

/** What loading decided, as labelled lines for a terminal. */
export function describeSource(bars: Bars): [label: string, text: string][] {
  const { source } = bars;
  if (!source) return [];
  const across = (describe: (file: FileLayout) => string): string =>
    [...new Set(source.files.map(describe))].join('; ');
  const lines: [string, string | null][] = [
    ['Files', source.files.length > 1 ? String(source.files.length) : null],
    ['Format', across(describeFormat)],
    ['Rows', `${source.kind}, ${ORDERS[source.order]}`],
    ['Symbol', bars.symbol],
    ['Columns', across(describeColumns)],
    ['Extra columns', bars.handle.extraNames.join(', ')],
    ['Times', `${across((file) => file.timeFormat)}; ${source.timezone} where no zone is stated`],
    ['Prices', source.adjusted ? 'scaled to the adjusted close' : 'as in the file'],
    ['Actions', describeActions(bars)],
  ];
  return lines.flatMap(([label, text]) => (text ? [[label, text.replace(/\p{Cc}/gu, ' ')]] : []));
}
