// Two app processes and a redis-server of their own. The steps build on each other.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { RedisTravelStore } from 'nestjs-clock/time-travel';
import { freePort, owned, startRedis, stopAll, withRedis } from '../../servers/services.js';

const TOKEN = 'correct-horse-battery-staple-1234';
const port = await freePort();

async function startReplica(adapter: string) {
  const child = fork(join(import.meta.dirname, 'replica.ts'), [String(port), TOKEN, adapter]);
  owned(child);
  const [url] = (await once(child, 'message', { signal: AbortSignal.timeout(60_000) })) as [string];
  return async (method = 'GET', body?: object) => {
    const response = await fetch(`${url}/_clock${method === 'POST' ? '/advance' : ''}`, {
      method,
      signal: AbortSignal.timeout(30_000),
      headers: { 'X-Clock-Token': TOKEN, 'Content-Type': 'application/json' },
      body: body && JSON.stringify(body),
    });
    const state = (await response.json()) as { now: string; travelled: boolean; problem?: string };
    return { status: response.status, ...state };
  };
}

let server = await startRedis(port);
const [a, b] = await Promise.all([startReplica('express'), startReplica('fastify')]);

/** Waits until both replicas' states pass, and gives the milliseconds that it took. */
async function bothReach(isDone: (state: Awaited<ReturnType<typeof a>>) => unknown) {
  const start = performance.now();
  while (![await a(), await b()].every(isDone)) {
    assert.ok(performance.now() - start < 30_000, JSON.stringify([await a(), await b()]));
    await delay(10);
  }
  return Math.round(performance.now() - start);
}
const bothRead = (moment: string) => bothReach(({ now, problem }) => now === moment && !problem);

after(stopAll);

void test('a replica follows another', async (context) => {
  assert.equal((await a('PUT', { now: '2030-01-01T00:00Z', frozen: true })).status, 200);
  context.diagnostic(`followed in ${await bothRead('2030-01-01T00:00:00Z')} ms`);
});

void test('the next request finds the new time on the other replica', async () => {
  for (const [writer, reader] of [
    [a, b],
    [b, a],
    [a, b],
    [b, a],
  ] as const) {
    const { now } = await writer('POST', { by: 'PT1H' });
    assert.equal((await reader()).now, now);
  }
  await a('PUT', { now: '2030-01-01T00:00Z', frozen: true });
});

void test("the manual's ACL commands are enough", async () => {
  const rules = ['on', 'nopass', '~acl', '+eval', '+time', '+get', '+set', '+del', '+info'];
  await withRedis(port, (redis) => redis.call('ACL', 'SETUSER', 'clock', ...rules));
  const client = new Redis(port, '127.0.0.1', { username: 'clock', password: 'any' });
  try {
    const store = new RedisTravelStore(client, 'acl');
    await store.update(() => 'x');
    assert.deepEqual([await store.read(), await store.update(() => null)], ['x', null]);
    assert.match(String(await client.keys('*').catch(String)), /NOPERM/);
  } finally {
    client.disconnect();
  }
});

void test('concurrent advances on both all count', async () => {
  const advances = Array.from({ length: 96 }, (_, index) =>
    (index % 2 ? a : b)('POST', { by: 'PT1H' }),
  );
  for (const { status } of await Promise.all(advances)) assert.equal(status, 200);
  await bothRead('2030-01-05T00:00:00Z');
});

void test('a new replica starts at the shared time', async () => {
  for (const kind of ['express', 'connects-itself']) {
    const late = await startReplica(kind);
    assert.equal((await late()).now, '2030-01-05T00:00:00Z');
  }
});

void test('through a restart, replicas keep their time, refuse writes and catch up', async () => {
  server.kill('SIGTERM');
  await once(server, 'exit');
  assert.equal((await a('POST', { by: 'P1Y' })).status, 503);
  assert.equal((await b('DELETE')).status, 503);
  await bothReach(({ now, problem }) => now === '2030-01-05T00:00:00Z' && problem);

  server = await startRedis(port);
  await bothRead('2030-01-05T00:00:00Z');
  assert.equal((await b('POST', { by: 'P1D' })).status, 200);
  await bothRead('2030-01-06T00:00:00Z');
});

void test('a Redis that hangs gets 503 too, and nothing lands afterwards', async () => {
  server.kill('SIGSTOP');
  assert.equal((await a('POST', { by: 'P1Y' })).status, 503);
  server.kill('SIGCONT');
  await bothRead('2030-01-06T00:00:00Z');
});

void test('an unknown format version is reported and left untouched', async () => {
  const record = '{"version":2}';
  await withRedis(port, (redis) => redis.set('travel', record));
  await bothReach(
    ({ now, problem }) => now === '2030-01-06T00:00:00Z' && problem?.includes('version 2'),
  );
  assert.equal((await a('DELETE')).status, 409);
  assert.equal(await withRedis(port, (redis) => redis.get('travel')), record);
});

void test('a lost record means real time, and a running trip is shared too', async () => {
  await withRedis(port, (redis) => redis.del('travel'));
  await bothReach(({ travelled, problem }) => !travelled && !problem);
  await a('PUT', { now: '2040-01-01T00:00Z' });
  await bothReach(
    ({ now }) => now.startsWith('2040-01-01T00:00:') && now !== '2040-01-01T00:00:00Z',
  );
  await b('DELETE');
  await bothReach(({ travelled }) => !travelled);
});

void test('the store counts a resent write once, and drops a late one', async () => {
  await withRedis(port, async (redis) => {
    await redis.ping();
    const storeWhoseWrites = (deliver: (send: () => Promise<unknown>) => Promise<unknown>) =>
      new RedisTravelStore(
        {
          status: 'ready',
          connect: () => Promise.resolve(),
          eval: (script, keyCount, ...args) => {
            const send = () => redis.eval(script, keyCount, ...args);
            return args.length > 1 ? deliver(send) : send();
          },
        },
        'counter',
      );
    const append = (record: string | null) => `${record ?? ''}x`;

    await storeWhoseWrites((send) => send().then(send)).update(append);
    let late: Promise<unknown> | undefined;
    await assert.rejects(
      storeWhoseWrites((send) => (late = delay(1600).then(send))).update(append),
      /did not reply/,
    );
    await late;
    assert.equal(await redis.get('counter'), 'x');
  });
});
