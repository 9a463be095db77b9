import { ClockConfigError } from '../values/errors.js';
import { isRecord } from '../values/kind.js';
import { type RedisAddress, isSameDatabase, readRedisUrl } from './redis-address.js';

/** A database's URL, alone or with a pattern for the keys that follow, as `SCAN` takes it. */
type RedisDatabase = string | { readonly url: string; readonly match?: string | undefined };

/**
 * The Redis databases whose keys expire by the clock. A due key really expires, so Redis sends its
 * `expired` event. A test sees each expiry through `MONITOR`, also inside `MULTI` and Lua, and stores
 * nothing. On staging, each move scans the database, unless no key has an expiry.
 *
 * With ACLs, the user needs the keys that follow, and these rights:
 * - always `+select +info +evalsha +script|load +scan +time +hexists +pexpiretime +expire +pexpire
 *   +pexpireat`;
 * - in a test `+monitor`;
 * - on staging `+hgetall +hset +unlink +sadd +sismember ~nestjs-clock:*`.
 */
export type RedisOption = RedisDatabase | readonly RedisDatabase[];

/** One database that follows the clock. */
export interface RedisTarget {
  readonly address: RedisAddress;
  /** A key follows if it matches any of these. Sorted, and never empty. */
  readonly patterns: readonly string[];
}

export const EVERY_KEY = '*';

/** Gives one target for each database, however often it is listed. */
export function readRedisOption(option: unknown): RedisTarget[] {
  const entries: unknown[] = Array.isArray(option) ? option : [option];
  const targets: RedisTarget[] = [];
  for (const entry of entries) {
    const target = readEntry(entry);
    const earlier = targets.find(({ address }) => isSameDatabase(address, target.address));
    if (earlier) targets[targets.indexOf(earlier)] = merge(earlier, target);
    else targets.push(target);
  }
  return targets;
}

function readEntry(entry: unknown): RedisTarget {
  if (typeof entry === 'string') return { address: readRedisUrl(entry), patterns: [EVERY_KEY] };
  // No value is quoted, since any of them may hold a password.
  const { url, match = EVERY_KEY, ...others } = isRecord(entry) ? entry : { url: undefined };
  if (typeof url !== 'string' || Object.keys(others).length > 0) {
    throw new ClockConfigError(
      "The option redis must be a URL such as 'redis://localhost:6379/0', { url, match }, " +
        'a list of those, or false.',
    );
  }
  if (typeof match !== 'string' || match === '') {
    throw new ClockConfigError(
      "The match in the option redis must be a pattern of keys, such as 'session:*'. " +
        'For several patterns, list the URL once with each.',
    );
  }
  return { address: readRedisUrl(url), patterns: [match] };
}

function merge(first: RedisTarget, second: RedisTarget): RedisTarget {
  const patterns = new Set([...first.patterns, ...second.patterns]);
  return {
    address: first.address,
    patterns: patterns.has(EVERY_KEY) ? [EVERY_KEY] : [...patterns].sort(),
  };
}
