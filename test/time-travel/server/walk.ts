// An advance that walks, on two replicas and a worker, as real processes.
import assert from 'node:assert/strict';
import { after, beforeEach, test } from 'node:test';
import { stopAll } from '../../servers/services.js';
import { dumpSchema, pool, redis, runsOf, startProcess, stopServer, until } from './staging.js';

const DAY = 86_400_000;
const night = (day: number, hour = 3) => new Date(Date.UTC(2090, 0, day, hour)).toISOString();
const nights = (last: number, hour = 3) =>
  Array.from({ length: last }, (_, index) => night(index + 1, hour));
const row = (name: string, runs: number) => ({ name, runs, failures: 0, skipped: false });
const fault = (job: string, at: string, what: string) => redis.set(`fault:${job}:${at}`, what);
const untilRuns = (job: string, count: number) =>
  until(async () => (await runsOf(job)).length >= count);

/** Faults that do not depend on the version of BullMQ are tried on one. */
const slow = { skip: process.env.ALL_FAULTS === undefined };

const schemaBefore = dumpSchema();
let [a, b, worker] = await Promise.all([
  startProcess('replica'),
  startProcess('replica'),
  startProcess('worker'),
]);

after(async () => {
  redis.disconnect();
  await pool.end();
  stopAll();
});

beforeEach(async () => {
  await a.ask('obliterate', { force: true });
  await a.call('PUT', { now: '2090-01-01T00:00Z', frozen: true });
  await redis.del('nightly:lock', 'send mail', 'go on');
  await pool.query('truncate runs');
});

test('a month gives every job, row and key its own time', async () => {
  await a.call('PUT', { frozen: false });
  await redis.set('send mail', 1);
  await a.ask('upsertJobScheduler', 'report', { pattern: '0 5 * * *', tz: 'UTC' });

  const reply = await b.walk('P1M');

  assert.deepEqual(await runsOf('nightly'), nights(31));
  assert.deepEqual(await runsOf('mail'), nights(31));
  assert.deepEqual(await runsOf('report'), nights(31, 5));
  assert.equal((await runsOf('daily')).length, 31);
  assert.deepEqual(['nightly', 'daily', 'tasks'].map(reply.row), [
    row('nightly', 31),
    row('daily', 31),
    row('tasks', 62),
  ]);
  const { rows } = await pool.query('select seen from runs order by id');
  assert.deepEqual(
    rows,
    rows.toSorted((x, y) => x.seen.localeCompare(y.seen)),
  );
  assert.deepEqual([reply.now.slice(0, 13), reply.frozen], ['2090-02-01T00', false]);
  assert.deepEqual(reply.follows, ['Date', '@Cron', '@Interval', 'BullMQ', 'Redis', 'PostgreSQL']);
});

test('a delayed job and its retries run at their times', async () => {
  await fault('charge', night(1, 1), 'throw');
  await a.ask('add', 'charge', {}, { delay: 3_600_000, attempts: 3, backoff: 4 * 3_600_000 });
  assert.deepEqual(
    (await b.call('GET')).upcoming.find(({ name }) => name === 'tasks'),
    { name: 'tasks', at: '2090-01-01T01:00:00Z' },
  );
  const reply = await a.walk('P1D', ['tasks']);
  assert.deepEqual(await runsOf('charge'), [night(1, 1), night(1, 5)]);
  assert.deepEqual(reply.row('tasks'), {
    ...row('tasks', 2),
    failures: 1,
    error: 'The bank is closed',
  });
  assert.match(reply.row('nightly').reason, /did not ask for it/);
});

test('a rate limit ends by the clock', async () => {
  await a.ask('setGlobalRateLimit', 1, 3_600_000);
  await a.ask(
    'addBulk',
    [1, 2, 3, 4, 5, 6].map(() => ({ name: 'limited', opts: { delay: 3_600_000 } })),
  );
  const reply = await a.walk('PT12H', ['tasks']);
  const hours = (await runsOf('limited')).map((at) =>
    Math.round((Date.parse(at) - Date.parse(night(1, 0))) / 3_600_000),
  );
  assert.deepEqual([hours, reply.row('tasks')], [[1, 2, 3, 4, 5, 6], row('tasks', 6)]);
});

test('the servers follow PUT and a plain advance, and return with real time', async () => {
  const stamp = async () =>
    (await pool.query('insert into runs default values returning at')).rows[0].at;
  await redis.set('session', 1, 'EX', 7200);
  await a.ask('add', 'late', {}, { delay: 1000 });
  const { row: rowOf } = await b.call('POST', { by: 'PT1H' });
  assert.match(rowOf('tasks').reason, /may run later/);
  await untilRuns('late', 1);
  assert.equal((await stamp()).toISOString(), night(1, 1));
  assert.equal(Math.ceil((await redis.ttl('session')) / 600), 6);
  await a.call('PUT', { now: night(1, 2), frozen: true });
  assert.equal(await redis.exists('session'), 0);

  await b.call('DELETE');
  assert.ok((await stamp()) < new Date('2090-01-01'));
  assert.equal(dumpSchema(), schemaBefore);
  await until(async () => (await redis.keys('nestjs-clock*')).length === 0);
});

test('schedulers go on after a move back', async () => {
  await a.ask(
    'upsertJobScheduler',
    'report',
    { pattern: '0 5 * * *', tz: 'UTC' },
    { data: { to: 'sales' } },
  );
  await a.ask('upsertJobScheduler', 'sync', { every: DAY, offset: 7 * 3_600_000 });
  await a.walk('P5D');
  await a.call('PUT', { now: '2090-01-01T00:00Z', frozen: true });
  await pool.query('truncate runs');
  await b.walk('P3D');
  assert.deepEqual([await runsOf('report'), await runsOf('sync')], [nights(3, 5), nights(3, 7)]);

  const { realNow } = await b.call('DELETE');
  const schedulers = await a.ask('getJobSchedulers');
  const soon = schedulers.filter(({ next }) => next <= Date.parse(realNow) + DAY);
  assert.deepEqual(soon.map(({ key }) => key).sort(), ['report', 'sync']);
  assert.deepEqual(soon.find(({ key }) => key === 'report').template.data, { to: 'sales' });
});

test('a move back revives a scheduler that ended on a date, and is not stopped by a retry', async () => {
  const daily = (hour: number, more = {}) => ({ pattern: `0 ${hour} * * *`, tz: 'UTC', ...more });
  await a.ask('upsertJobScheduler', 'retried', daily(4), {
    opts: { attempts: 2, backoff: 9 * DAY },
  });
  await a.ask('upsertJobScheduler', 'dated', daily(5, { endDate: night(2, 12) }));
  await a.ask('upsertJobScheduler', 'twice', daily(6, { limit: 2 }));
  await fault('retried', night(2, 4), 'throw');
  await a.walk('P3D', ['tasks']);
  assert.equal((await a.call('PUT', { now: '2090-01-01T00:00Z', frozen: true })).status, 200);
  await pool.query('truncate runs');

  assert.equal((await b.walk('P4D', ['tasks'])).status, 200);

  const runs = await Promise.all(['retried', 'dated', 'twice'].map(runsOf));
  assert.deepEqual(runs, [nights(4, 4), nights(2, 5), []]);
});

test("time waits for a worker's listeners", async () => {
  await a.ask('upsertJobScheduler', 'audited', { pattern: '0 5 * * *', tz: 'UTC' });
  await a.walk('P3D');
  assert.deepEqual(await runsOf('audit'), nights(3, 5));
});

test('advances take turns, and every replica shows the progress', async () => {
  await fault('nightly', night(2), 'wait');
  const first = a.walk('P3D');
  await untilRuns('nightly', 2);
  const rest = [b.walk('P3D'), a.walk('P1D'), b.walk('P1D')];
  const { progress, now } = await b.call('GET');
  assert.deepEqual(
    [progress.job, progress.at, progress.total, now],
    ['nightly', '2090-01-02T03:00:00Z', 6, '2090-01-02T03:00:00Z'],
  );
  await redis.set('go on', 1);
  await Promise.all([first, ...rest]);
  assert.deepEqual(await runsOf('nightly'), nights(8));
});

test('a job that only the worker has is reported', async () => {
  await a.call('PUT', { now: '2090-05-31T12:00Z', frozen: true });
  const { skipped, reason } = (await a.walk('P1D')).row('digest');
  assert.deepEqual([skipped, /another process/.test(reason)], [true, true]);
});

test('a worker that dies leaves its job to the next, and the reply says so', async () => {
  await redis.set('send mail', 1);
  await fault('mail', night(2), 'die after');
  const walking = a.walk('P3D');
  await untilRuns('mail', 2);
  worker = await startProcess('worker');
  assert.match((await walking).row('tasks').reason, /may have been run twice/);
  assert.deepEqual(await runsOf('mail'), [night(1), night(2), night(2), night(3)]);
});

test('a queue with no worker, or a paused one, is skipped with its reason', async () => {
  await redis.set('send mail', 1);
  await a.ask('pause');
  assert.match((await a.walk('P1D')).row('tasks').reason, /paused/);
  await worker.kill();
  await a.ask('resume');
  const reply = await a.walk('P3D');
  assert.deepEqual([reply.row('nightly'), reply.row('tasks').skipped], [row('nightly', 3), true]);
  assert.match(reply.row('tasks').reason, /No worker took a job/);
  worker = await startProcess('worker');
  await untilRuns('mail', 4);
});

for (const stage of ['die before', 'die after']) {
  test(
    `after a replica is made to ${stage} a run, the same advance makes the missing ones`,
    slow,
    async () => {
      await a.call('PUT', { frozen: false });
      await fault('nightly', night(3), stage);
      await assert.rejects(a.walk('P5D'));
      await until(async () => /broke off/.test((await b.call('GET')).problem));
      assert.equal((await b.call('GET')).now, '2090-01-03T03:00:00Z');
      await redis.del('nightly:lock');

      const reply = await b.walk('P5D');

      const again = stage === 'die after' ? [night(3)] : [];
      assert.deepEqual(await runsOf('nightly'), [...nights(5), ...again].sort());
      assert.equal(new Set((await runsOf('daily')).map((at) => at.slice(10))).size, 1);
      assert.equal((await runsOf('daily')).length, 5);
      assert.match(reply.row('nightly').reason, /may have been made twice/);
      assert.deepEqual(
        [reply.now.slice(0, 13), reply.frozen, reply.problem],
        ['2090-01-06T00', false, undefined],
      );
      a = await startProcess('replica');
    },
  );
}

test('a replica that is killed while time waits for a queue repeats no run', slow, async () => {
  await redis.set('send mail', 1);
  await fault('mail', night(2), 'wait');
  const walking = assert.rejects(a.walk('P3D'));
  await until(
    async () =>
      (await runsOf('mail')).length === 2 && (await b.call('GET')).progress.job === 'tasks',
  );
  await a.kill();
  await walking;
  await redis.set('go on', 1);
  assert.deepEqual((await b.walk('P3D')).row('nightly'), row('nightly', 1));
  assert.deepEqual([await runsOf('nightly'), await runsOf('mail')], [nights(3), nights(3)]);
  a = await startProcess('replica');
});

test('DELETE stops an advance with a hung job, and those that wait', slow, async () => {
  await fault('nightly', night(2), 'hang');
  const walking = a.walk('P5D');
  await untilRuns('nightly', 2);
  const waiting = b.walk('P5D');
  await b.call('GET');
  const [stopped, calledOff, reset] = await Promise.all([walking, waiting, b.call('DELETE')]);
  assert.deepEqual(await runsOf('nightly'), nights(2));
  assert.match(stopped.row('nightly').error, /still running/);
  for (const reply of [stopped, calledOff]) assert.match(reply.row('nightly').reason, /real time/);
  assert.deepEqual(
    [stopped.travelled, calledOff.travelled, reset.travelled],
    [false, false, false],
  );
  assert.equal(dumpSchema(), schemaBefore);
});

test('time goes on after 30 seconds without a queued job that hangs', slow, async () => {
  await redis.set('send mail', 1);
  await fault('mail', night(1), 'hang');
  const reply = await a.walk('P2D');
  assert.deepEqual(await runsOf('nightly'), nights(2));
  assert.match(reply.row('tasks').reason, /had not ended after 30 seconds/);
  await worker.kill();
  worker = await startProcess('worker');
  await untilRuns('mail', 3);
});

for (const [server, message] of [
  ['postgres', /PostgreSQL could not be told/],
  ['redis', /store is unavailable|did not reply|could not be told/],
] as const) {
  test(
    `an advance stops and says why while ${server} is down, and is then finished`,
    slow,
    async () => {
      await redis.set('send mail', 1);
      await fault('mail', night(2), 'wait');
      const walking = a.walk('P4D');
      await untilRuns('mail', 2);
      const restart = await stopServer(server);
      if (server === 'postgres') await redis.set('go on', 1);
      const stopped = await walking;
      await restart();
      await redis.set('go on', 1);
      assert.equal(stopped.status, 503);
      assert.match(stopped.message, message);
      assert.equal(stopped.row('nightly').skipped, true);

      await until(async () => (await b.walk('P4D')).status === 200);
      assert.deepEqual(await runsOf('nightly'), nights(4));
    },
  );
}

test('the time and the schema outlast a deploy, and its new table follows', slow, async () => {
  await Promise.all([a.ask('close'), b.kill(), worker.kill()]);
  await a.kill();
  await pool.query('create table added (at timestamptz default now())');
  [a, b, worker] = await Promise.all([
    startProcess('replica'),
    startProcess('replica'),
    startProcess('worker'),
  ]);
  const stamp = async () =>
    (await pool.query('insert into added default values returning at')).rows[0].at;
  assert.equal((await stamp()).toISOString(), night(1, 0));
  await pool.query('drop table added');

  // As when Redis restarts without its data.
  await redis.del('nestjs-clock:travel');
  await until(() => Promise.resolve(dumpSchema() === schemaBefore));
});
