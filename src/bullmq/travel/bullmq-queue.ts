// What a travelling app knows of how BullMQ lays a queue out in Redis.
import { Clock } from '../../clock/clock.js';
import type { QueueLook, TravellingQueue } from '../../jobs/app-travel.js';
import type { QueueBase } from '../discovery.js';
import { type Client, QueueScripts, WAKE_WORKER } from '../queue-scripts.js';
import { Attempts, type QueueEvent } from './bullmq-events.js';
import { type LaterJobs, replanSchedulers } from './bullmq-schedulers.js';

/** BullMQ holds a command until Redis is back. These are real milliseconds. */
const REPLY_TIMEOUT = 1500;
const REPLAN_TIMEOUT = 20_000;
/** Another machine's time may be this many milliseconds ahead, with no travel at all. */
const MACHINES_APART = 2000;

/** A set of ours, beside the queue's keys: the jobs whose processors or listeners are running. */
const BUSY_JOBS = 'nestjs-clock-busy';
/** What a killed worker leaves in that set goes after this long. */
const BUSY_SECONDS = 60;

const SCRIPTS = {
  nestjsClockLook: `
    local base, lastEvent = ARGV[1], ARGV[2]
    local state = {
      waiting = redis.call('LLEN', base .. 'wait') + redis.call('LLEN', base .. 'paused')
        + redis.call('ZCARD', base .. 'prioritized'),
      active = redis.call('LRANGE', base .. 'active', 0, -1),
      busy = redis.call('SMEMBERS', base .. '${BUSY_JOBS}'),
      isPaused = redis.call('HEXISTS', base .. 'meta', 'paused') == 1,
      events = {},
    }
    local score = redis.call('ZRANGE', base .. 'delayed', 0, 0, 'WITHSCORES')[2]
    if score then state.firstDue = string.format('%d', math.floor(tonumber(score) / 4096)) end
    local limitedFor = redis.call('PTTL', base .. 'limiter')
    if limitedFor > 0 then state.limitedFor = limitedFor end
    local newest = redis.call('XREVRANGE', base .. 'events', '+', '-', 'COUNT', 1)[1]
    state.lastEvent = newest and newest[1] or '0-0'
    if lastEvent == '' or lastEvent == state.lastEvent then return cjson.encode(state) end
    for _, entry in ipairs(redis.call('XRANGE', base .. 'events', lastEvent, '+')) do
      local fields = {}
      for at = 1, #entry[2], 2 do fields[entry[2][at]] = entry[2][at + 1] end
      local event = { event = fields.event, jobId = fields.jobId, failedReason = fields.failedReason }
      if fields.event == 'delayed' or fields.event == 'waiting' then
        local job = base .. fields.jobId
        local isGone = redis.call('EXISTS', job) == 0
        event.failedReason = redis.call('HGET', job, 'failedReason') or (isGone and '') or nil
      end
      if entry[1] ~= lastEvent then table.insert(state.events, event) end
    end
    return cjson.encode(state)`,
  nestjsClockLaterJobs: `
    local base, now, limit = ARGV[1], ARGV[2], tonumber(ARGV[3])
    local found, isLatest = { planned = {}, ended = {}, others = {} }, {}
    local schedulers = redis.call('ZRANGE', base .. 'repeat', 0, -1, 'WITHSCORES')
    for at = 1, #schedulers, 2 do
      local id = 'repeat:' .. schedulers[at] .. ':' .. schedulers[at + 1]
      isLatest[id] = true
      local times = redis.call('HMGET', base .. id, 'timestamp', 'processedOn')
      if math.max(tonumber(times[1]) or -math.huge, tonumber(times[2]) or -math.huge) > limit then
        table.insert(times[2] and found.ended or found.planned, id)
      end
    end
    local function addOthers(ids)
      for _, id in ipairs(ids) do
        local due = tonumber(id:match('^repeat:.*:(%d+)$'))
        if due and due > limit and not isLatest[id] then table.insert(found.others, id) end
      end
    end
    addOthers(redis.call('ZRANGEBYSCORE', base .. 'completed', '(' .. now, '+inf'))
    addOthers(redis.call('ZRANGEBYSCORE', base .. 'failed', '(' .. now, '+inf'))
    -- These may be long, and hold such jobs only after a move back.
    if #found.planned + #found.ended > 0 then
      addOthers(redis.call('ZRANGE', base .. 'delayed', 0, -1))
      addOthers(redis.call('ZRANGE', base .. 'prioritized', 0, -1))
      addOthers(redis.call('LRANGE', base .. 'wait', 0, -1))
      addOthers(redis.call('LRANGE', base .. 'paused', 0, -1))
    end
    return cjson.encode(found)`,
  nestjsClockWake: WAKE_WORKER,
  nestjsClockSetLimit: `return redis.call('PEXPIRE', ARGV[1] .. 'limiter', ARGV[2])`,
  nestjsClockMark: `
    local key = ARGV[1] .. '${BUSY_JOBS}'
    if ARGV[3] == 'done' then return redis.call('SREM', key, ARGV[2]) end
    redis.call('SADD', key, ARGV[2])
    return redis.call('EXPIRE', key, ${BUSY_SECONDS})`,
};

/** Lua writes an empty list as an object, and would round a long number. */
interface LookInRedis {
  readonly waiting: number;
  readonly active: Record<number, string>;
  readonly busy: Record<number, string>;
  readonly isPaused: boolean;
  readonly firstDue?: string;
  readonly limitedFor?: number;
  readonly lastEvent: string;
  readonly events: Record<number, QueueEvent>;
}

/** One queue in Redis, reached through the connection of one of the app's own objects. */
export class BullMqQueue implements TravellingQueue {
  readonly name: string;
  private readonly scripts: QueueScripts<keyof typeof SCRIPTS>;

  constructor(
    readonly source: QueueBase,
    client: Promise<Client>,
    private readonly clock: Clock,
  ) {
    this.name = source.name;
    this.scripts = new QueueScripts(source, client, SCRIPTS);
  }

  watch(): () => Promise<QueueLook> {
    const attempts = new Attempts();
    let lastEvent = '';
    return async () => {
      const state = JSON.parse(String(await this.run('nestjsClockLook', lastEvent))) as LookInRedis;
      lastEvent = state.lastEvent;
      return {
        waiting: state.waiting,
        active: [...Object.values(state.active), ...Object.values(state.busy)],
        isPaused: state.isPaused,
        firstDue: state.firstDue === undefined ? undefined : Number(state.firstDue),
        limitedFor: state.limitedFor,
        ...attempts.tally(Object.values(state.events)),
      };
    };
  }

  async wakeWorker(): Promise<void> {
    await this.run('nestjsClockWake');
  }

  async setRateLimit(millis: number): Promise<void> {
    await this.run('nestjsClockSetLimit', String(millis));
  }

  async markJob(id: string, state: 'busy' | 'done'): Promise<void> {
    await this.run('nestjsClockMark', id, state);
  }

  async replanSchedulers(): Promise<void> {
    const now = this.clock.epochMillis();
    const json = await this.run('nestjsClockLaterJobs', String(now), String(now + MACHINES_APART));
    const found = JSON.parse(String(json)) as Record<keyof LaterJobs, Record<number, string>>;
    const jobs = {
      planned: Object.values(found.planned),
      ended: Object.values(found.ended),
      others: Object.values(found.others),
    };
    await this.within(REPLAN_TIMEOUT, replanSchedulers(this.source, jobs, now));
  }

  private run(script: keyof typeof SCRIPTS, ...rest: string[]): Promise<unknown> {
    return this.within(REPLY_TIMEOUT, this.scripts.run(script, ...rest));
  }

  private within<Result>(millis: number, work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const message = `The Redis of the queue ${JSON.stringify(this.name)} did not reply.`;
      const timer = Clock.system().setTimeout(() => reject(new Error(message)), millis);
      void work.then(resolve, reject).finally(() => timer.cancel());
    });
  }
}
