import { Clock } from '../clock/clock.js';
import { nanosFromNow } from '../clock/delays.js';
import { PACE, steadyPace } from '../clock/pace.js';
import { type DurationInput, addSpan, readSpan } from '../values/duration.js';
import { InvalidTimeError } from '../values/errors.js';
import { type MomentInput, readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import { Advancer } from './advancer.js';
import { PATIENCE, happensWithin } from './node-timers.js';
import { TestClockError, listLabels } from './test-clock.error.js';

/** A timer or sleep that has not fired yet. */
export interface PendingTimer {
  /** What `now()` will read when it fires. */
  readonly dueAt: Temporal.Instant;
  /** The label that it was given, or else its callback's name, or its kind. */
  readonly label: string;
}

/** A clock whose time and timers move only when the test says so. It patches no global. */
export class TestClock extends Clock {
  private readonly advancer = new Advancer();
  private readonly timers = this.advancer.timers;
  /** The wall time, and the elapsed time at which it held. */
  private wall: { readonly instant: Temporal.Instant; readonly elapsed: bigint };

  constructor(moment: MomentInput, zone?: string) {
    super(zone);
    this.wall = { instant: readMoment(moment, this.zone), elapsed: 0n };
    this[PACE] = steadyPace('running', this.timers);
  }

  /** Inside a callback, that timer's due time. */
  now(): Temporal.Instant {
    const { elapsed } = this.timers;
    if (elapsed !== this.wall.elapsed) this.wall = { instant: this.wallAt(elapsed), elapsed };
    return this.wall.instant;
  }

  /**
   * Moves time on, and fires what falls due, by due time and then by creation, the window's end
   * included. It waits for each async callback until that settles or sleeps on this clock.
   * A callback's error rejects it, and leaves the time at that callback's.
   */
  async advance(duration: DurationInput): Promise<void> {
    const span = readSpan(duration);
    await this.advancer.advance(() => this.endAfter(nanosFromNow(this, span)));
  }

  /** As {@link advance}, up to and including `moment`. */
  async advanceTo(moment: MomentInput): Promise<void> {
    const { epochNanoseconds } = readMoment(moment, this.zone);
    await this.advancer.advance(() =>
      this.endAfter(epochNanoseconds - this.now().epochNanoseconds),
    );
  }

  /** As {@link advance}, to the next timer's due time. With no timer pending, time stays. */
  async advanceToNext(): Promise<void> {
    await this.advancer.advance(() => this.timers.queue.first?.due ?? this.timers.elapsed);
  }

  /** Sets the wall time, either way. Nothing fires; `monotonic()` and remaining delays stay. */
  set(moment: MomentInput): void {
    this.wall = { instant: readMoment(moment, this.zone), elapsed: this.timers.elapsed };
  }

  /** The pending timers and sleeps, in the order that they will fire. */
  pendingTimers(): PendingTimer[] {
    return this.timers.queue
      .inOrder()
      .map(({ due, label }) => ({ dueAt: this.wallAt(due), label }));
  }

  /**
   * Waits until at least `count` timers are pending: for code that does real I/O before it sleeps.
   * @throws TestClockError after three real seconds.
   */
  async waitForTimers(count: number): Promise<void> {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new InvalidTimeError(
        `waitForTimers takes a whole number, 0 or more, not ${quote(count)}.`,
      );
    }
    const { queue, startListeners } = this.timers;
    let check = (): void => undefined;
    const isMet = await happensWithin(PATIENCE, (done) => {
      check = () => (queue.size >= count ? done() : undefined);
      startListeners.add(check);
      check();
    });
    startListeners.delete(check);
    if (isMet) return;
    throw new TestClockError(
      `Waited ${PATIENCE} real milliseconds for ${count} pending timer(s), but found ` +
        `${listLabels(this.pendingTimers().map(({ label }) => label))}. ` +
        'Check that the code sets its timers on this clock.',
    );
  }

  private wallAt(elapsed: bigint): Temporal.Instant {
    return addSpan(this.wall.instant, elapsed - this.wall.elapsed, this.zone);
  }

  private endAfter(nanos: bigint): bigint {
    if (nanos < 0n) {
      throw new InvalidTimeError(
        `A test clock cannot advance backward from ${this.wallAt(this.timers.elapsed).toString()}. ` +
          'Use set() to move the wall time back.',
      );
    }
    const end = this.timers.elapsed + nanos;
    // Refuses an end outside the range of dates before any timer has fired.
    this.wallAt(end);
    return end;
  }
}
