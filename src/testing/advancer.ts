import { isPromise } from 'node:util/types';
import type { Runnable } from '../clock/timer.js';
import { type Plan, planThrough, planUpTo } from './advance-plan.js';
import { IdleCheck } from './idle-check.js';
import { type Cause, currentCause, notePause, setCause, taskContext } from './idle/cause.js';
import { counts, nextTurn, ownImmediate } from './idle/real-time.js';
import { duringCall, startWatching } from './idle/watcher.js';
import { Tasks } from './tasks.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { TIMERS_PER_TURN } from './thresholds.js';
import { type VirtualTimer, VirtualTimers } from './virtual-timers.js';

/** The clocks that are in a call. They take turns: the first that is idle fires, and goes last. */
const advancing = new Set<Advancer>();

/** Runs a test clock's timers, one call after another, and each timer with the app idle. */
export class Advancer {
  readonly tasks = new Tasks();
  readonly timers: VirtualTimers;
  private readonly idleCheck: IdleCheck;
  /** Time has moved to this timer, which fires once the followers have been told. */
  private reached: VirtualTimer | undefined;
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(readonly patience: number) {
    startWatching();
    this.timers = new VirtualTimers(this.tasks, patience);
    this.idleCheck = new IdleCheck(this.tasks, this.timers, patience);
  }

  /** `findEnd` gives the end in elapsed time, once earlier calls have ended. */
  advance(findEnd: () => bigint): Promise<void> {
    this.checkCaller();
    for (const listener of this.timers.advanceListeners) listener();
    return this.enqueue(planUpTo(findEnd, this.timers, this.patience));
  }

  async run<Result>(work: Runnable<Result>): Promise<Result> {
    const cause = this.checkCaller();
    // A promise has already started, and must get its handlers at once.
    if (this.timers.followers.size > 0 && !isPromise(work)) await this.timers.following.tell();
    const [task, outcome] = this.tasks.start(work);
    // What the test starts next is not caused by `work`.
    setCause(cause);
    const plan = planThrough(task, this.timers, this.patience);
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

  private enqueue(plan: Plan): Promise<void> {
    const call = this.lastCall.then(async () => {
      const errors: unknown[] = (this.tasks.errors = []);
      await duringCall(() => this.runPlan(plan)).catch(this.tasks.report);
      advancing.delete(this);
      this.tasks.errors = undefined;
      this.tasks.endStep();
      if (errors.length > 1) throw new AggregateError(errors, String(errors[0]));
      if (errors.length > 0) throw errors[0];
    });
    this.lastCall = call.catch(() => undefined);
    // If the caller is a task of another clock, that clock waits.
    const caller = taskContext.getStore();
    return caller?.isOpen ? caller.owner.hold(call) : call;
  }

  private async runPlan(plan: Plan): Promise<void> {
    this.idleCheck.startCall();
    advancing.add(this);
    const { following } = this.timers;
    following.noteChange();
    let size = 1;
    while ((size = await this.fireBatch(plan, size)) > 0) {
      if (this.reached) await this.fireReached(this.reached);
      await this.idleCheck.waitUntilIdle();
    }
    if (following.areBehind) await following.tell();
  }

  private async fireReached(timer: VirtualTimer): Promise<void> {
    this.reached = undefined;
    await this.timers.following.tell();
    // It may have been cancelled meanwhile.
    if (this.timers.queue.first === timer) this.timers.fire(timer);
    await nextTurn();
  }

  /** Fires up to `size` timers while the app is idle. Gives the next size, or 0 at the end. */
  private fireBatch(plan: Plan, size: number): Promise<number> {
    let goesOn = true;
    let events: number | undefined;
    const fireNext = (): void => {
      // Any event ends the batch, since Node sends HTTP/2 only in the next turn of the event loop.
      if (!goesOn || this.reached || (events ??= counts.event) !== counts.event) return;
      try {
        if ([...advancing].find((each) => each.idleCheck.findWork().length === 0) !== this) return;
        if (advancing.size > 1 && advancing.delete(this)) advancing.add(this);
        const timer = this.tasks.errors?.length ? undefined : plan.next().value;
        goesOn = timer !== undefined;
        if (!timer) return;
        this.timers.moveTo(timer.due);
        if (this.timers.following.areBehind) this.reached = timer;
        else this.timers.fire(timer);
      } catch (error) {
        goesOn = false;
        this.tasks.report(error);
      }
    };
    // Node drains all promise chains between two immediates, even in one turn.
    for (let queued = 0; queued < size; queued++) ownImmediate(fireNext);
    const nextSize = (): number => (events === counts.event && !this.reached ? 2 * size : 1);
    return nextTurn().then(() => (goesOn ? Math.min(nextSize(), TIMERS_PER_TURN) : 0));
  }
}
