// Everything that is known of how BullMQ lays a queue out in Redis.
import { ClockConfigError } from '../values/errors.js';
import type { Worker } from './bullmq-worker.js';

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

/** ioredis, or the adapter that later versions of BullMQ put around any client. */
interface Client {
  defineCommand(name: string, script: { numberOfKeys: number; lua: string }): void;
  runCommand?(name: string, args: unknown[]): Promise<unknown>;
  clientList?(): Promise<unknown>;
  client(command: 'LIST'): Promise<unknown>;
}

/** Redis expires a limiter in real time. Each read puts that off by this many milliseconds. */
const LIMITER_HOLD = 600_000;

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
  nestjsClockWake: `return redis.call('ZADD', ARGV[1] .. 'marker', 0, '0')`,
  nestjsClockEndLimit: `return redis.call('DEL', ARGV[1] .. 'limiter')`,
};

/** Uses the worker's own connection, so a read sees the result of all its earlier commands. */
export class QueueInRedis {
  private readonly client: Promise<Client>;

  constructor(private readonly worker: Worker) {
    type Connected = { client?: Promise<Client>; getBackend?(): Connected };
    const { client } = (worker as Connected).getBackend?.() ?? (worker as Connected);
    if (!client) {
      throw new ClockConfigError(
        `BullMqOnClockModule works only with Redis, and the queue "${worker.name}" has another ` +
          'backend. Give it a Redis connection in this test.',
      );
    }
    this.client = client.then((ready) => {
      for (const [name, lua] of Object.entries(SCRIPTS)) {
        ready.defineCommand(name, { numberOfKeys: 1, lua });
      }
      return ready;
    });
    // The next command will fail with the same error.
    this.client.catch(() => undefined);
  }

  async read(): Promise<QueueState> {
    const { id, opts } = this.worker;
    const { max = '', duration = '' } = opts.limiter ?? {};
    const json = await this.run('nestjsClockRead', id, String(max), String(duration));
    const state = JSON.parse(json as string) as QueueState;
    // Lua writes an empty list as an object.
    return { ...state, taken: Object.values(state.taken) };
  }

  /** Makes a blocked worker look for jobs. It then promotes those that are due by `Date`. */
  async wakeWorker(): Promise<void> {
    await this.run('nestjsClockWake');
  }

  async endRateLimit(): Promise<void> {
    await this.run('nestjsClockEndLimit');
  }

  /** Whether a `QueueEvents` of this queue has events left to read: otherwise it would be blocked. */
  async hasBusyListener(): Promise<boolean> {
    const client = await this.client;
    // Some servers forbid the command.
    const list = await (client.clientList?.() ?? client.client('LIST')).catch(() => '');
    const name = `:${Buffer.from(this.worker.name).toString('base64')}:qe `;
    return String(list)
      .split('\n')
      .some((line) => line.includes(name) && !/ flags=\S*b/.test(line));
  }

  private async run(script: keyof typeof SCRIPTS, ...rest: string[]): Promise<unknown> {
    const client = await this.client;
    // A Redis cluster routes the script to the queue's node by its one declared key.
    const args = [this.worker.toKey('meta'), this.worker.toKey(''), ...rest];
    if (client.runCommand) return client.runCommand(script, args);
    return (Reflect.get(client, script) as (...args: string[]) => unknown).apply(client, args);
  }
}
