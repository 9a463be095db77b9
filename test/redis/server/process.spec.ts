import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as realSleep } from 'node:timers/promises';
import { jest } from '@jest/globals';
import type { Redis } from 'ioredis';
import type { Follower } from '../../../src/clock/follower.js';
import { readRedisOption } from '../../../src/redis/redis-option.js';
import { OwnRedis, START, aheadBy, stillAt } from './own-redis.js';

const server = new OwnRedis();
let redis: Redis;
let follower: Follower;
let warnings: string[];

const moveTo = (seconds: number) => follower.follow(stillAt(seconds));
const send = (text: string) => redis.call(...(text.split(' ') as [string, ...string[]]));

async function start(option?: unknown) {
  follower = await server.follower('process', option);
  await moveTo(0);
}

async function expectDueAt(seconds: number, key: string | Buffer = 'k') {
  await moveTo(seconds - 0.001);
  expect(await redis.exists(key)).toBe(1);
  await moveTo(seconds);
  expect(await redis.exists(key)).toBe(0);
}

/** Real time has gone by since the expiry was set, so it is a little less. */
async function expectTtl(seconds: number, key = 'k') {
  const millis = await redis.pttl(key);
  expect(millis).toBeLessThanOrEqual(seconds * 1000 + 5);
  expect(millis).toBeGreaterThan(seconds * 1000 - 1000);
}

beforeEach(async () => {
  redis = server.client();
  await redis.flushall();
  warnings = [];
  jest.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(String(text)));
});

afterEach(() => expect(warnings).toEqual([]));

const AT_60 = START + 60_000;

// A number moves the clock to that many seconds after its start.
describe.each(['one by one', 'in one MULTI'])('commands that are sent %s', (way) => {
  async function play(steps: string) {
    await start();
    let batch = redis.multi();
    for (const step of steps.split('; ')) {
      if (/^\d/.test(step)) {
        await batch.exec();
        batch = redis.multi();
        await moveTo(Number(step));
      } else if (way === 'one by one') await send(step).catch(() => undefined);
      else batch.call(...(step.split(' ') as [string, ...string[]]));
    }
    await batch.exec();
  }

  it.each([
    ['SET k v EX 60', 60],
    ['set k EX px 60000 get', 60],
    [`SET k v EXAT ${AT_60 / 1000}`, 60],
    [`10; SET k v PXAT ${AT_60}`, 60],
    ['SETEX k 60 v', 60],
    ['PSETEX k 60000 v', 60],
    ['SET k v; GETEX k EX 60', 60],
    ['SET k v EX 60; 10; GETEX k', 60],
    ['SET k v EX 60; 10; SET k w KEEPTTL; APPEND k x', 60],
    ['SET k v EX 60; 10; SET k w EX 60', 70],
    ['SET k v EX 60; 10; SET k w EX 60 XX', 70],
    ['SET k v EX 60; 10; SET k w EX 0; EXPIRE k soon', 60],
    ['SET k v EX 60 NX; 10; SET k w EX 60 NX; SET k w NX', 60],
    ['SET k v EX 60 NX; 0.001; SET k w EX 60 NX', 60],
    ['SET k v EX 60 NX; SET k w EX 5 NX', 60],
    ['SET k v EX 60 NX; 10; DEL k; SET k w EX 60 NX', 70],
    ['SET k v EX 60 NX; 60; SET k w EX 60 NX', 120],
    ['INCR k; EXPIRE k 60 NX; 10; INCR k; EXPIRE k 60 NX', 60],
    ['RPUSH k a; EXPIRE k 60; 10; LPOP k; RPUSH k b; EXPIRE k 60 NX', 70],
    ['SET k v EX 60; 10; PEXPIRE k 5000 XX', 15],
    ['SET k v EX 60; 10; EXPIRE k 55 GT', 65],
    ['SET k v EX 60; 10; EXPIRE k 45 GT', 60],
    ['SET k v EX 60; 10; EXPIRE k 45 XX LT', 55],
    ['SET k v EX 60; 10; EXPIRE k 55 LT', 60],
    ['SET k v EX 60; 59.9; PEXPIRE k 900 LT', 60],
    ['SET k v EX 60; 59.9; PEXPIRE k 900 GT', 60.8],
    ['SET k v EX 5; PERSIST k; EXPIRE k 60 LT', 60],
    [`SET k v; EXPIREAT k ${AT_60 / 1000}`, 60],
    [`SET k v EX 90; 1; PEXPIREAT k ${AT_60} LT`, 60],
    ['SET a v EX 60; SET k v EX 5; 1; RENAME a k', 60],
    ['SET a v EX 60; 1; RENAMENX a k', 60],
    ['SET a v EX 5; SET k v EX 60; 1; RENAMENX a k; COPY a k', 60],
    ['SET a v EX 60; SET k v EX 5; 1; COPY a k REPLACE', 60],
    ['SET k v EX 5; FLUSHDB; SET k v EX 60 NX', 60],
    ['SET k v EX 60; SELECT 1; SET k v EX 5; FLUSHDB; SELECT 0', 60],
    ["EVAL redis.call('set','k','v','ex',60) 0", 60],
    ["EVAL redis.call('time');redis.call('set','k','v','ex',60) 0", 60],
    ['SET a v EX 5; SET k v EX 60; COPY a k DB 1 REPLACE', 60],
  ])('%s: the key goes at %d', async (steps, seconds) => {
    await play(steps);
    await expectDueAt(seconds);
  });

  it.each([
    'SET k v EX 60; 10; PERSIST k',
    'SET k v EX 60; 10; SET k w',
    'SET k v EX 60; 10; GETEX k PERSIST',
    'SET k v EX 60; 10; MSET a b k w',
    'SET k v; SET k w EX 60 NX',
    'SET k v; EXPIRE k 60 XX',
    'SET k v; EXPIRE k 60 GT',
    'SET a v; SET k v EX 60; RENAME a k',
    'SADD k a; EXPIRE k 60; 10; SREM k a; SADD k b',
  ])('%s: the key stays for good', async (steps) => {
    await play(steps);
    await moveTo(1000);
    expect(await redis.ttl('k')).toBe(-1);
  });
});

it('follows RESTORE', async () => {
  await start();
  await redis.set('a', 'v');
  const dump = await redis.dumpBuffer('a');
  await redis.restore('k', 60_000, dump);
  await redis.restore('absolute', START + 90_000, dump, 'ABSTTL');
  await expectDueAt(60);
  await expectDueAt(90, 'absolute');
});

it('forgets the expiry of a key that RESTORE replaces for good', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 60);
  await redis.restore('k', 0, await redis.dumpBuffer('k'), 'REPLACE');
  await moveTo(1000);
  expect(await redis.ttl('k')).toBe(-1);
});

it.each(['MOVE k 0', 'COPY k k DB 0', 'SWAPDB 0 1'])('takes in a key from %s', async (text) => {
  await start();
  await send('SELECT 1');
  await send('SET k v EX 60');
  await send(text);
  await send('SELECT 0');
  await moveTo(30);
  expect(await redis.exists('k')).toBe(1);
  await moveTo(60);
  expect(await redis.exists('k')).toBe(0);
});

it("counts from Redis's time in a script that asked for it", async () => {
  await start();
  await redis.eval("redis.call('SET', 'k', 'v', 'EXAT', redis.call('TIME')[1] + 60)", 0);
  await moveTo(58);
  expect(await redis.exists('k')).toBe(1);
  await moveTo(60);
  expect(await redis.exists('k')).toBe(0);
});

it.each(['a" "b', 'ends in \\', 'a\r\n\tb\x07\b', 'ключ ⏰', '', Buffer.from([0, 255, 34, 92])])(
  'follows the key %j',
  async (key) => {
    await start();
    await redis.set(key, Buffer.alloc(200_000, '" "\\\n'), 'EX', 60);
    await expectDueAt(60, key);
  },
);

it('keeps the TTL, and a short expiry, through a real pause', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 60);
  await redis.set('short', 'v', 'PX', 400);
  await realSleep(1500);
  await expectTtl(60);
  await expectDueAt(0.4, 'short');
  await moveTo(45);
  await expectTtl(15);
});

it('keeps the time that a key has left through a blocked event loop', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 60);
  await redis.set('short', 'v', 'PX', 400);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  await moveTo(0);
  await expectTtl(60);
  await expectDueAt(60);
  expect(warnings.splice(0)).toEqual([expect.stringContaining('before it was due on the clock')]);
});

it('tells a write just before a move from one just after, without awaiting the move', async () => {
  await start();
  const rounds = Array.from({ length: 200 }, (_, round) => round);
  for (const round of rounds) {
    await redis.set(`before:${round}`, 'v', 'EX', 100_000);
    void moveTo((round + 1) * 100);
    await redis.set(`after:${round}`, 'v', 'EX', 100_000);
  }
  await moveTo(100_000);
  const stepsLeft = async (key: string) => Math.round((await redis.ttl(key)) / 100) + 0;
  for (const round of rounds) {
    expect([await stepsLeft(`before:${round}`), await stepsLeft(`after:${round}`)]).toEqual([
      round,
      round + 1,
    ]);
  }
});

it('never ends a key that the app renews during a move', async () => {
  await start();
  for (let round = 1; round <= 100; round++) {
    await redis.set('k', 'old', 'EX', 10);
    const move = moveTo(round * 10);
    for (let wait = round % 5; wait > 0; wait--) await redis.ping();
    await redis.set('k', 'new', 'EX', 15);
    await move;
    await moveTo(round * 10);
    expect(await redis.get('k')).toBe('new');
  }
});

it('revives nothing on a move back, and keeps the time that is left', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 60);
  await redis.set('gone', 'v', 'EX', 10);
  void moveTo(20);
  await moveTo(-1000);
  expect(await redis.exists('gone')).toBe(0);
  await expectTtl(40);
  await expectDueAt(-960);
});

it('takes in keys that are older than the app', async () => {
  const older = redis.pipeline();
  for (let index = 0; index < 2500; index++) older.set(`old:${index}`, 'v', 'EX', 600);
  await older.set('forever', 'v').exec();
  await start();
  await moveTo(500);
  expect(await redis.dbsize()).toBe(2501);
  await moveTo(600);
  expect(await redis.keys('*')).toEqual(['forever']);
});

it('lets a due key really expire', async () => {
  const { next } = await server.watchExpiries();
  await start();
  await redis.set('k', 'v', 'EX', 600);
  await moveTo(600);
  expect(await next).toBe('k');
});

it('keeps two databases of one server on two clocks', async () => {
  await start();
  const other = await server.follower('process', server.url(1));
  const otherRedis = server.client(1);
  await other.follow(stillAt(0));
  await redis.set('k', 'v', 'EX', 60);
  await otherRedis.set('k', 'v', 'EX', 600);
  await other.follow(stillAt(100));
  await expectDueAt(60);
  expect(await otherRedis.ttl('k')).toBeCloseTo(500, -1);
});

it('moves a key once when two apps of one test share the database', async () => {
  await start();
  const second = await server.follower('process');
  await second.follow(stillAt(0));
  await redis.set('k', 'v', 'EX', 60);
  await Promise.all([moveTo(20), second.follow(stillAt(20))]);
  await expectTtl(40);
});

it('warns once of an absolute expiry that the machine has passed', async () => {
  await start();
  await follower.follow({ kind: 'still', epochNanos: 1_000_000_000_000_000_000n });
  await redis.set('k', 'v', 'EXAT', 1_000_000_060);
  await redis.set('k', 'v', 'EXAT', 1_000_000_070);
  await moveTo(0);
  expect(warnings.splice(0)).toEqual([expect.stringContaining('Start the clock ahead')]);
});

it('gives no warning of reads that an absolute expiry did not spoil', async () => {
  await start();
  for (const steps of [
    `SET k v PXAT ${AT_60}; GET k; EXISTS k; TTL other`,
    `SET k v PXAT ${AT_60}; EXPIRE k 60; TTL k`,
    `SET k v PXAT ${AT_60}; SELECT 1; TTL k; SELECT 0`,
    `SET k v EX 60; SET k w PXAT ${AT_60} NX; TTL k`,
    `SET k v PXAT ${START - 1000}; PUBLISH k hello; SET k w; GET k`,
    `PEXPIREAT missing ${AT_60}; TTL missing`,
    `SET nestjs-clock:own v PXAT ${AT_60}; TTL nestjs-clock:own`,
  ]) {
    await redis.multi(steps.split('; ').map((step) => step.toLowerCase().split(' '))).exec();
    await moveTo(0);
  }
  await redis.set('k', 'v', 'PXAT', AT_60);
  await redis.set('past', 'v', 'PXAT', START - 1000);
  await moveTo(0);
  await expectTtl(60);
  expect(await redis.get('past')).toBeNull();
  await moveTo(0);
});

it.each([
  `INCR k; PEXPIREAT k ${AT_60}; TTL k`,
  `SET k v PXAT ${AT_60} NX; PTTL k`,
  `SET k v PXAT ${AT_60}; PTTL k; DEL k`,
  `SET k v PXAT ${AT_60}; EXPIRE k 600 GT; TTL k`,
  `SET a v PXAT ${AT_60}; RENAME a k; TTL k`,
  `SET k v PXAT ${START - 1000}; GET k`,
  `SET k v PXAT ${START - 1000}; MGET other k`,
  `SET k v PXAT ${START - 1000}; SET k w NX`,
  `SADD k a; PEXPIREAT k ${START - 1000}; SUNIONSTORE other k`,
])('warns once of a read before the correction: %s', async (steps) => {
  // A warning is given once for each copy of the package.
  jest.resetModules();
  const { openRedisFollower } = await import('../../../src/redis/open-redis-follower.js');
  follower = await openRedisFollower(readRedisOption(server.url())[0]!, 'process');
  server.closeLater(() => follower.close());
  await moveTo(0);
  for (let round = 0; round < 2; round++) {
    await redis.flushall();
    await redis.multi(steps.split('; ').map((step) => step.toLowerCase().split(' '))).exec();
    await moveTo(0);
    expect(warnings).toEqual([expect.stringContaining('before that was put on the clock')]);
  }
  warnings.length = 0;
});

it('leaves each key its remaining time when the process is killed', async () => {
  const program = 'test/redis/server/killed-process.ts';
  const child = spawn(process.execPath, ['--import', 'tsx', program, server.url()]);
  server.closeLater(() => child.kill('SIGKILL'));
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  const left = await redis.pttl('long');
  expect(left).toBeLessThanOrEqual(100_000);
  expect(left).toBeGreaterThan(70_000);
  while (await redis.exists('short')) await realSleep(50);
  expect(await redis.pttl('long')).toBeLessThan(99_500);
  expect(await redis.keys('*')).toEqual(['long']);
}, 30_000);

it('lets keys run in real time on a running clock, and shifts absolute expiries', async () => {
  follower = await server.follower('process');
  await follower.follow(aheadBy(86_400));
  await redis.set('k', 'v', 'PXAT', Date.now() + 86_400_000 + 600_000);
  await redis.set('short', 'v', 'PX', 100);
  await realSleep(150);
  await follower.follow(aheadBy(86_400));
  expect(await redis.exists('short')).toBe(0);
  expect(await redis.ttl('k')).toBeCloseTo(600, -2);
});

it('leaves each key its remaining time at close, running in real time', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 600);
  await redis.set('short', 'v', 'PX', 500_100);
  await moveTo(500);
  await follower.close();
  await realSleep(150);
  expect(await redis.keys('*')).toEqual(['k']);
  expect(await redis.ttl('k')).toBeCloseTo(100, -1);
  expect(await redis.client('LIST')).not.toMatch(/cmd=(monitor|evalsha)/);
});

it('goes on after its connections were cut, and after SCRIPT FLUSH', async () => {
  await start();
  await redis.set('k', 'v', 'EX', 60);
  await redis.script('FLUSH');
  await moveTo(10);
  await redis.multi().call('CLIENT', 'KILL', 'TYPE', 'normal').set('unseen', 'v', 'EX', 20).exec();
  while (warnings.length === 0) await realSleep(20);
  await moveTo(30);
  expect(await redis.exists('unseen')).toBe(0);
  await expectDueAt(60);
  expect(warnings.splice(0)).toEqual([expect.stringContaining('was lost')]);
});
