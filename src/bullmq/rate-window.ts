import type { Clock } from '../clock/clock.js';
import type { QueueState } from './bullmq-redis.js';
import type { QueueBase } from './discovery.js';

/** When a queue's rate limit ends on the clock. The workers of a queue share one. */
export class RateWindow {
  /** Epoch milliseconds. Unset while no window is open. */
  endsAt: number | undefined;

  constructor(private readonly clock: Clock) {}

  /** The clock is paused while a worker runs, so a window that is new in Redis opened now. */
  update({ limiter }: QueueState): void {
    this.endsAt = limiter && (this.endsAt ?? this.clock.epochMillis() + limiter.duration);
  }

  /** Gives true once for each window, when its time is up. */
  closeIfOver(): boolean {
    const isOver = this.clock.epochMillis() >= (this.endsAt ?? Infinity);
    if (isOver) this.endsAt = undefined;
    return isOver;
  }

  /** Notes the length that the app gives to `rateLimit`, which Redis counts down in real time. */
  followManualLimits(target: QueueBase & { rateLimit?(millis: number): Promise<void> }): void {
    const rateLimit = target.rateLimit?.bind(target);
    if (!rateLimit) return;
    target.rateLimit = async (millis) => {
      await rateLimit(millis);
      this.endsAt = this.clock.epochMillis() + millis;
    };
  }
}
