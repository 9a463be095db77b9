import { type AdvancePlan, planThrough, planUpTo } from './advance-plan.js';
import { IdleCheck } from './idle-check.js';
import { type Cause, currentCause, notePause, setCause, taskContext } from './idle/cause.js';
import { nextTurn } from './idle/real-time.js';
import { duringCall, startWatching } from './idle/watcher.js';
import { type Runnable, Tasks } from './tasks.js';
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
  }

  /** `findEnd` gives the end in elapsed time, once earlier calls have ended. */
  advance(findEnd: () => bigint): Promise<void> {
    this.checkCaller();
    return this.enqueue(() => planUpTo(findEnd(), this.patience));
  }

  async run<Result>(work: Runnable<Result>): Promise<Result> {
    const cause = this.checkCaller();
    const [task, outcome] = this.tasks.start(work);
    // What the test starts next is not caused by `work`.
    setCause(cause);
    const plan = (): AdvancePlan => planThrough(task, this.timers, this.patience);
    await this.enqueue(plan).finally(() => this.tasks.close(task));
    return outcome;
  }

  /** Refuses a call from this clock's tasks, and gives the caller's cause. */
  private checkCaller(): Cause {
    const task = taskContext.getStore();
    if (task?.isOpen && task.owner === this.tasks) {
      throw new TestClockError(
        `${task.label ? `The timer ${listLabels([task.label])}` : 'The work of run()'} tried to ` +
          'advance the clock that is running it. Use clock.sleep() there, and advance from the test.',
      );
    }
    startWatching();
    notePause();
    // The test is never background activity, even if a poller woke it.
    return Object.assign(currentCause(), { isBackground: false });
  }

  private enqueue(makePlan: () => AdvancePlan): Promise<void> {
    const call = this.lastCall.then(async () => {
      const errors: unknown[] = (this.errors = []);
      await duringCall(() => this.fireTimers(makePlan)).catch((error: unknown) =>
        errors.push(error),
      );
      this.errors = undefined;
      this.tasks.endStep();
      if (errors.length > 1) throw new AggregateError(errors, String(errors[0]));
      if (errors.length > 0) throw errors[0];
    });
    this.lastCall = call.catch(() => undefined);
    // If the caller is a task of another clock, that clock waits.
    const caller = taskContext.getStore();
    return caller?.isOpen ? caller.owner.hold(call) : call;
  }

  /** Stops early, with the app idle, once a callback has failed. */
  private async fireTimers(makePlan: () => AdvancePlan): Promise<void> {
    const { idleCheck, timers } = this;
    idleCheck.startCall();
    let plan: AdvancePlan | undefined;
    for (let turns: Promise<void>[] = []; ;) {
      // Node drains all promise chains between two immediates, even in one turn of the event loop.
      const length = Math.min(timers.queue.size + 1, TIMERS_PER_TURN);
      if (turns.length === 0) turns = Array.from({ length }, nextTurn);
      await turns.shift();
      if (idleCheck.findWork().length > 0) turns = await idleCheck.waitUntilIdle().then(() => []);
      if (this.errors?.length) return;
      plan ??= makePlan();
      const timer = timers.queue.first;
      if (!timer || !plan.shouldFire(timer)) break;
      timers.fire(timer);
    }
    timers.elapsed = plan.end ?? timers.elapsed;
  }

  /** With no call to reject, an error is an unhandled rejection, as with a real timer. */
  private report(error: unknown): void {
    if (!this.errors) throw error;
    this.errors.push(error);
  }
}
