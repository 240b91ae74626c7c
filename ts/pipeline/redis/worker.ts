import { once } from 'node:events';
import { hostname } from 'node:os';
import type { Job as QueuedJob } from 'bullmq';
import { AxonError, isBadInput, messageOf } from '../../errors.js';
import { version as thisVersion } from '../../version.js';
import type { RunJob } from '../jobs/job.js';
import { runJob } from '../jobs/run-job.js';
import { DatasetCache } from './datasets.js';
import { type Notify, RedisLink } from './link.js';
import { Presence } from './presence.js';
import { DROPPED, type JobReply, PREFIX, readRequest, refusal, replyWith } from './protocol.js';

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
  const link = await RedisLink.open(url, notify);
  const presence = new Presence(link);
  const datasets = new DatasetCache(link.commands, version);
  let finished = 0;

  async function answer(data: unknown, cancelled?: AbortSignal): Promise<JobReply> {
    const { job, coordinator, dataset } = readRequest(data, version);
    if ((await presence.count('coordinator', coordinator)) === 0) return DROPPED;
    const bars = await datasets.get(dataset);
    if (!bars) return DROPPED;
    const result = await run(job, bars, cancelled);
    finished++;
    return replyWith(result);
  }

  // BullMQ hands a signal only to a function that declares three parameters.
  async function serve(queued: QueuedJob, token?: string, stop?: AbortSignal): Promise<JobReply> {
    try {
      if (!signal.aborted) return await answer(queued.data, stop);
    } catch (error) {
      if (!stop?.aborted) {
        notify(`Job ${queued.id} failed: ${messageOf(error)}`);
        if (isFinal(error)) return replyWith(error);
        throw new Error(`on worker ${hostname()} (process ${process.pid}): ${messageOf(error)}`);
      }
    }
    if (!signal.aborted) return DROPPED;
    await queued.moveToWait(token);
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
