import { onTestFinished } from 'vitest';
import { Bars } from '../../../ts/data/bars.js';
import { throwIfAborted } from '../../../ts/errors.js';
import type { Job, JobResult, RunJob } from '../../../ts/jobs/job.js';
import {
  type ExecutorOptions,
  RedisExecutor,
  type ServeOptions,
  serveJobs,
} from '../../../ts/jobs/redis/index.js';
import { until } from '../../support/processes.js';

export const market = (...close: number[]) =>
  Bars.from({ time: close.map((_, day) => Date.UTC(2024, 0, day + 1)), close });

export const bars = market(100, 101, 99);

export const learnerNamed = (strategy: string) => ({ strategy, env: {}, ppo: {}, timesteps: 1 });

export const jobWith = (seed: number): Job => ({
  learner: learnerNamed('sma-cross'),
  params: { fast: 3, slow: 10 },
  account: {},
  train: { start: 0, end: 300 },
  test: { start: 310, end: 600 },
  seed,
  inSample: true,
});

/** A result that shows which job and which bars it came from. */
export const echo = (job: Job, given: Bars): JobResult => ({
  returns: Float64Array.from(given.close),
  weights: new Float64Array(),
  fills: job.seed,
  inSampleSharpe: null,
});

/** Work that lasts until the test releases it, and that records what became of each job. */
export function heldWork() {
  const [started, stopped]: [number[], number[]] = [[], []];
  let released = false;
  const run: RunJob = async (job, given, signal) => {
    started.push(job.seed);
    await until('the release', () => released || signal?.aborted);
    if (signal?.aborted) stopped.push(job.seed);
    throwIfAborted(signal);
    return echo(job, given);
  };
  const release = () => {
    released = true;
  };
  onTestFinished(release);
  const hasStarted = (count: number) => until(`${count} starts`, () => started.length >= count);
  return { run, started, stopped, release, hasStarted };
}

function noticeBoard() {
  const notices: string[] = [];
  return {
    notices,
    onNotice: (message: string) => void notices.push(message),
    says: (pattern: RegExp) =>
      until(`${pattern}`, () => notices.some((line) => pattern.test(line))),
  };
}

/** A worker in this process, until the test ends. By default it echoes. */
export async function startWorker(url: string, options: Partial<ServeOptions> = {}) {
  const { onNotice, ...board } = noticeBoard();
  const controller = new AbortController();
  const run: RunJob = async (job, given) => echo(job, given);
  const served = serveJobs({
    url,
    concurrency: 1,
    signal: controller.signal,
    onNotice,
    run,
    ...options,
  });
  const stop = () => {
    controller.abort();
    return served;
  };
  await Promise.race([served, board.says(/^Serving/)]);
  onTestFinished(async () => void (await stop()));
  return { ...board, stop };
}

export async function startCoordinator(url: string, options: Partial<ExecutorOptions> = {}) {
  const { onNotice, ...board } = noticeBoard();
  const executor = await RedisExecutor.connect({ url, onNotice, checkMs: 100, ...options });
  onTestFinished(() => executor.close());
  return { ...board, executor };
}
