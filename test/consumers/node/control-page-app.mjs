// The staging app that the control page's checks drive, from this folder or from a bundle.
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Clock, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TimeTravelModule } from 'nestjs-clock/time-travel';

/** It has characters that a link must escape, or must leave alone. */
export const TOKEN = 'a+b/c=d%e&f '.repeat(3).trim();

const JOBS = [
  { name: 'renewals', cronTime: '0 3 * * *', run() {} },
  { name: 'invoices', cronTime: '0 12 1 * *', run() {} },
];

function providerOf({ name, cronTime, run }) {
  class Job {}
  Job.prototype.run = () => run();
  const method = Object.getOwnPropertyDescriptor(Job.prototype, 'run');
  Cron(cronTime, { name })(Job.prototype, 'run', method);
  return Job;
}

/**
 * @param jobs `null` leaves `ScheduleOnClockModule` out.
 * @param walks Puts `AppOnClockModule` in its place.
 */
export async function startApp({
  travel = { token: TOKEN },
  jobs = JOBS,
  adapter = new ExpressAdapter(),
  clock = Clock.system('Europe/Berlin'),
  walks = false,
  setUp,
} = {}) {
  class AppModule {}
  Module({
    imports: [
      ClockModule.forRoot({ clock }),
      TimeTravelModule.forRoot({ enabled: true, ...travel }),
      ...(jobs ? [ScheduleModule.forRoot(), walks ? AppOnClockModule : ScheduleOnClockModule] : []),
    ],
    providers: jobs?.map(providerOf),
  })(AppModule);
  const app = await NestFactory.create(AppModule, adapter, {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
  await setUp?.(app);
  await app.listen(0, '127.0.0.1');
  return { app, url: await app.getUrl() };
}
