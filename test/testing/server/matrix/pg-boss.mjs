import { PgBoss } from 'pg-boss';
import { POSTGRES, checkAdvanceEnds, checkEverywhere } from './harness.mjs';

const boss = new PgBoss({ ...POSTGRES, schema: `boss_${process.pid}` });
await boss.start();
await boss.createQueue('fetched');
await boss.createQueue('polled');

async function sendAndFetch() {
  await boss.send('fetched', { n: 21 });
  const [job] = await boss.fetch('fetched');
  await boss.complete('fetched', job.id);
  return job.data.n;
}

await boss.work('polled', { pollingIntervalSeconds: 0.5 }, async () => undefined);
await checkAdvanceEnds('a worker');
await checkEverywhere(['send, fetch and complete', sendAndFetch, 21]);
await boss.stop();
