import { CallbackRuns } from './callback-runs.js';
import { PATIENCE, clearRealTimeout, realImmediate, realTimeout } from './node-timers.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { type VirtualTimer, VirtualTimers } from './virtual-timers.js';

const LONGEST_ZERO_DELAY_CHAIN = 100_000;
const BATCH = 128;

/** Notices when timers keep setting timers for the same instant, so that time never moves. */
class ChainGuard {
  private instant: bigint | undefined;
  private firstNewId = 0;
  private length = 0;
  private isOverdue = false;
  private deadline: NodeJS.Timeout | undefined;

  constructor(private readonly timers: VirtualTimers) {}

  check(timer: VirtualTimer): void {
    if (timer.due !== this.instant) {
      this.stop();
      this.instant = timer.due;
      this.firstNewId = this.timers.created;
    }
    if (timer.id < this.firstNewId) return;
    this.deadline ??= realTimeout(() => (this.isOverdue = true), PATIENCE);
    if (++this.length > LONGEST_ZERO_DELAY_CHAIN || this.isOverdue) {
      throw new TestClockError(
        `The timer ${listLabels([timer.label])} is in an endless chain of zero ` +
          'delays, so time cannot move on. Give the loop an end, or a delay above zero.',
      );
    }
  }

  stop(): void {
    if (!this.deadline) return;
    clearRealTimeout(this.deadline);
    this.deadline = undefined;
    this.length = 0;
    this.isOverdue = false;
  }
}

/** Runs a test clock's timers, one window of time after another. */
export class Advancer {
  private readonly runs = new CallbackRuns((error) => this.report(error));
  readonly timers = new VirtualTimers(this.runs);
  private lastInLine: Promise<unknown> = Promise.resolve();
  /** What callbacks rejected with during this advance. Unset between advances. */
  private errors: unknown[] | undefined;

  /** `findEnd` gives the window's end in elapsed time, and is asked once earlier advances end. */
  advance(findEnd: () => bigint): Promise<void> {
    const caller = this.runs.current();
    if (caller) {
      throw new TestClockError(
        `The timer ${listLabels([caller.label])} tried to advance the clock that is running it. ` +
          'Use clock.sleep() in a callback, and advance from the test.',
      );
    }
    const turn = this.lastInLine.then(() => this.runWindow(findEnd));
    this.lastInLine = turn.catch(() => undefined);
    return turn;
  }

  private async runWindow(findEnd: () => bigint): Promise<void> {
    const guard = new ChainGuard(this.timers);
    this.errors = [];
    try {
      await this.comeToRest();
      const end = findEnd();
      while (await this.fireDue(end, guard)) await this.comeToRest();
      this.timers.elapsed = end;
    } finally {
      guard.stop();
      this.errors = undefined;
    }
  }

  /**
   * Fires timers up to `end`. Gives true early, if a callback is still working or has failed.
   * Node drains every promise chain between two immediates, even in one turn of the event loop,
   * so they are queued in batches, one for each timer.
   */
  private fireDue(end: bigint, guard: ChainGuard): Promise<boolean> {
    const { queue } = this.timers;
    return new Promise((resolve) => {
      let queued = 1;
      let isOver = false;
      const step = (): void => {
        if (isOver) return;
        const timer = queue.first;
        const needsRest = !this.runs.isIdle || Boolean(this.errors?.length);
        if (needsRest || !timer || timer.due > end) {
          isOver = true;
          resolve(needsRest);
          return;
        }
        try {
          guard.check(timer);
          this.timers.fireFirst();
        } catch (error) {
          this.report(error);
        }
        if (--queued > 0) return;
        for (; queued <= Math.min(queue.size, BATCH); queued++) realImmediate(step);
      };
      step();
    });
  }

  private async comeToRest(): Promise<void> {
    do {
      const stuck = this.runs.isIdle ? [] : await this.runs.whenIdle();
      if (stuck.length > 0) {
        this.report(
          new TestClockError(
            `The callback of ${listLabels(stuck)} neither settled nor slept on this clock in ` +
              `${PATIENCE} real milliseconds. Let it finish, or have it wait with clock.sleep().`,
          ),
        );
      }
      await new Promise(realImmediate);
    } while (!this.runs.isIdle);
    const [first, ...others] = this.errors ?? [];
    if (others.length > 0) throw new AggregateError([first, ...others], String(first));
    if (this.errors?.length) throw first;
  }

  /** With no advance to reject, an error is an unhandled rejection, as with a real timer. */
  private report(error: unknown): void {
    if (!this.errors) throw error;
    this.errors.push(error);
  }
}
