// Two copies run at once, one in each worker, at different times and speeds.
import { setTimeout as delay } from 'node:timers/promises';
import { Test, type TestingModule } from '@nestjs/testing';
import { Redis } from 'ioredis';
import { ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';
import { Pool } from 'pg';

const { REDIS_URL = '', DATABASE_URL = '' } = process.env;
const worker = Number(REDIS_URL.split('/').at(-1));
const redis = new Redis(REDIS_URL);
const shared = new Redis(REDIS_URL.replace(/\d+$/, '0'));
const pool = new Pool({ connectionString: DATABASE_URL });
let app: TestingModule | undefined;

afterAll(async () => {
  await app?.close();
  await Promise.all([redis.quit(), shared.quit(), pool.end()]);
});

async function meetOtherWorker(place: string) {
  await shared.incr(place);
  while ((await shared.get(place)) !== '2') await delay(5);
}

it('keeps its own time beside another worker', async () => {
  await pool.query('create table stamps (at timestamptz default now())');
  const clock = new TestClock(`${2030 + worker}-01-01T00:00Z`);
  const onClock = AppOnClockModule.forRoot({ redis: REDIS_URL, postgres: DATABASE_URL });
  app = await Test.createTestingModule({
    imports: [ClockModule.forRoot({ clock }), onClock],
  }).compile();
  await app.init();
  await meetOtherWorker('started');
  await redis.set('same name', 1, 'EX', 10 * worker);

  for (let step = 1; step <= 10; step++) {
    await clock.advance({ seconds: worker });
    await meetOtherWorker(`step ${step}`);
    const { rows } = await pool.query('insert into stamps default values returning at');
    expect(rows).toEqual([{ at: clock.toDate() }]);
    expect(await redis.exists('same name')).toBe(step < 10 ? 1 : 0);
  }
}, 60_000);
