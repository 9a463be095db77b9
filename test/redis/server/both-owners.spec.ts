import { inspect } from 'node:util';
import { Queue, Worker } from 'bullmq';
import fc from 'fast-check';
import type { Redis } from 'ioredis';
import { OwnRedis, freePort, stillAt } from './own-redis.js';

const server = new OwnRedis();
const cluster = new OwnRedis(async () => [
  '--cluster-enabled',
  'yes',
  '--cluster-port',
  await freePort(),
]);
let redis: Redis;

beforeEach(async () => {
  redis = server.client();
  await redis.flushall();
});

const SHARED_RIGHTS =
  '+select +info +evalsha +script|load +scan +time +hexists +pexpiretime +expire +pexpire +pexpireat';
const OWN_RIGHTS = { process: '+monitor', replicas: '+hgetall +hset +unlink +sadd +sismember' };

describe.each(['process', 'replicas'] as const)('for the owner %s', (owner) => {
  /** Moves a day on after `write`, and gives the keys that are left. */
  async function keysAfterADay(option: unknown, write: () => Promise<unknown>) {
    const follower = await server.follower(owner, option);
    await follower.follow(stillAt(0));
    await write();
    await follower.follow(stillAt(86_400));
    await follower.close();
    const keys = await redis.keys('*');
    return keys.filter((key) => !key.startsWith('nestjs-clock:expiry')).sort();
  }

  const setAll = (keys: string[]) => Promise.all(keys.map((key) => redis.set(key, 1, 'EX', 600)));

  it('moves a key that two patterns match once', async () => {
    const option = ['a*', '*b'].map((match) => ({ url: server.url(), match }));
    const left = await keysAfterADay(option, async () => {
      await setAll(['a', 'b', 'c']);
      await redis.set('ab', 1, 'EX', 100_000);
    });
    expect(left).toEqual(['ab', 'c']);
  });

  it('matches keys as Redis does', async () => {
    const keys = [
      'a',
      'b',
      'ab',
      'a-b',
      'a]',
      '^',
      '%',
      'a.b',
      '*',
      '\\',
      'é',
      'a\0',
      'a\nb',
      '?b',
    ];
    const parts = [
      'a',
      'b',
      '*',
      '*',
      '?',
      '[ab]',
      '[^a]',
      '[b-a]',
      '[\\]%]',
      '\\*',
      '.',
      '-',
      'é',
    ];
    const patterns = fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 3 });
    for (const pattern of fc.sample(patterns, { seed: 7, numRuns: 40 })) {
      const match = pattern.join('');
      await redis.flushall();
      await setAll(keys);
      const matched = await redis.keys(match);
      const left = await keysAfterADay({ url: server.url(), match }, () => setAll(keys));
      expect([match, left]).toEqual([match, keys.filter((key) => !matched.includes(key)).sort()]);
    }
  });

  it("leaves a queue's locks and the package's keys, and ends the app's locks", async () => {
    const options = { connection: { host: '127.0.0.1', port: server.port }, prefix: 'my:app' };
    const queue = new Queue('mail', options);
    const limiter = { max: 5, duration: 600_000 };
    const worker = new Worker('mail', null, { ...options, limiter, lockDuration: 600_000 });
    server.closeLater(() => Promise.all([queue.close(), worker.close(true)]));
    const left = await keysAfterADay(server.url(), async () => {
      await queue.add('send', {}, { deduplication: { id: 'once', ttl: 600_000 } });
      await worker.getNextJob('token');
      await redis.hset('report:42', 'timestamp', 1);
      await setAll(['billing:lock', 'report:42:lock', 'api:limiter']);
      await setAll(['my:app:mail:stalled-check', 'nestjs-clock:travel']);
    });
    expect(left.filter((key) => /lock|check|limiter|:de:/.test(key))).toEqual([
      'my:app:mail:1:lock',
      ...(owner === 'process' ? ['my:app:mail:limiter'] : []),
      'my:app:mail:stalled-check',
      'nestjs-clock:travel',
    ]);
  });

  async function failureOf(url: string) {
    const error = await server.follower(owner, url).catch((reason: unknown) => reason);
    expect(error).toMatchObject({ code: 'CLOCK_CONFIG' });
    expect(inspect(error, { depth: null })).not.toContain('s3cret');
    return (error as Error).message;
  }

  const rights = `${SHARED_RIGHTS} ${OWN_RIGHTS[owner]}`.split(' ');
  const makeUser = (...rules: string[]) =>
    redis.call('ACL', 'SETUSER', 'app', 'reset', 'on', '>s3cret', ...rules);

  it('needs only the rights that the manual lists', async () => {
    await makeUser('~app:*', '~nestjs-clock:*', ...rights);
    const option = { url: server.url(0, 'app:s3cret@'), match: 'app:*' };
    const left = await keysAfterADay(option, () => setAll(['app:a', 'app:a:lock', 'other']));
    expect(left).toEqual(['other']);
  });

  it.each(rights)('names %s if it is missing', async (right) => {
    await makeUser('~*', ...rights.filter((each) => each !== right));
    const message = await failureOf(server.url(1, 'app:s3cret@'));
    expect(message).toContain(right.slice(1));
    expect(message).toContain('ACL SETUSER');
  });

  it('refuses a user who may not touch the keys', async () => {
    await makeUser('~app:*', '+@all');
    expect(await failureOf(server.url(0, 'app:s3cret@'))).toContain('pass { url, match }');
  });

  it.each([0, 3])('says that the credentials were refused, in database %d', async (db) => {
    await makeUser('~*', '+@all');
    for (const login of ['app:not-s3cret@', 'stranger:s3cret@']) {
      const message = await failureOf(server.url(db, login));
      expect(message).toContain('it refused the credentials');
      expect(message).not.toContain('stranger');
    }
  });

  it('takes a password that the server does not need', async () => {
    const left = await keysAfterADay(server.url(0, ':s3cret@'), () => setAll(['a']));
    expect(left).toEqual([]);
  });

  it('refuses a wrong password, a database that is not there, and a cluster', async () => {
    await makeUser('~*', '+@all');
    expect(await failureOf(server.url(0, 'app:not-s3cret@'))).toContain('Check the user name');
    expect(await failureOf(server.url(99))).toContain("Check the database's number");
    expect(await failureOf(cluster.url())).toContain('cluster mode');
  });
});
