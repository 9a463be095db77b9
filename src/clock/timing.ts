import type { Temporal } from '../values/temporal.js';
import { realTimers } from './real-timers.js';
import type { TimerSource } from './timer.js';

/** The key of a clock's {@link Timing}. A symbol, so that no subclass's member collides with it. */
export const TIMING = Symbol('timing');

/**
 * What moves a clock's reading: its timers' time (`running`), nothing (`still`), each read
 * (`scripted`), or code that we cannot see (`unknown`).
 */
type Motion = 'running' | 'still' | 'scripted' | 'unknown';

/** A clock's timers, and how its reading moves while they run. A wrapper inherits its base's. */
export interface Timing {
  readonly timers: TimerSource;
  readonly motion: () => Motion;
  /** Set if the reading derives from the machine's time. */
  readonly isMachine?: boolean | undefined;
  /** The delay until the clock reads `moment`, for a clock where that is not `moment` minus now. */
  readonly nanosUntil?: ((moment: Temporal.Instant) => bigint) | undefined;
  /** The clock that a wrapper's reading derives from. */
  readonly source?: TimedClock | undefined;
  /** Calls back when the time jumps, until the returned function is called. */
  readonly onJump?: ((listener: () => void) => () => void) | undefined;
}

export interface TimedClock {
  readonly [TIMING]: Timing;
  now(): Temporal.Instant;
}

export function steadyTiming(motion: Motion, timers: TimerSource = realTimers): Timing {
  return { timers, motion: () => motion };
}

/** Zero or less once the clock has reached `moment`. */
export function nanosUntil(clock: TimedClock, moment: Temporal.Instant): bigint {
  return (
    clock[TIMING].nanosUntil?.(moment) ?? moment.epochNanoseconds - clock.now().epochNanoseconds
  );
}

/** The timing of a clock that wraps `base`. */
export function timingAround(base: TimedClock): Timing {
  return { source: base, ...base[TIMING] };
}

/** Whether the wall time can jump past a timer, as when the machine is suspended. */
export function canJump({ timers, motion }: Timing): boolean {
  return timers === realTimers && (motion() === 'running' || motion() === 'unknown');
}

/** The timing of a clock that reads `shift(base.now())`. */
export function shiftedTiming(
  base: TimedClock,
  shift: (now: Temporal.Instant) => Temporal.Instant,
): Timing {
  const timing = timingAround(base);
  if (!timing.nanosUntil) return timing;
  return {
    ...timing,
    nanosUntil: (moment) => {
      const now = base.now();
      return nanosUntil(base, moment.subtract(now.until(shift(now))));
    },
  };
}
