// The example app as a user runs it: a real process, under `nest start`, on the built package.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { pack } from './workspace.js';

async function linkIn(output: Readable) {
  const lines: string[] = [];
  for await (const line of createInterface(output)) {
    const [link, ...others] = line.match(/http:\S+/g) ?? [];
    assert.deepEqual(others, []);
    if (link) return new URL(link);
    lines.push(line);
  }
  throw new Error(`The example did not start:\n${lines.join('\n')}`);
}

async function checkAfterRefusal({ origin: url }: URL) {
  const ask = async (path: string, body?: object, token = '') => {
    const response = await fetch(url + path, {
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
    return { status: response.status, body: (await response.json()) as Record<string, string> };
  };
  const signUp = (dateOfBirth: string) => ask('/sign-up', { dateOfBirth, expirationDate: '03/20' });

  // The first use of the request-scoped CurrentSession, which throws.
  assert.equal((await ask('/account')).status, 401);

  // Validators, then Date, then TypeORM's stamps: each is still on the clock.
  assert.deepEqual(await signUp('2002-02-28'), { status: 201, body: { startsOn: '2020-02-29' } });
  assert.equal((await signUp('2002-03-01')).status, 400);
  const { token } = (await ask('/session', { user: 'demo' })).body;
  assert.deepEqual((await ask('/account', undefined, token)).body, {
    user: 'demo',
    signedInUntil: '2020-02-29T13:00:00Z',
  });
  const card = await ask('/cards', { expirationDate: '03/20' }, token);
  assert.equal(card.body.createdAt, '2020-02-29T12:00:00.000Z');
}

/** What the page's buttons do, from the start date that has the longest trial. */
async function checkStory(link: URL) {
  const token = new URLSearchParams(link.hash.slice(1)).get('token')!;
  const send = (method: string, path: string, headers = {}, body?: object) =>
    fetch(new URL(path, link), {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
  const history = async () => {
    const session = await send('POST', '/session', {}, { user: 'Demo customer' });
    const authorization = `Bearer ${((await session.json()) as { token: string }).token}`;
    const response = await send('GET', '/subscription', { authorization });
    const body = (await response.json()) as { history: { at: string; text: string }[] };
    return body.history.map(({ at, text }) => `${at} ${text}`);
  };
  const traveller = { 'x-clock-token': token };
  const aMonth = { by: 'P1M', runJobs: true };
  const story = [
    '2021-01-31T12:00:00Z Card 04/21 added.',
    '2021-01-31T12:00:00Z Trial started. Free until 2021-03-31.',
    '2021-03-31T02:00:00Z Trial ended. Paid until 2021-04-30.',
    '2021-04-01T01:00:00Z Card 04/21 expires soon. Reminder sent.',
    '2021-04-30T02:00:00Z Paid until 2021-05-31.',
    '2021-04-30T22:00:00Z Card 04/21 expired.',
    '2021-05-31T02:00:00Z Payment failed. Retry on 2021-06-01.',
    '2021-06-01T02:00:00Z Payment failed. Retry on 2021-06-04.',
    '2021-06-04T02:00:00Z Payment failed. Retry on 2021-06-09.',
    '2021-06-09T02:00:00Z Payment failed. Suspended until there is a new card.',
  ];

  for (const file of ['/', '/page.css', '/page.js', '/api.js', '/dates.js'])
    assert.equal((await send('GET', file)).status, 200, file);
  assert.equal((await send('POST', '/_clock/advance', {}, aMonth)).status, 403);

  const { follows } = (await (await send('GET', '/_clock', traveller)).json()) as {
    follows: string[];
  };
  assert.deepEqual(follows, ['Date', '@Cron', '@Interval', 'TypeORM']);

  // Twice, since the story must play again after a return to real time.
  for (let round = 0; round < 2; round++) {
    assert.deepEqual(await history(), story.slice(0, 2));
    for (let press = 0; press < 5; press++)
      assert.equal((await send('POST', '/_clock/advance', traveller, aMonth)).status, 200);
    assert.deepEqual(await history(), story);
    assert.equal((await send('DELETE', '/_clock', traveller)).status, 200);
    assert.equal((await send('PUT', '/demo')).status, 204);
  }
}

/** The control page shows the app's zone, so that must be the demo customer's. */
async function checkDefaultZone(link: URL) {
  const { zone } = (await (await fetch(new URL('/time', link))).json()) as { zone: string };
  assert.equal(zone, 'Europe/Berlin');
}

async function checkTravelIsOff(link: URL) {
  assert.equal(link.hash, '');
  assert.equal((await fetch(link)).status, 200);
  assert.equal((await fetch(new URL('/_clock', link))).status, 404);
  assert.equal((await fetch(new URL('/demo', link), { method: 'PUT' })).status, 404);
}

async function withApp(command: string, settings: object, check: (link: URL) => Promise<void>) {
  const defaults = { PORT: '0', DATABASE_URL: '', NODE_ENV: 'test', CLOCK_ZONE: 'UTC' };
  const env = { ...process.env, ...defaults, CLOCK_TRAVEL_TOKEN: undefined, ...settings };
  const [program, ...args] = command.split(' ');
  // In a group of its own, since the CLI starts the app as a further process.
  const app = spawn(program!, args, { env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const stop = () => app.exitCode === null && process.kill(-app.pid!);
  const deadline = setTimeout(stop, 5 * 60_000);
  try {
    const link = await linkIn(app.stdout);
    app.stdout.resume();
    await check(link);
  } finally {
    clearTimeout(deadline);
    stop();
  }
}

export async function checkExample() {
  console.log('\n== example');
  pack();
  await withApp('npm start', { CLOCK_NOW: '2021-01-31T12:00Z' }, checkStory);

  const built = 'node example/dist/main.js';
  await withApp(built, { CLOCK_NOW: '2020-02-29T12:00Z', CLOCK_TRAVEL_TOKEN: '' }, async (link) => {
    await checkAfterRefusal(link);
    await checkTravelIsOff(link);
  });
  await withApp(built, { CLOCK_NOW: '', CLOCK_ZONE: '', NODE_ENV: 'production' }, async (link) => {
    await checkTravelIsOff(link);
    await checkDefaultZone(link);
  });
}
