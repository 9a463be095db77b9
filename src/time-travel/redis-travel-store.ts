import { Clock } from '../clock/clock.js';
import { ClockConfigError } from '../values/errors.js';
import { badOption } from '../values/options.js';
import type { TravelStore } from './store/travel-store.js';

/** The members of an ioredis client, single or cluster, that the store uses. */
export interface RedisClient {
  readonly status: string;
  connect(): Promise<unknown>;
  eval(script: string, keyCount: number, ...args: string[]): Promise<unknown>;
  duplicate?(): RedisClient & {
    on(event: 'error', listener: () => void): unknown;
    disconnect(): void;
  };
}

const REPLY_TIMEOUT = 1500;
const CONTENTION_TIMEOUT = 10_000;
/** For this long after a read, a write may rest on it. That saves a walk a round trip at each stop. */
const READ_REUSE = 300;
const CONNECTING = ['wait', 'connecting', 'connect'];

const realTime = Clock.system();

const PRELUDE = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local record = redis.call('GET', KEYS[1]) or ''`;
const READ = `${PRELUDE}
  return { record, now }`;
// ioredis resends a command after a reconnection. A resent write that already landed counts once,
// and one that comes a second after its read is dropped: its caller has been told that it failed.
const WRITE = `${PRELUDE}
  if record == ARGV[2] then return 1 end
  if record ~= ARGV[1] or now > ARGV[3] + 1000 then return 0 end
  if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[2]) end
  return 1`;

// Symbols, so that no subclass's member collides with one.
const CLIENT = Symbol('client');
const KEY = Symbol('key');
const IS_FIRST_READ = Symbol('is first read');
const LAST_WRITE = Symbol('last write');

/** What the key is taken to hold. */
interface Known {
  readonly record: string;
  /** Redis's time at the read. */
  readonly readAt: number;
  /** The `monotonic()` reading until which it may be reused. */
  readonly reusableUntil: number;
}

/**
 * Shares the app's time between replicas through one Redis key. It needs Redis 5 or later. A move
 * takes 0.4 seconds to answer. Between moves, every replica runs its own jobs, as in production.
 */
export class RedisTravelStore implements TravelStore {
  /** @internal */
  private readonly [CLIENT]: RedisClient;
  /** @internal */
  private readonly [KEY]: string;
  /** @internal */
  private [IS_FIRST_READ] = true;
  /** @internal */
  private [LAST_WRITE]: Known | undefined;

  /** @param client Your own ioredis client, which stays yours to close. */
  constructor(client: RedisClient, key = 'nestjs-clock:travel') {
    if (typeof (client as Partial<RedisClient> | undefined)?.status !== 'string') {
      // Not quoted, since a Redis URL in its place would hold a password.
      throw new ClockConfigError('RedisTravelStore takes an ioredis client. Pass new Redis(url).');
    }
    if (typeof key !== 'string' || key === '')
      throw badOption('key', key, 'the name of a Redis key');
    this[CLIENT] = client;
    this[KEY] = key;
  }

  /** Rejects at once while the client is disconnected, and after 1.5 seconds with no reply. */
  async read(): Promise<string | null> {
    // The app connects a lazy client itself at start-up, so the first read uses a duplicate.
    const isLazy = this[IS_FIRST_READ] && this[CLIENT].status === 'wait';
    this[IS_FIRST_READ] = false;
    const duplicate = isLazy ? this[CLIENT].duplicate?.() : undefined;
    duplicate?.on('error', () => undefined);
    try {
      const [record] = (await runScript(duplicate ?? this[CLIENT], this[KEY], READ)) as [string];
      return record || null;
    } finally {
      duplicate?.disconnect();
    }
  }

  /** Compares and sets, and tries again if another replica wrote first. */
  async update(change: (record: string | null) => string | null): Promise<string | null> {
    const deadline = realTime.monotonic() + CONTENTION_TIMEOUT;
    let guess = this[LAST_WRITE];
    this[LAST_WRITE] = undefined;
    while (realTime.monotonic() < deadline) {
      const isGuess = guess !== undefined && realTime.monotonic() < guess.reusableUntil;
      const known = guess && isGuess ? guess : await readKnown(this[CLIENT], this[KEY]);
      guess = undefined;
      let next: string | null;
      try {
        next = change(known.record || null);
      } catch (error) {
        if (isGuess) continue;
        throw error;
      }
      const args = [known.record, next ?? '', String(known.readAt)];
      if (Number(await runScript(this[CLIENT], this[KEY], WRITE, ...args)) !== 1) continue;
      this[LAST_WRITE] = { ...known, record: next ?? '' };
      return next;
    }
    throw new Error('Other replicas kept writing first');
  }
}

async function readKnown(client: RedisClient, key: string): Promise<Known> {
  const reusableUntil = realTime.monotonic() + READ_REUSE;
  const [record, readAt] = (await runScript(client, key, READ)) as [string, number];
  return { record, readAt, reusableUntil };
}

/** Sends only on a ready connection: ioredis would hold a command until Redis is back. */
async function runScript(
  client: RedisClient,
  key: string,
  script: string,
  ...args: string[]
): Promise<unknown> {
  if (client.status === 'wait') client.connect().catch(() => undefined);
  const deadline = realTime.monotonic() + REPLY_TIMEOUT;
  while (CONNECTING.includes(client.status) && realTime.monotonic() < deadline)
    await realTime.sleep(10);
  if (client.status !== 'ready') throw new Error('Redis is not connected');

  return new Promise((resolve, reject) => {
    const timer = realTime.setTimeout(
      () => reject(new Error('Redis did not reply')),
      REPLY_TIMEOUT,
    );
    void client
      .eval(script, 1, key, ...args)
      .then(resolve, reject)
      .finally(() => timer.cancel());
  });
}
