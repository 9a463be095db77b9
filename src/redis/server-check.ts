import { sampleKey } from './key-pattern.js';
import { type Argument, RedisConnection, Script } from './redis-connection.js';
import { cannotFollow } from './redis-failure.js';
import type { RedisTarget } from './redis-option.js';

const OLDEST_VERSION = 7;

const MAY_RUN = new Script('return redis.acl_check_cmd(unpack(ARGV)) and 1 or 0');

/** A command with arguments of the right number, to ask Redis whether it would be allowed. */
export type Right = readonly [command: string, ...args: Argument[]];

/** Connects, and refuses a server on which a later move would fail. */
export async function connectAndCheck(
  target: RedisTarget,
  ownRights: readonly Right[],
): Promise<RedisConnection> {
  const connection = await RedisConnection.open(target.address);
  try {
    await checkKind(connection, target);
    await checkRights(connection, target, [...sharedRights(target), ...ownRights]);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

async function checkKind(connection: RedisConnection, { address }: RedisTarget): Promise<void> {
  const info = String(await connection.call('INFO'));
  const version = /^redis_version:([\d.]+)/m.exec(info)?.[1] ?? 'unknown';
  if (!(parseInt(version) >= OLDEST_VERSION)) {
    const fix = `Use Redis ${OLDEST_VERSION} or later.`;
    throw cannotFollow(address, `its version is ${version}`, fix);
  }
  const mode = /^(?:redis|server)_mode:(cluster|sentinel)/m.exec(info)?.[1];
  if (mode) {
    const fix = 'Give the URL of a single server that holds the keys.';
    throw cannotFollow(address, `it runs in ${mode} mode`, fix);
  }
  if (/^role:slave/m.test(info)) {
    throw cannotFollow(address, 'it is a replica', 'Give the URL of its primary.');
  }
}

function sharedRights({ patterns }: RedisTarget): Right[] {
  const onKeys = patterns.map(sampleKey).flatMap((key): Right[] => [
    ['pexpiretime', key],
    ['expire', key, 1],
    ['pexpire', key, 1],
    ['pexpireat', key, 1],
    ['hexists', key, 'field'],
  ]);
  return [['script', 'load', ''], ['scan', 0], ['time'], ...onKeys];
}

async function checkRights(
  connection: RedisConnection,
  { address }: RedisTarget,
  rights: readonly Right[],
): Promise<void> {
  const missing = new Set<string>();
  for (const right of rights) {
    if ((await connection.run(MAY_RUN, () => [...right])) === 1) continue;
    missing.add(right[0] === 'script' ? '+script|load' : `+${right[0]}`);
  }
  if (missing.size === 0) return;
  throw cannotFollow(
    address,
    'its user lacks a command, or may not use it on the keys',
    `Use ACL SETUSER to give it ${[...missing].join(' ')}, on the keys that follow and on ` +
      '~nestjs-clock:*. To have fewer keys follow, pass { url, match }.',
  );
}
