import { randomUUID } from 'node:crypto';
import type { Queue, QueueEvents, Worker } from 'bullmq';
import { AxonError } from '../../errors.js';
import type { Job, JobResult } from '../job.js';
import { EXPIRY_MS } from './datasets.js';
import type { RedisLink } from './link.js';
import { Presence } from './presence.js';
import { type JobRequest, PREFIX, readReply } from './protocol.js';

/** A job that was under way on this many dying workers is taken to be what kills them. */
const DEATHS = 4;
/** Events carry results, so they stay only until every coordinator has had time to read them. */
const KEEP_EVENTS_MS = 10_000;

export type OnOutcome = (id: string, outcome: JobResult | AxonError) => void;

function gaveUp(reason: string): AxonError {
  return new AxonError(
    'JOB_FAILED',
    reason.startsWith('job stalled')
      ? `${DEATHS} workers in turn died while running one job. Check their memory and their logs.`
      : `A worker could not answer a job: ${reason}. Check its log.`,
  );
}

/** One coordinator's use of the BullMQ queue that it shares with the others. */
export class JobQueue {
  readonly #coordinator = randomUUID();
  readonly #link: RedisLink;
  readonly #version: string;
  readonly #presence: Presence;
  readonly #queue: Queue;
  readonly #events: QueueEvents;
  /** Takes no jobs. It only moves those of dead workers back to the queue. */
  readonly #stalledChecker: Worker;
  #issued = 0;
  /** By the server's clock. */
  #lastEventMs = 0;

  constructor(link: RedisLink, version: string, checkMs: number, onOutcome: OnOutcome) {
    const { Queue, QueueEvents, Worker } = link.bullmq;
    const shared = { connection: link.commands, prefix: PREFIX };
    this.#link = link;
    this.#version = version;
    this.#presence = new Presence(link);
    this.#queue = new Queue(version, shared).on('error', link.onError);
    this.#stalledChecker = new Worker(version, null, {
      ...shared,
      stalledInterval: checkMs,
      maxStalledCount: DEATHS - 1,
    }).on('error', link.onError);
    // From the stream's start: from "now", a quick job could finish before the first read.
    this.#events = new QueueEvents(version, { ...shared, lastEventId: '0', blockingTimeout: 2_000 })
      .on('error', link.onError)
      .on('failed', ({ jobId, failedReason }) => onOutcome(jobId, gaveUp(failedReason)))
      .on('completed', ({ jobId, returnvalue }, eventId) => {
        this.#lastEventMs = Number.parseInt(eventId, 10);
        const outcome = jobId.startsWith(this.#coordinator) ? readReply(returnvalue) : null;
        if (outcome) onOutcome(jobId, outcome);
      });
  }

  async open(): Promise<void> {
    await this.#presence.join('coordinator', this.#coordinator);
    await Promise.all([this.#events.waitUntilReady(), this.#stalledChecker.waitUntilReady()]);
    // Clearing the queue pauses it first, and whoever did may have been killed in between.
    if (await this.#queue.isPaused()) await this.#queue.resume();
    await this.#withdrawOrphans();
    await this.#stalledChecker.startStalledCheckTimer();
  }

  /** Every submission has its own id, so a late reply to an earlier one can be told apart. */
  nextId(): string {
    return `${this.#coordinator}.${++this.#issued}`;
  }

  async add(jobId: string, job: Job, dataset: string): Promise<void> {
    const request: JobRequest = {
      version: this.#version,
      coordinator: this.#coordinator,
      dataset,
      job,
      failedOn: [],
    };
    await this.#queue.add('job', request, {
      jobId,
      removeOnComplete: true,
      removeOnFail: true,
    });
  }

  /** The jobs of every coordinator that are waiting or under way. */
  async unfinished(): Promise<Set<string>> {
    return new Set(await this.#queue.getRanges(['wait', 'active'], 0, -1));
  }

  /** A job under way cannot be removed, so its worker is asked to drop it. */
  async withdraw(id: string): Promise<void> {
    if (await this.#queue.remove(id)) return;
    await this.#presence.tellWorkers(this.#version, 'withdraw', id);
  }

  async trimEvents(): Promise<void> {
    const stream = this.#queue.toKey('events');
    const oldest = Math.max(0, this.#lastEventMs - KEEP_EVENTS_MS);
    await this.#link.commands.xtrim(stream, 'MINID', oldest);
    await this.#link.commands.pexpire(stream, EXPIRY_MS);
  }

  /** Withdraws this coordinator's jobs. The last one to leave deletes the queue itself. */
  async leave(): Promise<void> {
    await this.#stalledChecker.close(true);
    await this.#presence.leave();
    const remaining = await this.#withdrawOrphans();
    if (remaining === 0) await this.#queue.obliterate({ force: true });
  }

  /** Stops BullMQ's loops and timers without waiting for the server. */
  stop(): void {
    for (const closing of [this.#events.close(), this.#stalledChecker.close(true)]) {
      closing.catch(() => undefined);
    }
  }

  /** Withdraws the jobs of coordinators that are gone, and counts those that are not. */
  async #withdrawOrphans(): Promise<number> {
    // In this order, a coordinator that joins meanwhile is seen before any job of its own.
    const ids = [...(await this.unfinished())];
    const present = new Set(await this.#presence.names('coordinator'));
    const orphans = ids.filter((id) => !present.has(id.split('.')[0] ?? ''));
    await Promise.all(orphans.map((id) => this.withdraw(id)));
    return present.size;
  }
}
