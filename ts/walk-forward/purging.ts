import { z } from 'zod';
import { type Binding, native, toJson } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { count, type IndexRange } from './series.js';

/** Samples in order of time, with the span that each one's label depends on. */
export interface LabeledSamples {
  /** Each label's first and last moment, both included, in any one unit of time. */
  labels?: readonly (readonly [first: number, last: number])[];
  /** In place of `labels`: the number of samples. */
  length?: number;
  /** With `length`: sample `i` spans `[i, i + horizon]`. Default 0. */
  horizon?: number;
}

/** Samples, as a range or as a list of indices. */
export type Indices = IndexRange | readonly number[];

/** How to cut samples for cross-validation. */
export interface PurgedKFoldOptions extends LabeledSamples {
  /** Default 5. */
  folds?: number;
  /** Samples that training skips after each run of test samples, beyond those purged. Default 0. */
  embargo?: number;
}

/** The indices to train on and to test on. */
export interface PurgedSplit {
  train: number[];
  test: number[];
}

/** A split that tests on several folds. */
export interface CombinatorialSplit extends PurgedSplit {
  /** The folds that make up `test`. */
  folds: number[];
  /** For each of `folds`, the backtest path it belongs to. A path covers every sample once. */
  paths: number[];
}

/** A split to check. With neither `labels` nor `length`, it is checked by `horizon` alone. */
export interface LeakageOptions extends LabeledSamples {
  train: Indices;
  test: Indices;
  /** Samples that training must skip after each run of test samples. Default 0. */
  embargo?: number;
  /** The most pairs to list. Default 1,000. */
  maxPairs?: number;
}

/** What training knows of the test. */
export interface Leakage {
  leaked: boolean;
  /** Every training sample that leaks. */
  indices: number[];
  /** A pair is one sample in both sets, two labels that overlap, or a sample under embargo. */
  pairs: { train: number; test: number; kind: 'shared' | 'overlap' | 'embargo' }[];
  /** Whether there were more pairs than `maxPairs`. */
  truncated: boolean;
}

/** The core's limit, checked here too because a range is spelled out before it crosses. */
const MAX_SAMPLES = 50_000_000;

const index = count.max(MAX_SAMPLES);
const indices = z
  .union([z.array(index), z.strictObject({ start: index, end: index })], {
    error: `give a list of indices or a range { start, end }, in whole numbers up to ${MAX_SAMPLES}`,
  })
  .refine((given) => Array.isArray(given) || given.start <= given.end, 'start is after end')
  .transform((given) =>
    Array.isArray(given)
      ? new Uint32Array(given)
      : new Uint32Array(given.end - given.start).map((_, offset) => given.start + offset),
  );

const samples = {
  labels: z
    .array(z.tuple([z.number(), z.number()]))
    .transform((labels) => new Float64Array(labels.flat()))
    .optional(),
  length: count.optional(),
  horizon: count.optional(),
};
const kFoldSchema = z.strictObject({
  ...samples,
  folds: count.optional(),
  embargo: count.optional(),
});
const combinatorialSchema = kFoldSchema.extend({ testFolds: count.default(2) });
const purgeSchema = z.strictObject({ ...samples, train: indices.optional(), test: indices });
const embargoSchema = z.strictObject({ ...samples, test: indices, embargo: count });
const leakageSchema = z.strictObject({
  ...samples,
  train: indices,
  test: indices,
  embargo: count.optional(),
  maxPairs: count.optional(),
});

function split(options: z.output<typeof kFoldSchema>): CombinatorialSplit[] {
  const { labels, length, horizon, ...plan } = options;
  return native
    .purgedSplits({ labels, length, horizon }, toJson(plan))
    .map((made) => ({ ...made, train: Array.from(made.train), test: Array.from(made.test) }));
}

/** K-fold splits in which no training label overlaps a test label. */
export function purgedKFold(options: PurgedKFoldOptions): PurgedSplit[] {
  const splits = split(parseOptions(kFoldSchema, options, 'purgedKFold'));
  return splits.map(({ train, test }) => ({ train, test }));
}

/** A purged split for every choice of `testFolds` (default 2) of the folds. */
export function combinatorialPurgedKFold(
  options: PurgedKFoldOptions & { testFolds?: number },
): CombinatorialSplit[] {
  return split(parseOptions(combinatorialSchema, options, 'combinatorialPurgedKFold'));
}

/** The samples of `train` (default: all, on both sides) whose labels overlap none of `test`'s. */
export function purgeOverlappingLabels(
  options: LabeledSamples & { train?: Indices; test: Indices },
): number[] {
  const { train, test, ...given } = parseOptions(purgeSchema, options, 'purgeOverlappingLabels');
  return Array.from(native.purgeOverlappingLabels(given, train, test));
}

/** The `embargo` samples after `test` that training must skip, counted from where its labels end. */
export function embargoIndices(
  options: LabeledSamples & { test: Indices; embargo: number },
): number[] {
  const { test, embargo, ...given } = parseOptions(embargoSchema, options, 'embargoIndices');
  return Array.from(native.embargoIndices(given, test, embargo));
}

/** Finds the training samples that know something of the test samples. */
export function detectLeakage(options: LeakageOptions): Leakage {
  const { train, test, embargo, maxPairs, ...given } = parseOptions(
    leakageSchema,
    options,
    'detectLeakage',
  );
  const described: Binding.NativeSamples = given.labels
    ? given
    : { ...given, length: given.length ?? MAX_SAMPLES };
  const found: Omit<Leakage, 'leaked'> = JSON.parse(
    native.detectLeakage(described, train, test, toJson({ embargo, maxPairs })),
  );
  return { leaked: found.indices.length > 0, ...found };
}
