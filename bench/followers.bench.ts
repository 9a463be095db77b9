// Needs redis-server and PostgreSQL's server programs.
import { Test } from '@nestjs/testing';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import pg from 'pg';
import { freePort, startPostgres, startRedis, stopAll } from '../test/servers/services.js';
import { median, report } from './measure.js';

const EXPIRING_KEYS = 100;
const LASTING_KEYS = 100_000;
const STEPS = 50;
const BATCHES = 12;
const ROUNDS = 4;
const YEAR_IN_SECONDS = 31_536_000;

interface Case {
  readonly name: string;
  readonly url: string;
  readonly redis: Redis;
  readonly steps: number[];
  readonly peers: number[];
}

const postgresPort = await freePort();
await startPostgres(postgresPort);
const postgresUrl = `postgres://postgres@127.0.0.1:${postgresPort}/postgres`;
const postgres = new pg.Client(postgresUrl);
await postgres.connect();

/** Each case has a Redis of its own. */
async function startCase(name: string, lastingKeys: number): Promise<Case> {
  const port = await freePort();
  await startRedis(port);
  const url = `redis://127.0.0.1:${port}`;
  const redis = new Redis(url);
  await redis.eval(`for i = 1, ${lastingKeys} do redis.call('SET', 'page:' .. i, 'html') end`, 0);
  return { name, url, redis, steps: [], peers: [] };
}

/** The microseconds of one round trip to each server. */
async function timeRoundTrips(redis: Redis): Promise<number> {
  const start = performance.now();
  for (let left = STEPS; left > 0; left--) {
    await redis.ping();
    await postgres.query('select 1');
  }
  return ((performance.now() - start) * 1000) / STEPS;
}

/** The microseconds of one step, which is a minute to the next firing of an interval. */
async function timeSteps(redis: Redis, clock: TestClock): Promise<number> {
  const before = await redis.ttl('session:0');
  const interval = clock.setInterval(() => undefined, { minutes: 1 });
  const start = performance.now();
  await clock.advance({ minutes: STEPS });
  const micros = ((performance.now() - start) * 1000) / STEPS;
  interval.cancel();
  const lost = before - (await redis.ttl('session:0'));
  if (Math.abs(lost - STEPS * 60) > 1) throw new Error(`A key lost ${lost} seconds`);
  return micros;
}

/** Only one app is on the clock at a time, so each turn starts its own. */
async function takeTurn({ url, redis, steps, peers }: Case): Promise<void> {
  const clock = new TestClock('2031-01-01T00:00Z');
  const onClock = AppOnClockModule.forRoot({ redis: url, postgres: postgresUrl });
  const imports = [ClockModule.forRoot({ clock }), onClock];
  const app = await Test.createTestingModule({ imports }).compile();
  await app.init();
  for (let index = 0; index < EXPIRING_KEYS; index++) {
    await redis.set(`session:${index}`, 'user', 'EX', YEAR_IN_SECONDS + index);
  }
  for (let batch = 0; batch < BATCHES; batch++) {
    peers.push(await timeRoundTrips(redis));
    steps.push(await timeSteps(redis, clock));
  }
  await app.close();
}

const cases = [
  await startCase(`a step with both servers and ${EXPIRING_KEYS} expiring keys`, 0),
  await startCase(`the same beside ${LASTING_KEYS} keys that never expire`, LASTING_KEYS),
];
// The cases take turns, and so do steps and their peers, so that load falls on all alike.
for (let round = 0; round < ROUNDS; round++) {
  for (const each of round % 2 === 0 ? cases : cases.toReversed()) await takeTurn(each);
}
for (const { name, redis, steps, peers } of cases) {
  report(name, median(steps), 'µs');
  report('  a PING plus a select 1', median(peers), 'µs');
  // Each batch is set against the one just before it, which ran under the same load.
  const ratios = steps.map((step, batch) => step / (peers[batch] ?? NaN));
  report('  step / (PING + select 1)', median(ratios), 'x', { atMost: 6 });
  redis.disconnect();
}

await postgres.end();
stopAll();
