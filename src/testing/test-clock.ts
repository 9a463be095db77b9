import { Clock } from '../clock/clock.js';
import { nanosFromNow } from '../clock/delays.js';
import { TIMING, steadyTiming } from '../clock/timing.js';
import { type Runnable, type TimerOptions, testClocks } from '../clock/timer.js';
import { type DurationInput, addSpan, readSpan } from '../values/duration.js';
import { ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { badOption, checkOptionNames, readOption } from '../values/options.js';
import { type MomentInput, readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import { Advancer } from './advancing/advancer.js';
import { Control } from './advancing/control.js';
import { isThenable } from './advancing/tasks.js';
import { waitForTimers } from './advancing/wait-for-timers.js';
import { DEFAULT_PATIENCE } from './thresholds.js';

// Internals are under symbols, so that no subclass's member collides with one.
const ADVANCER = Symbol('advancer');
const WALL = Symbol('wall time');
const WALL_AT = Symbol('wall time at');
const ADVANCE_BY = Symbol('advance by');

/** A timer or sleep that has not fired yet. */
export interface PendingTimer {
  /** What `now()` will read when it fires. */
  readonly dueAt: Temporal.Instant;
  /** The label that it was given, or else its callback's name, or its kind. */
  readonly label: string;
}

/** Options of `new TestClock`. */
export interface TestClockOptions {
  /** The real time allowed with no progress at all. 3 seconds by default. */
  readonly patience?: DurationInput | undefined;
}

function readPatience(options: TestClockOptions): number {
  checkOptionNames(options, ['patience'], 'TestClock');
  const { patience = DEFAULT_PATIENCE } = options;
  const span = readOption('patience', () => readSpan(patience));
  const millis = typeof span === 'bigint' ? Math.ceil(Number(span) / 1e6) : NaN;
  if (millis > 0) return millis;
  throw badOption('patience', patience, 'above zero, in hours or a smaller unit');
}

/**
 * A clock whose time and timers move only when the test says so, and then only while the app is
 * idle: when none of its file, network, crypto or child-process work is in flight.
 */
export class TestClock extends Clock {
  /** @internal */
  private readonly [ADVANCER]: Advancer;
  /** @internal The wall time, and the elapsed time at which it was last worked out. */
  private [WALL]: { readonly instant: Temporal.Instant; readonly elapsed: bigint };

  constructor(moment: MomentInput, zone?: string, options: TestClockOptions = {}) {
    super(zone);
    this[WALL] = { instant: readMoment(moment, this.zone), elapsed: 0n };
    this[ADVANCER] = new Advancer(readPatience(options));
    this[TIMING] = steadyTiming('running', new Control(this[ADVANCER]));
    testClocks.wereMade = true;
  }

  /** Inside a callback, that timer's due time. */
  now(): Temporal.Instant {
    return this[WALL_AT](this[ADVANCER].timers.elapsed);
  }

  /**
   * Moves time on, and fires what falls due, by due time and then by creation, the window's end
   * included. It waits until the app is idle before the first timer and after each.
   * A callback's error rejects it, and leaves the time at that callback's.
   */
  async advance(duration: DurationInput): Promise<void> {
    const span = readSpan(duration);
    await this[ADVANCE_BY](() => nanosFromNow(this, span));
  }

  /** As {@link advance}, up to and including `moment`. */
  async advanceTo(moment: MomentInput): Promise<void> {
    const { epochNanoseconds } = readMoment(moment, this.zone);
    await this[ADVANCE_BY](() => epochNanoseconds - this.now().epochNanoseconds);
  }

  /** As {@link advance}, to the next timer's due time. With no timer pending, time stays. */
  async advanceToNext(): Promise<void> {
    const { timers } = this[ADVANCER];
    await this[ADVANCER].advance(() => timers.queue.first?.due ?? timers.elapsed);
  }

  /**
   * Moves time from timer to timer until `work` settles, and leaves it there. A function lets the
   * clock see the work from its start.
   * @throws TestClockError if the work can never settle.
   */
  async run<Result>(work: Runnable<Result>): Promise<Result> {
    if (isThenable(work) || typeof work === 'function') return this[ADVANCER].run(work);
    throw new ClockConfigError(`run takes a function or a promise, not ${quote(work)}.`);
  }

  /** Time stands still until `promise` settles: for work that cannot be seen, such as a worker thread's. */
  async hold<Result>(promise: PromiseLike<Result>): Promise<Result> {
    if (isThenable(promise)) return this[ADVANCER].tasks.hold(promise);
    throw new ClockConfigError(`hold takes a promise, not ${quote(promise)}.`);
  }

  /** Sets the wall time, either way. Nothing fires; `monotonic()` and remaining delays stay. */
  set(moment: MomentInput): void {
    this[WALL] = { instant: readMoment(moment, this.zone), elapsed: this[ADVANCER].timers.elapsed };
    this[ADVANCER].followers.tellWithoutWaiting();
  }

  /** The pending timers and sleeps, in the order that they will fire. */
  pendingTimers(): PendingTimer[] {
    const timers = this[ADVANCER].timers.queue.inOrder();
    return timers.map(({ due, label }) => ({ dueAt: this[WALL_AT](due), label }));
  }

  /**
   * Waits until at least `count` timers are pending, of those with `label` if one is given.
   * @throws TestClockError when the patience runs out.
   */
  async waitForTimers(count: number, options: TimerOptions = {}): Promise<void> {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new InvalidTimeError(
        `waitForTimers takes a whole number, 0 or more, not ${quote(count)}.`,
      );
    }
    checkOptionNames(options, ['label'], 'waitForTimers');
    const { label } = options;
    if (label !== undefined && typeof label !== 'string') throw badOption('label', label, 'text');
    const { patience, timers } = this[ADVANCER];
    await waitForTimers(timers, count, label, patience);
  }

  /** @internal */
  private [WALL_AT](elapsed: bigint): Temporal.Instant {
    const span = elapsed - this[WALL].elapsed;
    if (span) this[WALL] = { instant: addSpan(this[WALL].instant, span, this.zone), elapsed };
    return this[WALL].instant;
  }

  /** @internal `findNanos` is asked when earlier calls have ended. */
  private [ADVANCE_BY](findNanos: () => bigint): Promise<void> {
    return this[ADVANCER].advance(() => {
      const { elapsed } = this[ADVANCER].timers;
      const end = elapsed + findNanos();
      if (end < elapsed) {
        throw new InvalidTimeError(
          `A test clock cannot advance backward from ${this[WALL_AT](elapsed).toString()}. ` +
            'Use set() to move the wall time back.',
        );
      }
      // Refuses an end outside the range of dates before any timer has fired.
      this[WALL_AT](end);
      return end;
    });
  }
}
