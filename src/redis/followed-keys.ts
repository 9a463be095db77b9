// Which keys follow the clock. It depends on what else is in the database, so Redis decides it.
import type { TimeOwner } from '../clock/follower.js';
import { luaPatterns } from './key-pattern.js';
import { EVERY_KEY, type RedisTarget } from './redis-option.js';

/** Keys under this prefix are the package's own, and stay on real time. */
export const OWN_PREFIX = 'nestjs-clock:';

/**
 * Lua that defines `follows(key)` and `hasExpiringKeys()`.
 *
 * The workers of BullMQ and Bull renew their locks on real timers, so those stay real. A queue may
 * have any prefix, so a lock is known by the job that it is named after. In a test, the BullMQ
 * module drives a queue's limiter.
 */
export function followedKeysLua({ address, patterns }: RedisTarget, owner: TimeOwner): string {
  return `
    local patterns = ${patterns.includes(EVERY_KEY) ? 'nil' : luaPatterns(patterns)}
    local leavesLimiter = ${owner === 'process'}

    local function matches(key)
      if not patterns then return true end
      for _, pattern in ipairs(patterns) do
        if key:find(pattern) then return true end
      end
      return false
    end

    local function hasField(key, field)
      return redis.pcall('HEXISTS', key, field) == 1
    end

    local function follows(key)
      if key:sub(1, ${OWN_PREFIX.length}) == '${OWN_PREFIX}' or not matches(key) then return false end
      if key:sub(-5) == ':lock' then
        local job = key:sub(1, -6)
        return not (hasField(job, 'opts') and hasField(job, 'timestamp'))
      end
      if leavesLimiter and key:sub(-8) == ':limiter' then
        return not hasField(key:sub(1, -8) .. 'meta', 'opts.maxLenEvents')
      end
      return key:sub(-14) ~= ':stalled-check'
    end

    local function hasExpiringKeys()
      return redis.call('INFO', 'keyspace'):find('db${address.db}:keys=%d+,expires=[1-9]') ~= nil
    end`;
}
