import { Redis } from 'ioredis';
import plugin from 'nestjs-clock/eslint';
import { RedisTravelStore } from 'nestjs-clock/time-travel';

it('types and loads the entry points that no other spec here uses', () => {
  const client = new Redis({ host: '127.0.0.1', lazyConnect: true });
  expect(new RedisTravelStore(client, 'key')).toBeInstanceOf(RedisTravelStore);
  expect(Object.keys(plugin.rules)).toEqual(['no-ambient-time']);
});
