import { availableParallelism } from 'node:os';
import { AxonError } from '../../errors.js';
import { serveJobs } from '../../jobs/redis/index.js';
import { counted } from '../../support/format.js';
import type { Context } from '../context.js';
import { notify, print } from '../output.js';

export async function worker(context: Context<{ concurrency?: number }>): Promise<void> {
  if (context.redis === undefined) {
    throw new AxonError(
      'INVALID_OPTION',
      'A worker needs a Redis to take jobs from. Give --redis URL, or set AXON_REDIS_URL.',
    );
  }
  const jobs = await serveJobs({
    url: context.redis,
    concurrency: context.flags.concurrency ?? context.config.threads ?? availableParallelism(),
    signal: context.signal,
    onNotice: (message) => notify(message),
  });
  context.result({ jobs }, () => print(`Stopped after ${counted(jobs, 'job')}.`));
}
