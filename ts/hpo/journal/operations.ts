import { z } from 'zod';
import { AxonError } from '../../errors.js';
import type { StudyDirection, TrialState } from '../types.js';

/** Optuna's op codes. It fails on any other, so whatever AXON adds goes into attributes. */
export const Op = {
  createStudy: 0,
  deleteStudy: 1,
  setStudyUserAttribute: 2,
  setStudySystemAttribute: 3,
  createTrial: 4,
  setParam: 5,
  setState: 6,
  setIntermediateValue: 7,
  setUserAttribute: 8,
  setSystemAttribute: 9,
  discardTrials: 10,
} as const;

const STATE_CODES = { running: 0, complete: 1, pruned: 2, failed: 3, waiting: 4 } as const;
export const STATES = Object.keys(STATE_CODES) as TrialState[];
export const DIRECTION_CODES = { minimize: 1, maximize: 2 } satisfies Record<
  StudyDirection,
  number
>;

/** The system attributes that AXON reads and writes. */
export const Key = {
  /** On a study: the version of the attributes below. */
  format: 'axon:format',
  /** Who runs a trial. Setting it again begins the trial afresh. */
  lease: 'axon:lease',
  /** When a running trial was last known to be alive, in epoch milliseconds. */
  heartbeat: 'axon:heartbeat',
  /** Followed by the step: a report of several objectives, which Optuna has no place for. */
  report: 'axon:report:',
  /** Optuna Dashboard shows this one. */
  error: 'fail_reason',
  /** What Optuna's `enqueue_trial` asks for. */
  fixedParams: 'fixed_params',
} as const;

export const FORMAT_VERSION = 1;

/** Any double. `parsePythonJson` reads NaN as null. */
const double = z
  .custom<number | null>(
    (value) => value === null || typeof value === 'number',
    'expected a number',
  )
  .transform((value) => value ?? Number.NaN);

export const valuesSchema = z.array(double);

const id = z.int().nonnegative();
const state = z.int().min(0).max(4);
const attributes = z.record(z.string(), z.unknown());
const time = z.string().nullish();

const operationSchema = z.discriminatedUnion('op_code', [
  z.object({
    op_code: z.literal(Op.createStudy),
    study_name: z.string(),
    directions: z.array(z.int().min(0).max(2)).min(1),
  }),
  z.object({ op_code: z.literal(Op.deleteStudy), study_id: id }),
  z.object({ op_code: z.literal([Op.setStudyUserAttribute, Op.discardTrials]) }),
  z.object({
    op_code: z.literal(Op.setStudySystemAttribute),
    study_id: id,
    system_attr: attributes,
  }),
  z.object({
    op_code: z.literal(Op.createTrial),
    study_id: id,
    datetime_start: time,
    state: state.optional(),
    value: double.nullish(),
    values: valuesSchema.nullish(),
    distributions: z.record(z.string(), z.string()).optional(),
    params: z.record(z.string(), z.number()).optional(),
    intermediate_values: z.record(z.string().regex(/^\d+$/), double).optional(),
    user_attrs: attributes.optional(),
    system_attrs: attributes.optional(),
  }),
  z.object({
    op_code: z.literal(Op.setParam),
    trial_id: id,
    param_name: z.string(),
    param_value_internal: z.number(),
    distribution: z.string(),
  }),
  z.object({
    op_code: z.literal(Op.setState),
    trial_id: id,
    state,
    values: valuesSchema.nullable(),
    datetime_start: time,
    datetime_complete: time,
  }),
  z.object({
    op_code: z.literal(Op.setIntermediateValue),
    trial_id: id,
    step: id,
    intermediate_value: double,
  }),
  z.object({ op_code: z.literal(Op.setUserAttribute), trial_id: id, user_attr: attributes }),
  z.object({ op_code: z.literal(Op.setSystemAttribute), trial_id: id, system_attr: attributes }),
]);

/** One line of a journal. */
export type Operation = z.output<typeof operationSchema>;

export function parseOperation(json: unknown): Operation {
  const code = (json as { op_code?: unknown } | null)?.op_code;
  if (typeof code === 'number' && code > Op.discardTrials) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `op code ${code} comes from a newer Optuna than this AXON knows. Update axon-quant.`,
    );
  }
  return operationSchema.parse(json);
}

/** Now, with the zone spelled as every Python can parse it. */
export function timestamp(): string {
  return new Date().toISOString().replace('Z', '+00:00');
}

export function setState(
  trialId: number,
  state: TrialState,
  values: number[] | null = null,
): Operation {
  const operation = { op_code: Op.setState, trial_id: trialId, state: STATE_CODES[state], values };
  if (state === 'waiting') return operation;
  return {
    ...operation,
    [state === 'running' ? 'datetime_start' : 'datetime_complete']: timestamp(),
  };
}

export function setSystemAttribute(trialId: number, key: string, value: unknown): Operation {
  return { op_code: Op.setSystemAttribute, trial_id: trialId, system_attr: { [key]: value } };
}
