// What a second worker adds, and what a job costs the coordinator that feeds them all.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import { syntheticBars } from '../../ts/index.js';
import type { Job } from '../../ts/jobs/job.js';
import { RedisExecutor } from '../../ts/jobs/redis/index.js';
import { learnerSettings } from '../../ts/learners/learner.js';
import { searchAlone } from '../../ts/pipeline/single-steps.js';
import { resolveSettings } from '../../ts/runs/settings.js';
import { compare, type Finding, median, overRounds, rounded, seconds } from '../harness.js';
import { MissingPeer } from '../peers.js';

const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));
/** So many that the wait for the last job is a small part of a round. */
const JOBS_A_ROUND = 16;
const SEARCH = { trials: 200, folds: 5 };

/** As many bars as two years of hours. */
const bars = syntheticBars({ bars: 17_520, seed: 1, edge: 'momentum' });
const children: ChildProcess[] = [];

/** Resolves once the process has printed `ready`. */
function start(command: string, args: string[], ready: string): Promise<void> {
  const child = spawn(command, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => String(text).includes(ready) && resolve());
    }
    child.on('close', () => reject(new Error(`${command} ended before it was ready`)));
  });
}

async function startRedis(folder: string): Promise<string> {
  if (spawnSync('redis-server', ['--version']).error) throw new MissingPeer('redis-server');
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', folder, '--save', ''];
  await start('redis-server', args, 'Ready to accept');
  return `redis://127.0.0.1:${port}`;
}

function startWorker(url: string): Promise<void> {
  return start(process.execPath, [CLI, 'worker', '--redis', url, '--concurrency', '1'], 'Serving');
}

/** Jobs a second. Each trains a policy at the default budget on a middle fold, and tests it. */
async function trainingRate(url: string, count: number): Promise<number> {
  const executor = await RedisExecutor.connect({ url });
  const jobs = Array.from(
    { length: count },
    (_, seed): Job => ({
      learner: learnerSettings(resolveSettings({})),
      params: {},
      account: {},
      train: { start: 0, end: 7_000 },
      test: { start: 7_005, end: 9_340 },
      seed,
      inSample: false,
    }),
  );
  try {
    return count / (await seconds(() => Promise.all(jobs.map((job) => executor.run(job, bars)))));
  } finally {
    await executor.close();
  }
}

async function serverCpuMs(url: string): Promise<number> {
  const client = new Redis(url);
  const info = await client.info('cpu').finally(() => client.disconnect());
  const spent = [...info.matchAll(/^used_cpu_(?:sys|user):(.+)$/gm)];
  return 1000 * spent.reduce((sum, [, time]) => sum + Number(time), 0);
}

/**
 * The CPU time of a whole search, which proposes, scores and journals as well as submits. It tries a
 * rule, whose jobs are short and whose results are as large as a policy's.
 */
async function coordinatorCost(url: string, folder: string): Promise<Finding> {
  const jobs = SEARCH.trials * SEARCH.folds;
  const [ours, server]: [number[], number[]] = [[], []];
  for (const seed of [1, 2, 3]) {
    const serverBefore = await serverCpuMs(url);
    const before = process.cpuUsage();
    await searchAlone({
      ...SEARCH,
      data: bars,
      home: join(folder, `home-${seed}`),
      redis: url,
      seed,
      strategy: 'sma-cross',
      search: { pruner: 'none', lookback: 16 },
    });
    const { user, system } = process.cpuUsage(before);
    ours.push((user + system) / 1000 / jobs);
    server.push(((await serverCpuMs(url)) - serverBefore) / jobs);
  }
  return {
    work: `Coordinator's CPU per job, in a search of ${rounded(jobs)} jobs`,
    peer: '1 ms',
    ...overRounds(ours),
    detail: `${rounded(median(ours))} ms in the coordinator, ${rounded(median(server))} ms in Redis`,
  };
}

export async function* run(): AsyncIterable<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'axon-bench-'));
  try {
    // Each fleet has a database of its own, and costs nothing while the other is measured.
    const redis = await startRedis(folder);
    const [one, two] = [`${redis}/1`, `${redis}/2`];
    await Promise.all([one, two, two].map(startWorker));
    await trainingRate(one, 1);
    await trainingRate(two, 2);

    yield await compare(
      {
        work: 'Training jobs on two one-thread workers',
        peer: 'one worker',
        target: { atLeast: 1.7 },
        unit: 'jobs',
      },
      () => trainingRate(two, JOBS_A_ROUND),
      () => trainingRate(one, JOBS_A_ROUND),
    );
    yield await coordinatorCost(two, folder);
  } finally {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  }
}
