// Expiries on hash fields came with Redis 7.4, so these lines are written out and need no server.
import { changesOf } from '../../src/redis/process/expiry-changes.js';
import { readCommand } from '../../src/redis/process/monitor-line.js';

it.each([
  ['HEXPIRE cart 60 FIELDS 1 a', ['set on field']],
  ['hpexpireat cart 1900000000000 NX FIELDS 1 a', ['set on field']],
  ['HSETEX cart ex 60 FIELDS 1 a 1', ['set on field']],
  ['HSETEX cart KEEPTTL FIELDS 1 EX 1', []],
  ['HGETEX cart PERSIST FIELDS 1 a', []],
])('reads %s as %j', (text, kinds) => {
  const line = `+1700000000.000001 [0 [::1]:50000] "${text.replaceAll(' ', '" "')}"`;
  expect(changesOf(readCommand(line), 0).map(({ kind }) => kind)).toEqual(kinds);
});
