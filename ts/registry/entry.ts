import { z } from 'zod';
import { AxonError, messageOf } from '../errors.js';
import { isFileName } from './names.js';

export const FORMAT_VERSION = 1;

export const stageSchema = z.enum(['staging', 'production', 'archived']);
export const verdictSchema = z.enum(['passed', 'rejected']);
export const caveatsSchema = z
  .array(z.object({ name: z.string(), title: z.string().optional(), explanation: z.string() }))
  .optional();

const artifact = z.object({
  name: z.string().refine(isFileName),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  size: z.int().min(0),
});

const version = z.int().min(1);
const reason = z.string().nullable();

const changeSchema = z.discriminatedUnion('action', [
  z.object({
    action: z.literal('register'),
    version,
    files: z.tuple([artifact], artifact),
    description: z.string(),
    metrics: z.record(z.string(), z.number().nullable()),
    hyperparameters: z.record(z.string(), z.unknown()),
    dataHash: z.string().nullable(),
    gitCommit: z.string().nullable(),
    tags: z.record(z.string(), z.string()),
    verdict: verdictSchema.nullable(),
    caveats: caveatsSchema,
    idempotencyKey: z.string().nullable(),
  }),
  z.object({ action: z.literal('transition'), version, stage: stageSchema, reason }),
  z.object({ action: z.literal('rollback'), version, reason }),
]);

const entrySchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  name: z.string(),
  sequence: z.int().min(1),
  /** Random, so that a writer can tell its own entry from an equal one of a rival. */
  id: z.string(),
  time: z.iso.datetime({ precision: 3 }),
  change: changeSchema,
});

/** One atomic step in a model's life. */
export type Change = z.infer<typeof changeSchema>;

/** A change as the log stores it. */
export type Entry = z.infer<typeof entrySchema>;

export function damagedEntry(place: string, fault: string): AxonError {
  return new AxonError(
    'CORRUPT_STORE',
    `${place}: this registry entry ${fault}. Restore it from a backup.`,
  );
}

export function encodeEntry(entry: Entry): Uint8Array {
  return Buffer.from(`${JSON.stringify(entry, null, 2)}\n`);
}

export function decodeEntry(content: Uint8Array, place: string): Entry {
  let json: { formatVersion?: unknown } | null;
  try {
    json = JSON.parse(new TextDecoder().decode(content));
  } catch (error) {
    throw damagedEntry(place, `is not JSON (${messageOf(error)})`);
  }
  if (typeof json?.formatVersion === 'number' && json.formatVersion > FORMAT_VERSION) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `${place} is in registry format ${json.formatVersion}, and this release reads format ${FORMAT_VERSION}. Upgrade axon-quant.`,
    );
  }
  const result = entrySchema.safeParse(json);
  if (result.success) return result.data;
  throw damagedEntry(place, `has no valid ${result.error.issues[0]?.path.join('.') || 'content'}`);
}
