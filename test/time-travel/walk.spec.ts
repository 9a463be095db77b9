// One replica with AppOnClockModule, and a store with only read and update. See server/ for more.
import type { Server } from 'node:http';
import { jest } from '@jest/globals';
import { type INestApplication, Injectable, type ModuleMetadata } from '@nestjs/common';
import { Cron, Interval, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import { Queue } from 'bullmq';
import { CronJob } from 'cron';
import { Clock, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';
import { TimeTravelModule, type TravelStore } from 'nestjs-clock/time-travel';
import request from 'supertest';
import { TOKEN } from './travel-app.js';

@Injectable()
class Jobs {
  readonly runs: string[] = [];
  during: () => unknown = () => undefined;

  @Cron('0 3 * * *', { name: 'nightly', timeZone: 'UTC' })
  async nightly() {
    this.runs.push(`nightly ${new Date().toISOString().slice(5, 16)}`);
    await this.during();
  }

  @Interval('daily', 86_400_000)
  daily() {
    this.runs.push(`daily ${new Date().toISOString().slice(5, 16)}`);
  }
}

class Store implements TravelStore {
  record: string | null = null;
  isDown = false;

  read() {
    return this.isDown ? Promise.reject(new Error('down')) : Promise.resolve(this.record);
  }

  async update(change: (record: string | null) => string | null) {
    await this.read();
    return (this.record = change(this.record));
  }
}

let app: INestApplication<Server> | undefined;

afterEach(async () => {
  await app?.close();
  app = undefined;
  jest.restoreAllMocks();
});

async function start(
  { imports = [AppOnClockModule], providers = [] }: ModuleMetadata,
  store?: Store,
  clock = Clock.fixed('2030-01-01T12:00Z'),
) {
  const module = await Test.createTestingModule({
    imports: [
      ClockModule.forRoot({ clock }),
      ScheduleModule.forRoot(),
      TimeTravelModule.forRoot({ enabled: true, token: TOKEN, store }),
      ...imports,
    ],
    providers: [Jobs, ...providers],
  }).compile();
  app = module.createNestApplication<INestApplication<Server>>({ logger: false });
  const server = (await app.listen(0, '127.0.0.1')) as Server;
  const call = (method: 'get' | 'put' | 'post' | 'delete' | 'patch', path = '') =>
    request(server)[method](`/_clock${path}`).set('X-Clock-Token', TOKEN);
  const advance = (body: object) => call('post', '/advance').send(body);
  return { jobs: app.get(Jobs), registry: app.get(SchedulerRegistry), call, advance };
}

const TWO_DAYS = [
  'nightly 01-02T03:00',
  'daily 01-02T12:00',
  'nightly 01-03T03:00',
  'daily 01-03T12:00',
];

it.each([[[AppOnClockModule]], [[ScheduleOnClockModule, AppOnClockModule]]])(
  'walks through cron jobs and intervals, with %p',
  async (imports) => {
    const { jobs, call, advance } = await start({ imports });
    const seenByOthers: unknown[] = [];
    jobs.during = async () => seenByOthers.push((await call('get')).body.now);

    const { body } = await advance({ by: 'P2D', runJobs: true }).expect(200);

    expect(jobs.runs).toEqual(TWO_DAYS);
    expect(seenByOthers).toEqual(['2030-01-02T03:00:00Z', '2030-01-03T03:00:00Z']);
    expect(body).toMatchObject({
      now: '2030-01-03T12:00:00Z',
      frozen: false,
      follows: ['Date', '@Cron', '@Interval'],
    });
  },
);

it('skips the runs of a plain advance, and then runs jobs as time passes', async () => {
  const clock = new TestClock('2030-01-01T12:00Z');
  const { jobs, advance } = await start({}, undefined, clock);

  const { body } = await advance({ by: 'PT30H' });
  await clock.advance({ days: 1 });

  const skipped = { runs: 0, skipped: true, reason: expect.stringContaining('runJobs') };
  expect(body.jobs).toMatchObject([skipped, skipped]);
  expect(jobs.runs).toEqual(['nightly 01-03T03:00', 'daily 01-03T12:00']);
});

it('says why each job was skipped', async () => {
  const { registry, advance } = await start({});
  const often = new CronJob('* * * * *', () => undefined);
  registry.addCronJob('often', often);
  often.start();
  const { body } = await advance({ by: 'P1D', runJobs: ['often', 'daily'] });
  expect(body.jobs).toEqual([
    { name: 'daily', runs: 1, failures: 0, skipped: false },
    {
      name: 'nightly',
      runs: 0,
      failures: 0,
      skipped: true,
      reason: expect.stringContaining('runJobs'),
    },
    {
      name: 'often',
      runs: 1,
      failures: 0,
      skipped: true,
      reason: expect.stringContaining('1000 times'),
    },
  ]);
});

it('runs a job that another starts on the way', async () => {
  const { jobs, registry, advance } = await start({});
  jobs.during = () => {
    const reminder = new CronJob(
      new Date(Date.now() + 60_000),
      () => void jobs.runs.push(new Date().toISOString()),
    );
    registry.addCronJob('reminder', reminder);
    reminder.start();
  };
  await advance({ by: 'P1D', runJobs: true });
  expect(jobs.runs).toEqual([
    'nightly 01-02T03:00',
    '2030-01-02T03:01:00.000Z',
    'daily 01-02T12:00',
  ]);
});

it('stops where the store fails, and the same advance finishes the rest', async () => {
  const store = new Store();
  const { jobs, call, advance } = await start({}, store);
  jobs.during = () => (store.isDown = jobs.runs.length === 1);

  const stopped = await advance({ by: 'P2D', runJobs: true }).expect(503);
  expect(stopped.body.message).toMatch(/stopped at 2030-01-02T03:00:00Z.*store is unavailable/);
  expect(stopped.body.jobs).toMatchObject([
    { name: 'daily', runs: 0, skipped: true },
    { name: 'nightly', runs: 1, skipped: true },
  ]);
  expect(JSON.parse(store.record!)).toMatchObject({ version: 1, frozenAt: '2030-01-02T03:00:00Z' });

  store.isDown = false;
  while (!String((await call('get')).body.problem).includes('broke off'));
  const { body } = await advance({ by: 'P2D', runJobs: true }).expect(200);
  expect(jobs.runs).toEqual(TWO_DAYS);
  expect(body.now).toBe('2030-01-03T12:00:00Z');
  await call('delete');
  expect(store.record).toBeNull();
});

it('leaves no record and moves nothing after bad input', async () => {
  const store = new Store();
  const { call, advance } = await start({}, store);
  await advance({ to: '2020-01-01', runJobs: true }).expect(400);
  await advance({ by: 'P9000Y', runJobs: true }).expect(400);
  await advance({ by: 'P1D', runJobs: ['weekly'] }).expect(400);
  await call('put').send({ now: '+020000-01-01T00:00Z' }).expect(400);
  expect(store.record).toBeNull();
});

it('names the allowed methods in a 405', async () => {
  const { call } = await start({ imports: [] });
  await call('patch').expect(405).expect('Allow', 'GET, HEAD, PUT, DELETE');
  await call('get', '/advance').expect(405).expect('Allow', 'POST');
});

it('warns once when an app with BullMQ travels without AppOnClockModule', async () => {
  const warned = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const providers = [{ provide: 'queue', useValue: Object.create(Queue.prototype) }];
  const { advance } = await start({ imports: [ScheduleOnClockModule], providers });
  expect(warned).not.toHaveBeenCalled();
  await advance({ by: 'P1D' });
  const { body } = await advance({ by: 'P1D' });
  expect(warned.mock.calls).toEqual([[expect.stringContaining('schedulers'), expect.anything()]]);
  expect(body.jobs).toEqual([{ name: 'nightly', runs: 0, failures: 0, skipped: true }]);
  expect(body).not.toHaveProperty('follows');
});
