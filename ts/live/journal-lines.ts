// The lines of a journal. docs/formats.md describes them.
import { z } from 'zod';
import type { Costs } from '../model/index.js';
import type { Correction, Terms } from './account.js';
import type { Slice } from './slice.js';
import type { PaperDecision, PaperFill } from './types.js';

export type Report = PaperDecision | PaperFill;

const number = z.number();
const side = z.enum(['buy', 'sell']);
const bySymbol = z.record(z.string(), number);

/** JSON has no NaN, so a missing value is stored as null. */
const extra = z.record(
  z.string(),
  number.nullable().transform((value) => value ?? Number.NaN),
);

const barSchema = z.object({
  time: number,
  open: number,
  high: number,
  low: number,
  close: number,
  volume: number,
  extra: extra.optional(),
});

const snapshotSchema = z.object({ account: z.string(), costs: z.custom<Costs>() });

const stateSchema = snapshotSchema.extend({
  version: z.int().min(1),
  halted: z.boolean(),
  withdrawn: z.boolean().optional(),
});

const venueSchema = z.object({
  broker: z.string(),
  mode: z.enum(['dryRun', 'sandbox', 'live']),
  intervalMs: number,
  /** The exchange's symbol for each of the session's. */
  symbols: z.record(z.string(), z.string()),
  /** When the account was opened, and what of its capital was held in instruments then. */
  time: number,
  cash: number,
  held: bySymbol,
});

const openingSchema = z.object({
  terms: z.custom<Terms>(),
  universe: z.boolean(),
  venue: venueSchema.optional(),
});

/** An exchange account to the last digit, where the engine keeps whole lots. */
const balanceSchema = z.object({ cash: number, held: bySymbol, fundedTo: bySymbol });

const correctionSchema = z.object({
  fills: z.array(
    z.object({ symbol: z.string(), side, quantity: number, price: number, fee: number }),
  ),
  positions: z.array(z.object({ symbol: z.string(), quantity: number, price: number })),
  cash: number,
  unreached: z.array(z.string()),
}) satisfies z.ZodType<Correction>;

const intentSchema = z.object({
  /** The client id under which the exchange knows the order. */
  id: z.string(),
  time: number,
  symbol: z.string(),
  side,
  quantity: number,
  /** The quote that it was sized at. */
  price: number,
  reduceOnly: z.boolean(),
});

const outcomeSchema = z.object({
  id: z.string(),
  filled: number,
  price: number,
  /** In the quote currency, that part included which was taken out of the holding. */
  fee: number,
  feeInBase: number,
  /** Why nothing was filled, if that is known. */
  problem: z.string().optional(),
  refused: z.enum(['funds', 'other']).optional(),
});

const reports = z.array(
  z.custom<Report>((report) => /^(decision|fill)$/.test(Object(report).type)),
);

const afterBars = {
  reports,
  nav: number.optional(),
  /** The account before this bar, if it is a strategy's first. */
  start: snapshotSchema.optional(),
  correction: correctionSchema.optional(),
  /** There only if more than the marks have changed. */
  state: stateSchema.optional(),
};

const entrySchema = z.object({
  bars: z.record(z.string(), barSchema),
  time: number,
  delisted: z.array(z.string()).optional(),
  nonMembers: z.array(z.string()).optional(),
  ...afterBars,
});

const executionSchema = z.union([
  z.object({ balance: balanceSchema }),
  z.object({ plan: bySymbol }),
  z.object({ intent: intentSchema }),
  z.object({ outcome: outcomeSchema, reports }),
  z.object({ reached: z.array(z.string()) }),
]);

/** In the file, a session of one instrument has a `bar` where the others have `bars`. */
export const lineSchema = z.union([
  z.object({ told: z.literal(true) }),
  z
    .object({ bar: barSchema, ...afterBars })
    .transform(({ bar, ...rest }): Entry => ({ time: bar.time, bars: { '': bar }, ...rest })),
  entrySchema,
  z.object({ opening: openingSchema }),
  z.object({ halt: stateSchema }),
  executionSchema,
]);

export type State = z.infer<typeof stateSchema>;
export type Opening = z.infer<typeof openingSchema>;
export type VenueTerms = z.infer<typeof venueSchema>;
export type Balance = z.infer<typeof balanceSchema>;
export type Intent = z.infer<typeof intentSchema>;
export type Outcome = z.infer<typeof outcomeSchema>;
/** A slice, with what it brought. */
export type Entry = Slice & z.infer<typeof entrySchema>;
/** A step of trading on an exchange, between one entry and the next. */
export type ExecutionLine = z.infer<typeof executionSchema>;
export type Line = Entry | ExecutionLine | { told: true } | { opening: Opening } | { halt: State };

export function toText(line: Line): string {
  if (!('bars' in line && line.bars[''])) return JSON.stringify(line);
  const { time, bars, ...rest } = line;
  return JSON.stringify({ bar: bars[''], ...rest });
}
