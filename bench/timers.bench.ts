import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { connect } from 'node:net';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import FakeTimers from '@sinonjs/fake-timers';
import { CronJob } from 'cron';
import { ClockModule } from 'nestjs-clock';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';
import { liveMegabytes, median, report, scattered } from './measure.js';

const HOUR = 3_600_000;

interface Subject {
  setTimeout(callback: () => void, millis: number): unknown;
  advance(millis: number): Promise<unknown>;
}

const ours = (): Subject => new TestClock(0);
const sinon = (): Subject => {
  const clock = FakeTimers.createClock(0, Infinity);
  return { setTimeout: clock.setTimeout, advance: (millis) => clock.tickAsync(millis) };
};

/** The median time to set `count` timers at scattered delays and fire them all. */
async function millisToFire(make: () => Subject, count: number, rounds: number): Promise<number> {
  const delays = scattered(count, HOUR);
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    liveMegabytes();
    let fired = 0;
    const start = performance.now();
    const clock = make();
    for (const delay of delays) clock.setTimeout(() => fired++, delay);
    await clock.advance(HOUR);
    times.push(performance.now() - start);
    if (fired !== count) throw new Error(`Only ${fired} of ${count} timers fired`);
  }
  return median(times);
}

/** Microseconds for each run of a job that runs every minute, over three days. */
async function realCron(): Promise<number> {
  const toFake = ['Date', 'setTimeout', 'clearTimeout'] as const;
  const start = performance.now();
  const fake = FakeTimers.install({ now: Date.UTC(2024, 0), toFake: [...toFake], loopLimit: 1e6 });
  let runs = 0;
  new CronJob(
    '* * * * *',
    () => {
      runs++;
    },
    null,
    true,
    'Europe/Berlin',
  );
  await fake.tickAsync(72 * HOUR);
  fake.uninstall();
  return ((performance.now() - start) * 1000) / runs;
}

async function millisForPromises(): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 7; round++) {
    liveMegabytes();
    const start = performance.now();
    for (let left = 1e6; left > 0; left--) await Promise.resolve();
    times.push(performance.now() - start);
  }
  return median(times);
}

// The peers go first, before any test clock has turned Node's hooks on.
const minutelyPeer = report(
  'cron under fake-timers, a run of a minutely job',
  await realCron(),
  'µs',
);
const promisesBefore = await millisForPromises();
const peer = report(
  'fake-timers tickAsync, 100,000 timers',
  await millisToFire(sinon, 1e5, 7),
  'ms',
);
const own = report('TestClock, 100,000 timers', await millisToFire(ours, 1e5, 7), 'ms');
report('  fake-timers / TestClock', peer / own, 'x', { atLeast: 1.5 });
const slowDown = (await millisForPromises()) / promisesBefore;
report('a million promises while a test clock watches / before', slowDown, 'x');
const million = report('TestClock, 1,000,000 timers', await millisToFire(ours, 1e6, 5), 'ms');
report('  a million / 100,000', million / own, 'x', { atMost: 15 });

/** The median time to wake 100,000 sleeps that end together. */
async function millisToWake(call: 'advance' | 'run'): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    liveMegabytes();
    const start = performance.now();
    const sleepy = new TestClock(0);
    const sleepAll = (): Promise<unknown> =>
      Promise.all(Array.from({ length: 1e5 }, () => sleepy.sleep(HOUR)));
    if (call === 'run') await sleepy.run(sleepAll);
    else await Promise.all([sleepAll(), sleepy.advance(HOUR)]);
    times.push(performance.now() - start);
  }
  return median(times);
}

const advanced = report('100,000 sleeps under advance', await millisToWake('advance'), 'ms');
const ran = report('  under run', await millisToWake('run'), 'ms');
report('  run / advance', ran / advanced, 'x', { atMost: 2 });

const clock = new TestClock(0);
const before = liveMegabytes();
for (let i = 0; i < 1e6; i++) clock.setTimeout(() => undefined, HOUR + i).cancel();
report('memory kept by a million cancelled timers', liveMegabytes() - before, 'MB', { atMost: 1 });
report('  still pending', clock.pendingTimers().length, '', { atMost: 0 });

/** The median time of 43,200 ticks, beside so many idle connections to another process. */
async function millisToTick(connections: number): Promise<number> {
  const listen =
    "require('net').createServer().listen(0, '127.0.0.1', function () { process.send(this.address().port) })";
  const server = spawn(process.execPath, ['-e', listen], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const [port] = (await once(server, 'message')) as [number];
  const sockets = Array.from({ length: connections }, () => connect(port, '127.0.0.1').resume());
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  server.unref();
  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    const ticking = new TestClock(0);
    ticking.setInterval(() => Promise.resolve(), 60_000);
    const start = performance.now();
    await ticking.advance({ days: 30 });
    times.push(performance.now() - start);
  }
  for (const socket of sockets) socket.destroy();
  server.kill();
  return median(times);
}

const alone = report('43,200 ticks', await millisToTick(0), 'ms');
const beside = report('  beside 100 idle connections', await millisToTick(100), 'ms');
report('  beside 100 / beside none', beside / alone, 'x', { atMost: 5 });

/** The milliseconds that `days` take, and how often the job ran. */
async function play(time: string, days: number, work: () => unknown): Promise<[number, number]> {
  let runs = 0;
  class Jobs {
    @Cron(time, { timeZone: 'Europe/Berlin' })
    run(): unknown {
      runs++;
      return work();
    }
  }
  const clock = new TestClock('2024-01-01T12:00', 'Europe/Berlin');
  const imports = [ClockModule.forRoot({ clock }), ScheduleModule.forRoot(), ScheduleOnClockModule];
  const app = await (
    await Test.createTestingModule({ imports, providers: [Jobs] }).compile()
  ).init();
  const start = performance.now();
  await clock.advance({ days });
  const millis = performance.now() - start;
  await app.close();
  return [millis, runs];
}

const [nightsMillis, nights] = await play('0 3 * * *', 90, () => stat('.'));
report(`${nights} nights of a cron job with I/O`, nightsMillis, 'ms', { atMost: 1000 });
const [yearMillis, minutes] = await play('* * * * *', 366, () => undefined);
report(`a year of a minutely job, ${minutes} runs`, yearMillis, 'ms');
const minutely = report('  a run', (yearMillis * 1000) / minutes, 'µs');
report('  cron under fake-timers / TestClock', minutelyPeer / minutely, 'x', { atLeast: 30 });
