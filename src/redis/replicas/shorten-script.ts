import { OWN_PREFIX, followedKeysLua } from '../followed-keys.js';
import { Script } from '../redis-connection.js';
import { EVERY_KEY, type RedisTarget } from '../redis-option.js';

const FORMAT_VERSION = '1';
const KEYS_PER_CALL = 1000;

/**
 * - `waiting`: an earlier move is still being made, and this time is not recorded yet.
 * - `moving`: this time is recorded, and there are keys left.
 * - `unreadable`: the record is not in this format, and nothing was changed.
 */
export type Progress = 'waiting' | 'moving' | 'done' | 'unreadable';

/** Apps that share a database under different patterns each have a time of their own. */
export function recordKeyOf({ patterns }: RedisTarget): string {
  const name = `${OWN_PREFIX}expiry`;
  return patterns.includes(EVERY_KEY) ? name : `${name}:${JSON.stringify(patterns)}`;
}

/**
 * Records a time, and shortens one batch of keys by the move to it. The cursor is saved in the same
 * call, so any replica can go on from there.
 *
 * It takes the record's key, and then the time's kind and milliseconds and the machine's time.
 * Without those three it only goes on with the move that is under way. It gives the `Progress`,
 * and how many keys will expire within two milliseconds.
 */
export function shortenScript(target: RedisTarget): Script {
  return new Script(`${followedKeysLua(target, 'replicas')}
    local record, kind, millis, machineNow = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
    -- SCAN can give a key twice.
    local shortened = record .. ':shortened'
    local dueCount = 0

    local function whole(number)
      return string.format('%.0f', number)
    end

    local function epochMillis(kind, millis)
      if kind == 'still' then return tonumber(millis) end
      return machineNow + millis
    end

    -- All reads come first, so that a refusal leaves nothing half done.
    local function readBatch(cursor)
      if not hasExpiringKeys() then return '0', {} end
      local page = redis.call('SCAN', cursor, 'COUNT', ${KEYS_PER_CALL})
      local expiries = {}
      for _, key in ipairs(page[2]) do
        local expiry = follows(key) and redis.call('PEXPIRETIME', key) or -1
        if expiry > 0 and (cursor == '0' or redis.call('SISMEMBER', shortened, key) == 0) then
          expiries[key] = expiry
        end
      end
      return page[1], expiries
    end

    local function save(kind, millis, move, cursor)
      if cursor == '0' then redis.call('UNLINK', shortened) end
      if cursor == '0' and kind == 'real' then return redis.call('UNLINK', record) end
      redis.call('HSET', record, 'version', '${FORMAT_VERSION}', 'kind', kind, 'millis', millis,
        'move', whole(move), 'cursor', cursor)
    end

    local function shortenBatch(kind, millis, move, cursor)
      local nextCursor, expiries = readBatch(cursor)
      save(kind, millis, move, nextCursor)
      local time = redis.call('TIME')
      local now = time[1] * 1000 + math.floor(time[2] / 1000)
      for key, expiry in pairs(expiries) do
        if nextCursor ~= '0' then redis.call('SADD', shortened, key) end
        if expiry - move > now then
          redis.call('PEXPIREAT', key, whole(expiry - move))
        else
          -- An expiry in the past would delete the key, with no "expired" event.
          redis.call('PEXPIRE', key, 1)
          dueCount = dueCount + 1
        end
      end
      return nextCursor == '0'
    end

    local last = { kind = 'real', millis = '0', cursor = '0' }
    local fields = redis.pcall('HGETALL', record)
    if fields.err then return { 'unreadable', 0 } end
    for index = 1, #fields, 2 do last[fields[index]] = fields[index + 1] end
    if #fields > 0 and last.version ~= '${FORMAT_VERSION}' then return { 'unreadable', 0 } end

    if last.cursor ~= '0' then
      local isOver = shortenBatch(last.kind, last.millis, tonumber(last.move), last.cursor)
      if kind then return { 'waiting', dueCount } end
      return { isOver and 'done' or 'moving', dueCount }
    end
    if not kind or (kind == last.kind and millis == last.millis) then return { 'done', 0 } end

    local move = epochMillis(kind, millis) - epochMillis(last.kind, last.millis)
    if move <= 0 then
      save(kind, millis, 0, '0')
      return { 'done', 0 }
    end
    local isOver = shortenBatch(kind, millis, move, '0')
    return { isOver and 'done' or 'moving', dueCount }`);
}
