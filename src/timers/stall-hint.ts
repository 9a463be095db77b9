import { clearRealTimeout, setRealTimeout } from '../clock/real-timers.js';
import { warn } from '../values/warn.js';
import type { AppTimers, TimerOnClock } from './timer-on-clock.js';

/** Together they make a little over two real seconds, well within a test runner's five. */
const LOOK_INTERVAL = 500;
const LOOKS_BEFORE_HINT = 5;

/**
 * Tells a test that seems to await a timer on the clock, once, that it has to move the clock. Plain
 * intervals give no hint, nor do timers that start-up or an advance left pending.
 */
export class StallHint {
  /** For each timer, the number of looks in a row at which the clock stood still. */
  private readonly looks = new Map<TimerOnClock, number>();
  private nextLook: NodeJS.Timeout | undefined;
  private lastReading = 0;
  private isGiven = false;

  constructor(private readonly app: AppTimers) {}

  watch(timer: TimerOnClock): void {
    if (this.isGiven) return;
    this.looks.set(timer, 0);
    if (!this.nextLook) this.planLook();
  }

  forgetAll(): void {
    clearRealTimeout(this.nextLook);
    this.nextLook = undefined;
    this.looks.clear();
  }

  private planLook(): void {
    this.lastReading = this.app.source.monotonic();
    this.nextLook = setRealTimeout(() => this.look(), LOOK_INTERVAL).unref();
  }

  private look(): void {
    const { source } = this.app;
    const isMoving = source.control?.isInCall === true || source.monotonic() !== this.lastReading;
    for (const [timer, count] of this.looks) {
      const isWaiting = this.app.pending.has(timer) && timer.mayBeAwaited && !timer.hasRepeated;
      if (isWaiting) this.looks.set(timer, isMoving ? 0 : count + 1);
      else this.looks.delete(timer);
    }
    const stalled = [...this.looks].filter(([, count]) => count >= LOOKS_BEFORE_HINT);
    if (stalled.length > 0) this.give(stalled.map(([timer]) => timer.label));
    if (this.isGiven || this.looks.size === 0) this.forgetAll();
    else this.planLook();
  }

  private give(labels: string[]): void {
    this.isGiven = true;
    warn(
      'CLOCK_TIMERS',
      `A timer is waiting for the test clock, which is not moving: ` +
        `${[...new Set(labels)].slice(0, 5).join(', ')}. If the test awaits it, use ` +
        'await clock.run(() => work()), or advance the clock.',
    );
  }
}
