import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { parseAddress } from '../../../ts/jobs/redis/address.js';
import { RedisExecutor } from '../../../ts/jobs/redis/index.js';
import { freePort } from '../../support/processes.js';
import { startRedis, tlsSettings } from '../../support/redis.js';
import { bars, jobWith, startCoordinator, startWorker } from './support.js';

afterEach(() => void vi.unstubAllEnvs());

/** The error with its stack and causes, as `--debug` would print it. */
const refusal = (url: string) =>
  RedisExecutor.connect({ url }).then(
    (executor) => executor.close(),
    (error) => inspect(error, { depth: null }),
  );

test.each([
  ['redis://box', { label: 'redis://box:6379', host: 'box', port: 6379, db: 0 }],
  ['redis://[::1]:7000/3', { label: 'redis://[::1]:7000/3', host: '::1', port: 7000, db: 3 }],
  ['redis://:p%2Fw@box/', { label: 'redis://box:6379', username: undefined, password: 'p/w' }],
  ['redis://ann:p@w@box', { label: 'redis://box:6379', username: 'ann', password: 'p@w' }],
  ['redis://word@box', { label: 'redis://box:6379', password: 'word' }],
  ['rediss://box', { label: 'rediss://box:6379', tls: { servername: 'box' } }],
])('%s is understood', (url, address) => {
  expect(parseAddress(url)).toMatchObject(address);
});

test.each([
  'hunter2',
  'box:6379',
  'http://:hunter2@box',
  'redis://',
  'redis://:hun/ter2@box',
  'redis://ann:12/hunter2@box',
  'redis://ann:12#hunter2@box',
  'redis://:hunter2%@box',
  'redis://box?password=hunter2',
  'redis://:hunter2@box:99999',
])('%s is refused without being repeated', (url) => {
  expect(() => parseAddress(url)).toThrow(
    expect.objectContaining({
      code: 'INVALID_OPTION',
      message: expect.not.stringContaining('ter2'),
    }),
  );
});

test('a password works from the URL and from the environment, and is never shown', async (context) => {
  const { url, port } = await startRedis(context, [], 'hunter2/#');
  expect(await refusal(url)).toMatch(/NOAUTH.*AXON_REDIS_PASSWORD/);
  const wrong = await refusal(`redis://:hunter3@127.0.0.1:${port}`);
  expect(wrong).toContain('WRONGPASS');
  expect(wrong).not.toContain('hunter');

  const worker = await startWorker(`redis://:hunter2%2F%23@127.0.0.1:${port}`);
  vi.stubEnv('AXON_REDIS_PASSWORD', 'hunter2/#');
  const { executor, notices } = await startCoordinator(url);
  expect(await executor.run(jobWith(7), bars)).toMatchObject({ fills: 7 });
  expect([...notices, ...worker.notices].join()).not.toContain('hunter');
});

test("a user confined to AXON's keys and channels suffices, and one without is told", async (context) => {
  const { client, port } = await startRedis(context);
  await client.acl('SETUSER', 'ann', 'on', '>word', '~axon:*', '&axon:*', '+@all', '-@admin');
  await client.acl('SETUSER', 'bob', 'on', '>word', '~axon:*', 'resetchannels', '+@all');
  expect(await refusal(`redis://bob:word@127.0.0.1:${port}`)).toMatch(/NOPERM.*&axon:\*/);

  const url = `redis://ann:word@127.0.0.1:${port}`;
  await startWorker(url);
  const { executor } = await startCoordinator(url);
  expect(await executor.run(jobWith(7), bars)).toMatchObject({ fills: 7 });
  await executor.close();
  expect(await client.keys('*')).toEqual([]);
});

test('databases of one server are separate, and one that does not exist is refused', async (context) => {
  const { url } = await startRedis(context);
  await startWorker(`${url}/1`);
  expect((await startCoordinator(`${url}/2`)).notices.join()).toContain('Waiting for workers');
  const { executor } = await startCoordinator(`${url}/1`);
  expect(await executor.run(jobWith(7), bars)).toMatchObject({ fills: 7 });
  expect(await refusal(`${url}/99`)).toContain('out of range');
});

test('an untrusted certificate is refused, and so is the wrong scheme', async (context) => {
  const tls = await tlsSettings(context);
  await startRedis(context, tls.settings);
  expect(await refusal(`rediss://127.0.0.1:${tls.port}`)).toMatch(
    /certificate.*NODE_EXTRA_CA_CERTS/,
  );
  expect(await refusal(`redis://127.0.0.1:${tls.port}`)).toContain('redis:// or rediss://');
});

test('a closed port and a silent one both fail', async () => {
  expect(await refusal(`redis://127.0.0.1:${await freePort()}`)).toMatch(
    /ECONNREFUSED.*CONNECTION_FAILED/s,
  );

  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => void silent.close());
  const { port } = silent.address() as { port: number };
  expect(await refusal(`redis://127.0.0.1:${port}`)).toContain('no answer within 5 s');
});
