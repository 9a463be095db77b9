import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { CLOCK, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import { Shop } from './shop.js';

const START = '2026-03-02T09:00:00Z';
const apps: { close(): Promise<void> }[] = [];
let clock: TestClock;

const onClock = (timers: true | string[]) =>
  AppOnClockModule.forRoot({ timers, redis: false, postgres: false });

async function start(timers: true | string[] = true) {
  const imports = [ClockModule, onClock(timers)];
  const builder = Test.createTestingModule({ imports, providers: [Shop] });
  const app = await builder.overrideProvider(CLOCK).useValue(clock).compile();
  apps.push(app);
  await app.init();
  return app.get(Shop);
}

beforeEach(() => {
  clock = new TestClock(START, 'UTC');
});

afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
});

it("runs the app's own pauses, in an app from NestFactory", async () => {
  @Module({ imports: [ClockModule.forRoot({ clock }), onClock(true)], providers: [Shop] })
  class AppModule {}
  const app = await NestFactory.createApplicationContext(AppModule, {
    logger: false,
    abortOnError: false,
  });
  apps.push(app);
  const shop = app.get(Shop);
  await clock.run(() => shop.pauseTwice());
  expect(await shop.events()).toEqual(['paused 02T09:01:00', 'slept 02T09:02:00']);
});

it('runs a pause that CommonJS kept before start-up', async () => {
  const { pause } = createRequire(join(process.cwd(), 'src/shop.ts'))('./kept-timers.cjs');
  await start();
  await clock.run(() => pause(60_000));
  expect(clock.monotonic()).toBe(60_000);
});

it("runs RxJS's retry", async () => {
  const shop = await start();
  await clock.run(() => shop.retryWithRxjs());
  expect(await shop.events()).toEqual(['try 02T09:00:00', 'try 02T09:00:10', 'try 02T09:00:20']);
});

it("runs RxJS's timeout, but not while a query is in flight", async () => {
  const shop = await start();
  await clock.run(() => shop.slowQueryWithTimeout());
  shop.awaitPayment();
  await clock.advance({ minutes: 1 });
  expect(await shop.events()).toEqual(['timeout 02T09:00:30']);
});

it('runs p-retry', async () => {
  const shop = await start(['p-retry']);
  await clock.run(() => shop.retryWithPRetry());
  expect(await shop.events()).toEqual(['try 02T09:00:00', 'try 02T09:00:10', 'try 02T09:00:30']);
});

it.each(['rxjs', 'lodash', 'lodash/debounce'])('debounces with %s', async (kind) => {
  const shop = await start(['lodash']);
  const edit = shop.debounced(kind);
  edit();
  await clock.advance({ seconds: 4 });
  edit();
  await clock.advance({ hours: 1 });
  expect(await shop.events()).toEqual(['saved 02T09:00:14']);
});

it("runs lodash's debounce when only a millisecond of it is left", async () => {
  const shop = await start(['lodash']);
  const edit = shop.debounced('lodash');
  edit();
  await clock.advance(1);
  edit();
  await clock.advance({ hours: 1 });
  expect(await shop.events()).toEqual(['saved 02T09:00:10']);
});

it.each(['croner', 'node-cron'])(
  'runs a daily job of %s',
  async (library) => {
    const shop = await start([library]);
    shop.startDailyJob(library);
    await clock.advance({ hours: 28 });
    expect(await shop.events()).toEqual(['job 02T12:00:00', 'job 03T12:00:00']);
  },
  30_000,
);

it('leaves a package that is not listed real', async () => {
  const shop = await start();
  shop.startDailyJob('croner');
  expect(clock.pendingTimers()).toEqual([]);
});

it('runs a Bull 4 job after its delay, and leaves ioredis real', async () => {
  const shop = await start(['bull']);
  const queue = await shop.openQueue();
  const job = await queue.add({}, { delay: 3_600_000 });
  await clock.advance({ minutes: 59 });
  expect(await job.getState()).toBe('delayed');
  const setters = clock.pendingTimers().map(({ label }) => label.split(' in ')[1]);
  expect([...new Set(setters)]).toEqual(['bull']);
  await clock.advance({ minutes: 2 });
  expect(await shop.events()).toEqual(['mail 02T10:00:00']);
}, 30_000);
