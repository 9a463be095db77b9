// What the manual says of jobs on several processes, against a redis-server of their own.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { after, beforeEach, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort, owned, startRedis, stopAll, withRedis } from '../../servers/services.js';

const TOKEN = 'correct-horse-battery-staple-1234';
const port = await freePort();
await startRedis(port);
after(stopAll);

async function start(...args: string[]) {
  const child = fork(join(import.meta.dirname, 'job-replica.ts'), [String(port), TOKEN, ...args]);
  owned(child);
  const [url] = (await once(child, 'message', { signal: AbortSignal.timeout(60_000) })) as [string];
  const call = async (method: string, body?: object) => {
    const response = await fetch(`${url}/_clock${method === 'POST' ? '/advance' : ''}`, {
      method,
      signal: AbortSignal.timeout(60_000),
      headers: { 'X-Clock-Token': TOKEN, 'Content-Type': 'application/json' },
      body: body && JSON.stringify(body),
    });
    const state = (await response.json()) as { now: string; jobs: { runs: number }[] };
    return { status: response.status, ...state };
  };
  const addJob = (name: string, millis: number) => {
    child.send({ name, delay: millis });
    return once(child, 'message');
  };
  return { call, addJob };
}

const listOf = (key: string) => withRedis(port, (redis) => redis.lrange(key, 0, -1));
const nightsOfJanuary = (...days: number[]) => days.map((day) => `2030-01-0${day}T03:00:00Z`);

async function firstEntries(key: string) {
  for (let tries = 0; tries < 3000 && (await listOf(key)).length === 0; tries++) await delay(10);
  return listOf(key);
}

const [a, b] = await Promise.all([
  start('express', 'global-date', 'queue-on-clock'),
  start('fastify', 'queue-on-real-time'),
  start('worker'),
]);

beforeEach(async () => {
  await a.call('PUT', { now: '2030-01-01T00:00Z', frozen: true });
  await withRedis(port, (redis) => redis.del('nightly', 'digest', 'die-at'));
});

void test('concurrent advances on two replicas run each occurrence once', async () => {
  const replies = await Promise.all(
    Array.from({ length: 40 }, (_, index) =>
      (index % 2 ? a : b).call('POST', { by: 'PT36H', runJobs: true }),
    ),
  );
  const nights = await listOf('nightly');
  assert.deepEqual([nights.length, new Set(nights).size], [60, 60]);
  assert.deepEqual(
    [nights.toSorted()[0], nights.toSorted().at(-1)],
    ['2030-01-01T03:00:00Z', '2030-03-01T03:00:00Z'],
  );
  assert.equal(
    replies.reduce((sum, { jobs }) => sum + (jobs[0]?.runs ?? 0), 0),
    60,
  );
});

void test('a replica that dies midway leaves the time moved, and the rest can be replayed', async () => {
  const doomed = await start('express');
  await withRedis(port, (redis) => redis.set('die-at', '2030-01-03T03:00:00Z'));
  await assert.rejects(doomed.call('POST', { by: 'P4D', runJobs: true }));
  await withRedis(port, (redis) => redis.del('die-at'));
  assert.equal((await b.call('POST', { by: 0, runJobs: true })).now, '2030-01-05T00:00:00Z');
  assert.deepEqual(await listOf('nightly'), nightsOfJanuary(1, 2));

  await b.call('PUT', { now: '2030-01-02T03:00Z', frozen: true });
  await b.call('POST', { to: '2030-01-05T00:00Z', runJobs: true });
  assert.deepEqual(await listOf('nightly'), nightsOfJanuary(1, 2, 3, 4));
});

void test('a worker process follows the time, but an advance runs none of its jobs', async () => {
  assert.equal((await a.call('POST', { by: 'P2D', runJobs: ['digest'] })).status, 400);
  await a.call('POST', { by: 'P2D', runJobs: true });
  assert.deepEqual(await listOf('digest'), []);

  await a.call('PUT', { now: '2030-01-09T02:59:57Z' });
  assert.match((await firstEntries('digest')).join(), /^2030-01-09T03:00:[\d.]+Z$/);
});

void test("BullMQ's delays follow the time only under GlobalDateModule", async () => {
  await Promise.all([a.addJob('hour', 3_600_000), b.addJob('hour', 3_600_000)]);
  await a.call('POST', { by: 'PT2H', runJobs: true });
  assert.deepEqual(await firstEntries('queue-on-clock'), ['hour']);
  await b.addJob('now', 0);
  assert.deepEqual(await firstEntries('queue-on-real-time'), ['now']);
});
