import { inspect } from 'node:util';
import { ClockConfigError } from 'nestjs-clock';
import { readRedisOption } from '../../src/redis/redis-option.js';

it.each([
  ['redis://cache', { host: 'cache', port: 6379, db: 0, isTls: false, password: '' }],
  ['rediss://app:p%2Fw@cache:7000/3', { port: 7000, db: 3, isTls: true, password: 'p/w' }],
  ['redis://[::1]/?db=4&family=6', { host: '::1', db: 4, family: 6 }],
])('reads %s', (url, address) => {
  expect(readRedisOption(url)).toMatchObject([{ address, patterns: ['*'] }]);
});

it('gives one target for each database', () => {
  const targets = readRedisOption([
    { url: 'redis://localhost/1', match: 'b*' },
    { url: 'redis://127.0.0.1:6379/1', match: 'a*' },
    { url: 'redis://localhost/1', match: 'b*' },
    { url: 'redis://localhost', match: 'a*' },
    'redis://localhost/0',
  ]);
  expect(targets.map(({ address, patterns }) => [address.db, patterns])).toEqual([
    [1, ['a*', 'b*']],
    [0, ['*']],
  ]);
});

it.each<[unknown, string]>([
  ['', 'cannot be read'],
  ['localhost:6379', 'does not start with redis://'],
  ['postgres://app:s3cret@localhost/app', 'does not start with redis://'],
  ['redis://:s3cret/x@localhost', 'cannot be read'],
  ['redis://app:1/s3cret@localhost', 'number of a database'],
  ['redis://app:1#s3cret@localhost', 'cannot be read'],
  ['redis://app:1?s3cret@localhost', 'cannot be read'],
  ['redis://:s3cret%@localhost', 'stray %'],
  [true, 'must be a URL'],
  [[undefined], 'must be a URL'],
  [{ host: 'localhost', password: 's3cret' }, 'must be a URL'],
  [{ url: 'redis://:s3cret@localhost', pattern: 'a*' }, 'must be a URL'],
  [{ url: 'redis://:s3cret@localhost', match: /a/ }, 'must be a pattern'],
])('refuses %j without its password', (option, words) => {
  expect.assertions(3);
  try {
    readRedisOption(option);
  } catch (error) {
    expect(error).toBeInstanceOf(ClockConfigError);
    expect((error as Error).message).toContain(words);
    expect(inspect(error)).not.toContain('s3cret');
  }
});
