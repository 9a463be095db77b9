// The schema changes while the clock is on, and other connections hold locks.
import { Database, SEARCH_PATH } from './database.js';
import {
  IN_2101,
  NEW_ORDER,
  ORDERS,
  PRINTED_2101,
  REAL,
  follower,
  onClock,
  warnings,
} from './following.js';

const SCHEMA = `${ORDERS};
  create table events (k int, at timestamptz default current_timestamp(3)
    check (at < now() + interval '500 years')) partition by list (k);
  create domain stamp as timestamptz default now();
  create view moment as select now() as at;
  create function moment() returns timestamptz language sql as 'select NOW()';
  create policy everyone on orders using (true)`;

describe.each([
  ['the usual search_path', 'public'],
  ["the clock's search_path", SEARCH_PATH],
])('with %s', (_, searchPath) => {
  it('follows each change, and keeps it after the close', async () => {
    const twins = [await Database.create(SCHEMA), await Database.create(SCHEMA)];
    const [plain, followed] = twins;
    const clock = await onClock(followed);
    await followed.run(`set search_path = ${searchPath}`);
    const insertInto = (table: string) => `insert into ${table} default values returning at`;
    for (const [migration, read] of [
      ['create table copy (like events including all)', insertInto('copy')],
      ['alter table copy rename to renamed', insertInto('renamed')],
      ['create table rest partition of events default', insertInto('rest')],
      ['alter table orders alter at set default current_timestamp', NEW_ORDER],
      ['alter table orders alter at type timestamptz(0)', NEW_ORDER],
      ['create table stamped (at stamp)', insertInto('stamped')],
      ['alter domain stamp set default current_timestamp', insertInto('stamped')],
      ['create or replace view moment as select current_timestamp at, 1 b', 'table moment'],
      [
        "create or replace function moment() returns timestamptz language sql as 'select Current_Timestamp'",
        'select moment()',
      ],
      ['create schema moved; alter function moment set schema moved', 'select moved.moment()'],
      [
        `alter policy everyone on orders using (current_date = '2101-02-03');
          alter table orders enable row level security, force row level security`,
        'select at from orders',
      ],
      ['drop view moment; alter table renamed alter at drop default', insertInto('rest')],
    ]) {
      // The second call finds nothing to do, so the next one takes the quick way.
      await clock.follow(IN_2101);
      for (const twin of twins) await twin.run(migration);
      await clock.follow(IN_2101);
      expect([migration, await followed.value(read)]).toEqual([migration, PRINTED_2101]);
    }
    await clock.close();
    expect(await followed.dump()).toBe(await plain.dump());
  });
});

it('builds a materialized view anew if a migration bound it to the clock', async () => {
  const twins = [await Database.create(ORDERS), await Database.create(ORDERS)];
  const [plain, followed] = twins;
  const warned = warnings();
  const clock = await onClock(followed);
  await followed.run(`set search_path = ${SEARCH_PATH}`);
  for (const twin of twins) {
    await twin.run(`create materialized view "A b" with (fillfactor = 70) as select 1 k, now() at;
      create unique index by_k on "A b" (k); comment on index by_k is 'i';
      comment on materialized view "A b" is 'm'; comment on column "A b".at is 'c';
      grant select on "A b" to reader with grant option; grant select (k) on "A b" to stranger;
      create view above as select at, now() from "A b";
      create materialized view empty as select now() with no data;
      alter default privileges grant select on tables to guarded`);
  }
  await clock.follow(IN_2101);
  await clock.close();
  expect(await followed.dump()).toBe(await plain.dump());
  expect(await followed.value('select count(*) from above')).toBe('1');
  expect(warned.join()).toContain('materialized view public."A b" was bound to the clock');
});

it('notices a migration that was still open at the last look', async () => {
  const database = await Database.create();
  const clock = await onClock(database);
  const other = await database.connect();
  await other.query(`begin; ${ORDERS}`);
  await database.run('create table later (at timestamptz default now())');
  await clock.follow(IN_2101);
  await clock.follow(IN_2101);
  await other.query('commit');
  await clock.follow(IN_2101);
  expect(await database.value(NEW_ORDER)).toBe(PRINTED_2101);
});

it('goes on after the app has dropped every schema', async () => {
  const database = await Database.create(SCHEMA);
  const clock = await onClock(database);
  await clock.follow(IN_2101);
  await database.run(`drop schema public, nestjs_clock cascade; create schema public; ${ORDERS}`);
  await clock.follow(IN_2101);
  expect(await database.value(NEW_ORDER)).toBe(PRINTED_2101);
});

it('names what it cannot lock, and leaves nothing half done', async () => {
  const database = await Database.create(SCHEMA);
  const before = await database.dump();
  const clock = await follower(database);
  const other = await database.connect();
  await other.query('begin; select from orders');
  await expect(clock.follow(IN_2101)).rejects.toThrow(/public\.orders\.at.*End the transaction/);
  await other.query('commit');
  expect(await database.dump()).toBe(before);
});

it('is on real time even if the restore cannot get its locks', async () => {
  const database = await Database.create(SCHEMA);
  const before = await database.dump();
  const clock = await onClock(database);
  const other = await database.connect();
  await other.query('begin; select from orders');
  await expect(clock.close()).rejects.toThrow(/nestjs_clock\.uninstall.*public\.orders\.at/);
  await other.query('commit');
  expect(await database.value(NEW_ORDER)).not.toBe(PRINTED_2101);
  await database.run('select nestjs_clock.uninstall()');
  expect(await database.dump()).toBe(before);
});

it('waits for an open migration that has bound to the clock', async () => {
  const database = await Database.create();
  const clock = await onClock(database);
  await database.run(`set search_path = ${SEARCH_PATH}; begin; ${ORDERS}`);
  await Promise.all([clock.close(), database.run('select pg_sleep(0.3); commit')]);
  expect(await database.dump()).toContain('at timestamp with time zone DEFAULT now()');
});

it('neither fails nor is failed by migrations that run at the same time', async () => {
  const tables = Array.from({ length: 20 }, (_, index) => `t${index}`);
  const create = (table: string) => `create table ${table} (at timestamptz default now())`;
  const migrations = [1, 2, 3].flatMap((round) => [
    // In one transaction, and against the order of our locks.
    'begin',
    ...tables.toReversed().map((table) => `alter table ${table} add c${round} date default now()`),
    `create or replace function f() returns text language sql as 'select now()::text || ${round}'`,
    'commit',
    ...tables.flatMap((table) => [`drop table ${table}`, create(table)]),
    ...tables.map((table) => `alter table ${table} alter at set default now() + '${round} days'`),
  ]);
  const ddl = tables.map(create).join(';');
  const [plain, followed] = [await Database.create(ddl), await Database.create(ddl)];
  const clock = await follower(followed);

  let isMigrating = true;
  async function migrate(database: Database) {
    for (const migration of migrations) await database.run(`${migration}; select pg_sleep(0.002)`);
  }
  async function switchOnAndOff() {
    while (isMigrating) for (const time of [IN_2101, IN_2101, REAL]) await clock.follow(time);
  }
  const migrated = migrate(followed).finally(() => (isMigrating = false));
  await Promise.all([migrated, switchOnAndOff(), migrate(plain)]);
  expect(await followed.dump()).toBe(await plain.dump());
});
