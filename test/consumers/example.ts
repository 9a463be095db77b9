// The example app as a user runs it: a real process, under `nest start`, on the built package.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { pack } from './workspace.js';

async function urlIn(output: Readable) {
  const lines: string[] = [];
  for await (const line of createInterface(output)) {
    const url = /curl (http:\S+)\/time/.exec(line)?.[1];
    if (url) return url;
    lines.push(line);
  }
  throw new Error(`The example did not start:\n${lines.join('\n')}`);
}

async function checkAfterRefusal(url: string) {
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

export async function checkExample() {
  console.log('\n== example');
  pack();
  const settings = { CLOCK_NOW: '2020-02-29T12:00Z', CLOCK_ZONE: 'UTC', CLOCK_TRAVEL_TOKEN: '' };
  const env = { ...process.env, ...settings, PORT: '0', DATABASE_URL: '', NODE_ENV: 'test' };
  // In a group of its own, since the CLI starts the app as a further process.
  const cli = spawn('npm', ['start'], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const stop = () => cli.exitCode === null && process.kill(-cli.pid!);
  const deadline = setTimeout(stop, 5 * 60_000);
  try {
    await checkAfterRefusal(await urlIn(cli.stdout));
  } finally {
    clearTimeout(deadline);
    stop();
  }
}
