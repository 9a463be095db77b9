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
    const cancel = wait(wake, fail);
    signal?.addEventListener('abort', abort);

    function cleanUp(): void {
      cancel();
      signal?.removeEventListener('abort', abort);
    }
    function wake(): void {
      cleanUp();
      resolve();
    }
    function fail(error: unknown): void {
      cleanUp();
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a signal's reason may be anything
      reject(error);
    }
    function abort(): void {
      fail(signal?.reason);
    }
  });
}

/** Sleeps until `moment` is due, then reads the clock again, in case its time was set meanwhile. */
export function untilMoment(clock: TimedClock, moment: Temporal.Instant): Wait {
  return (wake, fail) => {
    const sleep = new SleepUntil(clock, moment, wake, fail);
    return () => sleep.cancel();
  };
}

/** One timer after another, until the clock has reached a moment. */
class SleepUntil {
  private timer: Timer;
  private readonly stopHearingJumps: (() => void) | undefined;
  /** What was left at the last reading. */
  private nanosLeft: bigint;
  /** How long it has waited with the reading unchanged, as a mock's may stay for ever. */
  private nanosUnmoved = 0n;

  constructor(
    private readonly clock: TimedClock,
    private readonly moment: Temporal.Instant,
    private readonly wake: () => void,
    private readonly fail: (error: unknown) => void,
  ) {
    this.nanosLeft = nanosUntil(clock, moment);
    this.timer = this.startTimer();
    this.stopHearingJumps = clock[TIMING].onJump?.(() => this.recheck(0n));
  }

  cancel(): void {
    this.timer.cancel();
    this.stopHearingJumps?.();
  }

  private startTimer(): Timer {
    const delay = this.nextDelay();
    const fire = (): void => this.onTimer(delay);
    return this.clock[TIMING].timers.start({ delay, label: 'sleepUntil', isSleep: true, fire });
  }

  private nextDelay(): bigint {
    const { nanosLeft, nanosUnmoved } = this;
    if (nanosLeft <= 0n) return 0n;
    const rest = nanosLeft > nanosUnmoved ? nanosLeft - nanosUnmoved : nanosLeft;
    return rest > RECHECK_NANOS && canJump(this.clock[TIMING]) ? RECHECK_NANOS : rest;
  }

  private onTimer(waited: bigint): void {
    const motion = this.clock[TIMING].motion();
    const mayHaveMoved = motion === 'running' || motion === 'unknown';
    if (this.nanosLeft > 0n && mayHaveMoved) this.recheck(waited);
    else this.wake();
  }

  private recheck(waited: bigint): void {
    try {
      this.readClock(waited);
      this.timer.cancel();
      if (this.isOver()) this.wake();
      else this.timer = this.startTimer();
    } catch (error) {
      this.fail(error);
    }
  }

  private readClock(waited: bigint): void {
    const left = nanosUntil(this.clock, this.moment);
    const isUnmoved =
      waited > 0n && left === this.nanosLeft && this.clock[TIMING].motion() === 'unknown';
    this.nanosUnmoved = isUnmoved ? this.nanosUnmoved + waited : 0n;
    this.nanosLeft = left;
  }

  /** The clock has reached the moment, or has stood still for as long as that should have taken. */
  private isOver(): boolean {
    const { nanosLeft, nanosUnmoved } = this;
    if (nanosLeft <= 0n) return true;
    return nanosUnmoved >= nanosLeft && nanosUnmoved >= MIN_NANOS_TO_SEE_MOVEMENT;
  }
}
