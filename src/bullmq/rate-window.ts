import type { Clock } from '../clock/clock.js';
import { LIMITER_HOLD, type QueueState } from './bullmq-redis.js';
import type { QueueBase } from './discovery.js';

/** The methods of a `Queue` or `Worker` that reach the limiter, which Redis keeps in real time. */
interface LimiterMethods {
  rateLimit?(millis: number): Promise<void>;
  getRateLimitTtl?(maxJobs?: number): Promise<number>;
  removeRateLimitKey?(): Promise<number>;
}

/** When a queue's rate limit ends on the clock. The workers of a queue share one. */
export class RateWindow {
  /** Epoch milliseconds. Unset while no window is open. */
  endsAt: number | undefined;
  /** The open workers. Each can bring this window and Redis into step. */
  readonly keepers = new Set<{ refresh(): Promise<unknown> }>();
  private timesSet = 0;

  constructor(private readonly clock: Clock) {}

  /** The clock is paused while a worker runs, so a window that is new in Redis opened now. */
  async update(reading: Promise<QueueState>): Promise<QueueState> {
    const { timesSet } = this;
    const state = await reading;
    // The app has set a limit on another connection, which this read may have missed.
    if (timesSet !== this.timesSet) return state;
    const { limiter } = state;
    this.endsAt = limiter && (this.endsAt ?? this.clock.epochMillis() + limiter.duration);
    return state;
  }

  /** Gives true once for each window, when its time is up. */
  closeIfOver(): boolean {
    const isOver = this.clock.epochMillis() >= (this.endsAt ?? Infinity);
    if (isOver) this.endsAt = undefined;
    return isOver;
  }

  /** Makes the app set, read and remove the limit in the clock's time. */
  follow(target: QueueBase & LimiterMethods): void {
    const set = target.rateLimit?.bind(target);
    if (set) target.rateLimit = (millis) => this.open(millis, set);

    const read = target.getRateLimitTtl?.bind(target);
    if (read) target.getRateLimitTtl = (maxJobs) => this.timeLeft(() => read(maxJobs));

    const remove = target.removeRateLimitKey?.bind(target);
    if (!remove) return;
    target.removeRateLimitKey = () => {
      this.endsAt = undefined;
      return remove();
    };
  }

  private async open(millis: number, setInRedis: (millis: number) => Promise<void>): Promise<void> {
    // With no worker, nothing would end a hold. Redis is left to refuse a bad length.
    const isHeld = this.keepers.size > 0 && Number.isInteger(millis) && millis > 0;
    await setInRedis(isHeld ? LIMITER_HOLD : millis);
    this.timesSet++;
    this.endsAt = this.clock.epochMillis() + millis;
  }

  private async timeLeft(readInRedis: () => Promise<number>): Promise<number> {
    const [keeper] = this.keepers;
    await keeper?.refresh();
    const inRedis = await readInRedis();
    if (inRedis <= 0 || this.endsAt === undefined) return inRedis;
    return Math.max(this.endsAt - this.clock.epochMillis(), 0);
  }
}
