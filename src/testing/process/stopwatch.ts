import { LOOK_INTERVAL } from '../thresholds.js';
import type { Activity } from './activity.js';
import { realNow } from './real-time.js';

export interface Overrun {
  /** `silent` work has made no progress for the patience. `endless` work makes it, on and on. */
  readonly kind: 'silent' | 'endless';
  /** The limit that it has passed. */
  readonly millis: number;
}

/** Times one wait, in milliseconds. A blocked event loop, as at a breakpoint, adds next to none. */
export class Stopwatch {
  private total = 0;
  private sinceProgress = 0;

  constructor(private readonly activity: Activity) {}

  overrun(patience: number, limit: number): Overrun | undefined {
    if (this.total > limit) return { kind: 'endless', millis: limit };
    if (this.sinceProgress > patience) return { kind: 'silent', millis: patience };
    return undefined;
  }

  /** Waiting on a guess is no sign that other work is stuck. */
  excuseSilence(): void {
    this.sinceProgress = 0;
  }

  /** Waits until the process has handled another event, and gives how long that took. */
  async nextEvent(): Promise<number> {
    const start = realNow();
    const progressBefore = this.activity.progress;
    await this.activity.next();
    const millis = Math.min(realNow() - start, 2 * LOOK_INTERVAL);
    this.total += millis;
    if (this.activity.progress > progressBefore) this.sinceProgress = 0;
    else this.sinceProgress += millis;
    return millis;
  }
}
