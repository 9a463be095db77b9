// What a test clock knows of how BullMQ lays a queue out in Redis.
import { ClockConfigError } from '../values/errors.js';
import type { Worker } from './bullmq-worker.js';
import { QueueScripts, WAKE_WORKER, clientOf } from './queue-scripts.js';

/** A queue at one moment, as one worker sees it. */
export interface QueueState {
  readonly waiting: number;
  /** The queue is paused, or at its global concurrency. */
  readonly isBlocked: boolean;
  /** Epoch milliseconds of the first delayed job. */
  readonly firstDue?: number;
  /** The ids of the jobs that this worker has locked. */
  readonly taken: readonly string[];
  /** Set while a rate limit's window is open. */
  readonly limiter?: { readonly isFull: boolean; readonly duration: number };
  readonly lastEvent?: string;
}

/** Redis expires a limiter in real time. Each read puts that off by this many milliseconds. */
export const LIMITER_HOLD = 600_000;

const SCRIPTS = {
  nestjsClockRead: `
    local base, token = ARGV[1], ARGV[2]
    local meta = redis.call('HMGET', base .. 'meta', 'paused', 'concurrency', 'max', 'duration')
    local active = redis.call('LRANGE', base .. 'active', 0, -1)
    local state = {
      waiting = redis.call('LLEN', base .. 'wait') + redis.call('ZCARD', base .. 'prioritized'),
      isBlocked = meta[1] ~= false or #active >= (tonumber(meta[2]) or math.huge),
      taken = {},
    }
    for _, id in ipairs(active) do
      local lock = redis.call('GET', base .. id .. ':lock')
      if lock and lock:sub(1, #token) == token then table.insert(state.taken, id) end
    end
    local score = redis.call('ZRANGE', base .. 'delayed', 0, 0, 'WITHSCORES')[2]
    if score then state.firstDue = math.floor(tonumber(score) / 4096) end
    local event = redis.call('XREVRANGE', base .. 'events', '+', '-', 'COUNT', 1)[1]
    if event then state.lastEvent = event[1] end
    -- A window of a few milliseconds may have run out since the job that opened it was taken.
    if ARGV[5] == 'true' and (meta[3] or ARGV[3] ~= '') then
      redis.call('SET', base .. 'limiter', 1, 'NX')
    end
    local count = tonumber(redis.call('GET', base .. 'limiter'))
    if count then
      -- rateLimit() sets the count to the largest safe integer.
      state.limiter = {
        isFull = count >= (tonumber(meta[3]) or tonumber(ARGV[3]) or 2 ^ 52),
        duration = count < 2 ^ 52 and (tonumber(ARGV[4]) or tonumber(meta[4]))
          or redis.call('PTTL', base .. 'limiter'),
      }
      redis.call('PEXPIRE', base .. 'limiter', ${LIMITER_HOLD})
    end
    return cjson.encode(state)`,
  nestjsClockWake: WAKE_WORKER,
  nestjsClockEndLimit: `return redis.call('DEL', ARGV[1] .. 'limiter')`,
};

/** Uses the worker's own connection, so a read sees the result of all its earlier commands. */
export class QueueInRedis {
  private readonly scripts: QueueScripts<keyof typeof SCRIPTS>;

  constructor(private readonly worker: Worker) {
    const client = clientOf(worker);
    if (!client) {
      throw new ClockConfigError(
        `The test clock drives BullMQ only with Redis, and the queue "${worker.name}" has another ` +
          'backend. Give it a Redis connection in this test.',
      );
    }
    this.scripts = new QueueScripts(worker, client, SCRIPTS);
  }

  async read({ hasTakenJob = false } = {}): Promise<QueueState> {
    const { id, opts } = this.worker;
    const { max = '', duration = '' } = opts.limiter ?? {};
    const args = [id, max, duration, hasTakenJob].map(String);
    const json = await this.scripts.run('nestjsClockRead', ...args);
    const state = JSON.parse(json as string) as QueueState;
    // Lua writes an empty list as an object.
    return { ...state, taken: Object.values(state.taken) };
  }

  async wakeWorker(): Promise<void> {
    await this.scripts.run('nestjsClockWake');
  }

  async endRateLimit(): Promise<void> {
    await this.scripts.run('nestjsClockEndLimit');
  }

  /**
   * The address of each `QueueEvents` of this queue that has events left to read: otherwise it would
   * be blocked. A queue of the same name under another prefix, or in another database, is another.
   */
  async busyListeners(): Promise<string[]> {
    const client = await this.scripts.client;
    // Some servers forbid the command.
    const list = await (client.clientList?.() ?? client.client('LIST')).catch(() => '');
    const { name, qualifiedName } = this.worker;
    const prefix = qualifiedName.slice(0, -name.length);
    const clientName = ` name=${prefix}${Buffer.from(name).toString('base64')}:qe `;
    const db = client.options?.db;
    return String(list)
      .split('\n')
      .filter((line) => line.includes(clientName) && !/ flags=\S*b/.test(line))
      .filter((line) => db === undefined || line.includes(` db=${db} `))
      .map((line) => /\baddr=(\S*)/.exec(line)?.[1] ?? '');
  }
}
