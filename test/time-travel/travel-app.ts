import { stat } from 'node:fs/promises';
import type { IncomingMessage, Server } from 'node:http';
import {
  type CanActivate,
  Controller,
  type DynamicModule,
  type ExecutionContext,
  Get,
  Header,
  type INestApplication,
  Injectable,
  type MiddlewareConsumer,
  Module,
  Post,
  Query,
  Req,
  UseGuards,
} from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test, type TestingModuleBuilder } from '@nestjs/testing';
import { Clock, ClockModule } from 'nestjs-clock';
import { TestClock } from 'nestjs-clock/testing';
import { TimeTravelModule, TimeTravelService } from 'nestjs-clock/time-travel';
import request from 'supertest';

export const TOKEN = 'correct-horse-battery-staple-1234';
export const REAL = '2024-03-30T11:00:00Z';
export const ADAPTERS = {
  express: () => new ExpressAdapter(),
  fastify: () => new FastifyAdapter(),
};

interface Seen {
  raw?: Seen;
  guard?: string;
  middleware?: string;
}

@Injectable()
class NowGuard implements CanActivate {
  constructor(private readonly clock: Clock) {}

  canActivate(context: ExecutionContext) {
    context.switchToHttp().getRequest<Seen>().guard = this.clock.now().toString();
    return true;
  }
}

@Injectable()
class NowPipe {
  constructor(private readonly clock: Clock) {}

  transform() {
    return this.clock.now().toString();
  }
}

@Controller()
@UseGuards(NowGuard)
class Probe {
  constructor(
    private readonly clock: Clock,
    private readonly travel: TimeTravelService,
  ) {}

  @Get('now')
  @Header('Cache-Control', 'max-age=60')
  @Header('CDN-Cache-Control', 'max-age=60')
  @Header('Surrogate-Control', 'max-age=60')
  now() {
    return { now: this.clock.now(), downstream: this.travel.headers() };
  }

  @Get('slow')
  async slow() {
    await this.clock.sleep(1);
    return [this.clock.now()];
  }

  @Post('stages')
  async stages(@Req() seen: Seen, @Query('x', NowPipe) pipe: string) {
    await stat('.');
    return [(seen.raw ?? seen).middleware, seen.guard, pipe, this.clock.now()];
  }
}

@Module({ controllers: [Probe] })
class ProbeModule {
  constructor(private readonly clock: Clock) {}

  configure(consumer: MiddlewareConsumer) {
    const note = (seen: IncomingMessage & Seen, _: unknown, next: () => void) => {
      const done = () => {
        seen.middleware = this.clock.now().toString();
        next();
      };
      // Reads the body itself, as an upload handler does.
      if (seen.headers['content-type'] === 'application/octet-stream')
        seen.on('end', done).resume();
      else done();
    };
    consumer.apply(note).forRoutes(Probe);
  }
}

const apps: INestApplication[] = [];

afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
});

export async function startApp({
  travel = TimeTravelModule.forRoot({ enabled: true, token: TOKEN }),
  adapter = 'express',
  customize,
  cors,
}: {
  travel?: DynamicModule;
  adapter?: keyof typeof ADAPTERS;
  customize?: (builder: TestingModuleBuilder) => unknown;
  cors?: object;
} = {}) {
  const base = new TestClock(REAL, 'Europe/Berlin');
  const log: string[] = [];
  const write = (message: unknown) => void log.push(String(message));
  const builder = Test.createTestingModule({
    imports: [ProbeModule, ClockModule.forRoot({ clock: base }), travel],
  }).setLogger({ log: write, warn: write, error: write });
  customize?.(builder);
  const app = (await builder.compile()).createNestApplication<INestApplication<Server>>(
    ADAPTERS[adapter](),
  );
  apps.push(app);
  if (cors) app.enableCors(cors);
  await app.listen(0, '127.0.0.1');
  const anonymous = request(app.getHttpServer());
  const http = request.agent(app.getHttpServer()).set('X-Clock-Token', TOKEN);
  return { app, base, log, http, anonymous, clock: app.get(Clock) };
}
