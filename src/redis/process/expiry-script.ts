import { followedKeysLua } from '../followed-keys.js';
import { Script } from '../redis-connection.js';
import type { RedisTarget } from '../redis-option.js';

const KEYS_PER_SCAN = 1000;

/** One thing to do to a key that has an expiry. No order gives one to a key that has none. */
export interface Order {
  /**
   * - `read` its real expiry.
   * - `hold` it for `millis` from now.
   * - `set` its real expiry to `millis`.
   * - `end` it, if its real expiry is still `millis`. Otherwise read it.
   */
  readonly kind: 'read' | 'hold' | 'set' | 'end';
  readonly key: string;
  readonly millis: number;
}

/** In place of a real expiry, as Redis gives them. A key that stays real has `NO_EXPIRY`. */
export const NO_EXPIRY = -1;
export const NO_KEY = -2;

export interface ScriptReply {
  /** Redis's time, in whole epoch milliseconds. */
  readonly now: number;
  /** Where a scan goes on. `0` at its end. */
  readonly cursor: string;
  /** The real expiry of each key that was read or found. An order with none was carried out. */
  readonly readings: ReadonlyMap<string, number>;
}

const LETTERS = { read: 'r', hold: 'h', holdSeconds: 'H', set: 's', end: 'e' };

/** Takes a mark, the encoded orders and, to find the keys that expire, the cursor of a scan. */
export function expiryScript(target: RedisTarget): Script {
  return new Script(`${followedKeysLua(target, 'process')}
    local orders, cursor = ARGV[2], ARGV[3]
    local time = redis.call('TIME')
    local now = time[1] * 1000 + math.floor(time[2] / 1000)
    local readings = {}

    local writes = {
      ${LETTERS.hold} = 'PEXPIRE', ${LETTERS.holdSeconds} = 'EXPIRE', ${LETTERS.set} = 'PEXPIREAT',
    }

    local function carryOut(letter, key, amount)
      if not follows(key) then return ${NO_EXPIRY} end
      if writes[letter] and redis.call(writes[letter], key, amount, 'XX') == 1 then return end
      local expiry = redis.call('PEXPIRETIME', key)
      if letter == '${LETTERS.end}' and expiry == tonumber(amount) and expiry > now + 1 then
        -- An expiry in the past would delete the key, with no "expired" event.
        redis.call('PEXPIRE', key, 1)
        return
      end
      return expiry
    end

    local position, key = 1, ''
    while position <= #orders do
      local _, last, letter, amount, shared, added = orders:find('^(%a)(%d+) (%d+) (%d+) ', position)
      position = last + added + 1
      key = key:sub(1, shared) .. orders:sub(last + 1, position - 1)
      local expiry = carryOut(letter, key, amount)
      if expiry then table.insert(readings, { key, expiry }) end
    end

    if not cursor or not hasExpiringKeys() then return { now, '0', readings } end
    local page = redis.call('SCAN', cursor, 'COUNT', ${KEYS_PER_SCAN})
    for _, key in ipairs(page[2]) do
      local expiry = carryOut('${LETTERS.read}', key)
      if expiry > 0 then table.insert(readings, { key, expiry }) end
    end
    return { now, page[1], readings }`);
}

/**
 * Most of a step's cost is Redis quoting each byte for MONITOR. So the orders go in one argument,
 * in seconds where that is exact, and each key leaves out the start that it shares with the last.
 */
export function encodeOrders(orders: readonly Order[]): Buffer {
  let text = '';
  let lastKey = '';
  for (const { kind, key, millis } of orders) {
    const isInSeconds = kind === 'hold' && millis % 1000 === 0;
    const action = isInSeconds
      ? `${LETTERS.holdSeconds}${millis / 1000}`
      : LETTERS[kind] + String(millis);
    const shared = sharedLength(lastKey, key);
    text += `${action} ${shared} ${key.length - shared} ${key.slice(shared)}`;
    lastKey = key;
  }
  return Buffer.from(text, 'latin1');
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

export function decodeReply(reply: unknown): ScriptReply {
  const [now, cursor, pairs] = reply as [number, Buffer, [Buffer, number][]];
  const readings = new Map(pairs.map(([key, expiry]) => [key.toString('latin1'), expiry]));
  return { now, cursor: cursor.toString(), readings };
}
