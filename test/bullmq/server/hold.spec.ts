import { once } from 'node:events';
import { Queue, Worker } from 'bullmq';
import { TestClock } from 'nestjs-clock/testing';

it("moves on beside a worker's blocking read, and waits for a job through hold", async () => {
  const connection = { host: '127.0.0.1', port: Number(process.env.REDIS_PORT) };
  const name = `jobs-${process.pid}`;
  // With an hour's patience, a clock that waited for the blocking read would time the test out.
  const clock = new TestClock(0, 'UTC', { patience: 3_600_000 });
  const workedAt: number[] = [];
  const queue = new Queue(name, { connection });
  const worker = new Worker(name, async () => workedAt.push(clock.epochMillis()), { connection });
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);

  clock.setInterval(async () => {
    const completed = once(worker, 'completed');
    await queue.add('job', {});
    await clock.hold(completed);
  }, 1000);
  await clock.advance(5000);
  await Promise.all([queue.close(), worker.close()]);
  expect(workedAt).toEqual([1000, 2000, 3000, 4000, 5000]);
}, 120_000);
