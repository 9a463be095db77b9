import { badOption, checkOptionNames } from '../values/options.js';
import type { Temporal } from '../values/temporal.js';
import { PACE, type Paced, nanosUntil } from './pace.js';
import type { SleepOptions, Timer } from './timer.js';

/** A real timer this long always outlasts a millisecond of a running clock. */
const PROOF_OF_STANDSTILL = 3_000_000n;

/** Starts a wait that calls `wake` later, and gives the function that frees it. */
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

/** Waits out the difference, then looks again: the wall time may have been set back meanwhile. */
export function untilMoment(clock: Paced, moment: Temporal.Instant): Wait {
  const { timers, motion, onJump } = clock[PACE];
  return (wake, fail) => {
    let timer: Timer;
    let awaited = 0n;
    let stoodStill = 0n;

    const wait = (nanos: bigint): void => {
      awaited = nanos;
      const fire = (): void => {
        const moves = nanos > 0n && (motion() === 'running' || motion() === 'unknown');
        if (moves) look(true);
        else wake();
      };
      timer = timers.start({
        delay: nanos > 0n ? nanos : 0n,
        label: 'sleepUntil',
        isSleep: true,
        fire,
      });
    };

    const look = (hasWaited: boolean): void => {
      try {
        const left = nanosUntil(clock, moment);
        const isUnmoved = hasWaited && left === awaited && motion() === 'unknown';
        stoodStill = isUnmoved ? stoodStill + left : 0n;
        timer.cancel();
        if (left <= 0n || stoodStill >= PROOF_OF_STANDSTILL) wake();
        else wait(left);
      } catch (error) {
        fail(error);
      }
    };

    wait(nanosUntil(clock, moment));
    const unsubscribe = onJump?.(() => look(false));
    return () => {
      timer.cancel();
      unsubscribe?.();
    };
  };
}
