import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { parse as parseToml, TomlError } from 'smol-toml';
import { z } from 'zod';
import { readText } from '../data/text.js';
import { AxonError, messageOf } from '../errors.js';
import { settingsSchema } from '../runs/settings.js';
import { readBytes } from '../support/files.js';
import { parseOptions } from '../support/options.js';
import { warn } from './output.js';

export const DEFAULT_CONFIG_FILE = 'axon.toml';

/** Options that the core checks in full when it reads them. */
const table = z.record(z.string(), z.unknown());

/** TOML has dates of its own, and a bare year is a number. */
const time = z.union([
  z.string(),
  z.date().transform((date) => date.toISOString()),
  z.int().transform(String),
]);

/** A key at the top is a flag's name in camel case. A table holds the library's options. */
const configSchema = z
  .strictObject({
    ...settingsSchema.shape,
    home: z.string().min(1),
    registry: z.string().min(1),
    redis: z.string().min(1),
    name: z.string(),
    threads: z.int().min(1).max(1024),
    keepGoing: z.boolean(),
    promote: z.boolean(),
    failOnReject: z.boolean(),

    fee: z.number(),
    slippage: z.number(),
    lot: z.number(),
    tick: z.number(),
    multiplier: z.number(),
    targetVolatility: z.number(),
    maxLeverage: z.number(),
    maxWeight: z.number(),
    longOnly: z.boolean(),
    neutral: z.boolean(),
    waive: z.array(z.string()),
    volumeShare: z.number(),
    positions: z.array(z.number()),
    reward: z.string(),
    nEnvs: z.number(),
    nSteps: z.number(),
    batchSize: z.number(),
    nEpochs: z.number(),
    learningRate: z.number(),
    gamma: z.number(),
    searchLookback: z.int().min(1),

    backtest: table,

    universe: z.boolean(),
    symbols: z.array(z.string()),
    members: z.string().min(1),
    // A file's path, or the table itself.
    instruments: z.union([z.string().min(1), table]),

    data: table,
    from: time,
    to: time,
    timezone: z.string(),
    timeFormat: z.string(),
    symbol: z.string(),
    adjusted: z.boolean(),
    period: z.string(),
    dateOrder: z.string(),
    decimal: z.string(),
    separator: z.string(),
    encoding: z.string(),
    sheet: z.string(),
    dropBadRows: z.boolean(),
    extra: z.array(z.string()),
    where: table,
    actions: z.string(),
    closeOnly: z.boolean(),
    returns: z.string(),
  })
  .partial();

export type Config = z.infer<typeof configSchema>;

const ODD_CHARACTERS: [RegExp, string][] = [
  [/[\u00a0\u2007\u202f]/, 'a no-break space'],
  [/[\u2018-\u201f]/, 'a curly quotation mark'],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash'],
  [/[\uff01-\uff5e]/, 'a full-width character'],
  [/(?![ \t])[\p{Z}\p{Cf}\p{Cc}]/u, 'an invisible character'],
];

/** Names what a word processor or a web page put into a line, since an editor will not show it. */
function oddCharacterIn(text: string, line: number | '' | undefined): string {
  const lines = text.split('\n');
  for (const content of line ? lines.slice(line - 1, line) : lines) {
    for (const [pattern, name] of ODD_CHARACTERS) {
      const found = pattern.exec(content);
      if (!found) continue;
      const code = found[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
      const place = `${line ? 'Column' : `Line ${lines.indexOf(content) + 1}, column`} ${found.index + 1}`;
      return ` ${place} holds ${name} (U+${code}). Type it again as plain text.`;
    }
  }
  return '';
}

function parseText(path: string, text: string): unknown {
  try {
    const isJson = extname(path).toLowerCase() === '.json' || text.trimStart().startsWith('{');
    return isJson ? JSON.parse(text) : parseToml(text);
  } catch (cause) {
    const [problem] = messageOf(cause).split('\n');
    const offset = /at position (\d+)/.exec(messageOf(cause))?.[1];
    const jsonLine = offset && text.slice(0, Number(offset)).split('\n').length;
    const line = cause instanceof TomlError ? cause.line : jsonLine;
    const place = line ? `${path}, line ${line}` : path;
    throw new AxonError('INVALID_OPTION', `${place}: ${problem}.${oddCharacterIn(text, line)}`, {
      cause,
    });
  }
}

/** Of the encodings that a text file comes in, only UTF-16 has zero bytes. */
function isUnicode(bytes: Buffer): boolean {
  return isUtf8(bytes) || bytes.includes(0);
}

/** A TOML or JSON file, in any encoding and with any line ends. */
export async function readSettingsFile(path: string): Promise<unknown> {
  const content = parseText(path, (await readText(path)).replace(/\r\n?/g, '\n'));
  const [foreign] = /"[^"]*\P{ASCII}[^"]*"/u.exec(JSON.stringify(content)) ?? [];
  if (foreign && !isUnicode(await readBytes(path))) {
    warn(`${path} is in a legacy code page, so ${foreign} is a guess. Save the file as UTF-8.`);
  }
  return content;
}

export async function readConfig(path: string): Promise<Config> {
  return parseOptions(configSchema, await readSettingsFile(path), path);
}

/** The flags that a config file could hold too, checked as it would be. */
export function configFromFlags(flags: object): Config {
  const known = Object.entries(flags).filter(
    // `--params` names a file, where the `params` table holds values.
    ([key]) => Object.hasOwn(configSchema.shape, key) && key !== 'params',
  );
  return parseOptions(configSchema, Object.fromEntries(known), 'Command line');
}
