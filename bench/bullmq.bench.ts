// Needs redis-server on the PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Test } from '@nestjs/testing';
import { Queue, Worker } from 'bullmq';
import { ClockModule } from 'nestjs-clock';
import { BullMqOnClockModule } from 'nestjs-clock/bullmq';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { TestClock } from 'nestjs-clock/testing';
import { median, report } from './measure.js';

const NIGHTS = 365;
const ROUNDS = 5;
const connection = { path: join(tmpdir(), `nestjs-clock-bench-${process.pid}.sock`) };
const redis = spawn(
  'redis-server',
  ['--port', '0', '--unixsocket', connection.path, '--save', ''],
  { cwd: tmpdir() },
);
process.on('exit', () => redis.kill());
await new Promise((resolve) => {
  redis.stdout.on('data', (text) => /ready to accept/i.test(String(text)) && resolve(undefined));
});

/** The milliseconds that `play` takes, which must run one job for each night. */
async function time(
  name: string,
  play: (queue: Queue, worker: Worker) => Promise<number>,
): Promise<number> {
  let runs = 0;
  const queue = new Queue(name, { connection });
  const worker = new Worker(name, () => Promise.resolve(++runs), { connection });
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
  const millis = await play(queue, worker);
  await Promise.all([queue.close(), worker.close()]);
  if (runs !== NIGHTS) throw new Error(`${runs} jobs ran, and not ${NIGHTS}`);
  return millis;
}

/** With no clock: each job is due at once, and is added when the last has ended. */
async function oneByOne(queue: Queue, worker: Worker): Promise<number> {
  const start = performance.now();
  for (let left = NIGHTS; left > 0; left--) {
    await Promise.all([once(worker, 'completed'), queue.add('nightly', {})]);
  }
  return performance.now() - start;
}

async function onClock(queue: Queue, worker: Worker): Promise<number> {
  const clock = new TestClock('2025-01-01T12:00Z');
  const app = await Test.createTestingModule({
    imports: [ClockModule.forRoot({ clock }), GlobalDateModule, BullMqOnClockModule],
    providers: [{ provide: Worker, useValue: worker }],
  }).compile();
  await app.init();
  await queue.upsertJobScheduler('nightly', { pattern: '0 3 * * *', tz: 'UTC' });
  const start = performance.now();
  await clock.advance({ days: NIGHTS });
  const millis = performance.now() - start;
  await app.close();
  return millis;
}

async function medianOf(play: typeof onClock): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await time(`${play.name}${round}`, play));
  return median(times);
}

// The peer goes first, before any test clock has turned Node's hooks on.
const peer = report(`BullMQ alone, ${NIGHTS} jobs one by one`, await medianOf(oneByOne), 'ms');
const own = report('a year of a nightly job scheduler on the clock', await medianOf(onClock), 'ms');
report('  a job', own / NIGHTS, 'ms');
report('  on the clock / BullMQ alone', own / peer, 'x', { atMost: 10 });
redis.kill();
