// One process of the app that walk.bench.ts advances.
import { BullModule, Processor, WorkerHost, getQueueToken } from '@nestjs/bullmq';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import type { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { RedisTravelStore, TimeTravelModule } from 'nestjs-clock/time-travel';

const [token, redis = '', postgres, role] = process.argv.slice(2);

class Jobs {
  runs = 0;

  @Cron('0 3 * * *', { name: 'nightly' })
  nightly(): void {
    this.runs++;
  }
}

@Processor('reports')
class Reports extends WorkerHost {
  process(): Promise<void> {
    return Promise.resolve();
  }
}

@Module({
  imports: [
    ClockModule.forRoot({ zone: 'Europe/Berlin' }),
    ScheduleModule.forRoot(),
    BullModule.forRoot({ connection: { url: redis } }),
    BullModule.registerQueue({ name: 'reports' }),
    TimeTravelModule.forRoot({
      enabled: true,
      token,
      store: new RedisTravelStore(new Redis(redis)),
    }),
    AppOnClockModule.forRoot({ redis, postgres }),
  ],
  providers: role === 'with the worker' ? [Jobs, Reports] : [Jobs],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: false });
await app.listen(0, '127.0.0.1');
process.on('message', () => {
  const queue = app.get<Queue>(getQueueToken('reports'));
  void queue
    .upsertJobScheduler('report', { pattern: '0 5 * * *' })
    .then(() => process.send?.('planned'));
});
process.on('disconnect', () => process.exit());
process.send?.(await app.getUrl());
