// AppOnClockModule beside each driver and ORM.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { Clock, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import { Pool } from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import { Database, SEARCH_PATH } from './database.js';

interface Driver {
  /** Adds an order, and gives the time that the database chose for it. */
  insert(): Promise<unknown>;
  now(): Promise<unknown>;
  end(): Promise<unknown>;
}

const ORDERS = 'create table orders (id serial primary key, at timestamptz not null default now())';
const options = `-c search_path=${SEARCH_PATH}`;

/** Each makes the table in its own way, while the module starts. */
const DRIVERS: Record<string, (url: string) => Promise<Driver>> = {
  async pg(url) {
    const pool = new Pool({ connectionString: url, options });
    await pool.query(ORDERS);
    const text = 'insert into orders default values returning at';
    return {
      insert: async () => (await pool.query({ name: 'prepared', text })).rows[0].at,
      now: async () => (await pool.query('select now()')).rows[0].now,
      end: () => pool.end(),
    };
  },
  async 'postgres.js'(url) {
    const { default: postgres } = await import('postgres');
    const query = postgres(url, { connection: { search_path: SEARCH_PATH } });
    await query.unsafe(ORDERS);
    return {
      insert: async () => (await query`insert into orders default values returning at`)[0].at,
      now: async () => (await query`select now()`)[0].now,
      end: () => query.end(),
    };
  },
  async Kysely(url) {
    const { Kysely, PostgresDialect, sql } = await import('kysely');
    const dialect = new PostgresDialect({ pool: new Pool({ connectionString: url, options }) });
    const db = new Kysely<{ orders: { at?: Date } }>({ dialect });
    await db.schema
      .createTable('orders')
      .addColumn('at', 'timestamptz', (column) => column.defaultTo(sql`current_timestamp`))
      .execute();
    const insert = db.insertInto('orders').defaultValues().returning('at');
    return {
      insert: async () => (await insert.executeTakeFirstOrThrow()).at,
      now: async () => (await sql<{ now: Date }>`select now()`.execute(db)).rows[0].now,
      end: () => db.destroy(),
    };
  },
  async Drizzle(url) {
    const { drizzle } = await import('drizzle-orm/node-postgres');
    const { pgTable, timestamp } = await import('drizzle-orm/pg-core');
    const pool = new Pool({ connectionString: url, options });
    const db = drizzle(pool);
    const orders = pgTable('orders', { at: timestamp({ withTimezone: true }).defaultNow() });
    await db.execute(ORDERS);
    return {
      insert: async () => (await db.insert(orders).values({}).returning())[0].at,
      now: async () => new Date((await db.execute<{ now: string }>('select now()')).rows[0].now),
      end: () => pool.end(),
    };
  },
  async TypeORM(url) {
    const Order = new EntitySchema<{ id: number; at: Date }>({
      name: 'orders',
      columns: {
        id: { type: 'int', primary: true, generated: true },
        at: { type: 'timestamptz', default: () => 'CURRENT_TIMESTAMP' },
      },
    });
    const source = await new DataSource({
      type: 'postgres',
      url,
      extra: { options },
      entities: [Order],
      dropSchema: true,
      synchronize: true,
    }).initialize();
    return {
      insert: async () => (await source.getRepository(Order).save({})).at,
      now: async () => (await source.query('select now()'))[0].now,
      end: () => source.destroy(),
    };
  },
};

const printed = (date: unknown) => (date as Date).toISOString();

// The others are installed only in the ES module project, since postgres.js has no CommonJS build.
const installed = process.env.VITEST ? Object.keys(DRIVERS) : ['pg', 'TypeORM'];

it.each(installed)('%s sees the time of each job', async (name) => {
  const [plain, followed] = [await Database.create(), await Database.create()];
  await (await DRIVERS[name](plain.url)).end();

  const clock = new TestClock('2101-02-03T00:00Z');
  const app = await Test.createTestingModule({
    imports: [ClockModule.forRoot({ clock }), AppOnClockModule.forRoot({ postgres: followed.url })],
    providers: [{ provide: 'driver', useFactory: () => DRIVERS[name](followed.url) }],
  }).compile();
  const driver = app.get<Driver>('driver');
  try {
    await app.init();
    const times = [printed(await driver.insert())];
    clock.setInterval(async () => times.push(printed(await driver.insert())), { days: 1 });
    await clock.advance({ hours: 50 });
    expect(times).toEqual([
      '2101-02-03T00:00:00.000Z',
      '2101-02-04T00:00:00.000Z',
      '2101-02-05T00:00:00.000Z',
    ]);
    expect(printed(await driver.now())).toBe('2101-02-05T02:00:00.000Z');
  } finally {
    await app.close();
    await driver.end();
  }
  expect(await followed.dump()).toBe(await plain.dump());
});

it('follows a fixed clock in an app from NestFactory', async () => {
  const database = await Database.create(ORDERS);
  const before = await database.dump();

  @Module({
    imports: [
      ClockModule.forRoot({ clock: Clock.fixed('1999-12-31T23:59:59Z') }),
      AppOnClockModule.forRoot({ postgres: database.url, enabled: true }),
    ],
  })
  class AppModule {}

  const app = await NestFactory.createApplicationContext(AppModule, {
    logger: false,
    abortOnError: false,
  });
  const at = await database.value('insert into orders default values returning at');
  await app.close();
  expect(at).toBe('1999-12-31 23:59:59+00');
  expect(await database.dump()).toBe(before);
});
