import type { Market } from '../../data/index.js';
import { AxonError, throwIfAborted } from '../../errors.js';
import { version as thisVersion } from '../../version.js';
import type { Executor, Job, JobResult } from '../job.js';
import { DatasetUploads } from './datasets.js';
import { JobQueue } from './job-queue.js';
import { type Notify, RedisLink } from './link.js';
import { Workforce } from './workforce.js';

export interface ExecutorOptions {
  url: string;
  onNotice?: Notify;
  /** How often Redis is compared with what is awaited. */
  checkMs?: number;
  /** How long Redis may stay away before the jobs fail. */
  outageMs?: number;
  version?: string;
}

interface Awaited {
  job: Job;
  market: Market;
  /** `missed`: the last check did not find it in Redis. Its reply may still be on the way. */
  status: 'sending' | 'queued' | 'missed';
  id: string;
  settle(outcome: JobResult | AxonError): void;
}

function withdrawn(): AxonError {
  return new AxonError('ABORTED', 'Stopped before the work was finished.');
}

/**
 * Runs jobs on `axon worker` processes, through BullMQ.
 *
 * The truth about what is awaited is here, not in Redis: whatever Redis or a worker loses is
 * submitted again. That is safe, because equal jobs give equal results and each settles once.
 * `CONNECTION_FAILED` and `UNSUPPORTED_VERSION` are faults of the set-up and not of the job.
 */
export class RedisExecutor implements Executor {
  readonly #link: RedisLink;
  readonly #queue: JobQueue;
  readonly #datasets: DatasetUploads;
  readonly #workforce: Workforce;
  readonly #awaited = new Map<string, Awaited>();
  #timer: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;

  private constructor(link: RedisLink, version: string, checkMs: number, notify: Notify) {
    this.#link = link;
    this.#datasets = new DatasetUploads(link.commands, version);
    this.#workforce = new Workforce(link, version, notify);
    this.#queue = new JobQueue(link, version, checkMs, (id, outcome) =>
      this.#awaited.get(id)?.settle(outcome),
    );
  }

  static async connect(options: ExecutorOptions): Promise<RedisExecutor> {
    const { url, checkMs = 1_000, outageMs = 300_000, version = thisVersion } = options;
    const notify = options.onNotice ?? (() => undefined);
    const link = await RedisLink.open(url, notify);
    const executor = new RedisExecutor(link, version, checkMs, notify);
    try {
      await executor.#queue.open();
      await executor.#workforce.check();
    } catch (error) {
      await executor.close();
      throw link.failure(error);
    }
    executor.#watch(checkMs, outageMs);
    return executor;
  }

  async run(job: Job, market: Market, signal?: AbortSignal): Promise<JobResult> {
    throwIfAborted(signal);
    if (this.#closing) throw withdrawn();
    return new Promise((resolve, reject) => {
      const abort = (): void => this.#withdraw(awaited, withdrawn());
      const awaited: Awaited = {
        job,
        market,
        status: 'sending',
        id: '',
        settle: (outcome) => {
          this.#awaited.delete(awaited.id);
          signal?.removeEventListener('abort', abort);
          if (outcome instanceof AxonError) reject(outcome);
          else resolve(outcome);
        },
      };
      signal?.addEventListener('abort', abort);
      void this.#submit(awaited);
    });
  }

  /** Withdraws what is unfinished, and takes everything of this run out of Redis. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      clearInterval(this.#timer);
      for (const awaited of this.#awaited.values()) awaited.settle(withdrawn());
      await this.#link.close(async () => {
        await this.#datasets.clear();
        await this.#queue.leave();
      });
      this.#queue.stop();
    })();
    return this.#closing;
  }

  async #submit(awaited: Awaited): Promise<void> {
    const id = this.#queue.nextId();
    this.#awaited.delete(awaited.id);
    this.#awaited.set(id, Object.assign(awaited, { id, status: 'sending' }));
    try {
      const dataset = await this.#datasets.offer(awaited.market);
      if (!this.#awaited.has(id)) return;
      await this.#queue.add(id, awaited.job, dataset);
      awaited.status = 'queued';
    } catch (error) {
      awaited.settle(this.#link.failure(error));
    }
  }

  #withdraw(awaited: Awaited, why: AxonError): void {
    awaited.settle(why);
    // One connection carries both, so this cannot overtake the command that added the job.
    this.#queue.withdraw(awaited.id).catch(this.#link.onError);
  }

  #watch(checkMs: number, outageMs: number): void {
    const giveUp = (error: unknown): void => {
      const failure = this.#link.failure(error);
      for (const awaited of this.#awaited.values()) this.#withdraw(awaited, failure);
    };
    // Counted in ticks, so that time spent asleep or busy is not blamed on Redis.
    let unansweredMs: number | null = null;
    this.#timer = setInterval(async () => {
      if (unansweredMs !== null) {
        unansweredMs += checkMs;
        if (unansweredMs >= outageMs) giveUp(new Error(`no answer for ${outageMs / 1000} s`));
        return;
      }
      unansweredMs = 0;
      await this.#check().catch(giveUp);
      unansweredMs = null;
    }, checkMs);
  }

  async #check(): Promise<void> {
    await this.#datasets.renew();
    await this.#queue.trimEvents();
    const sent = [...this.#awaited.values()].filter(({ status }) => status !== 'sending');
    if (sent.length === 0) return;
    const unfinished = await this.#queue.unfinished();
    for (const awaited of sent.filter(({ id }) => this.#awaited.has(id))) {
      if (unfinished.has(awaited.id)) awaited.status = 'queued';
      else if (awaited.status === 'queued') awaited.status = 'missed';
      else void this.#submit(awaited);
    }
    await this.#workforce.check();
  }
}
