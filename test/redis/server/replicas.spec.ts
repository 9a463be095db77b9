import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import type { Redis } from 'ioredis';
import type { AppTime } from '../../../src/clock/follower.js';
import { OwnRedis, aheadBy, stillAt } from './own-redis.js';

const REAL: AppTime = { kind: 'real' };
const RECORD = 'nestjs-clock:expiry';

const server = new OwnRedis();
let redis: Redis;

const replica = (option?: unknown) => server.follower('replicas', option);

beforeEach(async () => {
  redis = server.client();
  await redis.flushall();
});

/** Tells each time through a replica of its own, and gives the seconds that a key lost. */
async function shortening(first: AppTime, ...times: AppTime[]) {
  await (await replica()).follow(first);
  await redis.set('k', 'v', 'EX', 100_000);
  const before = await redis.pexpiretime('k');
  for (const time of times) await (await replica()).follow(time);
  return (before - (await redis.pexpiretime('k'))) / 1000;
}

it.each<[string, [AppTime, ...AppTime[]], number]>([
  ['a move forward', [REAL, aheadBy(60)], 60],
  ['the same time told again', [REAL, aheadBy(60), aheadBy(60), aheadBy(100)], 100],
  ['a move back', [aheadBy(100), aheadBy(40)], 0],
  ['a move back and forward', [aheadBy(100), aheadBy(40), aheadBy(50)], 10],
  ['a return from the future', [aheadBy(100), REAL, REAL], 0],
  ['a return from the past', [aheadBy(-100), REAL, REAL], 100],
  ['a walk', [stillAt(0), stillAt(10), stillAt(10), stillAt(25.5)], 25.5],
])('shortens a key rightly on %s', async (_, times, seconds) => {
  expect(await shortening(...times)).toBe(seconds);
});

it('counts the moves into a walk and out of it', async () => {
  const inAnHour: AppTime = { kind: 'still', epochNanos: BigInt(Date.now() + 3.6e6) * 1_000_000n };
  expect(await shortening(aheadBy(600), inAnHour, aheadBy(7200))).toBeCloseTo(6600, -1);
});

it('lets a due key really expire, and leaves nothing behind on real time', async () => {
  const { next } = await server.watchExpiries();
  const follower = await replica();
  await redis.set('k', 'v', 'EX', 600);
  await redis.set('forever', 'v');
  await follower.follow(aheadBy(600));
  expect(await redis.exists('k')).toBe(0);
  expect(await next).toBe('k');
  await follower.close();
  expect(await redis.hgetall(RECORD)).toEqual({
    version: '1',
    kind: 'running',
    millis: '600000',
    move: '600000',
    cursor: '0',
  });
  await (await replica()).follow(REAL);
  expect(await redis.keys('*')).toEqual(['forever']);
});

it('makes one call for each step of a walk', async () => {
  const follower = await replica();
  await follower.follow(stillAt(0));
  await redis.set('k', 'v', 'EX', 100_000);
  await redis.config('RESETSTAT');
  for (let step = 1; step <= 365; step++) await follower.follow(stillAt(step));
  expect(await redis.info('commandstats')).toContain('cmdstat_evalsha:calls=365,');
});

describe('with many keys', () => {
  const EXPIRY = 5_000_000_000_000;
  const expiries = () =>
    redis.eval(
      `local counts = {}
      for _, key in ipairs(redis.call('KEYS', 'k*')) do
        local lost = tostring(${EXPIRY} - redis.call('PEXPIRETIME', key))
        counts[lost] = (counts[lost] or 0) + 1
      end
      return cjson.encode(counts)`,
      0,
    );

  beforeEach(() =>
    redis.eval(`for i = 1, 5000 do redis.call('SET', 'k' .. i, 1, 'PXAT', '${EXPIRY}') end`, 0),
  );

  /** The URL of a proxy that cuts the connection at the third batch of a move. */
  async function urlThatDies() {
    let batches = 0;
    const proxy = createServer((socket) => {
      const upstream = connect(server.port, '127.0.0.1');
      upstream.pipe(socket).on('error', () => undefined);
      socket.on('close', () => upstream.destroy());
      socket.on('data', (request) => {
        if (/\r\n0\r\n\$\d+\r\nnestjs-clock:expiry/.test(String(request))) batches++;
        if (batches === 3) socket.destroy();
        else upstream.write(request);
      });
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    server.closeLater(() => proxy.close());
    return `redis://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  }

  it.each([60, 100])('finishes the move of a replica that died, when told %d', async (seconds) => {
    const dying = await replica(await urlThatDies());
    await expect(dying.follow(aheadBy(60))).rejects.toThrow('cannot follow the clock');
    expect(Object.keys(JSON.parse(String(await expiries()))).sort()).toEqual(['0', '60000']);
    await (await replica()).follow(aheadBy(seconds));
    expect(await expiries()).toBe(`{"${seconds * 1000}":5000}`);
    expect(await redis.keys('nestjs-clock:*')).toEqual([RECORD]);
  });

  it('shortens each key once when replicas tell the same time together', async () => {
    const replicas = await Promise.all([replica(), replica(), replica()]);
    await Promise.all(replicas.map((each) => each.follow(aheadBy(60))));
    expect(await expiries()).toBe('{"60000":5000}');
  });
});

it('refuses a record of a later format, and changes nothing', async () => {
  await redis.hset(RECORD, 'version', '2');
  await redis.set('k', 'v', 'EX', 60);
  await expect((await replica()).follow(aheadBy(600))).rejects.toThrow('Upgrade nestjs-clock');
  expect(await redis.exists('k', RECORD)).toBe(2);
});

it('rejects while Redis is down, and goes on after its restart', async () => {
  const follower = await replica();
  await follower.follow(aheadBy(60));
  await redis.set('k', 'v', 'EX', 1000);
  const before = await redis.pexpiretime('k');
  await redis.save();
  await server.stop();
  await expect(follower.follow(aheadBy(100))).rejects.toThrow('Check that it is running');
  await server.start();
  await follower.follow(aheadBy(100));
  expect(before - (await server.client().pexpiretime('k'))).toBe(40_000);
});
