import { z } from 'zod';
import { caveatsSchema, stageSchema, verdictSchema } from './entry.js';
import type { ModelVersion, VersionFilter } from './types.js';

const MAX_DEPTH = 64;

/** Whether JSON keeps `value` as it is. The depth limit also ends a cycle. */
function isJson(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) {
    return value === null || typeof value === 'string' || typeof value === 'boolean';
  }
  if (depth === MAX_DEPTH) return false;
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth + 1));
  return (
    Object.prototype.toString.call(value) === '[object Object]' &&
    Object.values(value).every((item) => item === undefined || isJson(item, depth + 1))
  );
}

const json = z.unknown().refine((value) => value === undefined || isJson(value), {
  error: `give finite numbers, text, booleans, null, or arrays and objects of them, at most ${MAX_DEPTH} deep`,
  abort: true,
});

const path = z.string().regex(/^[^\0]+$/, 'give a path');
const tags = z.record(z.string(), z.string());
const bounds = z.record(z.string(), z.number()).optional();
const reason = z.string().nullable().default(null);

const source = z.union(
  [
    path,
    z.strictObject({ name: z.string(), content: z.union([z.string(), z.instanceof(Uint8Array)]) }),
  ],
  'give a path, or { name, content }',
);

export const registerArguments = z.strictObject({
  files: z.tuple([source], source),
});

export const registerOptions = z.strictObject({
  description: z.string().default(''),
  metrics: z.record(z.string(), z.number('give a finite number, or null').nullable()).default({}),
  hyperparameters: z
    .record(z.string(), json)
    .transform((values): Record<string, unknown> => JSON.parse(JSON.stringify(values)))
    .default({}),
  dataHash: z.string().nullable().default(null),
  gitCommit: z.string().nullable().default(null),
  tags: tags.default({}),
  verdict: verdictSchema.nullable().default(null),
  caveats: caveatsSchema,
  idempotencyKey: z.string().min(1).nullable().default(null),
  maxFileBytes: z
    .int()
    .min(1)
    // Node reads no larger file whole, so one could be stored and never downloaded.
    .max(2 ** 31 - 1)
    .default(2 ** 30),
});

export const transitionArguments = z.strictObject({ stage: stageSchema });
export const transitionOptions = z.strictObject({ force: z.boolean().default(false), reason });
export const rollbackOptions = z.strictObject({ reason });
export const downloadArguments = z.strictObject({ destination: path });
export const fileOptions = z.strictObject({ file: z.string().optional() });

/** An ISO 8601 time without a zone is UTC, where `Date` would take the machine's own. */
const isoTime = z
  .string()
  .transform((text) => text.replace(' ', 'T').replace(/(T\d\d:\d\d)(?!:)/, '$1:00'))
  .pipe(z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })]))
  .transform((text) => Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text));

export const productionOptions = z.strictObject({
  at: z
    .union(
      [z.number(), z.date().transform(Number), isoTime],
      'give a time in ISO 8601, such as 2025-03-01T09:30:00Z',
    )
    .optional(),
});

export const filterOptions = z.strictObject({
  stage: stageSchema.optional(),
  verdict: verdictSchema.optional(),
  dataHash: z.string().optional(),
  tags: tags.optional(),
  minMetrics: bounds,
  maxMetrics: bounds,
});

export function matches(version: ModelVersion, filter: VersionFilter): boolean {
  const { tags = {}, minMetrics = {}, maxMetrics = {} } = filter;
  const metric = (name: string): number => version.metrics[name] ?? Number.NaN;
  return (
    (['stage', 'verdict', 'dataHash'] as const).every(
      (field) => filter[field] === undefined || filter[field] === version[field],
    ) &&
    Object.entries(tags).every(([name, value]) => version.tags[name] === value) &&
    Object.entries(minMetrics).every(([name, bound]) => metric(name) >= bound) &&
    Object.entries(maxMetrics).every(([name, bound]) => metric(name) <= bound)
  );
}
