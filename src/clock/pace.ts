import type { Temporal } from '../values/temporal.js';
import { realTimers } from './real-timers.js';
import type { TimerSource } from './timer.js';

/** The key of a clock's {@link Pace}. A symbol, so that no subclass's member collides with it. */
export const PACE = Symbol('pace');

/**
 * What moves a clock's reading: its timers' time (`running`), nothing (`still`), each read
 * (`scripted`), or code that we cannot see (`unknown`).
 */
type Motion = 'running' | 'still' | 'scripted' | 'unknown';

/** A clock's timers, and how its reading moves while they run. A wrapper inherits its base's. */
export interface Pace {
  readonly timers: TimerSource;
  readonly motion: () => Motion;
  /** The wait until the clock reads `moment`, for a clock where that is not the difference. */
  readonly nanosUntil?: ((moment: Temporal.Instant) => bigint) | undefined;
  /** The clock that a wrapper's reading derives from. */
  readonly source?: Paced | undefined;
  /** Calls back when the time jumps, until the returned function is called. */
  readonly onJump?: ((listener: () => void) => () => void) | undefined;
}

export interface Paced {
  readonly [PACE]: Pace;
  now(): Temporal.Instant;
}

export function steadyPace(motion: Motion, timers: TimerSource = realTimers): Pace {
  return { timers, motion: () => motion };
}

/** Zero or less once the clock has reached `moment`. */
export function nanosUntil(clock: Paced, moment: Temporal.Instant): bigint {
  return clock[PACE].nanosUntil?.(moment) ?? moment.epochNanoseconds - clock.now().epochNanoseconds;
}

/** The pace of a clock that wraps `base`. */
export function paceAround(base: Paced): Pace {
  return { source: base, ...base[PACE] };
}

/** Whether the wall time can jump past a timer, as when the machine is suspended. */
export function canLeap({ timers, motion }: Pace): boolean {
  return timers === realTimers && (motion() === 'running' || motion() === 'unknown');
}

/** The pace of a clock that reads `shift(base.now())`. */
export function shiftedPace(base: Paced, shift: (now: Temporal.Instant) => Temporal.Instant): Pace {
  const pace = paceAround(base);
  if (!pace.nanosUntil) return pace;
  return {
    ...pace,
    nanosUntil: (moment) => {
      const now = base.now();
      return nanosUntil(base, moment.subtract(now.until(shift(now))));
    },
  };
}
