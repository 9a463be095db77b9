// The follower itself, which the package does not export.
import { openPostgresFollower } from '../node_modules/nestjs-clock/dist/esm/postgres/open-postgres-follower.js';
import { type Database, afterThisTest } from './database.js';

export { openPostgresFollower };

export const REAL = { kind: 'real' } as const;

export function still(moment: string) {
  return { kind: 'still', epochNanos: BigInt(Date.parse(moment)) * 1_000_000n } as const;
}

export function daysAhead(days: number) {
  return { kind: 'running', offsetNanos: BigInt(days) * 86_400_000_000_000n } as const;
}

export const IN_2101 = still('2101-02-03T04:05:06Z');
export const PRINTED_2101 = '2101-02-03 04:05:06+00';

export const ORDERS = 'create table orders (at timestamptz default now())';
export const NEW_ORDER = 'insert into orders default values returning at';
export const DAYS_AHEAD = `insert into orders default values
  returning round(extract(epoch from at - pg_catalog.now()) / 86400)`;

export async function follower(database: Database, owner: 'process' | 'replicas' = 'process') {
  const opened = await openPostgresFollower(database.url, owner);
  afterThisTest(() => opened.close().catch(() => undefined));
  return opened;
}

export async function onClock(database: Database) {
  const opened = await follower(database);
  await opened.follow(IN_2101);
  return opened;
}

/** The messages of the warnings that come from now on. */
export function warnings() {
  const messages: string[] = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message) => {
    messages.push(String(message));
  });
  afterThisTest(() => spy.mockRestore());
  return messages;
}
