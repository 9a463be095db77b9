import { Clock } from '../clock/clock.js';
import { TIMING, steadyTiming } from '../clock/timing.js';
import { readScript } from '../clock/script.js';
import type { MomentInput } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { TestClockError } from './test-clock.error.js';

// Under a symbol, so that no subclass's member collides with it.
const SCRIPT = Symbol('script');

/** The strict mock: it must be read exactly once for each moment of its script. */
export class StrictClock extends Clock {
  /** @internal */
  private readonly [SCRIPT]: { readonly instants: readonly Temporal.Instant[]; reads: number };

  /** An empty script proves that the clock is never read. */
  constructor(moments: readonly MomentInput[], zone?: string) {
    super(zone);
    this[SCRIPT] = { instants: readScript(moments, this.zone), reads: 0 };
    this[TIMING] = steadyTiming('scripted');
  }

  /**
   * The next moment of the script.
   * @throws TestClockError if none is left.
   */
  now(): Temporal.Instant {
    const script = this[SCRIPT];
    const instant = script.instants[script.reads++];
    if (!instant) throw tooManyReads(script.reads, script.instants.length);
    return instant;
  }

  /** @throws TestClockError if a moment is unread, or if the code caught an extra read's error. */
  verify(): void {
    const { instants, reads } = this[SCRIPT];
    if (reads > instants.length) throw tooManyReads(reads, instants.length);
    const next = instants[reads];
    if (!next) return;
    throw new TestClockError(
      `StrictClock has ${instants.length - reads} of ${instants.length} moments ` +
        `unread, from ${next.toString()}. Remove them, or check that the code ran.`,
    );
  }
}

function tooManyReads(reads: number, moments: number): TestClockError {
  return new TestClockError(
    `StrictClock was read ${reads} time(s), but its script has ${moments}. ` +
      'Add a moment, or let the code read once through clock.snapshot().',
  );
}
