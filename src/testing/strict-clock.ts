import { Clock } from '../clock/clock.js';
import { PACE, steadyPace } from '../clock/pace.js';
import { readScript } from '../clock/script.js';
import type { MomentInput } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { TestClockError } from './test-clock.error.js';

/** The strict mock: it must be read exactly once for each moment of its script. */
export class StrictClock extends Clock {
  private readonly script: readonly Temporal.Instant[];
  private reads = 0;

  /** An empty script proves that the clock is never read. */
  constructor(moments: readonly MomentInput[], zone?: string) {
    super(zone);
    this.script = readScript(moments, this.zone);
    this[PACE] = steadyPace('scripted');
  }

  /**
   * The next moment of the script.
   * @throws TestClockError if none is left.
   */
  now(): Temporal.Instant {
    const instant = this.script[this.reads++];
    if (!instant) throw this.overRead();
    return instant;
  }

  /** @throws TestClockError if a moment is unread, or if the code caught an extra read's error. */
  verify(): void {
    if (this.reads > this.script.length) throw this.overRead();
    const next = this.script[this.reads];
    if (next) {
      throw new TestClockError(
        `StrictClock has ${this.script.length - this.reads} of ${this.script.length} moments ` +
          `unread, from ${next.toString()}. Remove them, or check that the code ran.`,
      );
    }
  }

  private overRead(): TestClockError {
    return new TestClockError(
      `StrictClock was read ${this.reads} time(s), but its script has ${this.script.length}. ` +
        'Add a moment, or let the code read once through clock.snapshot().',
    );
  }
}
