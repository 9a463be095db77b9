// Needs PostgreSQL's programs. The server is a new one, which does not wait for the disk.
import pg from 'pg';
import type { AppTime, Follower, TimeOwner } from '../dist/esm/clock/follower.js';
import { openPostgresFollower } from '../dist/esm/postgres/open-postgres-follower.js';
import { median, report } from './measure.js';

interface Services {
  readonly freePort: () => Promise<number>;
  readonly startPostgres: (port: number) => Promise<void>;
  readonly stopAll: () => void;
}

/** Loaded by its URL, since the tests are not part of this folder's TypeScript project. */
const SERVICES = new URL('../test/servers/services.ts', import.meta.url).href;

const TABLES = 200;
const ROUNDS = 7;
const STEPS = 2000;

/** The module tells the time when it is made, at init and at bootstrap. */
const CALLS_AT_START = 3;

function day(index: number): AppTime {
  return { kind: 'still', epochNanos: BigInt(index) * 86_400_000_000_000n };
}

async function millisOf(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function onEachTable(client: pg.Client, sql: (table: string) => string): Promise<void> {
  for (let index = 0; index < TABLES; index++) await client.query(sql(`table_${index}`));
}

async function start(url: string, owner: TimeOwner): Promise<Follower> {
  const follower = await openPostgresFollower(url, owner);
  for (let call = 0; call < CALLS_AT_START; call++) await follower.follow(day(0));
  return follower;
}

async function measureStartAndClose(client: pg.Client, url: string): Promise<void> {
  const peers: number[] = [];
  const owns: number[] = [];
  const alter = (table: string): string => `alter table ${table} alter at set default now()`;
  for (let round = 0; round < ROUNDS; round++) {
    peers.push(await millisOf(() => onEachTable(client, alter)));
    owns.push(await millisOf(async () => (await start(url, 'process')).close()));
  }
  const peer = report(`one ALTER TABLE on each of ${TABLES} tables`, median(peers), 'ms');
  const own = report('start-up and close', median(owns), 'ms');
  report('  start-up and close / ALTER TABLE', own / peer, 'x', { atMost: 5 });
}

/** The app writes a row between steps, as its jobs do. */
async function measureStep(client: pg.Client, url: string, owner: TimeOwner): Promise<void> {
  const follower = await start(url, owner);
  const peers: number[] = [];
  const owns: number[] = [];
  for (let step = 0; step < STEPS; step++) {
    await client.query('insert into table_0 default values');
    peers.push(await millisOf(() => client.query('select 1')));
    owns.push(await millisOf(() => follower.follow(day(step))));
  }
  await follower.follow({ kind: 'real' });
  await follower.close();
  const peer = report('select 1', median(peers) * 1000, 'µs');
  const own = report(`one step, for the time of ${owner}`, median(owns) * 1000, 'µs');
  report('  step / select 1', own / peer, 'x', { atMost: 3 });
}

export async function benchPostgres(): Promise<void> {
  const { freePort, startPostgres, stopAll } = (await import(SERVICES)) as Services;
  const port = await freePort();
  await startPostgres(port);
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const client = new pg.Client(url);
  await client.connect();
  const columns = 'id serial primary key, name text, at timestamptz default now()';
  await onEachTable(client, (table) => `create table ${table} (${columns})`);
  await measureStep(client, url, 'process');
  await measureStep(client, url, 'replicas');
  await measureStartAndClose(client, url);
  await client.end();
  stopAll();
}

// bench/run.ts runs each benchmark's file as a program.
if (process.argv[1] === import.meta.filename) await benchPostgres();
