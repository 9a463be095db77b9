import { Queue, QueueEvents, Worker } from 'bullmq';
import { AWAITED, REDIS, checkAdvanceEnds, checkEverywhere } from './harness.mjs';

const name = `matrix-${process.pid}`;
const options = { connection: REDIS };
const queue = new Queue(name, options);
const events = new QueueEvents(name, options);
const worker = new Worker(name, async ({ data }) => data.n * 2, options);
await Promise.all([queue, events, worker].map((each) => each.waitUntilReady()));

const add = () => queue.add('double', { n: 21 });

await checkEverywhere(
  ['adding a job', async () => (await queue.getJob((await add()).id)).data.n, 21],
  ["a job's result", async () => (await add()).waitUntilFinished(events), 42, AWAITED],
);

await queue.upsertJobScheduler('each-second', { every: 1000 }, { data: { n: 1 } });
await checkAdvanceEnds('a scheduler');
await Promise.all([queue, events, worker].map((each) => each.close()));
