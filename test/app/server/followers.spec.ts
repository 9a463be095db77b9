// How a clock and the servers work together, in an app from NestFactory.create.
import { type INestApplication, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Redis } from 'ioredis';
import { Clock, ClockModule } from 'nestjs-clock';
import { AppOnClockModule, type AppOnClockOptions } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import { Pool } from 'pg';

const { REDIS_URL = '', DATABASE_URL = '' } = process.env;
const SERVERS = { redis: REDIS_URL, postgres: DATABASE_URL };
const START = '2001-02-03T12:00:00.000Z';
const redis = new Redis(REDIS_URL);
const pool = new Pool({ connectionString: DATABASE_URL });
const { emitWarning } = process;
let warnings: string[];
let app: INestApplication | undefined;

beforeAll(() => pool.query('create table stamps (at timestamptz default now())'));
beforeEach(() => {
  warnings = [];
  process.emitWarning = (message: string | Error) => void warnings.push(String(message));
});
afterEach(async () => {
  await app?.close();
  app = undefined;
  process.emitWarning = emitWarning;
});
afterAll(() => Promise.all([redis.quit(), pool.end()]));

async function start(clock: Clock, options: AppOnClockOptions = SERVERS, onInit = () => {}) {
  @Module({ imports: [ClockModule.forRoot({ clock }), AppOnClockModule.forRoot(options)] })
  class AppModule {
    onModuleInit = onInit;
  }
  const created = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  app = await created.init();
}

async function stamp(): Promise<string> {
  const { rows } = await pool.query('insert into stamps default values returning at');
  return rows[0].at.toISOString();
}

it('tells the servers before each timer runs', async () => {
  const clock = new TestClock(START);
  await start(clock);
  await redis.set('lock', 1, 'EX', 60);
  const seen: unknown[] = [];
  clock.setInterval(async () => seen.push([await stamp(), await redis.exists('lock')]), 30_000);
  await clock.advance({ seconds: 70 });
  expect(seen).toEqual([
    ['2001-02-03T12:00:30.000Z', 1],
    ['2001-02-03T12:01:00.000Z', 0],
  ]);
  expect(await stamp()).toBe('2001-02-03T12:01:10.000Z');
  expect(warnings).toEqual([]);
});

it('gives the servers the time of set() before the work of run()', async () => {
  const clock = new TestClock(START);
  await start(clock);
  clock.set('2040-02-29T00:00Z');
  expect(await clock.run(stamp)).toBe('2040-02-29T00:00:00.000Z');
});

it("gives the servers the time of the app's own view of a TestClock", async () => {
  const clock = new TestClock(START);
  await start(Clock.offset(clock, { days: 1 }));
  await clock.advance({ hours: 1 });
  expect(await stamp()).toBe('2001-02-04T13:00:00.000Z');
});

it('follows a fixed clock', async () => {
  await start(Clock.fixed(START));
  expect(await stamp()).toBe(START);
  expect(warnings).toEqual([]);
});

it("follows a clock that runs ahead of the machine's", async () => {
  await start(Clock.offset(Clock.system(), { hours: 240 }));
  const { rows } = await pool.query(
    'insert into stamps default values returning round(extract(epoch from at - now()) / 3600) ahead',
  );
  expect([Number(rows[0].ahead), warnings]).toEqual([240, []]);
});

it('warns that the servers cannot follow a clock made from a function', async () => {
  await start(Clock.from(() => START));
  expect(warnings).toEqual([expect.stringContaining('does not report its moves')]);
});

it('warns once of each server that was left out', async () => {
  await start(new TestClock(START), {});
  for (let round = 0; round < 2; round++) await Promise.all([redis.ping(), stamp()]);
  expect(warnings.sort()).toEqual([
    expect.stringContaining('talks to PostgreSQL'),
    expect.stringContaining('talks to Redis'),
  ]);
});

it('frees the database when start-up fails', async () => {
  const fail = () => {
    throw new Error('broken');
  };
  await expect(start(new TestClock(START), SERVERS, fail)).rejects.toThrow('broken');
  expect(await stamp()).not.toBe(START);
  const badRedis = { ...SERVERS, redis: `${REDIS_URL.replace(/\/\d+$/, '')}/99` };
  await expect(start(new TestClock(START), badRedis)).rejects.toThrow(/Redis/);
  await start(new TestClock(START));
  expect(await stamp()).toBe(START);
});
