// With travel on, a cron job's own handlers cannot end the process, and an unref'd job lets it exit.
import 'reflect-metadata';
import { once, EventEmitter } from 'node:events';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { CronJob } from 'cron';
import { ClockModule } from 'nestjs-clock';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TimeTravelModule } from 'nestjs-clock/time-travel';

class AppModule {}
const travel = TimeTravelModule.forRoot({ enabled: true, authorize: () => false });
Module({ imports: [ClockModule, ScheduleModule.forRoot(), travel, ScheduleOnClockModule] })(
  AppModule,
);
const app = await NestFactory.createApplicationContext(AppModule, { logger: false });

const calls = new EventEmitter();
const failing = (name) => () => {
  calls.emit(name);
  throw new Error(`${name} failed`);
};
function start(name, options) {
  const job = CronJob.from({ cronTime: '* * * * * *', onTick: failing('onTick'), ...options });
  app.get(SchedulerRegistry).addCronJob(name, job);
  job.start();
  return job;
}

const job = start('throws', {
  errorHandler: failing('errorHandler'),
  onComplete: failing('onComplete'),
});
await once(calls, 'errorHandler');
await once(calls, 'errorHandler');
await job.stop();

// Still running a minute later, it has kept the process alive.
start('unref', { cronTime: '0 0 1 1 *', unrefTimeout: true });
globalThis.setTimeout(() => process.exit(1), 60_000).unref();
