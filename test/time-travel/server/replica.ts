// One app process. It tells its parent where it listens.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { RedisTravelStore, TimeTravelModule } from 'nestjs-clock/time-travel';

const [port, token, adapter] = process.argv.slice(2);
const redis = new Redis(Number(port), '127.0.0.1', { lazyConnect: adapter !== 'express' });
redis.on('error', () => undefined);
const store = new RedisTravelStore(redis, 'travel');

@Module({
  imports: [
    ClockModule,
    TimeTravelModule.forRoot({ enabled: true, token, store }),
    GlobalDateModule,
  ],
})
class AppModule {
  async onModuleInit() {
    if (adapter === 'connects-itself') await redis.connect();
  }
}

const app = await (adapter === 'fastify'
  ? NestFactory.create(AppModule, new FastifyAdapter(), { logger: false })
  : NestFactory.create(AppModule, { logger: false }));
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send?.(await app.getUrl());
