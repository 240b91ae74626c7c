import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { resultsInOrder } from '../../ts/jobs/batch.js';
import type { Job } from '../../ts/jobs/job.js';
import { localExecutor } from '../../ts/jobs/local.js';
import { runJob } from '../../ts/jobs/run-job.js';
import { Threads } from '../../ts/jobs/threads.js';
import { withEdge } from '../pipeline/support.js';
import { bars, echo, jobWith } from './redis/support.js';

/** The jobs that start when each of `trials` submits four and leaves after the second result. */
async function started(threads: number, trials: number[]) {
  const seeds: number[] = [];
  const executor = localExecutor(new Threads(threads), async (job) => {
    seeds.push(job.seed);
    await sleep(1);
    return echo(job, bars);
  });
  await Promise.all(
    trials.map(async (trial) => {
      const jobs = [1, 2, 3, 4].map((fold) => jobWith(trial + fold));
      const results = resultsInOrder(jobs, {
        executor,
        market: bars,
        signal: undefined,
        certain: 2,
      });
      for await (const { fills } of results) if (fills === trial + 2) break;
    }),
  );
  return seeds;
}

test('a job that may be withdrawn waits behind those that are needed', async () => {
  expect(await started(1, [10, 20])).toEqual([11, 12, 21, 22]);
  expect((await started(2, [10, 20, 30])).slice(0, 6)).toEqual([11, 12, 21, 22, 31, 32]);
});

test('it does take a thread that would idle', async () => {
  expect(await started(4, [10])).toEqual([11, 12, 13, 14]);
});

test('a job gives the same result whatever ran on its bars before', async () => {
  const policy = {
    strategy: 'ppo',
    env: {},
    ppo: { nEnvs: 2, nSteps: 64 },
    timesteps: 256,
  } as const;
  const first: Job = { ...jobWith(0), learner: policy, params: {} };
  const shared = withEdge.slice(0, 600);
  for (const change of [
    { seed: 1 },
    { train: { start: 50, end: first.train.end } },
    { account: { costs: { fee: 0.05 } } },
    { learner: { ...policy, env: { positions: [0, 0.5] } } },
  ]) {
    const job = { ...first, ...change };
    await runJob(first, shared);
    expect(await runJob(job, shared)).toEqual(await runJob(job, withEdge.slice(0, 600)));
  }
});
