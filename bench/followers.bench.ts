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
const STEPS = 200;
const ROUNDS = 9;
const YEAR_IN_SECONDS = 31_536_000;

const redisPort = await freePort();
const postgresPort = await freePort();
await Promise.all([startRedis(redisPort), startPostgres(postgresPort)]);
const redisUrl = `redis://127.0.0.1:${redisPort}`;
const postgresUrl = `postgres://postgres@127.0.0.1:${postgresPort}/postgres`;

const redis = new Redis(redisUrl);
const postgres = new pg.Client(postgresUrl);
await postgres.connect();

/** The microseconds of one round trip to each server. */
async function timeRoundTrips(): Promise<number> {
  const start = performance.now();
  for (let left = STEPS; left > 0; left--) {
    await redis.ping();
    await postgres.query('select 1');
  }
  return ((performance.now() - start) * 1000) / STEPS;
}

/** The microseconds of one step, which is a minute to the next firing of an interval. */
async function timeSteps(clock: TestClock): Promise<number> {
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

async function compare(name: string): Promise<void> {
  const clock = new TestClock('2031-01-01T00:00Z');
  const onClock = AppOnClockModule.forRoot({ redis: redisUrl, postgres: postgresUrl });
  const imports = [ClockModule.forRoot({ clock }), onClock];
  const app = await Test.createTestingModule({ imports }).compile();
  await app.init();
  for (let index = 0; index < EXPIRING_KEYS; index++) {
    await redis.set(`session:${index}`, 'user', 'EX', YEAR_IN_SECONDS + index);
  }
  // They take turns, so that the machine's moods fall on both alike.
  const peers: number[] = [];
  const steps: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    peers.push(await timeRoundTrips());
    steps.push(await timeSteps(clock));
  }
  await app.close();
  const step = report(name, median(steps), 'µs');
  const peer = report('  a PING plus a select 1', median(peers), 'µs');
  report('  step / (PING + select 1)', step / peer, 'x', { atMost: 6 });
}

await compare(`a step with both servers and ${EXPIRING_KEYS} expiring keys`);
await redis.eval(`for i = 1, ${LASTING_KEYS} do redis.call('SET', 'page:' .. i, 'html') end`, 0);
await compare(`the same beside ${LASTING_KEYS} keys that never expire`);

redis.disconnect();
await postgres.end();
stopAll();
