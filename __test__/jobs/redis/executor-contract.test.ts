import { describe, expect, type TestContext, test } from 'vitest';
import { AxonError, syntheticBars, syntheticUniverse } from '../../../ts/index.js';
import type { Executor, Job, RunJob } from '../../../ts/jobs/job.js';
import { localExecutor } from '../../../ts/jobs/local.js';
import { runJob } from '../../../ts/jobs/run-job.js';
import { Threads } from '../../../ts/jobs/threads.js';
import { until } from '../../support/processes.js';
import { startRedis } from '../../support/redis.js';
import { bars, echo, heldWork, jobWith, market, startCoordinator, startWorker } from './support.js';

type Create = (context: TestContext, slots: number, run: RunJob) => Promise<Executor>;

const executors: Record<string, Create> = {
  localExecutor: async (_, slots, run) => localExecutor(new Threads(slots), run),
  async RedisExecutor(context, concurrency, run) {
    const { url } = await startRedis(context);
    await startWorker(url, { concurrency, run });
    return (await startCoordinator(url)).executor;
  },
};

const aborted = { name: 'AxonError', code: 'ABORTED' };

describe.each(Object.entries(executors))('%s', (_, create) => {
  test('a rule and a policy give the bytes of a direct call', async (context) => {
    const executor = await create(context, 2, runJob);
    const prices = syntheticBars({ bars: 600, seed: 1, edge: 'momentum' });
    const ppo = { nEnvs: 2, nSteps: 64, batchSize: 64 };
    const policy: Job = {
      ...jobWith(3),
      learner: { strategy: 'ppo', env: {}, ppo, timesteps: 512 },
      params: {},
    };
    for (const job of [jobWith(0), policy]) {
      expect(await executor.run(job, prices)).toEqual(await runJob(job, prices));
    }
    expect((await executor.run(jobWith(0), prices)).fills).toBeGreaterThan(0);
  });

  test.for(['trend', 'linear', 'trees', 'ppo'])(
    'so does %s on a universe',
    async (strategy, context) => {
      const executor = await create(context, 1, runJob);
      const universe = syntheticUniverse({
        instruments: 4,
        bars: 600,
        staggered: true,
        edge: { kind: 'trend', strength: 0.2 },
      });
      const learner = { strategy, env: {}, ppo: {}, timesteps: 2048, sizing: { maxLeverage: 2 } };
      const job: Job = { ...jobWith(3), learner, params: {}, detailed: true };
      const direct = await runJob(job, universe);
      expect(direct.detail!.holdings).toHaveLength(4 * 290);
      expect(await executor.run(job, universe)).toEqual(direct);
    },
  );

  test('every float of a result arrives exactly', async (context) => {
    const floats = Float64Array.of(9, -0, 5e-324, 0.1 + 0.2, Number.NaN, Number.NEGATIVE_INFINITY);
    const result = {
      returns: floats.subarray(1),
      weights: floats,
      fills: 0,
      inSampleSharpe: 1 / 3,
    };
    const executor = await create(context, 1, async () => result);
    expect(await executor.run(jobWith(0), bars)).toEqual(result);
  });

  test('each of many jobs on several datasets gets its own result', async (context) => {
    const executor = await create(context, 3, async (job, given) => echo(job, given));
    const markets = [1, 2, 3, 4, 5, 6].map((price) => market(price, price + 1));
    const work = Array.from({ length: 120 }, (_, n) => [jobWith(n % 50), markets[n % 6]!] as const);
    expect(await Promise.all(work.map((args) => executor.run(...args)))).toEqual(
      work.map((args) => echo(...args)),
    );
  });

  test('jobs start in order of arrival, as many at once as there are slots', async (context) => {
    const work = heldWork();
    const executor = await create(context, 2, work.run);
    const results = Promise.all([0, 1, 2, 3, 4].map((seed) => executor.run(jobWith(seed), bars)));
    await work.hasStarted(2);
    expect(work.started).toEqual([0, 1]);
    work.release();
    await results;
    expect(work.started).toEqual([0, 1, 2, 3, 4]);
  });

  test("a job's own error arrives unchanged, and the next job runs", async (context) => {
    const tried: number[] = [];
    const executor = await create(context, 1, async (job, given) => {
      tried.push(job.seed);
      if (job.seed === 0) throw new AxonError('DIVERGED', 'The loss is NaN.');
      return echo(job, given);
    });
    await expect(executor.run(jobWith(0), bars)).rejects.toEqual(
      new AxonError('DIVERGED', 'The loss is NaN.'),
    );
    expect(await executor.run(jobWith(1), bars)).toMatchObject({ fills: 1 });
    expect(tried).toEqual([0, 1]);
  });

  test('a signal withdraws a waiting job at once, and leaves the others', async (context) => {
    const work = heldWork();
    const executor = await create(context, 1, work.run);
    const controller = new AbortController();
    const first = executor.run(jobWith(0), bars);
    const withdrawn = executor.run(jobWith(1), bars, controller.signal);
    const last = executor.run(jobWith(2), bars);
    await work.hasStarted(1);
    controller.abort();
    await expect(withdrawn).rejects.toMatchObject(aborted);
    await expect(executor.run(jobWith(3), bars, controller.signal)).rejects.toMatchObject(aborted);
    work.release();
    await Promise.all([first, last]);
    expect(work.started).toEqual([0, 2]);
  });

  test('a signal stops a job under way, which frees its slot', async (context) => {
    const work = heldWork();
    const executor = await create(context, 1, work.run);
    const controller = new AbortController();
    const running = executor.run(jobWith(0), bars, controller.signal);
    await work.hasStarted(1);
    controller.abort();
    await expect(running).rejects.toMatchObject(aborted);
    await until('the job to stop', () => work.stopped.length === 1);
    work.release();
    expect(await executor.run(jobWith(1), bars)).toMatchObject({ fills: 1 });
    expect(work.started).toEqual([0, 1]);
  });
});
