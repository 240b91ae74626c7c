import { Queue, Worker } from 'bullmq';
import { expect, onTestFinished, test } from 'vitest';
import type { Job } from '../../../ts/jobs/job.js';
import { version } from '../../../ts/version.js';
import { until } from '../../support/processes.js';
import { type RedisServer, startRedis } from '../../support/redis.js';
import {
  bars,
  echo,
  heldWork,
  jobWith,
  learnerNamed,
  startCoordinator,
  startWorker,
} from './support.js';

const queueOptions = ({ port }: RedisServer) => ({
  connection: { host: '127.0.0.1', port },
  prefix: 'axon',
});

const hasWaiting = (redis: RedisServer, count: number) =>
  until(
    `${count} waiting jobs`,
    async () => (await redis.client.llen(`axon:${version}:wait`)) === count,
  );

/** Takes the next job as a worker would, and is never heard of again. */
async function dieWithJob(redis: RedisServer) {
  const doomed = new Worker(version, null, { ...queueOptions(redis), lockDuration: 50 });
  await until('a job to take', () => doomed.getNextJob('doomed', { block: false }));
  await doomed.close(true);
}

test('waiting for workers is said aloud, and one that joins later does the work', async (context) => {
  const { url } = await startRedis(context);
  const coordinator = await startCoordinator(url);
  const result = coordinator.executor.run(jobWith(7), bars);
  expect(coordinator.notices).toEqual([
    `Waiting for workers. Start one with: axon worker --redis ${url}`,
  ]);
  const work = heldWork();
  await startWorker(url, { run: work.run });
  await coordinator.says(/^1 worker on/);
  work.release();
  expect(await result).toEqual(echo(jobWith(7), bars));
});

test('a dataset is sent once and fetched once, and a finished run leaves no key', async (context) => {
  const { url, client } = await startRedis(context);
  const monitor = await client.monitor();
  onTestFinished(() => monitor.disconnect());
  const transfers: string[] = [];
  monitor.on('monitor', (_, [command, key]: string[]) => {
    if (key?.includes(':dataset:') && command !== 'pexpire') transfers.push(command!);
  });

  const worker = await startWorker(url, { concurrency: 3 });
  const { executor } = await startCoordinator(url);
  await Promise.all(
    Array.from({ length: 20 }, (_, seed) => executor.run(jobWith(seed), bars.slice(0))),
  );
  await executor.close();
  await until('the deletion', () => transfers.includes('del'));
  expect(transfers).toEqual(['set', 'get', 'del']);
  expect(await client.keys('*')).toEqual([]);
  expect(await worker.stop()).toBe(20);
});

test('closing withdraws queued and running jobs, and leaves no key', async (context) => {
  const redis = await startRedis(context);
  const work = heldWork();
  const worker = await startWorker(redis.url, { run: work.run });
  const { executor } = await startCoordinator(redis.url);
  const outcomes = Promise.allSettled([0, 1, 2].map((seed) => executor.run(jobWith(seed), bars)));
  await work.hasStarted(1);
  await hasWaiting(redis, 2);
  await executor.close();
  expect(await outcomes).toMatchObject(Array(3).fill({ reason: { code: 'ABORTED' } }));
  await until('the job to stop', () => work.stopped.length === 1);
  await worker.stop();
  expect(work.started).toEqual([0]);
  expect(await redis.client.keys('*')).toEqual([]);
});

test('a coordinator that leaves does not disturb another on the same data', async (context) => {
  const redis = await startRedis(context);
  const [leaving, staying] = [await startCoordinator(redis.url), await startCoordinator(redis.url)];
  const dropped = leaving.executor.run(jobWith(1), bars).catch(() => 'dropped');
  const kept = staying.executor.run(jobWith(2), bars);
  await hasWaiting(redis, 2);
  await leaving.executor.close();
  await hasWaiting(redis, 1);
  await startWorker(redis.url);
  expect([await dropped, await kept]).toEqual(['dropped', echo(jobWith(2), bars)]);
  await staying.executor.close();
  expect(await redis.client.keys('*')).toEqual([]);
});

test('a worker that leaves hands its job back, any number of times', async (context) => {
  const { url } = await startRedis(context);
  const { executor } = await startCoordinator(url);
  const result = executor.run(jobWith(7), bars);
  const work = heldWork();
  for (let count = 1; count <= 5; count++) {
    // No lock runs out within the test, so only handing back can free the job.
    const worker = await startWorker(url, { run: work.run, lockMs: 3_600_000 });
    await work.hasStarted(count);
    expect(await worker.stop()).toBe(0);
  }
  await startWorker(url);
  expect(await result).toMatchObject({ fills: 7 });
});

test("a dead worker's job runs again, once", async (context) => {
  const redis = await startRedis(context);
  const { executor } = await startCoordinator(redis.url);
  const result = executor.run(jobWith(7), bars);
  await dieWithJob(redis);
  const worker = await startWorker(redis.url);
  expect(await result).toMatchObject({ fills: 7 });
  expect(await worker.stop()).toBe(1);
});

test('a job that kills every worker fails', async (context) => {
  const redis = await startRedis(context);
  const { executor } = await startCoordinator(redis.url);
  const outcome = executor.run(jobWith(7), bars).catch((error) => error);
  for (let deaths = 0; deaths < 4; deaths++) await dieWithJob(redis);
  await startWorker(redis.url);
  expect(await outcome).toMatchObject({
    code: 'JOB_FAILED',
    message: expect.stringMatching(/4 workers in turn died/),
  });
});

test("a passing failure is retried, and a lasting one fails with the worker's error", async (context) => {
  const { url } = await startRedis(context);
  const tries = [0, 0];
  await startWorker(url, {
    async run(job, given) {
      if (++tries[job.seed]! < 3 || job.seed === 1) throw new Error('out of threads');
      return echo(job, given);
    },
  });
  const { executor } = await startCoordinator(url);
  expect(await executor.run(jobWith(0), bars)).toMatchObject({ fills: 0 });
  await expect(executor.run(jobWith(1), bars)).rejects.toMatchObject({
    code: 'JOB_FAILED',
    message: expect.stringMatching(/failed 3 times, last on worker .*: out of threads/),
  });
  expect(tries).toEqual([3, 3]);
});

test('workers that fail at once leave the job to a sound one, however long that is busy', async (context) => {
  const { url } = await startRedis(context);
  const work = heldWork();
  await startWorker(url, { run: work.run });
  const { executor } = await startCoordinator(url);
  const first = executor.run(jobWith(0), bars);
  await work.hasStarted(1);
  const tries = [0, 0, 0];
  for (const worker of tries.keys()) {
    await startWorker(url, {
      async run() {
        tries[worker]!++;
        throw new Error('out of threads');
      },
    });
  }
  const second = executor.run(jobWith(1), bars);
  await until('a try on each', () => tries.every((count) => count > 0));
  work.release();
  expect(await Promise.all([first, second])).toMatchObject([{ fills: 0 }, { fills: 1 }]);
  expect(tries).toEqual([1, 1, 1]);
});

test.for(['empty', 'from a snapshot'])(
  'every job finishes after Redis restarts %s',
  async (how, context) => {
    const redis = await startRedis(context);
    const work = heldWork();
    const worker = await startWorker(redis.url, { run: work.run, concurrency: 2, lockMs: 1_000 });
    const { executor, says } = await startCoordinator(redis.url);
    const jobs = [0, 1, 2, 3, 4].map(jobWith);
    const results = Promise.all(jobs.map((job) => executor.run(job, bars)));
    await work.hasStarted(2);
    if (how !== 'empty') await redis.client.save();
    await redis.kill();
    await Promise.all([says(/^Lost redis/), worker.says(/^Lost redis/)]);
    work.release();
    await redis.start();
    expect(await results).toEqual(jobs.map((job) => echo(job, bars)));
    await says(/again\.$/);
  },
);

test('a dataset damaged in Redis is not used, and is sent again', async (context) => {
  const redis = await startRedis(context);
  const { executor } = await startCoordinator(redis.url);
  const result = executor.run(jobWith(7), bars);
  await hasWaiting(redis, 1);
  const [key] = await redis.client.keys('*:dataset:*');
  await redis.client.setrange(key!, (await redis.client.strlen(key!)) - 30, 'rot');
  await startWorker(redis.url);
  expect(await result).toEqual(echo(jobWith(7), bars));
});

test('a Redis that stays away fails the jobs, and both sides can still stop', async (context) => {
  const redis = await startRedis(context);
  const work = heldWork();
  const worker = await startWorker(redis.url, { run: work.run });
  const { executor } = await startCoordinator(redis.url, { outageMs: 2_000 });
  const outcome = executor.run(jobWith(0), bars).catch((error) => error);
  await work.hasStarted(1);
  await redis.kill();
  expect(await outcome).toMatchObject({
    code: 'CONNECTION_FAILED',
    message: expect.stringContaining('no answer for 2 s'),
  });
  await executor.close();
  expect(await worker.stop()).toBe(0);
});

test('a full Redis is named', async (context) => {
  const { url, client } = await startRedis(context);
  const { executor } = await startCoordinator(url);
  await client.config('SET', 'maxmemory', '1');
  await expect(executor.run(jobWith(0), bars)).rejects.toMatchObject({
    code: 'CONNECTION_FAILED',
    message: expect.stringContaining("Raise the server's maxmemory"),
  });
});

test("a killed coordinator's jobs are not run, and its paused queue is resumed", async (context) => {
  const redis = await startRedis(context);
  const queue = new Queue(version, queueOptions(redis));
  onTestFinished(() => queue.close());
  const { executor } = await startCoordinator(redis.url);
  const worker = await startWorker(redis.url);
  await executor.run(jobWith(0), bars);
  const dataset = (await redis.client.keys('*:dataset:*'))[0]!.split(':').at(-1);
  await queue.add('job', { version, coordinator: 'gone', dataset, job: jobWith(1) });
  await executor.run(jobWith(2), bars);

  await queue.pause();
  await (await startCoordinator(redis.url)).executor.run(jobWith(3), bars);
  expect(await worker.stop()).toBe(3);
});

test('a worker of another version refuses by name, and holds up none of the right version', async (context) => {
  const { url } = await startRedis(context);
  const stranger = await startWorker(url, { version: '99.0.0' });
  const { executor, notices } = await startCoordinator(url);
  const refusal = `A worker of AXON 99.0.0 refuses jobs of AXON ${version}`;
  await expect(executor.run(jobWith(0), bars)).rejects.toMatchObject({
    code: 'UNSUPPORTED_VERSION',
    message: expect.stringContaining(refusal),
  });
  expect(notices.join()).toContain(refusal);
  await stranger.says(new RegExp(refusal));

  await startWorker(url);
  expect(await executor.run(jobWith(1), bars)).toMatchObject({ fills: 1 });
  expect(await stranger.stop()).toBe(0);
});

test.for<[string, object]>([
  ['a path as a rule', { learner: learnerNamed('./strategy.js') }],
  ['a module', { learner: { ...learnerNamed('module'), path: 'strategy.js' } }],
  ['an unknown field', { code: 'process.exit()' }],
  ['a negative range', { test: { start: -1, end: 5 } }],
])('a job with %s is refused before it runs', async ([, change], context) => {
  const { url } = await startRedis(context);
  const worker = await startWorker(url);
  const { executor } = await startCoordinator(url);
  await expect(executor.run({ ...jobWith(0), ...change } as Job, bars)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining('A job from Redis'),
  });
  expect(await worker.stop()).toBe(0);
});
