// run.ts copies this into a consumer project, beside the packed package and real libraries.
import { createKeyv } from '@keyv/redis';
import { ThrottlerStorageRedisService } from '@nest-lab/throttler-storage-redis';
import { Controller, Module, type ModuleMetadata, Post } from '@nestjs/common';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import Bull from 'bull';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { CLOCK, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import { createClient } from 'redis';
import request from 'supertest';

const connection = { host: '127.0.0.1', port: Number(process.env.OWN_REDIS_PORT), db: 3 };
const url = `redis://127.0.0.1:${connection.port}/3`;

let clock: TestClock;
let redis: Redis;
let closers: (() => unknown)[];

beforeEach(async () => {
  clock = new TestClock('2021-01-01T00:00Z');
  redis = new Redis(url);
  closers = [() => redis.disconnect()];
  await redis.flushdb();
});

afterEach(async () => {
  for (const close of closers.reverse()) await close();
});

async function start({ imports = [], ...rest }: ModuleMetadata = {}) {
  const onClock = AppOnClockModule.forRoot({ redis: url });
  const module = await Test.createTestingModule({
    imports: [ClockModule, onClock, ...imports],
    ...rest,
  })
    .overrideProvider(CLOCK)
    .useValue(clock)
    .compile();
  const app = await module.createNestApplication().init();
  closers.push(() => app.close());
  return app;
}

it('ends a key of ioredis on the second, in an app from NestFactory', async () => {
  @Module({ imports: [ClockModule.forRoot({ clock }), AppOnClockModule.forRoot({ redis: url })] })
  class AppModule {}
  await redis.set('older', 'v', 'EX', 50);
  const app = await (await NestFactory.create(AppModule, { logger: false })).init();
  closers.push(() => app.close());
  await redis.set('k', 'v', 'EX', 60);
  await clock.advance({ seconds: 59 });
  expect(await redis.keys('*')).toEqual(['k']);
  await clock.advance({ seconds: 1 });
  expect(await redis.keys('*')).toEqual([]);
});

it('counts a key from the time that was set just before it', async () => {
  await start();
  await redis.set('before', 'v', 'EX', 7200);
  clock.set('2021-01-01T01:00Z');
  await redis.set('after', 'v', 'EX', 7200);
  await clock.advance({ hours: 1 });
  expect(await redis.keys('*')).toEqual(['after']);
});

it('frees a lock for each run of a nightly timer', async () => {
  await start();
  const replies: unknown[] = [];
  const takeLock = async () => replies.push(await redis.set('night:lock', 1, 'EX', 3600, 'NX'));
  clock.setInterval(takeLock, { hours: 24 });
  await clock.advance({ days: 30 });
  expect(replies).toEqual(Array(30).fill('OK'));
});

it("renews node-redis's daily quota", async () => {
  await start();
  const client = await createClient({ url }).connect();
  closers.push(() => client.destroy());
  const counts: unknown[] = [];
  for (const hours of [0, 12, 11, 1, 72]) {
    await clock.advance({ hours });
    const [count] = await client.multi().incr('mails').expire('mails', 86_400, 'NX').exec();
    counts.push(count);
  }
  expect(counts).toEqual([1, 2, 3, 1, 1]);
});

it.each(['2021', '2101'])("ends Keyv's entry in Redis itself, in %s", async (year) => {
  await start();
  const cache = createKeyv(url);
  closers.push(() => cache.disconnect());
  clock.set(`${year}-06-01T00:00Z`);
  await cache.set('page', 'html', 300_000);
  await clock.advance({ seconds: 299 });
  expect(await cache.get('page')).toBe('html');
  await clock.advance({ seconds: 1 });
  expect(await redis.keys('*')).toEqual([]);
});

it("lets one login a day through a throttler's storage, and blocks a burst", async () => {
  @Controller()
  class LoginController {
    @Post('login')
    logIn() {}
  }
  const app = await start({
    imports: [
      ThrottlerModule.forRoot({
        throttlers: [{ ttl: 60_000, limit: 2 }],
        storage: new ThrottlerStorageRedisService(redis),
      }),
    ],
    controllers: [LoginController],
    providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
  });
  const logIn = async () => (await request(app.getHttpServer()).post('/login')).status;
  for (let day = 0; day < 30; day++) {
    expect(await logIn()).toBe(201);
    await clock.advance({ days: 1 });
  }
  expect([await logIn(), await logIn(), await logIn()]).toEqual([201, 201, 429]);
  await clock.advance({ seconds: 59 });
  expect(await logIn()).toBe(429);
  await clock.advance({ seconds: 1 });
  expect(await logIn()).toBe(201);
});

it("ends BullMQ's deduplication and rate limit, and keeps a long job's lock", async () => {
  const log: string[] = [];
  const queue = new Queue('mail', { connection });
  const worker = new Worker(
    'mail',
    async ({ name }) => {
      log.push(`${name} at ${new Date().toISOString().slice(11, 16)}`);
      await clock.sleep({ minutes: 10 });
    },
    { connection, limiter: { max: 1, duration: 7_200_000 } },
  );
  await start({ providers: [{ provide: Worker, useValue: worker }] });
  closers.push(() => Promise.all([queue.close(), worker.close()]));
  const add = (name: string) => queue.add(name, {}, { deduplication: { id: 'x', ttl: 3_600_000 } });
  await add('first');
  await clock.advance({ minutes: 59 });
  await add('duplicate');
  await clock.advance({ minutes: 1 });
  await add('second');
  await clock.advance({ hours: 2 });
  expect(log).toEqual(['first at 00:00', 'second at 02:00']);
  expect(await queue.getCompletedCount()).toBe(2);
});

it("keeps Bull 4's lock on real time", async () => {
  await start();
  const queue = new Bull('report', url, { prefix: 'jobs' });
  closers.push(() => queue.close());
  await queue.add({});
  const job = await queue.getNextJob();
  await clock.advance({ hours: 1 });
  expect(await redis.exists(`jobs:report:${job!.id}:lock`)).toBe(1);
});
