// run.ts runs this once for each major version of BullMQ.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as realSleep } from 'node:timers/promises';
import {
  BullModule,
  BullRegistrar,
  OnQueueEvent,
  OnWorkerEvent,
  Processor,
  QueueEventsHost,
  QueueEventsListener,
  WorkerHost,
  getQueueToken,
} from '@nestjs/bullmq';
import { Module, Scope, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import {
  DelayedError,
  FlowProducer,
  type Job,
  Queue,
  QueueEvents,
  Worker,
  type WorkerOptions,
} from 'bullmq';
import { ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { BullMqOnClockModule } from 'nestjs-clock/bullmq';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';

const connection = { host: '127.0.0.1', port: Number(process.env.REDIS_PORT) };
const START = Date.UTC(2031, 0, 1);
const HOUR = 3_600_000;
const TIMEOUT = 120_000;

let clock: TestClock;
let prefix: string;
let log: string[];
let warnings: unknown[];
let lastWarning: string;
let onClock: NonNullable<ModuleMetadata['imports']>;
let extraOptions: { manualRegistration?: boolean };
let opened: { close(): Promise<unknown> }[];

const note = (what: string) => void log.push(`${what}@${Date.now() - START}`);
const noteJob = async (job: Job) => note(job.name);
const test = (name: string, body: () => Promise<void>) => it(name, body, TIMEOUT);

function closedLater<Open extends { close(): Promise<unknown> }>(open: Open) {
  opened.push(open);
  return open;
}

const { emitWarning } = process;

beforeEach(() => {
  warnings = [];
  onClock = [GlobalDateModule, BullMqOnClockModule];
  process.emitWarning = ((message: string, options?: { type?: string; code?: string }) => {
    if (options?.type !== 'ClockWarning') return;
    warnings.push(options.code);
    lastWarning = message;
  }) as typeof emitWarning;
  clock = new TestClock(START, 'UTC');
  [prefix, log, opened, extraOptions] = [randomUUID(), [], [], {}];
});

afterEach(async () => {
  for (const open of opened.reverse()) await open.close();
  process.emitWarning = emitWarning;
  expect(warnings).toEqual([]);
}, TIMEOUT);

const baseImports = () => [
  ClockModule.forRoot({ clock }),
  ...onClock,
  BullModule.forRoot({ connection, prefix, extraOptions }),
  BullModule.registerQueue({ name: 'mail' }),
];

async function startApp({ imports = [], providers }: ModuleMetadata) {
  const builder = Test.createTestingModule({ imports: [...baseImports(), ...imports], providers });
  const app = await closedLater(await builder.compile()).init();
  return { app, queue: app.get<Queue>(getQueueToken('mail')) };
}

type Process = (job: Job, token?: string) => Promise<unknown>;

async function start(
  process: Process = noteJob,
  options: Partial<WorkerOptions> = {},
  more: ModuleMetadata = {},
) {
  @Processor('mail', options)
  class Mailer extends WorkerHost {
    process(job: Job, token?: string) {
      return process(job, token);
    }
  }
  const started = await startApp({ ...more, providers: [Mailer, ...(more.providers ?? [])] });
  return { ...started, worker: started.app.get(Mailer).worker };
}

const addJobs = (queue: Queue, count: number) =>
  queue.addBulk(Array.from({ length: count }, () => ({ name: 'a', data: {} })));

const plainWorker = (name: string, process: Process, concurrency = 1) => ({
  provide: randomUUID(),
  useFactory: () => closedLater(new Worker(name, process, { connection, prefix, concurrency })),
});

describe('due times', () => {
  test('runs a job delayed by an hour during an advance of two, at its time', async () => {
    const { queue } = await start();
    const job = await queue.add('a', {}, { delay: HOUR });
    await queue.add('later', {}, { delay: 2 * HOUR + 1 });
    await clock.advance({ hours: 2 });
    expect(log).toEqual(['a@3600000']);
    expect((await queue.getJob(job.id!))?.finishedOn).toBe(START + HOUR);
  });

  test("runs a job at the advance's very end, and those a millisecond apart", async () => {
    const { queue } = await start();
    for (const delay of [3, 1, 0, 2]) await queue.add('a', {}, { delay, priority: delay });
    await clock.advance(3);
    expect(log).toEqual(['a@0', 'a@1', 'a@2', 'a@3']);
  });

  for (const moment of ['1999-12-31T23:59:59.001Z', '2099-01-01T00:00:00.001Z']) {
    test(`works from ${moment}`, async () => {
      clock.set(moment);
      const { queue } = await start(async () => log.push(String(Date.now() - Date.parse(moment))));
      for (const delay of [1000, HOUR]) await queue.add('a', {}, { delay });
      await clock.advance(HOUR);
      expect(log).toEqual(['1000', '3600000']);
    });
  }

  test('retries after each backoff, and leaves the error to BullMQ', async () => {
    const { queue } = await start(async (job) => {
      note(job.name);
      throw new Error('down');
    });
    await queue.add('a', {}, { attempts: 4, backoff: { type: 'exponential', delay: 1000 } });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@1000', 'a@3000', 'a@7000']);
    expect((await queue.getFailed()).map((job) => job.failedReason)).toEqual(['down']);
  });

  test('runs a scheduler with a pattern', async () => {
    const { queue } = await start();
    await queue.upsertJobScheduler('a', { pattern: '0 3 * * *', tz: 'Europe/Berlin' });
    await clock.advance({ days: 3 });
    expect(log).toEqual(['a@7200000', 'a@93600000', 'a@180000000']);
  });

  test('runs a scheduler with every', async () => {
    const { queue } = await start();
    await queue.upsertJobScheduler('a', { every: 100 });
    await clock.advance(5000);
    expect(log).toEqual(Array.from({ length: 51 }, (_, index) => `a@${index * 100}`));
  });

  test('keeps the order with timers and @Cron, and runs the jobs that they add', async () => {
    class Nightly {
      @Cron('0 2 * * *', { timeZone: 'UTC' })
      async run() {
        note('cron');
        await queue.add('fromCron', {});
      }
    }
    const imports = [ScheduleModule.forRoot(), ScheduleOnClockModule];
    const { queue } = await start(noteJob, {}, { imports, providers: [Nightly] });
    await queue.add('a', {}, { delay: HOUR });
    clock.setTimeout(() => void queue.add('fromTimer', {}, { delay: 2 }), HOUR - 1);
    clock.setTimeout(() => note('timer'), HOUR + 2);
    await clock.advance(3 * HOUR);
    expect(log).toEqual([
      'a@3600000',
      'fromTimer@3600001',
      'timer@3600002',
      'cron@7200000',
      'fromCron@7200000',
    ]);
  });

  test('follows changeDelay, remove, promote and set', async () => {
    const { queue } = await start();
    const add = (name: string) => queue.add(name, {}, { delay: 1000 });
    const [moved, removed, promoted] = [await add('moved'), await add('gone'), await add('now')];
    await clock.advance(100);
    await moved.changeDelay(5000);
    await removed.remove();
    await promoted.promote();
    await clock.advance(0);
    clock.set(START + 3000);
    await clock.advanceToNext();
    expect(log).toEqual(['now@100', 'moved@5100']);
    expect(clock.pendingTimers()).toEqual([]);
  });
});

describe('processors', () => {
  const sleepy = async (job: Job) => {
    note(job.name);
    await clock.sleep(1000);
  };

  test('holds time through I/O and real timers, long after the first half second', async () => {
    const { queue } = await start(async (job) => {
      await stat('.');
      await realSleep(60);
      await job.updateProgress(50);
      note(job.name);
    });
    for (let delay = 1; delay <= 15; delay++) await queue.add('a', {}, { delay });
    await clock.advance(HOUR);
    expect(log).toEqual(Array.from({ length: 15 }, (_, index) => `a@${index + 1}`));
  });

  test('moves on while they sleep, as many at once as the concurrency allows', async () => {
    const { queue } = await start(sleepy, { concurrency: 2 });
    for (const [name, delay] of Object.entries({ a: 0, b: 10, c: 20, d: 30, e: 40 })) {
      await queue.add(name, {}, { delay });
    }
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'b@10', 'c@1000', 'd@1010', 'e@2000']);
  });

  test("shares a queue among workers, up to the queue's global concurrency", async () => {
    const providers = [1, 2, 3].map(() => plainWorker('mail', sleepy));
    const { queue } = await startApp({ providers });
    await queue.setGlobalConcurrency(2);
    for (let left = 5; left > 0; left--) await queue.add('a', {}, { delay: 5 });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@5', 'a@5', 'a@1005', 'a@1005', 'a@2005']);
  });

  test('follows a job that delays itself', async () => {
    const { queue } = await start(async (job, token) => {
      note(job.name);
      if (log.length === 3) return;
      await job.moveToDelayed(Date.now() + 500, token);
      throw new DelayedError();
    });
    await queue.add('a', {});
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@500', 'a@1000']);
  });

  test('runs a flow over two queues', async () => {
    await start(noteJob, {}, { providers: [plainWorker('parts', sleepy)] });
    await closedLater(new FlowProducer({ connection, prefix })).add({
      name: 'parent',
      queueName: 'mail',
      children: [10, 5000].map((delay) => ({ name: 'child', queueName: 'parts', opts: { delay } })),
    });
    await clock.advance(HOUR);
    expect(log).toEqual(['child@10', 'child@5000', 'parent@6000']);
  });

  test('runs seeded chains of jobs over two queues, each job at its own time', async () => {
    let seed = 7919;
    const random = (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
    const lateness: number[] = [];
    const add = (left: number, delay = random(30)): Promise<Job> =>
      queues[random(2)].add('a', { left, due: Date.now() + delay }, { delay });
    const process = async (job: Job) => {
      await [() => stat('.'), () => realSleep(5), () => job.log('working')][random(3)]();
      lateness.push(Date.now() - job.data.due);
      if (random(2)) await clock.sleep(random(9));
      if (job.data.left > 0) await add(job.data.left - 1);
    };
    const providers = [plainWorker('parts', process, 20)];
    const { queue } = await start(process, { concurrency: 20 }, { providers });
    const queues: Queue[] = [queue, closedLater(new Queue('parts', { connection, prefix }))];
    for (let left = 15; left > 0; left--) await add(3);
    clock.setInterval(() => undefined, 1);
    await clock.advance(200);
    expect(lateness).toEqual(Array(60).fill(0));
  });

  test('follows a job that began during start-up', async () => {
    let onStart: () => void;
    const hasStarted = new Promise<void>((resolve) => (onStart = resolve));
    const worker = plainWorker('mail', (job) => (onStart(), sleepy(job)));
    const slowStart = {
      provide: 'slow start',
      inject: [getQueueToken('mail')],
      useFactory: async (queue: Queue) => {
        await queue.addBulk(['a', 'b'].map((name) => ({ name, data: {} })));
        await hasStarted;
      },
    };
    await startApp({ providers: [worker, slowStart] });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'b@1000']);
  });

  test('fails a sleeping job at close, and leaves no timer of its own', async () => {
    const { app, queue } = await start(sleepy, { concurrency: 2 });
    await queue.add('a', {});
    await queue.add('b', {}, { delay: HOUR });
    await clock.advance(1);
    await app.close();
    const [failed] = await closedLater(new Queue('mail', { connection, prefix })).getFailed();
    expect(failed?.failedReason).toMatch(/advance past its end first/);
    expect(clock.pendingTimers().map(({ label }) => label)).toEqual(['sleep']);
    expect(warnings.splice(0)).toEqual(['BULLMQ_JOB_AT_CLOSE']);
  });

  test('fails a job that never ends, when the app closes inside run', async () => {
    clock = new TestClock(START, 'UTC', { patience: 1500 });
    const { app, queue, worker } = await start(() => new Promise(() => undefined));
    await Promise.all([once(worker, 'active'), queue.add('a', {})]);
    await clock.run(() => app.close());
    const [failed] = await closedLater(new Queue('mail', { connection, prefix })).getFailed();
    expect(failed?.failedReason).toMatch(/1500 real .* raise patience.* release it first/);
    expect(warnings.splice(0)).toEqual(['BULLMQ_JOB_AT_CLOSE']);
  });

  test('lets a sleeping job end when the app closes inside run', async () => {
    const { app, queue } = await start(sleepy);
    await queue.add('a', {});
    await clock.advance(1);
    await clock.run(() => app.close());
    expect(await closedLater(new Queue('mail', { connection, prefix })).getCompletedCount()).toBe(
      1,
    );
  });
});

describe('ways to declare a worker', () => {
  test('finds a request-scoped processor that is registered by hand', async () => {
    @Processor({ name: 'mail', scope: Scope.REQUEST })
    class Mailer extends WorkerHost {
      process(job: Job) {
        return noteJob(job);
      }
    }
    extraOptions = { manualRegistration: true };
    const { app, queue } = await startApp({ providers: [Mailer] });
    app.get(BullRegistrar).register();
    await queue.add('a', {}, { delay: 5 });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@5']);
  });

  for (const useWorkerThreads of [false, true]) {
    test(`waits for a sandboxed processor, with useWorkerThreads: ${useWorkerThreads}`, async () => {
      const folder = await mkdtemp(join(tmpdir(), 'nestjs-clock-sandbox-'));
      closedLater({ close: () => rm(folder, { recursive: true }) });
      const file = join(folder, 'process.cjs');
      await writeFile(file, 'module.exports = () => new Promise((end) => setTimeout(end, 700));');
      clock = new TestClock(START, 'UTC', { patience: 30_000 });
      const useFactory = () =>
        closedLater(new Worker('mail', file, { connection, prefix, useWorkerThreads }));
      const { queue } = await startApp({ providers: [{ provide: 'worker', useFactory }] });
      for (const delay of [5, 10]) await queue.add('a', {}, { delay });
      clock.setInterval(() => undefined, 60_000);
      await clock.advance(HOUR);
      expect((await queue.getCompleted()).map((job) => job.finishedOn! - START)).toEqual([10, 5]);
    });
  }
});

describe('queues that cannot work', () => {
  for (const part of ['queue', 'worker'] as const) {
    test(`moves past a paused ${part}, and catches up when it resumes`, async () => {
      const started = await start();
      await clock.advance(0);
      await started[part].pause();
      for (const delay of [0, 10]) await started.queue.add('a', {}, { delay });
      await clock.advance(1000);
      expect(log).toEqual([]);
      await started[part].resume();
      await clock.advance(1000);
      expect(log).toEqual(['a@1000', 'a@1000']);
    });
  }

  test('gives up on a job that its worker has locked and never starts', async () => {
    clock = new TestClock(START, 'UTC', { patience: 700 });
    const { queue, worker } = await start(noteJob, { autorun: false });
    await clock.advance(0);
    await queue.add('a', {});
    await worker.getNextJob(`${worker.id}:by-hand`, { block: false });
    await clock.advance(HOUR);
    expect([log, clock.epochMillis()]).toEqual([[], START + HOUR]);
    expect(warnings.splice(0)).toEqual(['BULLMQ_STALLED']);
    expect(lastWarning).toMatch(/waited 700 real .* the id "1" in the queue "mail".*getNextJob/);
  });

  test('ends an advance beside a job that adds itself for ever', async () => {
    clock = new TestClock(START, 'UTC', { patience: 50 });
    const { queue } = await start(() => queue.add('again', {}));
    await queue.add('a', {});
    clock.setInterval(() => undefined, 60_000);
    await clock.advance(HOUR);
    expect(clock.epochMillis()).toBe(START + HOUR);
    expect(warnings.splice(0)).toContain('TEST_CLOCK_PATIENCE');
  });

  test('moves past a queue with no worker', async () => {
    const { queue } = await startApp({});
    for (const delay of [0, 10]) await queue.add('a', {}, { delay });
    await clock.advance(1000);
    expect(await queue.getJobCounts('waiting', 'delayed')).toMatchObject({
      waiting: 1,
      delayed: 1,
    });
  });
});

describe('rate limits', () => {
  test("opens a limiter's windows on the clock", async () => {
    const { queue } = await start(noteJob, { limiter: { max: 2, duration: 1000 } });
    for (let left = 5; left > 0; left--) await queue.add('a', {});
    await queue.add('b', {}, { delay: 9500 });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@0', 'a@1000', 'a@1000', 'a@2000', 'b@9500']);
  });

  test('keeps a short window open for longer than it lasts in real time', async () => {
    const { queue } = await start((job) => realSleep(600).then(() => noteJob(job)), {
      limiter: { max: 1, duration: 500 },
    });
    await queue.addBulk([1, 2].map(() => ({ name: 'a', data: {} })));
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@500']);
  });

  test('keeps a window of one millisecond', async () => {
    const { queue, worker } = await start(noteJob, { limiter: { max: 1, duration: 1 } });
    // As on a slow machine, the window runs out in Redis before each job starts.
    worker.on('active', () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5));
    await addJobs(queue, 10);
    await clock.advance(HOUR);
    expect(log).toEqual(Array.from({ length: 10 }, (_, index) => `a@${index}`));
  });

  test("follows the queue's global limit", async () => {
    const { queue } = await start();
    await queue.setGlobalRateLimit(1, 5000);
    await queue.addBulk([1, 2, 3].map(() => ({ name: 'a', data: {} })));
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@5000', 'a@10000']);
  });

  test('waits out a limit that the processor sets', async () => {
    const limiter = { max: 100, duration: 1000 };
    const { queue } = await start(
      async (job) => {
        note(job.name);
        if (log.length > 1) return;
        await queue.rateLimit(60_000);
        throw Worker.RateLimitError();
      },
      { limiter },
    );
    await queue.add('a', {}, { delay: 5 });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@5', 'a@60005']);
  });
});

describe('events', () => {
  test('waits for the handlers of a worker and of a listener, in an app from NestFactory', async () => {
    @Processor('mail')
    class Mailer extends WorkerHost {
      async process() {}

      @OnWorkerEvent('completed')
      async onCompleted() {
        await realSleep(60);
        note('worker');
      }
    }
    @QueueEventsListener('mail', { lastEventId: '0' })
    class Listener extends QueueEventsHost {
      @OnQueueEvent('completed')
      async onCompleted() {
        await stat('.');
        await clock.sleep(1);
        note('listener');
      }
    }
    @Module({ imports: baseImports(), providers: [Mailer, Listener] })
    class AppModule {}
    const app = await closedLater(await NestFactory.create(AppModule, { logger: false })).init();
    await app.get(Listener).queueEvents.waitUntilReady();
    const delays = Array.from({ length: 12 }, (_, index) => 10 * (index + 1));
    for (const delay of delays) await app.get<Queue>(getQueueToken('mail')).add('a', {}, { delay });
    await clock.advance(HOUR);
    expect(log).toEqual(delays.flatMap((delay) => [`worker@${delay}`, `listener@${delay + 1}`]));
  });

  test('ends run at the time that waitUntilFinished does, beside other timers', async () => {
    const { queue } = await start(async () => 'sent');
    const events = closedLater(new QueueEvents('mail', { connection, prefix, lastEventId: '0' }));
    await events.waitUntilReady();
    clock.setInterval(() => undefined, 7000);
    await clock.run(async () => {
      for (let left = 3; left > 0; left--) {
        const job = await queue.add('a', {}, { delay: HOUR });
        note(await job.waitUntilFinished(events));
      }
    });
    expect(log).toEqual(['sent@3600000', 'sent@7200000', 'sent@10800000']);
  });

  test("turns a listener's throw into an error event, as BullMQ does", async () => {
    const { queue, worker } = await start();
    worker.on('error', ({ message }) => note(message));
    worker.on('completed', () => {
      throw new Error('listener');
    });
    await queue.add('a', {}, { delay: 5 });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@5', 'listener@5']);
  });

  test("says how to keep waitUntilFinished's real timeout from firing", async () => {
    const { queue } = await start(async () => 'sent');
    const events = closedLater(new QueueEvents('mail', { connection, prefix, lastEventId: '0' }));
    await events.waitUntilReady();
    const job = await queue.add('a', {}, { delay: HOUR });
    await expect(clock.run(() => job.waitUntilFinished(events, 2000))).rejects.toThrow(/timed out/);
    expect(warnings.splice(0)).toEqual(['TEST_CLOCK_REAL_TIMEOUT']);
    expect(lastWarning).toMatch(/2000 ms set by bullmq.*3000 ms or longer/);
    note(await clock.run(() => job.waitUntilFinished(events, 60_000)));
    expect(log).toEqual(['sent@3600000']);
  });
});

test("finds a worker in a service's field", async () => {
  class Mailer {
    worker?: Worker;

    onApplicationBootstrap() {
      this.worker = closedLater(new Worker('mail', noteJob, { connection, prefix }));
    }
  }
  const { queue } = await startApp({ providers: [Mailer] });
  await queue.add('later', {}, { delay: HOUR });
  await clock.advance(2 * HOUR);
  expect(log).toEqual([`later@${HOUR}`]);
});

test('finds the workers in a list or a map', async () => {
  const worker = (name: string) => closedLater(new Worker(name, noteJob, { connection, prefix }));
  class Mailer {
    list = [worker('other'), worker('mail')];
    map = new Map([['parts', worker('parts')]]);
  }
  const { queue } = await startApp({ providers: [Mailer] });
  await queue.add('a', {}, { delay: 5 });
  await closedLater(new Queue('parts', { connection, prefix })).add('b', {}, { delay: 6 });
  await clock.advance(HOUR);
  expect(log).toEqual(['a@5', 'b@6']);
});

/** To Redis this is a `QueueEvents` of "mail" whose process is blocked, and so reads no more. */
async function stuckListener(itsPrefix: string, db: number) {
  const socket = connect(connection.port, connection.host);
  closedLater({ close: async () => socket.destroy() });
  for (const command of [`SELECT ${db}`, `CLIENT SETNAME ${itsPrefix}:${btoa('mail')}:qe`]) {
    const words = command.split(' ').map((word) => `$${word.length}\r\n${word}\r\n`);
    socket.write(`*${words.length}\r\n${words.join('')}`);
    let reply = '';
    while (!reply.endsWith('\n')) reply += String(await once(socket, 'data'));
    expect(reply).toBe('+OK\r\n');
  }
}

const SET_UPS = {
  BullMqOnClockModule: () => [GlobalDateModule, BullMqOnClockModule],
  'AppOnClockModule with redis': () => {
    const url = `redis://${connection.host}:${connection.port}`;
    return [AppOnClockModule.forRoot({ redis: { url, match: `${prefix}:*` } })];
  },
};

describe.each(Object.entries(SET_UPS))('under %s', (_, imports) => {
  beforeEach(() => {
    onClock = imports();
  });

  test('keeps a global limit for jobs that take longer in real time', async () => {
    const { queue } = await start(async (job) => {
      if (log.length === 0) await realSleep(600);
      note(job.name);
    });
    await queue.setGlobalRateLimit(1, 500);
    await addJobs(queue, 3);
    await clock.advance(HOUR);
    expect(log).toEqual(['a@0', 'a@500', 'a@1000']);
  });

  test("gives a limit's time left by the clock", async () => {
    const inJob: number[] = [];
    const { queue } = await start(async () => inJob.push(await queue.getRateLimitTtl()), {
      limiter: { max: 1, duration: 60_000 },
    });
    await addJobs(queue, 1);
    await clock.advance(40_000);
    expect(inJob).toEqual([60_000]);
    expect(await queue.getRateLimitTtl()).toBe(20_000);
    expect([await queue.getRateLimitTtl(1), await queue.getRateLimitTtl(2)]).toEqual([20_000, 0]);
    await clock.advance(20_000);
    expect(await queue.getRateLimitTtl()).toBe(-2);
  });

  test('keeps a short limit that the app sets, and starts afresh when it removes one', async () => {
    const { queue } = await start(noteJob, { limiter: { max: 1, duration: 1000 } });
    await queue.rateLimit(20);
    await realSleep(50);
    await addJobs(queue, 3);
    await clock.advance(500);
    await queue.removeRateLimitKey();
    await clock.advance(HOUR);
    expect(log).toEqual(['a@20', 'a@500', 'a@1500']);
  });

  test('does not wait for a listener under another prefix, or in another database', async () => {
    await stuckListener(`other-${prefix}`, 0);
    await stuckListener(prefix, 1);
    const { queue } = await start();
    await queue.add('a', {}, { delay: 5 });
    await clock.advance(HOUR);
    expect([log, warnings]).toEqual([['a@5'], []]);
  });
});

describe('in a whole app on the clock', () => {
  beforeEach(() => {
    onClock = SET_UPS['AppOnClockModule with redis']();
  });

  test("runs the delayed jobs of registerQueue's processors, and closes their workers", async () => {
    const folder = await mkdtemp(join(tmpdir(), 'nestjs-clock-sandbox-'));
    closedLater({ close: () => rm(folder, { recursive: true }) });
    const path = join(folder, 'process.cjs');
    await writeFile(path, 'module.exports = async () => 1;');
    clock = new TestClock(START, 'UTC', { patience: 30_000 });
    const { app } = await startApp({
      imports: [
        BullModule.registerQueue(
          { name: 'function', processors: [noteJob, noteJob], forceDisconnectOnShutdown: true },
          { name: 'path', processors: [path] },
        ),
        BullModule.registerQueueAsync({
          name: 'callback',
          useFactory: async () => ({ processors: [{ callback: noteJob, concurrency: 2 }] }),
        }),
      ],
    });
    const queues = ['function', 'path', 'callback'].map((name) =>
      app.get<Queue>(getQueueToken(name)),
    );
    for (const [index, queue] of queues.entries()) {
      await queue.add(queue.name, {}, { delay: HOUR + index });
    }
    await clock.advance(2 * HOUR);
    expect(log).toEqual(['function@3600000', 'callback@3600002']);
    expect((await queues[1].getCompleted()).map((job) => job.finishedOn)).toEqual([
      START + HOUR + 1,
    ]);

    await queues[0].add('never', {}, { delay: HOUR });
    await clock.advance(0);
    await app.close();
    expect(clock.pendingTimers()).toEqual([]);
  });

  test("gives up once on a stuck listener of the app's own queue", async () => {
    clock = new TestClock(START, 'UTC', { patience: 700 });
    await stuckListener(prefix, 0);
    const { queue } = await start();
    for (const delay of [5, 10]) await queue.add('a', {}, { delay });
    await clock.advance(HOUR);
    expect(log).toEqual(['a@5', 'a@10']);
    expect(warnings.splice(0)).toEqual(['BULLMQ_STALLED']);
    expect(lastWarning).toMatch(/700 real .* QueueEvents of the queue "mail".*127.0.0.1.*prefix/);
  });

  test('lets a job that sleeps and then works end, when the app closes inside run', async () => {
    const { app, queue } = await start(() => clock.sleep(1000).then(() => realSleep(1300)));
    await addJobs(queue, 1);
    await clock.advance(1);
    await clock.run(() => app.close());
    const after = closedLater(new Queue('mail', { connection, prefix }));
    expect(await after.getCompletedCount()).toBe(1);
  });

  test('keeps the lock of a job that sleeps on the clock', async () => {
    const process = (job: Job) => clock.sleep(10).then(() => noteJob(job));
    const { queue } = await start(process, { lockDuration: 600, stalledInterval: 100 });
    await addJobs(queue, 1);
    await clock.advance(1);
    await realSleep(900);
    await clock.advance(HOUR);
    expect([log, await queue.getCompletedCount()]).toEqual([['a@10'], 1]);
  });
});

test('lets a job that is at work end, when the app closes outside run', async () => {
  const { app, queue, worker } = await start((job) => realSleep(1300).then(() => noteJob(job)));
  await Promise.all([once(worker, 'active'), queue.add('a', {})]);
  await app.close();
  expect(log).toHaveLength(1);
});
