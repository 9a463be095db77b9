// Starts the processes of staging-app.mjs, from the project in APP_FOLDER, on servers of their own.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';
import {
  freePort,
  owned,
  postgresProgram,
  startPostgres,
  startRedis,
} from '../../servers/services.js';

const TOKEN = 'correct-horse-battery-staple-1234';
const script = join(process.env.APP_FOLDER!, 'staging-app.mjs');
cpSync(join(import.meta.dirname, 'staging-app.mjs'), script);

const ports = { redis: await freePort(), postgres: await freePort() };
const servers = {
  redis: await startRedis(ports.redis),
  postgres: await startPostgres(ports.postgres),
};
const REDIS_URL = `redis://127.0.0.1:${ports.redis}`;
const DATABASE_URL = `postgres://postgres@127.0.0.1:${ports.postgres}/postgres`;

export const redis = new Redis(REDIS_URL).on('error', () => undefined);
export const pool = new pg.Pool({ connectionString: DATABASE_URL }).on('error', () => undefined);
await pool.query(
  'create table runs (id serial, job text, seen text, at timestamptz default now())',
);

/** Stops a server with its data kept, and gives the function that starts it again. */
export async function stopServer(name: 'redis' | 'postgres') {
  servers[name].kill(name === 'redis' ? 'SIGTERM' : 'SIGINT');
  await once(servers[name], 'exit');
  return async () => {
    servers[name] = await (name === 'redis' ? startRedis : startPostgres)(ports[name]);
  };
}

export function dumpSchema() {
  const dump = execFileSync(postgresProgram('pg_dump'), ['--schema-only', DATABASE_URL]);
  return String(dump).replaceAll(/^\\(un)?restrict .*$/gm, '');
}

export async function startProcess(role: 'replica' | 'worker') {
  const env = { ...process.env, ROLE: role, TOKEN, REDIS_URL, DATABASE_URL };
  const child = owned(fork(script, { env, execArgv: [] }));
  const [url] = await once(child, 'message', { signal: AbortSignal.timeout(60_000) });
  const call = async (method: string, body?: object) => {
    const response = await fetch(`${url}/_clock${method === 'POST' ? '/advance' : ''}`, {
      method,
      signal: AbortSignal.timeout(120_000),
      headers: { 'X-Clock-Token': TOKEN, 'Content-Type': 'application/json' },
      body: body && JSON.stringify(body),
    });
    const reply = await response.json();
    const row = (name: string) => reply.jobs.find((job: { name: string }) => job.name === name);
    return { status: response.status, row, ...reply };
  };
  return {
    call,
    walk: (by: string, runJobs: true | string[] = true) => call('POST', { by, runJobs }),
    /** Calls a method of its queue, or with `close` closes the app. */
    async ask(...message: unknown[]) {
      child.send(message);
      const [[result]] = await once(child, 'message');
      return result;
    },
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
  };
}

/** When each run of the job was made. It fails if PostgreSQL had another time than the job. */
export async function runsOf(job: string): Promise<string[]> {
  const { rows } = await pool.query('select seen, at from runs where job = $1 order by id', [job]);
  return rows.map(({ seen, at }) =>
    seen === at.toISOString() ? seen : `${seen}, but ${at.toISOString()}`,
  );
}

export async function until(isTrue: () => Promise<unknown>) {
  for (let tries = 0; !(await isTrue()); tries++) {
    if (tries === 1500) throw new Error(`Never true: ${String(isTrue)}`);
    await delay(20);
  }
}
