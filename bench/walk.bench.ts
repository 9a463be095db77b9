// An advance that walks, on two replicas with Redis and PostgreSQL on the clock.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort, owned, startPostgres, startRedis, stopAll } from '../test/servers/services.js';
import { median, report } from './measure.js';

const ROUNDS = 5;
const token = 'a-token-for-this-benchmark-alone-0';
const [redis, postgres] = [await freePort(), await freePort()];
await Promise.all([startRedis(redis), startPostgres(postgres)]);
const urls = [`redis://127.0.0.1:${redis}`, `postgres://postgres@127.0.0.1:${postgres}/postgres`];

async function startReplica(role: string): Promise<{ child: ChildProcess; url: string }> {
  const child = owned(fork(join(import.meta.dirname, 'walk-replica.ts'), [token, ...urls, role]));
  const [url] = (await once(child, 'message')) as [string];
  return { child, url: `${url}/_clock` };
}

const [first, second] = await Promise.all([startReplica('alone'), startReplica('with the worker')]);

async function timed(url: string, body?: object): Promise<{ millis: number; runs: number }> {
  const start = performance.now();
  const init = body ? { method: 'POST', body: JSON.stringify(body) } : {};
  const response = await fetch(url, { headers: { 'X-Clock-Token': token }, ...init });
  if (!response.ok) throw new Error(await response.text());
  const { jobs = [] } = (await response.json()) as { jobs?: { runs: number }[] };
  return { millis: performance.now() - start, runs: jobs.reduce((sum, { runs }) => sum + runs, 0) };
}

async function advance(days: number, runJobs: boolean | string[]): Promise<number> {
  const { millis, runs } = await timed(`${first.url}/advance`, { by: { days }, runJobs });
  if (runJobs && runs < days - 1) throw new Error(`Only ${runs} runs were made in ${days} days`);
  return millis;
}

const plain: number[] = [];
const years: number[] = [];
const meanwhile: number[] = [];
for (let round = 0; round < ROUNDS; round++) {
  plain.push(await advance(365, false));
  const year = advance(365, true);
  for (let request = 0; request < 10; request++) {
    await delay(100);
    meanwhile.push((await timed((request % 2 ? first : second).url)).millis);
  }
  years.push(await year);
}

first.child.send('plan a scheduler');
await once(first.child, 'message');
const steps: number[] = [];
for (let round = 0; round < ROUNDS; round++) steps.push((await advance(30, ['reports'])) / 30);

const base = report('a plain advance', median(plain), 'ms');
const year = report('a year of a nightly cron job', median(years), 'ms');
report('  the year / the plain advance', year / base, 'x', { atMost: 5 });
report('  another request meanwhile', median(meanwhile), 'ms');
const step = report("a step that waits for the other replica's worker", median(steps), 'ms');
report('  the step / the plain advance', step / base, 'x', { atMost: 1 });
stopAll();
