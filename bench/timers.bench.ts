import { stat } from 'node:fs/promises';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import FakeTimers from '@sinonjs/fake-timers';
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

// The peer goes first: on Node 20, our use of AsyncLocalStorage would slow it too.
const peer = report(
  'fake-timers tickAsync, 100,000 timers',
  await millisToFire(sinon, 1e5, 7),
  'ms',
);
const own = report('TestClock, 100,000 timers', await millisToFire(ours, 1e5, 7), 'ms');
report('  fake-timers / TestClock', peer / own, 'x', { atLeast: 1.5 });
const million = report('TestClock, 1,000,000 timers', await millisToFire(ours, 1e6, 5), 'ms');
report('  a million / 100,000', million / own, 'x', { atMost: 15 });

const clock = new TestClock(0);
const before = liveMegabytes();
for (let i = 0; i < 1e6; i++) clock.setTimeout(() => undefined, HOUR + i).cancel();
report('memory kept by a million cancelled timers', liveMegabytes() - before, 'MB', { atMost: 1 });
report('  still pending', clock.pendingTimers().length, '', { atMost: 0 });

class Billing {
  nights = 0;

  @Cron('0 3 * * *', { timeZone: 'Europe/Berlin' })
  async bill(): Promise<void> {
    await stat('.');
    this.nights++;
  }
}

const nightly = new TestClock('2024-01-01T12:00', 'Europe/Berlin');
const imports = [
  ClockModule.forRoot({ clock: nightly }),
  ScheduleModule.forRoot(),
  ScheduleOnClockModule,
];
const app = await (
  await Test.createTestingModule({ imports, providers: [Billing] }).compile()
).init();
const start = performance.now();
await nightly.advance({ days: 90 });
report(
  `${app.get(Billing).nights} nights of a cron job with I/O`,
  performance.now() - start,
  'ms',
  { atMost: 1000 },
);
await app.close();
