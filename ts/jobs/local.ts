import type { Executor, RunJob } from './job.js';
import type { Threads } from './threads.js';

/** Runs jobs in this process, each on one thread. */
export function localExecutor(threads: Threads, run: RunJob): Executor {
  return {
    run: (job, market, signal, isNeeded) =>
      threads.run(() => run(job, market, signal), { signal, isNeeded }),
    close: async () => undefined,
  };
}
