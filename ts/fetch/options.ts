import { z } from 'zod';
import type { TimeInput } from '../data/index.js';
import { parseOptions } from '../support/options.js';

/** The options of `fetchBars`. */
export interface FetchOptions {
  /** `yahoo`, the id of one of ccxt's exchanges, or a ccxt exchange that you have set up. */
  source: string | object;
  /** As the source names them, such as `BTC/USDT` or `SPY`. */
  symbols: readonly string[];
  /** Such as `1m`, `1h` or `1d`. By default that of the folder, or else `1d`. */
  interval?: string;
  /** The first time to fetch, in UTC. By default all that Yahoo has, or an exchange's last 50,000 bars. */
  from?: TimeInput;
  /** The last. A year, month or date includes the whole of it. By default the last finished bar. */
  to?: TimeInput;
  /** The folder. By default `SOURCE-INTERVAL`. */
  out?: string;
  /** For the constructor of ccxt's exchange or of Yahoo's client, such as a proxy. */
  client?: Record<string, unknown>;
  onEvent?: (event: FetchEvent) => void;
  signal?: AbortSignal;
}

/** How far a symbol has got, or something passing, such as a request that is tried again. */
export type FetchEvent =
  { type: 'progress'; symbol: string; fraction: number } | { type: 'notice'; message: string };

/** One symbol's file after a fetch. */
export interface FetchedFile {
  symbol: string;
  file: string;
  /** The bars that the file holds, and how many of them are new. */
  count: number;
  added: number;
  /** The times of its first and last bar, in epoch milliseconds. */
  first: number;
  last: number;
  /** What was asked for and is not there. */
  warnings: string[];
}

const ISO = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d:\d\d[\d:.]*)(Z|[+-]\d\d:\d\d)?)?)?)?$/;

/** The first and the last millisecond that a time stands for, or NaN. */
function spanOf(time: TimeInput): [number, number] {
  if (typeof time !== 'string') return [Number(time), Number(time)];
  const [, year, month, day, clock, zone = 'Z'] = ISO.exec(time.trim()) ?? [];
  const date = `${year}-${month ?? '01'}-${day ?? '01'}`;
  const end = new Date(`${date}T00:00Z`);
  // JavaScript would take 30 February for a day in March.
  if (end.getUTCDate() !== Number(day ?? 1)) return [Number.NaN, Number.NaN];
  const start = Date.parse(`${date}T${clock ?? '00:00'}${zone}`);
  if (clock) return [start, start];
  if (day) end.setUTCDate(end.getUTCDate() + 1);
  else end.setUTCMonth(end.getUTCMonth() + (month ? 1 : 12));
  return [start, Number(end) - 1];
}

const timeSchema = (edge: 0 | 1) =>
  z
    .union([z.number(), z.date(), z.string()])
    .transform((time) => spanOf(time)[edge])
    .refine(
      (time) => Math.abs(time) < 8e15,
      'give a time such as 2024, 2024-03-01 or 2024-03-01T12:00Z',
    );

const isExchange = (source: unknown): boolean =>
  typeof (source as { fetchOHLCV?: unknown } | null)?.fetchOHLCV === 'function';

const optionsSchema = z
  .strictObject({
    source: z.union(
      [z.string().min(1), z.custom<object>(isExchange)],
      "give `yahoo`, an exchange's id, or a ccxt exchange",
    ),
    // A spreadsheet would run a cell that starts as a formula does.
    symbols: z
      .array(
        z
          .string()
          .trim()
          .regex(/^[^=+@\-\p{Cc}]\P{Cc}*$/u, 'this is no symbol'),
      )
      .min(1),
    interval: z.string().regex(/^\w+$/, 'give an interval such as 1m, 1h or 1d').optional(),
    from: timeSchema(0).optional(),
    to: timeSchema(1).optional(),
    out: z.string().min(1).optional(),
    client: z.record(z.string(), z.unknown()).default({}),
    onEvent: z.instanceof(Function).optional(),
    signal: z.instanceof(AbortSignal).optional(),
  })
  .refine(({ from, to }) => !(Number(from) > Number(to)), '`from` is after `to`');

export function checkFetchOptions(options: FetchOptions): z.infer<typeof optionsSchema> {
  return parseOptions(optionsSchema, options, 'fetchBars');
}
