import { z } from 'zod';
import { AxonError, type AxonErrorCode, isErrorCode } from '../../errors.js';
import { parseOptions } from '../../support/options.js';
import { type JobDetail, type JobResult, jobSchema } from '../job.js';

/**
 * Only the same release promises the same bytes, so each has a queue of its own, named for its
 * version under this prefix. Nothing below therefore needs to suit another release.
 */
export const PREFIX = 'axon';

const requestSchema = z.strictObject({
  version: z.string(),
  coordinator: z.string(),
  /** SHA-256 of the bars' bytes. */
  dataset: z.string().regex(/^[0-9a-f]{64}$/),
  job: jobSchema,
  /** The worker of each try that has failed. */
  failedOn: z.array(z.string()).default([]),
});

export type JobRequest = z.infer<typeof requestSchema>;

export function refusal(jobVersion: string, workerVersion: string): string {
  return `A worker of AXON ${workerVersion} refuses jobs of AXON ${jobVersion}, since its results could differ. Install the same version on the workers and the coordinator.`;
}

export function readRequest(data: unknown, version: string): JobRequest {
  const sender = z.object({ version: z.string() }).safeParse(data).data?.version;
  if (sender !== undefined && sender !== version) {
    throw new AxonError('UNSUPPORTED_VERSION', refusal(sender, version));
  }
  return parseOptions(requestSchema, data, 'A job from Redis');
}

/** Series travel as their bytes: exact, and faster than JSON's numbers. */
function encodeSeries(series: Float64Array): string {
  return Buffer.from(series.buffer, series.byteOffset, series.byteLength).toString('base64');
}

const seriesSchema = z
  .string()
  .transform((text) => Buffer.from(text, 'base64'))
  .refine((bytes) => bytes.length % Float64Array.BYTES_PER_ELEMENT === 0)
  // The copy is aligned, which a slice of Node's buffer pool need not be.
  .transform((bytes) => new Float64Array(new Uint8Array(bytes).buffer));

const replySchema = z.discriminatedUnion('outcome', [
  z.object({
    outcome: z.literal('done'),
    result: z.looseObject({
      returns: seriesSchema,
      weights: seriesSchema,
      fills: z.int().min(0),
      inSampleSharpe: z.number().nullable(),
      detail: z
        .object({
          holdings: seriesSchema,
          gross: seriesSchema,
          turnover: seriesSchema,
          instruments: z.custom<JobDetail['instruments']>(Array.isArray),
          warnings: z.array(z.string()),
          insight: z.custom<JobDetail['insight']>((insight) => typeof insight === 'object'),
        })
        .optional(),
    }),
  }),
  z.object({
    outcome: z.literal('error'),
    code: z.custom<AxonErrorCode>((code) => typeof code === 'string' && isErrorCode(code)),
    message: z.string(),
  }),
  z.object({ outcome: z.literal('dropped') }),
]);

export type JobReply = z.input<typeof replySchema>;

/** The job was not run. A coordinator that still wants it submits it again. */
export const DROPPED: JobReply = { outcome: 'dropped' };

export function replyWith(outcome: JobResult | AxonError): JobReply {
  if (outcome instanceof AxonError) {
    return { outcome: 'error', code: outcome.code, message: outcome.message };
  }
  const [returns, weights] = [encodeSeries(outcome.returns), encodeSeries(outcome.weights)];
  const detail = outcome.detail && {
    ...outcome.detail,
    holdings: encodeSeries(outcome.detail.holdings),
    gross: encodeSeries(outcome.detail.gross),
    turnover: encodeSeries(outcome.detail.turnover),
  };
  return { outcome: 'done', result: { ...outcome, returns, weights, detail } };
}

/** Null for a job that was dropped. */
export function readReply(data: unknown): JobResult | AxonError | null {
  const { data: reply } = replySchema.safeParse(data);
  switch (reply?.outcome) {
    case 'done':
      return reply.result;
    case 'error':
      return new AxonError(reply.code, reply.message);
    case 'dropped':
      return null;
    default:
      return new AxonError(
        'JOB_FAILED',
        "A job's reply is not a result. Check that only `axon worker` reads AXON's queue.",
      );
  }
}
