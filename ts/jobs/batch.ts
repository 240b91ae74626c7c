import { setMaxListeners } from 'node:events';
import type { Market } from '../data/index.js';
import type { Executor, Job, JobResult } from './job.js';

/**
 * Submits all jobs at once and yields their results in the jobs' order, so that what the caller
 * decides never depends on which finished first. Leaving the loop withdraws the rest.
 */
export async function* resultsInOrder(
  jobs: readonly Job[],
  setting: {
    executor: Executor;
    market: Market;
    signal: AbortSignal | undefined;
    /** How many results the caller takes whatever they say. Default: all. */
    certain?: number;
  },
): AsyncGenerator<JobResult> {
  const { executor, market, signal, certain = jobs.length } = setting;
  const withdrawal = new AbortController();
  const withdraw = (): void => withdrawal.abort();
  setMaxListeners(0, withdrawal.signal);
  if (signal?.aborted) withdraw();
  signal?.addEventListener('abort', withdraw);
  let awaited = 0;
  const pending = jobs.map((job, place) =>
    executor.run(job, market, withdrawal.signal, () => place < certain || place <= awaited),
  );
  // Withdrawn jobs reject with nobody waiting for them.
  void Promise.allSettled(pending);
  try {
    for (const result of pending) {
      yield await result;
      awaited++;
    }
  } finally {
    signal?.removeEventListener('abort', withdraw);
    withdraw();
  }
}
