import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Database } from './database.js';
import { NEW_ORDER, ORDERS, PRINTED_2101, REAL, follower, onClock } from './following.js';

const SCHEMA = `${ORDERS}; create view moment as select current_timestamp(3) as at`;
const OTHERS = `select count(*) from pg_stat_activity
  where datname = current_database() and application_name = 'nestjs-clock'`;

/** Returns false if the process had fewer changes than that, and ended by itself. */
async function killAt(database: Database, owner: string, stage: number | 'idle') {
  const args = [join(import.meta.dirname, 'victim.mjs'), database.url, owner, String(stage)];
  const [code, signal] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit');
  expect(code ?? 0).toBe(0);
  await expect.poll(() => database.value(OTHERS), { interval: 5, timeout: 30_000 }).toBe('0');
  return signal === 'SIGKILL';
}

async function readsOfClock(database: Database) {
  const times = [await database.value(NEW_ORDER), await database.value('table moment')];
  return times.filter((time) => time === PRINTED_2101).length;
}

it.each(['process', 'replicas'] as const)(
  'survives a kill at each stage, for %s',
  async (owner) => {
    const database = await Database.create(SCHEMA);
    const definitions = `select pg_get_viewdef('moment'), to_regnamespace('nestjs_clock'),
    (select pg_get_expr(adbin, 0) from pg_attrdef)`;
    const before = [await database.dump(), await database.run(definitions)];
    const seen = new Set<number>();
    let stage = 1;
    while (await killAt(database, owner, stage)) {
      seen.add(await readsOfClock(database));
      const next = await follower(database, owner);
      await next.follow(REAL);
      await next.close();
      expect(await database.run(definitions)).toEqual(before[1]);
      stage++;
    }
    expect(stage).toBeGreaterThan(12);
    // A test's time ends with it. A travel is wholly on or wholly off.
    expect([...seen].sort()).toEqual(owner === 'process' ? [0] : [0, 2]);
    expect(await database.dump()).toBe(before[0]);
  },
  300_000,
);

it.each([
  ['the next run', async (database: Database) => (await onClock(database)).close()],
  ['uninstall()', (database: Database) => database.run('select nestjs_clock.uninstall()')],
])("restores a killed test's schema by %s", async (_, restore) => {
  const database = await Database.create(SCHEMA);
  const before = await database.dump();
  await killAt(database, 'process', 'idle');
  expect(await database.dump()).toContain('nestjs_clock.now()');
  expect(await readsOfClock(database)).toBe(0);
  await restore(database);
  expect(await database.dump()).toBe(before);
});
