// One process of a staging app: a replica that serves HTTP, or a worker. Each run adds a row. A
// fault is a Redis key `fault:<job>:<time>`, which the run at that time obeys once.
import 'reflect-metadata';
import { setTimeout as delay } from 'node:timers/promises';
import { BullModule, Processor, WorkerHost, getQueueToken } from '@nestjs/bullmq';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, Interval, ScheduleModule } from '@nestjs/schedule';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { RedisTravelStore, TimeTravelModule } from 'nestjs-clock/time-travel';
import pg from 'pg';

const { ROLE, TOKEN, REDIS_URL, DATABASE_URL } = process.env;
const redis = new Redis(REDIS_URL).on('error', () => undefined);
const pool = new pg.Pool({ connectionString: DATABASE_URL }).on('error', () => undefined);
let queue;

async function work(job) {
  const seen = new Date().toISOString();
  const fault = await redis.getdel(`fault:${job}:${seen}`);
  if (fault === 'die before') process.kill(process.pid, 'SIGKILL');
  await pool.query('insert into runs (job, seen) values ($1, $2)', [job, seen]);
  if (fault === 'die after') process.kill(process.pid, 'SIGKILL');
  if (fault === 'hang') await new Promise(() => undefined);
  if (fault === 'wait') while (!(await redis.exists('go on'))) await delay(10);
  if (fault === 'throw') throw new Error('The bank is closed');
}

class Jobs {
  async nightly() {
    if (await redis.set('nightly:lock', 1, 'EX', 3600, 'NX')) await work('nightly');
    if (await redis.exists('send mail')) await queue.add('mail', {});
  }

  daily() {
    return work('daily');
  }
}

class Tasks extends WorkerHost {
  process(job) {
    return work(job.name);
  }

  digest() {
    return work('digest');
  }
}

const decorate = (decorator, { prototype }, name) =>
  decorator(prototype, name, { value: prototype[name] });
decorate(Cron('0 3 * * *', { name: 'nightly', timeZone: 'UTC' }), Jobs, 'nightly');
decorate(Interval('daily', 86_400_000), Jobs, 'daily');
decorate(Cron('0 0 1 6 *', { name: 'digest', timeZone: 'UTC' }), Tasks, 'digest');
Processor('tasks', { lockDuration: 2000, stalledInterval: 1000 })(Tasks);

class AppModule {}
Module({
  imports: [
    ClockModule,
    ScheduleModule.forRoot(),
    BullModule.forRoot({ connection: { url: REDIS_URL } }),
    BullModule.registerQueue({ name: 'tasks' }),
    TimeTravelModule.forRoot({ enabled: true, token: TOKEN, store: new RedisTravelStore(redis) }),
    AppOnClockModule.forRoot({ redis: REDIS_URL, postgres: DATABASE_URL }),
  ],
  providers: [ROLE === 'worker' ? Tasks : Jobs],
})(AppModule);

const options = { logger: process.env.LOG ? undefined : false };
const app = await (ROLE === 'worker'
  ? NestFactory.createApplicationContext(AppModule, options)
  : NestFactory.create(AppModule, options));
queue = app.get(getQueueToken('tasks')).on('error', () => undefined);
if (ROLE === 'worker') app.get(Tasks).worker.on('error', () => undefined);
if (ROLE === 'worker') {
  app.get(Tasks).worker.on('completed', async ({ name }) => {
    if (name !== 'audited') return;
    await delay(150);
    await work('audit');
  });
} else await app.listen(0, '127.0.0.1');

process.on('message', async ([method, ...args]) => {
  const result = await (method === 'close' ? app.close() : queue[method](...args));
  process.send([result]);
});
process.on('disconnect', () => process.exit());
process.send(ROLE === 'worker' ? '' : await app.getUrl());
