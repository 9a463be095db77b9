import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { Controller, Post } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { Redis } from 'ioredis';
import { Clock, ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { TestClock } from 'nestjs-clock/testing';
import pg from 'pg';
import request from 'supertest';

const RUNS = Number(process.env.RUNS ?? 10);
const TIMEOUT = 60_000 + RUNS * 2000;
const host = '127.0.0.1';
const database = { host, port: Number(process.env.POSTGRES_PORT), user: 'postgres' };
const url = `http://${host}:${process.env.HTTP_PORT!}`;

const pool = new pg.Pool(database);
const securePool = new pg.Pool({ ...database, ssl: { rejectUnauthorized: false } });
const [redis, subscriber] = [0, 1].map(() => new Redis(Number(process.env.REDIS_PORT), host)) as [
  Redis,
  Redis,
];

// All are open before any clock is made.
beforeAll(() =>
  Promise.all([pool.query(''), securePool.query(''), redis.ping(), subscriber.subscribe('news')]),
);
afterAll(() => Promise.all([pool.end(), securePool.end(), redis.quit(), subscriber.quit()]));

/** The distinct results of many runs. Real patience never ends a wait, since it is an hour. */
async function resultsOf(scenario: (clock: TestClock) => Promise<unknown>, runs = RUNS) {
  const results = new Set<string>();
  for (let run = 0; run < runs; run++) {
    results.add(String(await scenario(new TestClock(0, 'UTC', { patience: 3_600_000 }))));
  }
  return [...results];
}

const race = (clock: Clock, work: () => Promise<unknown>) =>
  Promise.race([
    work().then(() => `work@${clock.epochMillis()}`),
    clock.sleep(30_000).then(() => 'timeout'),
  ]);

function raceInCallback(work: () => Promise<unknown>) {
  return async (clock: TestClock) => {
    let winner = 'none';
    clock.setTimeout(async () => (winner = await race(clock, work)), 5);
    await clock.advance(60_000);
    return winner;
  };
}

async function onNewConnection(options: object) {
  const client = new pg.Client({ ...database, ...options });
  await client.connect();
  await client.query('select 1');
  await client.end();
}

describe.each<[string, () => Promise<unknown>]>([
  ['a pooled query', () => pool.query('select $1::int', [1])],
  ['a pooled query over TLS', () => securePool.query('select 1')],
  ['a new connection', () => onNewConnection({})],
  ['a new TLS connection', () => onNewConnection({ ssl: { rejectUnauthorized: false } })],
  [
    'a reply with a pause in it',
    () => pool.query("select repeat('x', 20000), pg_sleep(n / 200.0) from generate_series(0, 2) n"),
  ],
  ['a Redis command', () => redis.ping()],
  ['a Redis pipeline', () => redis.pipeline().ping().blpop('none', 0.01).keys('*').exec()],
  ['a Redis transaction', () => redis.multi().set('a', 'x'.repeat(99_999)).get('a').exec()],
  ['fetch', () => fetch(url).then((response) => response.text())],
  ['http', () => new Promise<NodeJS.ReadableStream>((resolve) => get(url, resolve)).then(text)],
])('%s beats its timeout', (_, work) => {
  it(
    'in a callback',
    async () => {
      expect(await resultsOf(raceInCallback(work))).toEqual(['work@5']);
    },
    TIMEOUT,
  );

  it(
    'when the test started it',
    async () => {
      const scenario = async (clock: TestClock) => {
        const winner = race(clock, work);
        await clock.advance(60_000);
        return winner;
      };
      expect(await resultsOf(scenario)).toEqual(['work@0']);
    },
    TIMEOUT,
  );
});

it.each<[string, () => Promise<unknown>]>([
  ['200,000 rows', () => pool.query('select n from generate_series(1, 200000) n')],
  ['a query of 1.5 seconds', () => pool.query('select pg_sleep(1.5)')],
])(
  'waits for %s',
  async (_, work) => {
    expect(await resultsOf(raceInCallback(work), Math.ceil(RUNS / 20))).toEqual(['work@5']);
  },
  TIMEOUT,
);

it(
  'finishes a job of 400 queries of 10 ms, which is longer than its patience',
  async () => {
    const clock = new TestClock(0);
    let done = 0;
    clock.setTimeout(async () => {
      for (; done < 400; done++) await pool.query('select pg_sleep(0.01)');
    }, 5);
    await clock.advance(5);
    expect(done).toBe(400);
  },
  TIMEOUT,
);

it.each([false, { rejectUnauthorized: false }])(
  'sees the first query of a connection that was opened unwatched, with ssl %j',
  async (ssl) => {
    const winners = new Set<unknown>();
    for (let run = 0; run < RUNS; run++) {
      // Enough for an earlier clock to stop watching.
      for (let promises = 0; promises < 25_000; promises++) await Promise.resolve();
      const client = new pg.Client({ ...database, ssl });
      await client.connect();
      const clock = new TestClock(0, 'UTC', { patience: 3_600_000 });
      winners.add(await raceInCallback(() => client.query('select 1'))(clock));
      await client.end();
    }
    expect([...winners]).toEqual(['work@5']);
  },
  TIMEOUT,
);

it(
  'is not held up by an idle pool or a subscriber',
  async () => {
    const scenario = async (clock: TestClock) => {
      const lock = pool.query('select 1').then(() => clock.sleep(100));
      let freedAt;
      clock.setTimeout(async () => {
        await pool.query('select 1');
        await lock;
        freedAt = clock.epochMillis();
      }, 5);
      await clock.advance(1000);
      return freedAt;
    };
    expect(await resultsOf(scenario)).toEqual(['100']);
  },
  TIMEOUT,
);

it(
  'waits for a message that a callback expects',
  async () => {
    const scenario = async (clock: TestClock) => {
      let heardAt;
      clock.setTimeout(async () => {
        const message = new Promise((resolve) => subscriber.once('message', resolve));
        await Promise.all([redis.publish('news', 'hello'), message]);
        heardAt = clock.epochMillis();
      }, 5);
      clock.setInterval(() => undefined, 10);
      await clock.advance(100);
      return heardAt;
    };
    expect(await resultsOf(scenario)).toEqual(['5']);
  },
  TIMEOUT,
);

it(
  "plays out a handler's retries, with queries between them",
  async () => {
    @Controller()
    class Payments {
      constructor(private readonly clock: Clock) {}

      @Post('pay')
      async pay() {
        const attempts = [];
        for (const delay of [1000, 2000, 4000]) {
          await race(this.clock, () => pool.query('select 1'));
          attempts.push(this.clock.epochMillis());
          await this.clock.sleep(delay);
        }
        return attempts;
      }
    }
    const scenario = async (clock: TestClock) => {
      const imports = [ClockModule.forRoot({ clock })];
      const module = await Test.createTestingModule({ imports, controllers: [Payments] }).compile();
      const app = await module.createNestApplication().init();
      const server = (await app.listen(0, host)) as Parameters<typeof request>[0];
      const { body } = await clock.run(request(server).post('/pay'));
      await app.close();
      return `${String(body)} until ${clock.epochMillis()}`;
    };
    expect(await resultsOf(scenario)).toEqual(['0,1000,3000 until 7000']);
  },
  TIMEOUT,
);

it(
  'lets a timeout beat a server that stays silent, once the patience is out',
  async () => {
    const client = new pg.Client(database).on('error', () => undefined);
    await client.connect();
    const clock = new TestClock(0, 'UTC', { patience: 100 });
    const silence = () => client.query('select pg_sleep(3600)');
    expect(await raceInCallback(silence)(clock)).toBe('timeout');
    await client.end();
  },
  TIMEOUT,
);

it(
  'leaves the Dates of pg and ioredis alone under GlobalDateModule',
  async () => {
    const imports = [ClockModule.forRoot({ clock: Clock.fixed('1990-01-01') }), GlobalDateModule];
    const app = await Test.createTestingModule({ imports }).compile();
    try {
      const { rows } = await pool.query('select $1::timestamptz as at', [new Date()]);
      await redis.set('at', new Date() as never);
      expect(rows[0].at).toBeInstanceOf(Date);
      expect([rows[0].at, new Date((await redis.get('at'))!)].map(Number)).toEqual([
        631_152e6, 631_152e6,
      ]);
    } finally {
      await app.close();
    }
  },
  TIMEOUT,
);

describe('two clocks at once', () => {
  for (const [name, work] of Object.entries<() => Promise<unknown>>({
    pg: () => pool.query('select 1'),
    redis: () => redis.ping(),
  })) {
    it.concurrent(
      `each give one result: ${name}`,
      async () => {
        expect(await resultsOf(raceInCallback(work))).toEqual(['work@5']);
      },
      TIMEOUT,
    );
  }
});
