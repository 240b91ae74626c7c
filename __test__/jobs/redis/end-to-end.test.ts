import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { saveBars, syntheticBars } from '../../../ts/index.js';
import { version } from '../../../ts/version.js';
import { axon, cliPath, scratch } from '../../support/index.js';
import { type Running, startNode, until } from '../../support/processes.js';
import { type RedisServer, startRedis, tlsSettings } from '../../support/redis.js';
import { s3Environment, useMoto } from '../../support/s3.js';

const newBucket = useMoto();

const BUDGET = '--trials 8 --folds 3 --timesteps 2048 --n-envs 4 --n-steps 128'.split(' ');
const RUN = ['run', 'prices.csv', ...BUDGET, '--keep-going', '--json'];

async function project() {
  const cwd = scratch();
  await saveBars(
    syntheticBars({ bars: 1_500, seed: 1, edge: 'momentum' }),
    join(cwd, 'prices.csv'),
  );
  const files = () =>
    readdirSync(cwd, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
  const read = (name: string) => {
    const path = existsSync(join(cwd, '.axon')) && files().find((file) => file.endsWith(name));
    return path ? readFileSync(path, 'utf8') : '';
  };
  const start = (args: string[], env?: object) => startNode([cliPath, ...args], { cwd, env });
  return {
    cwd,
    files,
    start,
    /** Optuna's journal marks a trial's end with operation 6 and state 1, 2 or 3. */
    hasFinishedTrial: () => /"op_code": ?6.*"state": ?[123]/.test(read('study.log')),
    /** Everything about a run that must not depend on where its jobs ran. */
    async outcomeOf(run: Running) {
      expect(await run.exited, run.stderr).toBe(0);
      const { search, validation, verdict, model } = JSON.parse(read('run.json'));
      return { trials: search.trials, validation, verdict, weightsSha256: model.weightsSha256 };
    },
  };
}

type Project = Awaited<ReturnType<typeof project>>;

let local: Awaited<ReturnType<Project['outcomeOf']>> | undefined;

async function localOutcome() {
  if (!local) {
    const { start, outcomeOf } = await project();
    local = await outcomeOf(start(RUN));
  }
  expect(
    new Set(local.trials.map(({ sharpe }: { sharpe: number }) => sharpe)).size,
  ).toBeGreaterThan(3);
  expect(local.weightsSha256).toMatch(/^[0-9a-f]{64}$/);
  return local;
}

/** In an empty folder of its own, since workers share none with the coordinator. */
async function startWorker(flags: string[], env?: object) {
  const args = [cliPath, 'worker', '--concurrency', '1', '--json', ...flags];
  const worker = startNode(args, { cwd: scratch(), env });
  await worker.says(/Serving/);
  return worker;
}

/** Lets the only worker run in short slices, and leaves it frozen with a job in hand, mid-search. */
async function freezeMidJob(worker: Running, redis: RedisServer, { hasFinishedTrial }: Project) {
  await until('a job under way', async () => {
    worker.child.kill('SIGCONT');
    await sleep(10);
    worker.child.kill('SIGSTOP');
    await sleep(10);
    return hasFinishedTrial() && (await redis.client.llen(`axon:${version}:active`)) > 0;
  });
}

async function interruptedRun(redis: RedisServer) {
  const folder = await project();
  const flags = ['--redis', redis.url];
  const worker = await startWorker(flags);
  const run = folder.start([...RUN, ...flags]);
  await freezeMidJob(worker, redis, folder);
  return { ...folder, flags, worker, run };
}

test.for([1, 3])(
  '%i workers give the local run, and leave nothing in Redis',
  async (count, context) => {
    const { url, client } = await startRedis(context);
    const { start, outcomeOf } = await project();
    const workers = await Promise.all(
      Array.from({ length: count }, () => startWorker(['--redis', url])),
    );
    expect(await outcomeOf(start([...RUN, '--redis', url]))).toEqual(await localOutcome());
    expect(await client.keys('*')).toEqual([]);
    for (const worker of workers) {
      expect(await worker.kill('SIGTERM')).toBe(0);
      expect(JSON.parse(worker.stdout).jobs).toBeGreaterThan(0);
    }
  },
);

test('so does a run whose worker is killed mid-job', async (context) => {
  const { flags, worker, run, outcomeOf } = await interruptedRun(await startRedis(context));
  await worker.kill();
  await run.says(/Waiting for workers/);
  await startWorker(flags);
  expect(await outcomeOf(run)).toEqual(await localOutcome());
});

test('so does a run whose coordinator is killed and started again', async (context) => {
  const redis = await startRedis(context);
  const { flags, worker, run, start, outcomeOf } = await interruptedRun(redis);
  await run.kill();
  worker.child.kill('SIGCONT');
  expect(await outcomeOf(start([...RUN, ...flags]))).toEqual(await localOutcome());
  expect(await redis.client.keys('*')).toEqual([]);
});

test('so does a run whose Redis restarts with nothing saved', async (context) => {
  const redis = await startRedis(context);
  const { worker, run, outcomeOf } = await interruptedRun(redis);
  await redis.kill();
  worker.child.kill('SIGCONT');
  await run.says(/Lost redis/);
  await redis.start();
  expect(await outcomeOf(run)).toEqual(await localOutcome());
  expect(await redis.client.keys('*')).toEqual([]);
});

test('Ctrl-C withdraws the queued jobs, and the run can be finished without Redis', async (context) => {
  const redis = await startRedis(context);
  const { run, start, outcomeOf } = await interruptedRun(redis);
  expect(await redis.client.llen(`axon:${version}:wait`)).toBeGreaterThan(0);
  expect(await run.kill('SIGINT')).toBe(1);
  expect(await redis.client.keys('*')).toEqual([]);
  expect(await outcomeOf(start(RUN))).toEqual(await localOutcome());
});

test('with TLS, a password and an S3 registry, no secret is printed or stored', async (context) => {
  const tls = await tlsSettings(context);
  await startRedis(context, tls.settings, 'hunter2');
  const { endpoint, bucket } = await newBucket(context);
  const url = `rediss://:hunter2@127.0.0.1:${tls.port}`;
  const env = { NODE_EXTRA_CA_CERTS: tls.certificate, ...s3Environment(endpoint) };
  const registry = ['--registry', `s3://${bucket}/desk`];
  const { cwd, start, outcomeOf, files } = await project();

  const worker = await startWorker([], { ...env, AXON_REDIS_URL: url });
  const run = start([...RUN, `--redis=${url}`, '--name', 'btc', ...registry], env);
  expect(await outcomeOf(run)).toEqual(await localOutcome());
  await worker.kill('SIGINT');
  expect(JSON.parse(worker.stdout).jobs).toBeGreaterThan(0);

  const command = (...args: string[]) => axon([...args, ...registry], { cwd, env });
  const promoted = command('registry', 'promote', 'btc', '1', '--force', '--json');
  expect(promoted.json()).toMatchObject({ stage: 'production' });
  expect(command('registry', 'download', 'btc', '1', 'evidence').status).toBe(0);
  writeFileSync(
    join(cwd, 'live.csv'),
    readFileSync(join(cwd, 'prices.csv'), 'utf8').split('\n', 60).join('\n'),
  );
  const paper = command('paper', 'btc', '--source', 'live.csv', '--json');
  expect(paper.stdout, paper.stderr).toContain('"decision"');

  const printed = [run, worker, promoted].flatMap(({ stdout, stderr }) => [stdout, stderr]);
  for (const text of [...printed, ...files().map((path) => readFileSync(path, 'latin1'))]) {
    expect(text).not.toMatch(/hunter2|dummy-secret/);
  }
});

test('axon search submits its trials too', async (context) => {
  const { url } = await startRedis(context);
  const worker = await startWorker(['--redis', url]);
  const search = (await project()).start([
    'search',
    'prices.csv',
    '--strategy',
    'sma-cross',
    '--trials',
    '2',
    '--folds',
    '3',
    '--redis',
    url,
  ]);
  expect(await search.exited, search.stderr).toBe(0);
  await worker.kill('SIGTERM');
  expect(JSON.parse(worker.stdout)).toEqual({ jobs: 6 });
});

test("a user's strategy runs on the coordinator, which says so", async (context) => {
  const { url } = await startRedis(context);
  const { cwd, start } = await project();
  writeFileSync(
    join(cwd, 'long.mjs'),
    'export default { onBar: (bar, context) => context.setTarget(1) };',
  );
  const run = start(['run', 'prices.csv', '--strategy', './long.mjs', '--redis', url]);
  expect(await run.exited, run.stderr).toBe(0);
  expect(run.stderr).toContain('runs on this machine');
});

test('a Redis that is down fails a run and a worker, and mistakes do not echo its password', async (context) => {
  const redis = await startRedis(context);
  await redis.kill();
  const url = `redis://:hunter2@127.0.0.1:${redis.port}`;
  const { cwd } = await project();
  const cases: [string[], number, string][] = [
    [[...RUN, '--redis', url, '--debug'], 1, 'ECONNREFUSED'],
    [['worker', '--redis', url], 1, 'ECONNREFUSED'],
    [['worker', '--redis', url, '--concurrency', '0'], 2, 'concurrency'],
    [['worker', `--redsi=${url}`], 2, 'unknown option'],
    [['worker'], 2, 'AXON_REDIS_URL'],
  ];
  for (const [args, status, message] of cases) {
    const result = axon(args, { cwd, env: { AXON_REDIS_URL: '' } });
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain('hunter2');
  }
});
