import { EventEmitter, once } from 'node:events';
import type { Server } from 'node:http';
import { setTimeout as realSleep } from 'node:timers/promises';
import {
  type DynamicModule,
  type INestApplication,
  Injectable,
  Module,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Cron, Interval, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CronJob, CronTime } from 'cron';
import { Clock, ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';
import { TimeTravelModule, TimeTravelService, type TravelStore } from 'nestjs-clock/time-travel';
import { TypeOrmOnClockModule } from 'nestjs-clock/typeorm';
import { agent } from 'supertest';
import { DataSource, EntitySchema } from 'typeorm';

const token = 't'.repeat(32);
const START = '2030-03-29T12:00:00Z';

@Injectable()
class Jobs {
  readonly seen: string[] = [];
  readonly events = new EventEmitter();
  onNight: () => unknown = () => undefined;

  constructor(private readonly clock: Clock) {}

  @Cron('0 3 * * *', { name: 'renewals' })
  async renew() {
    await this.onNight();
    this.note('renewals');
  }

  @Cron('0 12 1 * *')
  invoice() {
    this.note('invoice');
  }

  @Cron('0 0 * * *', { name: 'off', disabled: true })
  off() {
    this.note('off');
  }

  note(name: string) {
    this.seen.push(`${name} ${this.clock.now().toString()}`);
    this.events.emit(name);
  }
}

const apps: INestApplication[] = [];
afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
});

async function start({
  adapter = 'express',
  extra = [ScheduleOnClockModule] as (Type | DynamicModule)[],
  providers = [] as Type[],
  clock = Clock.system('Europe/Berlin'),
  enabled = true,
  store = undefined as TravelStore | undefined,
} = {}) {
  const travel = TimeTravelModule.forRoot({ enabled, token, store });
  @Module({
    imports: [ClockModule.forRoot({ clock }), ScheduleModule.forRoot(), travel, ...extra],
    providers: [Jobs, ...providers],
  })
  class AppModule {}
  const log: string[] = [];
  const write = (message: unknown) => void log.push(String(message));
  const app = await NestFactory.create<INestApplication<Server>>(
    AppModule,
    adapter === 'express' ? new ExpressAdapter() : new FastifyAdapter(),
    { logger: { log: write, warn: write, error: write }, abortOnError: false },
  );
  apps.push(app);
  await app.listen(0, '127.0.0.1');
  const http = agent(app.getHttpServer()).set('X-Clock-Token', token);
  const goTo = (now: string, frozen = true) => http.put('/_clock').send({ now, frozen });
  if (enabled) await goTo(START).expect(200);
  const jobs = app.get(Jobs);
  jobs.seen.length = 0;
  const advance = (body: object | string) => http.post('/_clock/advance').send(body);
  const add = (name: string, job: CronJob) => {
    app.get(SchedulerRegistry).addCronJob(name, job);
    job.start();
  };
  return { app, http, goTo, advance, add, jobs, log };
}

/** Holds the nightly job at its first run, until `release` is called. */
function holdNight(jobs: Jobs) {
  const gate = new EventEmitter();
  const released = once(gate, 'release');
  jobs.onNight = () => (gate.emit('held'), released);
  return { held: once(gate, 'held'), release: () => gate.emit('release') };
}

describe.each([
  ['express', []],
  ['fastify', []],
  ['express', [GlobalDateModule]],
  ['fastify', [GlobalDateModule]],
])('on %s, with %p', (adapter, more) => {
  const options = { adapter, extra: [ScheduleOnClockModule, ...more] };

  it('runs the due jobs in order, each at its time, across a clock change', async () => {
    const { advance, jobs } = await start(options);
    const dates: number[] = [];
    jobs.onNight = () => realSleep(2).then(() => dates.push(Date.now()));
    const { body } = await advance({ to: '2030-04-02T03:00', runJobs: true }).expect(200);
    expect(jobs.seen).toEqual([
      'renewals 2030-03-30T02:00:00Z',
      'renewals 2030-03-31T01:00:00Z',
      'renewals 2030-04-01T01:00:00Z',
      'invoice 2030-04-01T10:00:00Z',
      'renewals 2030-04-02T01:00:00Z',
    ]);
    expect(dates[0] === Date.parse('2030-03-30T02:00:00Z')).toBe(more.length > 0);
    expect(body).toMatchObject({ now: '2030-04-02T01:00:00Z', frozen: true });
    expect(body.jobs).toEqual([
      { name: 'renewals', runs: 4, failures: 0, skipped: false },
      { name: 'Jobs.invoice', runs: 1, failures: 0, skipped: false },
    ]);
    expect(body.upcoming).toEqual([
      { name: 'renewals', at: '2030-04-03T01:00:00Z' },
      { name: 'Jobs.invoice', at: '2030-05-01T10:00:00Z' },
    ]);
  });

  it('runs a job when the travelled time reaches it', async () => {
    const { goTo, jobs } = await start(options);
    const ran = once(jobs.events, 'renewals');
    await goTo('2031-01-01T02:59:59.950', false).expect(200);
    await ran;
    expect(jobs.seen).toEqual([expect.stringMatching(/^renewals 2031-01-01T02:00/)]);
  });
});

it('says what it skipped, and runs only the jobs that are named', async () => {
  const { advance, jobs } = await start();
  expect((await advance({ by: 'P1D' })).body.jobs).toEqual([
    { name: 'renewals', runs: 0, failures: 0, skipped: true },
  ]);
  expect((await advance('by=P1M&runJobs=Jobs.invoice')).body.jobs).toEqual([
    { name: 'renewals', runs: 0, failures: 0, skipped: true },
    { name: 'Jobs.invoice', runs: 1, failures: 0, skipped: false },
  ]);
  expect((await advance({ by: 1, runJobs: true })).body.jobs).toEqual([]);
  expect(jobs.seen).toEqual(['invoice 2030-04-01T10:00:00Z']);
});

it.each<[object, RegExp]>([
  [{ by: 'P1D', runJobs: ['renewals', 'nope'] }, /no cron job .*nope.*renewals, Jobs.invoice, off/],
  [{ by: 'P1D', runJobs: 1 }, /true, or a list/],
  [{ by: 'P1D', to: '2031-01-01' }, /either by/],
  [{ runJobs: true }, /either by/],
  [{ to: '2030-01-01', runJobs: true }, /backward/],
])('refuses %j, and moves nothing', async (body, cause) => {
  const { advance, http, jobs } = await start();
  await advance(body).expect(400, cause);
  expect([(await http.get('/_clock')).body.now, jobs.seen]).toEqual([START, []]);
});

it('refuses runJobs without the module, and lists no jobs', async () => {
  const { advance, log } = await start({ extra: [] });
  await advance({ by: 'P1D', runJobs: true }).expect(400, /ScheduleOnClockModule/);
  const { body } = await advance({ by: 0 }).expect(200);
  expect([body.now, body.jobs, body.upcoming]).toEqual([START, undefined, undefined]);
  expect(log.join()).not.toContain('ScheduleOnClockModule');
});

it.each([
  [[GlobalDateModule], 1],
  [[GlobalDateModule, ScheduleOnClockModule], 0],
])('with %p, warns %d time(s) that cron reads Date', async (extra, count) => {
  const { log } = await start({ extra });
  expect(log.filter((line) => line.includes('Import ScheduleOnClockModule'))).toHaveLength(count);
});

it('goes on after a failure, logs it and gives its message', async () => {
  const { advance, jobs, log } = await start();
  let nights = 0;
  jobs.onNight = () => (++nights % 2 ? Promise.reject(new Error(`Night ${nights}`)) : undefined);
  expect((await advance({ by: 'P4D', runJobs: true })).body.jobs).toEqual([
    { name: 'renewals', runs: 4, failures: 2, skipped: false, error: 'Night 1' },
    { name: 'Jobs.invoice', runs: 1, failures: 0, skipped: false },
  ]);
  expect(log).toContain('Error: Night 3');
});

it.each([
  ['PT1000M', 1000, false, '2030-03-30T04:40:00Z'],
  ['PT1001M30S', 1, true, '2030-03-30T04:41:30Z'],
])('over %s runs a minutely job %d time(s)', async (by, runs, skipped, last) => {
  const { advance, add, jobs } = await start();
  add('minutely', new CronJob('* * * * *', () => jobs.note('minutely')));
  const { body } = await advance({ by, runJobs: ['minutely'] });
  expect(body.jobs).toContainEqual({ name: 'minutely', runs, failures: 0, skipped });
  expect(jobs.seen.at(-1)).toBe(`minutely ${last}`);
});

it('runs a one-off job that a due job sets, in its turn', async () => {
  const { advance, add, jobs } = await start();
  jobs.onNight = () => {
    jobs.onNight = () => undefined;
    add('reminder', new CronJob(new Date('2030-03-30T09:00Z'), () => jobs.note('reminder')));
  };
  await advance({ by: 'P2D', runJobs: true }).expect(200);
  expect(jobs.seen).toEqual([
    'renewals 2030-03-30T02:00:00Z',
    'reminder 2030-03-30T09:00:00Z',
    'renewals 2030-03-31T01:00:00Z',
  ]);
});

it('runs each occurrence once, in order, for concurrent advances', async () => {
  const { advance, jobs } = await start();
  jobs.onNight = () => realSleep(1);
  await Promise.all(
    Array.from({ length: 10 }, () => advance({ by: 'P3D', runJobs: ['renewals'] })),
  );
  expect(jobs.seen).toEqual([...new Set(jobs.seen)].sort());
  expect(jobs.seen).toHaveLength(30);
});

it('shows its progress to other requests, and goes on if the caller leaves', async () => {
  const { advance, http, jobs } = await start();
  const { held, release } = holdNight(jobs);
  const call = advance({ by: 'P3D', runJobs: true });
  call.end(() => undefined);
  await held;
  expect((await http.get('/_clock')).body).toMatchObject({
    now: '2030-04-01T11:00:00Z',
    progress: { done: 0, total: 4, job: 'renewals', at: '2030-03-30T02:00:00Z' },
  });
  call.abort();
  release();
  await once(jobs.events, 'invoice');
  expect(jobs.seen).toHaveLength(4);
});

it.each(['DELETE', 'shutdown'])('stops after the current job at %s', async (end) => {
  const { app, advance, http, jobs } = await start();
  const { held, release } = holdNight(jobs);
  const reply = Promise.resolve(advance({ by: 'P3D', runJobs: true }));
  await held;
  const closed = end === 'shutdown' ? apps.pop()?.close() : undefined;
  await (closed ? realSleep(10) : http.delete('/_clock').expect(200));
  release();
  expect((await reply).body.jobs).toEqual([
    { name: 'renewals', runs: 1, failures: 0, skipped: true },
    { name: 'Jobs.invoice', runs: 0, failures: 0, skipped: true },
  ]);
  await closed;
  expect(app.get(Jobs).seen[0]).toBe('renewals 2030-03-30T02:00:00Z');
});

it('gives up on a job that hangs, after DELETE and at shutdown', async () => {
  const hang = async () => {
    const started = await start();
    const { held } = holdNight(started.jobs);
    const reply = Promise.resolve(started.advance({ by: 'P2D', runJobs: true }));
    await held;
    return { ...started, reply };
  };
  const [reset, closing] = [await hang(), await hang()];
  const closed = apps.pop()?.close();
  await reset.http.delete('/_clock');
  const error = expect.stringMatching(/renewals was still running/);
  for (const { reply } of [reset, closing]) {
    expect((await reply).body.jobs).toEqual([
      { name: 'renewals', runs: 1, failures: 1, skipped: true, error },
    ]);
  }
  await closed;
  reset.jobs.onNight = () => undefined;
  await reset.goTo(START);
  await reset.advance({ by: 'P1D', runJobs: true });
  expect(reset.jobs.seen.at(-1)).toBe('renewals 2030-03-30T02:00:00Z');
}, 20_000);

it("stamps a job's TypeORM rows with its due time", async () => {
  const Charge = new EntitySchema<{ id: number; createdAt: Date; updatedAt: Date }>({
    name: 'charge',
    columns: {
      id: { type: Number, primary: true, generated: true },
      createdAt: { type: 'datetime', createDate: true },
      updatedAt: { type: 'datetime', updateDate: true },
    },
  });
  const database = TypeOrmModule.forRoot({ type: 'sqljs', entities: [Charge], synchronize: true });
  const { app, advance, jobs } = await start({
    extra: [ScheduleOnClockModule, database, TypeOrmOnClockModule],
  });
  const charges = app.get(DataSource).getRepository(Charge);
  jobs.onNight = () => charges.save({});
  await advance({ by: 'P2D', runJobs: true }).expect(200);
  const [first, second] = [new Date('2030-03-30T02:00Z'), new Date('2030-03-31T01:00Z')];
  expect(await charges.find()).toEqual([
    { id: 1, createdAt: first, updatedAt: first },
    { id: 2, createdAt: second, updatedAt: second },
  ]);
});

it('starts a replica on an app that has travelled past the date of a job', async () => {
  @Injectable()
  class Launch {
    @Cron(new Date('2025-01-01T00:00Z'), { name: 'launch' })
    launch() {
      return undefined;
    }
  }
  let record: string | null = JSON.stringify({ version: 1, change: 'a', frozenAt: START });
  const store: TravelStore = {
    read: () => Promise.resolve(record),
    update: (change) => Promise.resolve((record = change(record))),
  };
  const clock = Clock.fixed('2024-06-01T12:00', 'Europe/Berlin');
  const { http, log } = await start({ providers: [Launch], store, clock });
  expect(log.join()).toContain('past the date of the job launch');
  const { body } = await http.delete('/_clock');
  expect(body.upcoming).toContainEqual({ name: 'launch', at: '2025-01-01T00:00:00Z' });
});

it('limits the runs of a job that keeps rescheduling itself', async () => {
  const { app, advance, add } = await start();
  const inASecond = () => new Date(app.get(Clock).epochMillis() + 1000);
  const chain = () => {
    app.get(SchedulerRegistry).deleteCronJob('chain');
    add('chain', new CronJob(inASecond(), chain));
  };
  add('chain', new CronJob(inASecond(), chain));
  const { body } = await advance({ by: 'PT1H', runJobs: ['chain'] });
  expect(body.jobs).toEqual([{ name: 'chain', runs: 1001, failures: 0, skipped: true }]);
});

it('doubles no run if a travelled request restarts a job during a catch-up', async () => {
  const { app, advance, jobs } = await start();
  const { held, release } = holdNight(jobs);
  const reply = Promise.resolve(advance({ by: 'P2D', runJobs: true }));
  await held;
  app.get(TimeTravelService).run('2020-01-01', () => {
    app.get(SchedulerRegistry).getCronJob('renewals').setTime(new CronTime('0 3 * * *'));
  });
  release();
  await reply;
  expect(jobs.seen).toEqual(['renewals 2030-03-30T02:00:00Z', 'renewals 2030-03-31T01:00:00Z']);
});

it('gives the message inside an AggregateError that has none', async () => {
  const { advance, jobs } = await start();
  jobs.onNight = () => Promise.reject(new AggregateError([new Error('connect ECONNREFUSED')]));
  const { body } = await advance({ by: 'P1D', runJobs: true });
  expect(body.jobs[0].error).toBe('connect ECONNREFUSED');
});

describe('as real time passes, which a test clock stands in for', () => {
  const onTestClock = async () => {
    const real = new TestClock('2024-06-01T12:00', 'Europe/Berlin');
    return { real, ...(await start({ clock: real })) };
  };

  it('frozen time runs no job, and thawed time does', async () => {
    const { real, http, jobs } = await onTestClock();
    await real.advance('P2D');
    expect(jobs.seen).toEqual([]);
    await http
      .put('/_clock')
      .send({ frozen: false })
      .expect(200, /"now":"2030-03-29T12:00:00Z"/);
    await real.advance('P1D');
    expect(jobs.seen).toEqual(['renewals 2030-03-30T02:00:00Z']);
  });

  it('a job for one date does not run again when time goes back', async () => {
    const { real, advance, add, goTo, jobs } = await onTestClock();
    add('once', new CronJob(new Date('2030-03-29T13:00Z'), () => jobs.note('once')));
    await advance({ by: 'PT2H', runJobs: true });
    await goTo(START, false);
    await real.advance('2h');
    await goTo(START);
    expect((await advance({ by: 'PT2H', runJobs: true })).body.jobs).toEqual([]);
    expect(jobs.seen).toEqual(['once 2030-03-29T13:00:00Z']);
  });

  it("work that a job leaves running keeps the job's time only for a while", async () => {
    const { real, advance, jobs } = await onTestClock();
    const later = new EventEmitter();
    jobs.onNight = () => {
      for (const name of ['soon', 'late']) void once(later, name).then(() => jobs.note(name));
    };
    await advance({ by: 'P1D', runJobs: true });
    later.emit('soon');
    await once(jobs.events, 'soon');
    await real.advance('6s');
    later.emit('late');
    await once(jobs.events, 'late');
    expect(jobs.seen.slice(1)).toEqual(['soon 2030-03-30T02:00:00Z', 'late 2030-03-30T12:00:00Z']);
  });

  it('an advance passes an initialDelay', async () => {
    @Injectable()
    class Reports {
      constructor(private readonly jobs: Jobs) {}

      @Cron('0 * * * *', { initialDelay: 90 * 60_000 })
      report() {
        this.jobs.note('report');
      }
    }
    const clock = new TestClock('2024-06-01T12:00', 'Europe/Berlin');
    const { advance, jobs } = await start({ clock, providers: [Reports] });
    await advance({ by: 'PT3H', runJobs: true });
    expect(jobs.seen).toEqual(['report 2030-03-29T14:00:00Z', 'report 2030-03-29T15:00:00Z']);
  });

  it('no run is lost after DELETE', async () => {
    const { real, http, jobs } = await onTestClock();
    await http.delete('/_clock');
    await real.advance('P1D');
    expect(jobs.seen).toEqual(['renewals 2024-06-02T01:00:00Z']);
  });

  it("a request's own time moves no job, and is not handed on to one", async () => {
    const { real, app, goTo, add, jobs } = await onTestClock();
    await goTo(START, false);
    app.get(TimeTravelService).run('2050-01-01', () => {
      add('added', new CronJob('0 14 * * *', () => jobs.note('added')));
    });
    await real.advance('2h');
    expect(jobs.seen).toEqual(['added 2030-03-29T13:00:00Z']);
  });

  it('a job that falls due during a catch-up runs after it', async () => {
    const { real, advance, goTo, jobs } = await onTestClock();
    await goTo(START, false);
    const { held, release } = holdNight(jobs);
    const reply = Promise.resolve(advance({ to: '2030-04-01T11:59', runJobs: true }));
    await held;
    await real.advance('1m');
    release();
    await reply;
    expect(jobs.seen.map((line) => line.split(' ')[0]).join()).toBe(
      'renewals,renewals,renewals,invoice',
    );
  });
});

it('leaves an interval on real time while the app is frozen', async () => {
  @Injectable()
  class Poller {
    constructor(private readonly jobs: Jobs) {}

    @Interval(5)
    poll() {
      this.jobs.note('poll');
    }
  }
  const { jobs } = await start({ providers: [Poller] });
  await once(jobs.events, 'poll');
  expect(jobs.seen.at(-1)).toBe(`poll ${START}`);
});

it.each([Clock.system(), Clock.fixed(0)])(
  'touches no job while travel is disabled: %#',
  async (clock) => {
    const { app } = await start({ enabled: false, clock });
    const registry = app.get(SchedulerRegistry);
    expect(Object.getOwnPropertyNames(registry)).not.toContain('addCronJob');
    expect(Object.getOwnPropertyNames(registry.getCronJob('renewals'))).not.toContain('start');
    expect(registry.getCronJob('renewals').isActive).toBe(true);
  },
);
