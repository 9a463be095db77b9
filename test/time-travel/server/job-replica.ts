// One process of an app with a nightly job, which notes each run in Redis. With no adapter it is a
// worker, which serves no HTTP.
import { Inject, Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { Clock, ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { RedisTravelStore, TimeTravelModule } from 'nestjs-clock/time-travel';

const [port, token, adapter, ...flags] = process.argv.slice(2);
const connection = { host: '127.0.0.1', port: Number(port) };
const redis = new Redis(connection);

@Injectable()
class Jobs {
  constructor(@Inject(Clock) private readonly clock: Clock) {}

  @Cron('0 3 * * *', { name: adapter === 'worker' ? 'digest' : 'nightly' })
  async run() {
    const now = this.clock.now().toString();
    if (now === (await redis.get('die-at'))) process.exit(1);
    await redis.rpush(adapter === 'worker' ? 'digest' : 'nightly', now);
  }
}

@Module({
  imports: [
    ClockModule,
    TimeTravelModule.forRoot({ enabled: true, token, store: new RedisTravelStore(redis) }),
    ScheduleModule.forRoot(),
    ScheduleOnClockModule,
    GlobalDateModule.forRoot({ enabled: flags.includes('global-date') }),
  ],
  providers: [Jobs],
})
class AppModule {}

async function start() {
  if (adapter === 'worker') {
    await NestFactory.createApplicationContext(AppModule, { logger: false });
    return '';
  }
  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app = await NestFactory.create(AppModule, http, { logger: false });
  await app.listen(0, '127.0.0.1');
  return app.getUrl();
}

const url = await start();
const name = flags.find((flag) => flag.startsWith('queue-'));
if (name) {
  new Worker(name, (job) => redis.rpush(name, job.name), { connection });
  const queue = new Queue(name, { connection });
  process.on('message', (job: { name: string; delay: number }) => {
    void queue.add(job.name, {}, { delay: job.delay }).then(() => process.send?.('added'));
  });
}
process.on('disconnect', () => process.exit());
process.send?.(url);
