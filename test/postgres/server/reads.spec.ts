// What reads the clock, what stays real, and who may read it.
import pg from 'pg';
import { Database, SEARCH_PATH, afterThisTest } from './database.js';
import {
  DAYS_AHEAD,
  IN_2101,
  NEW_ORDER,
  ORDERS,
  PRINTED_2101,
  REAL,
  daysAhead,
  follower,
  onClock,
  openPostgresFollower,
  still,
  warnings,
} from './following.js';

it('gives each relative of now() in the zone of the session', async () => {
  const expected = {
    'now()': '2101-02-04 01:35:06.789+05:30',
    'transaction_timestamp()': '2101-02-04 01:35:06.789+05:30',
    'statement_timestamp()': '2101-02-04 01:35:06.789+05:30',
    'clock_timestamp()': '2101-02-04 01:35:06.789+05:30',
    'current_timestamp(1)': '2101-02-04 01:35:06.8+05:30',
    'localtimestamp(0)': '2101-02-04 01:35:07',
    localtime: '01:35:06.789',
    'current_time(2)': '01:35:06.79+05:30',
    current_date: '2101-02-04',
    'timeofday()': 'Fri Feb 04 01:35:06.789000 2101 IST',
    "age(date '2100-01-01')": '1 year 1 mon 3 days',
    "age(timestamp '2101-02-03 12:00')": '12:00:00',
    "age(date '2002-01-01', date '2001-01-01')": '1 year',
    "'now'::text::time": '01:35:06.789',
    "'tomorrow'::text::date": '2101-02-05',
    "'yesterday'::text::timestamptz": '2101-02-03 00:00:00+05:30',
  };
  const reads = Object.keys(expected);
  const columns = reads.map((read) => `${read} as "${read}"`).join(', ');
  const database = await Database.create(`set timezone = 'Asia/Kolkata';
    create view reads as select ${columns};
    create function read_all() returns setof reads language plpgsql
      as $$ begin return query select ${columns}; end $$`);
  const before = await database.dump();
  const clock = await follower(database);
  await clock.follow(still('2101-02-03T20:05:06.789Z'));
  expect(await database.run('select * from reads')).toEqual([expected]);
  expect(await database.run('select * from read_all()')).toEqual([expected]);
  await clock.close();
  expect(await database.dump()).toBe(before);
});

it('is exact to the microsecond from year 1 to year 9999', async () => {
  const database = await Database.create(ORDERS);
  const clock = await follower(database);
  for (const [epochNanos, printed] of [
    [-62_135_596_799_999_999_000n, '0001-01-01 00:00:00.000001+00'],
    [-1n, '1969-12-31 23:59:59.999999+00'],
    [0n, '1970-01-01 00:00:00+00'],
    [253_402_300_799_999_999_999n, '9999-12-31 23:59:59.999999+00'],
  ] as const) {
    await clock.follow({ kind: 'still', epochNanos });
    expect(await database.value(NEW_ORDER)).toBe(printed);
  }
});

it('takes calls in their order, through running, real and still time', async () => {
  const database = await Database.create(ORDERS);
  const before = await database.dump();
  const clock = await follower(database);
  await clock.follow(daysAhead(-400));
  expect(await database.value(DAYS_AHEAD)).toBe('-400');
  await clock.follow(REAL);
  expect(await database.dump()).toBe(before);
  await Promise.all([daysAhead(1), REAL, IN_2101].map((time) => clock.follow(time)));
  expect(await database.value(NEW_ORDER)).toBe(PRINTED_2101);
});

it('shows a move to another role, in an open read-only transaction', async () => {
  const database = await Database.create(`
    alter default privileges revoke all on functions from public;
    create view moment as select now(); grant select on moment to reader`);
  const before = await database.dump();
  const clock = await onClock(database);
  const reader = await database.connect('reader');
  await reader.query(`set search_path = ${SEARCH_PATH}`);
  await reader.query('begin isolation level serializable read only');
  const read = async () => (await reader.query('select m.now as a, now() as b from moment m')).rows;
  expect(await read()).toEqual([{ a: PRINTED_2101, b: PRINTED_2101 }]);
  await clock.follow(still('1999-01-01T00:00Z'));
  expect(await read()).toEqual([{ a: '1999-01-01 00:00:00+00', b: '1999-01-01 00:00:00+00' }]);
  await reader.query('commit');
  await clock.close();
  expect(await database.dump()).toBe(before);
});

it('names all that stays real in one warning, and leaves it as it was', async () => {
  const database = await Database.create(`${ORDERS};
    create materialized view snapshot as select now();
    create function dynamic() returns void language plpgsql as $$begin execute 'select now()'; end$$;
    create table tokens (ends timestamptz default now());
    create function is_past(timestamptz) returns boolean language sql as 'select true';
    create table seats (ends timestamptz constraint open check (is_past(ends) and ends < now()));
    insert into seats values ('2000-01-01');
    create or replace function is_past(timestamptz) returns boolean language sql as 'select false';
    create temporary table scratch (at timestamptz default now());
    create function age(orders) returns int language sql as 'select 1';
    create function oldest() returns int language sql as 'select age(o) from orders o'`);
  const admin = await database.connect('postgres');
  await admin.query(`create extension moddatetime;
    create trigger touch before update on orders for each row execute function moddatetime(at);
    alter extension moddatetime add table tokens;
    create schema hidden; create table hidden.log (at timestamptz default now())`);
  const before = await database.dump();
  const warned = warnings();
  const clock = await onClock(database);
  await clock.follow(IN_2101);
  expect(await database.value(NEW_ORDER)).toBe(PRINTED_2101);
  expect(warned).toHaveLength(1);
  for (const part of [
    'materialized view public.snapshot (changing it would change its rows)',
    'function public.dynamic() (it runs SQL from a string)',
    'default of public.tokens.ends (it belongs to an extension)',
    'check open on public.seats (it could not be restored exactly)',
    'scratch.at (it is temporary)',
    'function public.oldest() (age() may mean your own function of that name)',
    'trigger touch on public.orders (moddatetime is written in C)',
    'default of hidden.log.at (this role cannot use its schema)',
  ]) {
    expect(warned[0]).toContain(part);
  }
  await clock.close();
  expect(await database.dump()).toBe(before);
});

it('keeps the rows that fail a check on real time, and says that it is NOT VALID', async () => {
  const database = await Database.create(
    'create table orders (at timestamptz default now() constraint past check (at <= now()))',
  );
  const warned = warnings();
  const clock = await onClock(database);
  await database.run(NEW_ORDER);
  await expect(database.run("insert into orders values ('2102-01-01')")).rejects.toThrow('past');
  await clock.close();
  expect(await database.value('select at from orders')).toBe(PRINTED_2101);
  expect(await database.dump()).toContain('CHECK ((at <= now())) NOT VALID');
  expect(warned).toEqual([
    expect.stringContaining('run: ALTER TABLE public.orders VALIDATE CONSTRAINT past'),
  ]);
});

it("is not misled by the app's type parsers, or by the database's settings", async () => {
  for (const type of [16, 20, 25, 114]) {
    const parser = pg.types.getTypeParser(type);
    pg.types.setTypeParser(type, () => 'changed');
    afterThisTest(() => pg.types.setTypeParser(type, parser));
  }
  const database = await Database.create(String.raw`${ORDERS};
    create view odd as select now(), date '2001-02-03', 'a\b' as text, 0.1::float8 + 1e-17 as float`);
  for (const setting of [
    "datestyle = 'sql, dmy'",
    'standard_conforming_strings = off',
    'quote_all_identifiers = on',
    "default_transaction_isolation = 'serializable'",
  ]) {
    await database.run(`alter database ${database.name} set ${setting}`);
  }
  const before = await database.dump();
  const clock = await onClock(database);
  expect(await database.value('select now from odd')).toBe(PRINTED_2101);
  await (await database.connect()).query('select nestjs_clock.uninstall()');
  await clock.close();
  expect(await database.dump()).toBe(before);
});

it('refuses to open, with the fix', async () => {
  const database = await Database.create(ORDERS);
  const open = (url: string) => openPostgresFollower(url, 'replicas');
  await expect(open(database.urlOf('guarded:hunter2'))).rejects.toThrow(
    /^(?!.*hunter2).*Check the user and the password/,
  );
  await expect(open(`${database.url}_typo`)).rejects.toThrow('Create that database');
  await expect(open(database.urlOf('stranger'))).rejects.toThrow('GRANT CREATE ON DATABASE');
  await database.run(`grant create on database ${database.name} to stranger`);
  await expect(open(database.urlOf('stranger'))).rejects.toThrow(
    'does not own: default of public.orders.at',
  );
  await database.run('create schema nestjs_clock');
  await expect(open(database.url)).rejects.toThrow('Rename the schema');
  await database.run("comment on schema nestjs_clock is 'nestjs-clock format 2'");
  await expect(open(database.url)).rejects.toThrow('Upgrade nestjs-clock');
  await database.run(`alter database ${database.name} set default_transaction_read_only = on`);
  await expect(open(database.url)).rejects.toThrow('is read-only');
});
