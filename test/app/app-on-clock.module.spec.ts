// What needs Redis or PostgreSQL is in server/.
import { type AddressInfo, connect, createServer } from 'node:net';
import { once } from 'node:events';
import { jest } from '@jest/globals';
import { Injectable, Logger, Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, Interval, ScheduleModule } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CLOCK, Clock, ClockModule } from 'nestjs-clock';
import { AppOnClockModule, type AppOnClockOptions } from 'nestjs-clock/app';
import { BullMqOnClockModule } from 'nestjs-clock/bullmq';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';
import { TypeOrmOnClockModule } from 'nestjs-clock/typeorm';
import { CreateDateColumn, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';

const START = '2001-02-03T12:00:00.000Z';
const MachineDate = Date;

@Entity()
class Row {
  @PrimaryGeneratedColumn() id!: number;
  @CreateDateColumn() createdAt!: Date;
}

@Injectable()
class Jobs {
  readonly runs: string[] = [];

  @Cron('0 3 * * *', { timeZone: 'UTC' })
  nightly() {
    this.runs.push(`nightly ${new Date().toISOString()}`);
  }

  @Interval(86_400_000)
  daily() {
    this.runs.push(`daily ${new Date().toISOString()}`);
  }
}

@Module({
  imports: [
    ClockModule,
    ScheduleModule.forRoot(),
    TypeOrmModule.forRoot({ type: 'sqljs', entities: [Row], synchronize: true }),
  ],
  providers: [Jobs],
})
class AppModule {}

type Imports = NonNullable<ModuleMetadata['imports']>;

const open: { init(): Promise<unknown>; close(): Promise<void> }[] = [];
let warnings: [code: unknown, message: unknown][];

beforeEach(() => {
  warnings = [];
  jest.spyOn(process, 'emitWarning').mockImplementation((message, options) => {
    warnings.push([options?.code, message]);
  });
});

afterEach(async () => {
  for (const app of open.splice(0)) await app.close();
  jest.restoreAllMocks();
  process.env.NODE_ENV = 'test';
});

async function compile(imports: Imports, clock: Clock = new TestClock(START)) {
  const builder = Test.createTestingModule({ imports: [ClockModule, ...imports] });
  const app = await builder.overrideProvider(CLOCK).useValue(clock).compile();
  open.push(app);
  return app;
}

const ONE_DAY = ['nightly 2001-02-04T03:00:00.000Z', 'daily 2001-02-04T12:00:00.000Z'];

class Options {
  createAppOnClockOptions() {
    return new Promise<object>((resolve) => setImmediate(resolve, {}));
  }
}

it.each<[string, Imports]>([
  ['bare', [AppOnClockModule]],
  ['with forRoot', [AppOnClockModule.forRoot()]],
  ['with forRootAsync', [AppOnClockModule.forRootAsync({ useClass: Options })]],
  ['bare, beside a call', [AppOnClockModule, AppOnClockModule.forRoot()]],
  [
    'bare, beside one that is off',
    [AppOnClockModule.forRoot({ enabled: false }), AppOnClockModule],
  ],
  [
    'on, beside one that is off',
    [AppOnClockModule.forRoot({ enabled: false }), AppOnClockModule.forRoot()],
  ],
  [
    'beside a GlobalDateModule that is off',
    [GlobalDateModule.forRoot({ enabled: false }), AppOnClockModule],
  ],
  [
    'beside all the older modules',
    [
      AppOnClockModule,
      GlobalDateModule,
      ScheduleOnClockModule,
      BullMqOnClockModule,
      TypeOrmOnClockModule,
    ],
  ],
])('puts Date, jobs and rows on the clock, imported %s', async (_, imports) => {
  const clock = new TestClock(START);
  const app = await (await compile([AppModule, ...imports], clock)).init();

  await clock.advance({ days: 1 });

  expect(app.get(Jobs).runs).toEqual(ONE_DAY);
  const { manager } = app.get(DataSource);
  await manager.insert(Row, {});
  expect(await manager.find(Row)).toEqual([{ id: 1, createdAt: new Date('2001-02-04T12:00Z') }]);
  expect(warnings).toEqual([]);
  await open.pop()!.close();
  expect(Date).toBe(MachineDate);
  expect(clock.pendingTimers()).toEqual([]);
});

it('works in an app from NestFactory.create', async () => {
  const clock = new TestClock(START);
  @Module({ imports: [AppOnClockModule, AppModule, ClockModule.forRoot({ clock })] })
  class Root {}
  const app = await NestFactory.create(Root, { logger: false });
  open.push(app);
  await app.init();
  await clock.advance({ days: 1 });
  expect(app.get(Jobs).runs).toEqual(ONE_DAY);
});

it('changes nothing, and reads no other option, while it is off', async () => {
  const clock = new TestClock(START);
  const options = { enabled: false, redis: '', postgres: 'not a URL', timers: true };
  const app = await (await compile([AppModule, AppOnClockModule.forRoot(options)], clock)).init();
  await clock.advance({ days: 1 });
  expect(Date).toBe(MachineDate);
  expect(app.get(Jobs).runs).toEqual([]);
});

it.each([
  [true, 0],
  [false, 1],
])('with enabled: %s, lets GlobalDateModule warn of cron jobs %d times', async (enabled, times) => {
  const logged = jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => undefined);
  await compile([AppModule, GlobalDateModule, AppOnClockModule.forRoot({ enabled })]);
  expect(logged).toHaveBeenCalledTimes(times);
});

it.each<[unknown, RegExp]>([
  [{ enabled: 'false' }, /enabled must be true or false/],
  [{ postgress: false }, /has no option "postgress"/],
  ['redis://:secret@127.0.0.1', /^AppOnClockModule takes an object, such as \{ redis: url \}\.$/],
])('refuses the options %j', async (options, message) => {
  await expect(compile([AppOnClockModule.forRoot(options as AppOnClockOptions)])).rejects.toThrow(
    message,
  );
  expect(Date).toBe(MachineDate);
});

it('refuses two calls that are both on', async () => {
  const imports = [AppOnClockModule.forRoot(), AppOnClockModule.forRoot()];
  await expect(compile(imports)).rejects.toThrow(/called 2 times with it enabled/);
});

it('starts in production only with allowInProduction', async () => {
  process.env.NODE_ENV = 'production';
  await expect(compile([AppOnClockModule])).rejects.toThrow(
    /AppOnClockModule is on under NODE_ENV/,
  );
  await compile([AppOnClockModule.forRoot({ allowInProduction: true })]);
  expect(new Date().toISOString()).toBe(START);
});

it.each(['constructor', 'onModuleInit'])("undoes all if another's %s throws", async (where) => {
  const { setTimeout } = globalThis;
  const fail = (at: string) => {
    if (at === where) throw new Error('broken');
  };
  @Module({ imports: [AppOnClockModule.forRoot({ timers: true })] })
  class Broken {
    constructor() {
      fail('constructor');
    }

    onModuleInit() {
      fail('onModuleInit');
    }
  }
  const start = async () => {
    await compile([Broken]);
    await open.pop()!.init();
  };
  await expect(start()).rejects.toThrow('broken');
  await new Promise(setImmediate);
  expect(Date).toBe(MachineDate);
  expect(globalThis.setTimeout).toBe(setTimeout);
});

it.each([AppOnClockModule, ScheduleOnClockModule])(
  '%p warns once of an advance before init',
  async (module) => {
    const clock = new TestClock(START);
    await compile([AppModule, module], clock);
    await clock.advance(1);
    await clock.advance(1);
    expect(warnings).toEqual([['CLOCK_BEFORE_INIT', expect.stringContaining('await app.init()')]]);
  },
);

it('does not warn of an app with no job, or of an init under run', async () => {
  const clock = new TestClock(START);
  await compile([AppOnClockModule], clock);
  await clock.advance(1);
  await open.pop()!.close();
  const app = await compile([AppModule, AppOnClockModule], clock);
  await clock.run(() => app.init());
  await clock.advance(1);
  expect(warnings).toEqual([]);
});

it('warns that jobs and timers cannot follow a fixed clock', async () => {
  await compile([AppModule, AppOnClockModule.forRoot({ timers: true })], Clock.fixed(START));
  expect(new Date().toISOString()).toBe(START);
  const message = expect.stringContaining("@nestjs/schedule and the app's timers do not follow");
  expect(warnings).toEqual([['CLOCK_NOT_DRIVEN', message]]);
});

it.each([
  [undefined, ['CLOCK_SERVER_LEFT_OUT']],
  [false as const, []],
])('with redis: %s, warns %j when the app talks to Redis', async (redis, codes) => {
  const server = createServer((socket) => socket.on('data', () => socket.write('+PONG\r\n')));
  await compile([AppOnClockModule.forRoot({ redis })]);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
  await once(socket, 'connect');
  for (let round = 0; round < 2; round++) {
    socket.write('*1\r\n$4\r\nPING\r\n');
    await once(socket, 'data');
  }
  socket.destroy();
  server.close();
  expect(warnings.map(([code]) => code)).toEqual(codes);
});

it('puts a global Temporal.Now on the clock, and restores it', async () => {
  const { Temporal } = await import('nestjs-clock');
  const global = globalThis as { Temporal?: typeof Temporal };
  const hasNative = 'Temporal' in globalThis;
  // Before Node 26, a stand-in that reads no Date, as the native one does not.
  const standIn = { instant: () => new Temporal.Instant(0n), timeZoneId: () => 'UTC' };
  global.Temporal ??= { Instant: Temporal.Instant, Now: standIn } as unknown as typeof Temporal;
  const { Now } = global.Temporal;
  try {
    await compile([AppOnClockModule]);
    expect(String(Now.instant())).toBe('2001-02-03T12:00:00Z');
    expect(String(Now.plainDateTimeISO('Asia/Tokyo'))).toBe('2001-02-03T21:00:00');
    expect(String(Now.plainDateISO('Pacific/Kiritimati'))).toBe('2001-02-04');
    await open.pop()!.close();
    expect(String(Now.instant())).not.toBe('2001-02-03T12:00:00Z');
  } finally {
    if (!hasNative) delete global.Temporal;
  }
});
