import {
  Controller,
  Get,
  Global,
  type INestApplicationContext,
  Module,
  type ModuleMetadata,
  Query,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { validateSync } from 'class-validator';
import { Clock, ClockModule, ParseInstantPipe } from 'nestjs-clock';
import { IsPast } from 'nestjs-clock/validation';

class Filter {
  @IsPast()
  since!: string;
}

const isPast = (since: string) => validateSync(Object.assign(new Filter(), { since })).length === 0;
const answers = () => [isPast('1989-06-01'), isPast('1990-06-01')];
const in1990 = (zone?: string) => ClockModule.forRoot({ clock: Clock.fixed('1990-01-01', zone) });
const apps: INestApplicationContext[] = [];

afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
});

function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class Root {}
  return Root;
}

const create = (...imports: NonNullable<ModuleMetadata['imports']>) =>
  NestFactory.createApplicationContext(moduleOf({ imports }), { logger: false });

// It comes first: no app of this process has had another time yet.
it('validates after shutdown, while every app has had the same time', async () => {
  await (await create(in1990())).close();
  await (await create(in1990())).close();
  expect(answers()).toEqual([true, false]);

  await (await create(ClockModule.forRoot({ clock: Clock.fixed('2001-01-01') }))).close();
  expect(answers).toThrow(/start the app first/);
});

it('validates after the shutdown of an app on the system clock', async () => {
  await (await create(ClockModule)).close();
  expect([isPast('0001-01-01'), isPast('9999-01-01')]).toEqual([true, false]);
  expect(String(new ParseInstantPipe().transform('1990-01-01T09:00'))).toBe('1990-01-01T09:00:00Z');
});

it.each(['first', 'last'])(
  'validates in a shutdown hook, with ClockModule imported %s',
  async (place) => {
    const seen: unknown[] = [];
    @Global()
    @Module({})
    class Draining {
      async onApplicationShutdown() {
        await new Promise(setImmediate);
        seen.push(answers());
      }
    }
    const app = await (place === 'first' ? create(in1990(), Draining) : create(Draining, in1990()));
    await app.close();
    expect(seen).toEqual([[true, false]]);
  },
);

it('answers beside other apps as long as they agree', async () => {
  const pipe = new ParseInstantPipe();
  apps.push(await create(in1990('Asia/Tokyo')), await create(in1990('Asia/Tokyo')));
  expect(answers()).toEqual([true, false]);
  expect(String(pipe.transform('1990-01-01T09:00'))).toBe('1990-01-01T00:00:00Z');

  apps.push(await create(ClockModule.forRoot({ clock: Clock.fixed('2001-01-01') })));
  expect(isPast('1989-06-01')).toBe(true);
  expect(() => isPast('1990-06-01')).toThrow(/3 apps with ClockModule are alive and disagree/);
  expect(() => pipe.transform('1990-01-01T09:00')).toThrow(/needs a zone for a local time/);
});

it("keeps an app's own clock for its routes after a microservice has run the shutdown hooks", async () => {
  @Controller()
  class Routes {
    @Get()
    get(@Query() filter: Filter) {
      return filter;
    }
  }
  const root = moduleOf({ imports: [in1990()], controllers: [Routes] });
  const app = await NestFactory.create(root, { logger: false });
  apps.push(app, await create(ClockModule));
  await app.useGlobalPipes(new ValidationPipe()).listen(0, '127.0.0.1');

  // A hybrid app's microservice is a second context on the same modules, as this is.
  await app.select(root).close();

  const statusOf = async (since: string) =>
    (await fetch(`${await app.getUrl()}?since=${since}`)).status;
  expect([await statusOf('1989-06-01'), await statusOf('1990-06-01')]).toEqual([200, 400]);
  expect(() => isPast('1990-06-01')).toThrow(/2 apps with ClockModule are alive and disagree/);
});
