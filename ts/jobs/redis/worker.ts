import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job as QueuedJob } from 'bullmq';
import { AxonError, isBadInput, messageOf } from '../../errors.js';
import { simdPath } from '../../rl/index.js';
import { version as thisVersion } from '../../version.js';
import type { RunJob } from '../job.js';
import { runJob } from '../run-job.js';
import { DatasetCache } from './datasets.js';
import { type Notify, RedisLink } from './link.js';
import { Presence } from './presence.js';
import {
  DROPPED,
  type JobReply,
  type JobRequest,
  PREFIX,
  readRequest,
  refusal,
  replyWith,
} from './protocol.js';

/** A job fails for good once it has had the fewest tries and every worker's, or else the most. */
const TRIES = { fewest: 3, most: 10 };
const REST_MS = 500;

export interface ServeOptions {
  url: string;
  /** Jobs at a time, each on one thread. */
  concurrency: number;
  /** Ends the service. Jobs under way go back to the queue. */
  signal: AbortSignal;
  onNotice?: Notify;
  /** How long after a worker falls silent its jobs go to another. */
  lockMs?: number;
  run?: RunJob;
  version?: string;
}

/** A failure that lies in the job, and would be the same on any worker. */
function isFinal(error: unknown): error is AxonError {
  if (!(error instanceof AxonError)) return false;
  return isBadInput(error) || error.code === 'DIVERGED' || error.code === 'STRATEGY_FAILED';
}

/** Runs jobs from Redis until `signal` aborts, and resolves to how many it finished. */
export async function serveJobs(options: ServeOptions): Promise<number> {
  const {
    url,
    concurrency,
    signal,
    lockMs = 10_000,
    run = runJob,
    version = thisVersion,
  } = options;
  const notify = options.onNotice ?? (() => undefined);
  if (!Number.isInteger(concurrency) || concurrency < 1 || concurrency > 1024) {
    throw new AxonError(
      'INVALID_OPTION',
      `Option concurrency is ${concurrency}. Give a whole number from 1 to 1,024.`,
    );
  }
  // A bad AXON_SIMD would otherwise look like the fault of every job.
  simdPath();
  const link = await RedisLink.open(url, notify);
  const presence = new Presence(link);
  const datasets = new DatasetCache(link.commands, version);
  const self = randomUUID();
  let finished = 0;

  async function attempt({ job, dataset }: JobRequest, stop?: AbortSignal): Promise<JobReply> {
    const market = await datasets.get(dataset);
    if (!market) return DROPPED;
    const result = await run(job, market, stop);
    finished++;
    return replyWith(result);
  }

  /** Null leaves the job to others: a broken worker must not use up the tries of a sound job. */
  async function answer(queued: QueuedJob, stop?: AbortSignal): Promise<JobReply | null> {
    const request = readRequest(queued.data, version);
    const { coordinator, failedOn } = request;
    if ((await presence.count('coordinator', coordinator)) === 0) return DROPPED;
    const othersAreLeft = async (): Promise<boolean> =>
      new Set(failedOn).size < (await presence.count('workers', version));
    for (;;) {
      if (failedOn.includes(self)) {
        if (await othersAreLeft()) return null;
        await sleep(REST_MS, undefined, { signal: stop });
      }
      try {
        return await attempt(request, stop);
      } catch (error) {
        if (stop?.aborted || isFinal(error)) throw error;
        const tries = failedOn.push(self);
        if (tries >= TRIES.most || (tries >= TRIES.fewest && !(await othersAreLeft()))) {
          throw new AxonError(
            'JOB_FAILED',
            `A job failed ${tries} times, last on worker ${hostname()} (process ${process.pid}): ${messageOf(error)}`,
          );
        }
        notify(`Job ${queued.id} failed, and will be tried again: ${messageOf(error)}`);
        await queued.updateData(request);
      }
    }
  }

  // BullMQ hands a signal only to a function that declares three parameters.
  async function serve(queued: QueuedJob, token?: string, stop?: AbortSignal): Promise<JobReply> {
    try {
      const reply = signal.aborted ? null : await answer(queued, stop);
      if (reply) return reply;
    } catch (error) {
      if (!stop?.aborted) {
        notify(`Job ${queued.id} failed: ${messageOf(error)}`);
        if (error instanceof AxonError) return replyWith(error);
        throw error;
      }
      if (!signal.aborted) return DROPPED;
    }
    await queued.moveToWait(token);
    // Without a rest, this worker would be the first to take the job again.
    if (!signal.aborted) await sleep(REST_MS);
    throw new link.bullmq.WaitingError();
  }

  const worker = new link.bullmq.Worker(version, serve, {
    connection: link.commands,
    prefix: PREFIX,
    concurrency,
    autorun: false,
    lockDuration: lockMs,
    runRetryDelay: 1_000,
    drainDelay: 2,
    // Coordinators look for dead workers' jobs, so that an idle worker writes nothing to Redis.
    skipStalledCheck: true,
  });
  worker.on('error', link.onError);
  worker.on('lockRenewalFailed', (ids) => {
    for (const id of ids) worker.cancelJob(id);
  });

  try {
    await worker.waitUntilReady();
    await presence.join('workers', version, (message) => {
      const [verb, what = ''] = message.split(' ');
      if (verb === 'withdraw') worker.cancelJob(what);
      if (verb === 'refuse') notify(refusal(what, version));
    });
    notify(`Serving jobs of AXON ${version} from ${link.label}, ${concurrency} at a time.`);
    if (!signal.aborted) await Promise.race([worker.run(), once(signal, 'abort')]);
    return finished;
  } catch (error) {
    throw link.failure(error);
  } finally {
    worker.cancelAllJobs();
    await link.close(() => worker.close());
    // With Redis away there was no orderly close, and its timers still run.
    void worker.close(true);
  }
}
