import { warnOnce } from '../values/warn.js';
import { type AdvancePlan, planThrough, planUpTo } from './advance-plan.js';
import { IdleCheck } from './idle-check.js';
import { currentCause, notePause, setCause, taskContext } from './idle/cause.js';
import { canSeeEventLoop } from './idle/node-internals.js';
import { ownImmediate } from './idle/node-timers.js';
import { duringCall, startWatching } from './idle/watcher.js';
import type { Task } from './task.js';
import { Tasks } from './tasks.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { TIMERS_PER_TURN } from './thresholds.js';
import { VirtualTimers } from './virtual-timers.js';

/** Runs a test clock's timers, one call after another, and each timer with the app idle. */
export class Advancer {
  readonly tasks = new Tasks((error) => this.report(error));
  readonly timers = new VirtualTimers(this.tasks);
  private readonly idleCheck: IdleCheck;
  private lastCall: Promise<unknown> = Promise.resolve();
  /** What callbacks rejected with during this call. Unset between calls. */
  private errors: unknown[] | undefined;

  constructor(readonly patience: number) {
    startWatching();
    this.idleCheck = new IdleCheck(this.tasks, this.timers, patience);
    if (canSeeEventLoop) return;
    warnOnce(
      'TEST_CLOCK_RUNTIME',
      'This runtime does not show its I/O as Node does, so a TestClock waits only for timer ' +
        'callbacks, the work of run() and what hold() is given.',
    );
  }

  /** `findEnd` gives the end in elapsed time, once earlier calls have ended. */
  advance(findEnd: () => bigint): Promise<void> {
    return this.enqueue(this.checkCaller(), async () => {
      await this.becomeIdle();
      await this.runPlan(planUpTo(findEnd(), this.patience));
    });
  }

  async run<Result>(
    work: (() => Result | PromiseLike<Result>) | PromiseLike<Result>,
  ): Promise<Result> {
    const caller = this.checkCaller();
    const cause = currentCause();
    const [task, outcome] = this.tasks.start(work);
    // What the test starts next is not caused by `work`.
    setCause(cause);
    try {
      await this.enqueue(caller, () => this.runPlan(planThrough(task, this.timers, this.patience)));
    } finally {
      this.tasks.close(task);
    }
    return outcome;
  }

  /** Refuses a call from this clock's tasks. Returns the calling task of another clock, if any. */
  private checkCaller(): Task | undefined {
    startWatching();
    // The test is never background activity, even if a poller woke it.
    currentCause().isBackground = false;
    notePause();
    const caller = taskContext.getStore();
    if (!caller?.isOpen) return undefined;
    if (caller.owner !== this.tasks) return caller;
    const who = caller.label ? `The timer ${listLabels([caller.label])}` : 'The work of run()';
    throw new TestClockError(
      `${who} tried to advance the clock that is running it. ` +
        'Use clock.sleep() there, and advance from the test.',
    );
  }

  private enqueue(caller: Task | undefined, drive: () => Promise<void>): Promise<void> {
    const turn = this.lastCall.then(async () => {
      this.errors = [];
      this.idleCheck.startCall();
      await duringCall(drive).finally(() => {
        this.errors = undefined;
        this.tasks.endSteps();
      });
    });
    this.lastCall = turn.catch(() => undefined);
    return caller ? caller.owner.hold(turn) : turn;
  }

  private async runPlan(plan: AdvancePlan): Promise<void> {
    while (await this.fireWhileIdle(plan)) await this.becomeIdle();
    this.timers.elapsed = plan.end ?? this.timers.elapsed;
  }

  /**
   * Fires the plan's timers. Gives true early, if the app is busy or a callback has failed.
   * Node drains every promise chain between two immediates, even in one turn of the event loop,
   * so they are queued in batches, one for each timer.
   */
  private fireWhileIdle(plan: AdvancePlan): Promise<boolean> {
    const { queue } = this.timers;
    return new Promise((resolve) => {
      let queued = 1;
      let isOver = false;
      const step = (): void => {
        if (isOver) return;
        const mustWait = Boolean(this.errors?.length) || !this.idleCheck.isIdle;
        isOver = mustWait || !this.fireNext(plan);
        if (isOver) resolve(mustWait);
        else if (--queued === 0) {
          for (; queued <= Math.min(queue.size, TIMERS_PER_TURN); queued++) ownImmediate(step);
        }
      };
      ownImmediate(step);
    });
  }

  /** Gives false at the plan's end. */
  private fireNext(plan: AdvancePlan): boolean {
    const timer = this.timers.queue.first;
    try {
      if (!timer || !plan.shouldFire(timer)) return false;
      this.timers.fire(timer);
    } catch (error) {
      this.report(error);
    }
    return true;
  }

  /** Waits until the app is idle, and then throws what callbacks have failed with. */
  private async becomeIdle(): Promise<void> {
    await new Promise(ownImmediate);
    while (!this.idleCheck.isIdle)
      await this.idleCheck.waitUntilIdle().catch((error: unknown) => this.report(error));
    const [first, ...others] = this.errors ?? [];
    if (others.length > 0) throw new AggregateError([first, ...others], String(first));
    if (this.errors?.length) throw first;
  }

  /** With no call to reject, an error is an unhandled rejection, as with a real timer. */
  private report(error: unknown): void {
    if (!this.errors) throw error;
    this.errors.push(error);
  }
}
