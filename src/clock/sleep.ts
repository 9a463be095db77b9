import { badOption, checkOptionNames } from '../values/options.js';
import type { Temporal } from '../values/temporal.js';
import { TIMING, type TimedClock, canJump, nanosUntil } from './timing.js';
import type { SleepOptions, Timer } from './timer.js';

/** A running clock always changes its reading during a real timer of this length. */
const MIN_NANOS_TO_SEE_MOVEMENT = 3_000_000n;
/** How often a long real wait reads the clock, in case the wall time has jumped. */
const RECHECK_NANOS = 30_000_000_000n;

/** Starts a wait that calls `wake` later, and returns a function that cancels it. */
type Wait = (wake: () => void, fail: (error: unknown) => void) => () => void;

/** Settles when the wait wakes or the signal aborts, and leaves no timer or listener behind. */
export async function abortable(options: SleepOptions, wait: Wait): Promise<void> {
  checkOptionNames(options, ['signal'], 'A sleep');
  const { signal } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw badOption('signal', signal, 'an AbortSignal');
  }
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const settling =
      (settle: (outcome: never) => void) =>
      (outcome?: unknown): void => {
        free();
        signal?.removeEventListener('abort', abort);
        settle(outcome as never);
      };
    const fail = settling(reject);
    const abort = (): void => fail(signal?.reason);
    const free = wait(settling(resolve), fail);
    signal?.addEventListener('abort', abort);
  });
}

/** Sleeps until `moment` is due, then reads the clock again, in case its time was set meanwhile. */
export function untilMoment(clock: TimedClock, moment: Temporal.Instant): Wait {
  const timing = clock[TIMING];
  const { timers, motion, onJump } = timing;
  return (wake, fail) => {
    let timer: Timer;
    let lastLeft = 0n;
    let nanosUnmoved = 0n;

    const wait = (left: bigint): void => {
      lastLeft = left;
      const rest = left > nanosUnmoved ? left - nanosUnmoved : left;
      const delay = rest > RECHECK_NANOS && canJump(timing) ? RECHECK_NANOS : rest;
      const fire = (): void => {
        const moves = left > 0n && (motion() === 'running' || motion() === 'unknown');
        if (moves) recheck(delay);
        else wake();
      };
      timer = timers.start({
        delay: delay > 0n ? delay : 0n,
        label: 'sleepUntil',
        isSleep: true,
        fire,
      });
    };

    const recheck = (waited: bigint): void => {
      try {
        const left = nanosUntil(clock, moment);
        const isUnmoved = waited > 0n && left === lastLeft && motion() === 'unknown';
        nanosUnmoved = isUnmoved ? nanosUnmoved + waited : 0n;
        timer.cancel();
        if (left <= 0n || (nanosUnmoved >= left && nanosUnmoved >= MIN_NANOS_TO_SEE_MOVEMENT))
          wake();
        else wait(left);
      } catch (error) {
        fail(error);
      }
    };

    wait(nanosUntil(clock, moment));
    const unsubscribe = onJump?.(() => recheck(0n));
    return () => {
      timer.cancel();
      unsubscribe?.();
    };
  };
}
