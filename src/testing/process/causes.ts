import { AsyncLocalStorage } from 'node:async_hooks';
import { Cause } from '../work/cause.js';
import type { Task } from '../work/task.js';
import type { Activity } from './activity.js';

/**
 * Knows what caused the running code. Async context cannot: an `await` resumes in the context that
 * made the promise, which loses a poller's chain of timers. Instead each timer, request and socket
 * write notes the current cause, and its callback enters it again, for the promises that follow too.
 */
export class Causes {
  private readonly taskContext = new AsyncLocalStorage<Task>();
  /** The cause of the event that Node is handling. */
  private event = new Cause();
  /** The same as `event`, except while a bystander runs. */
  private entered = this.event;
  /** The promises that bystanders have made during this event. */
  private readonly ofBystanders = new Set<number>();
  private latestOfStep = new Cause();

  constructor(private readonly activity: Activity) {}

  /** The task that the running code is part of. Unlike a cause, this does follow `await`. */
  get task(): Task | undefined {
    return this.taskContext.getStore();
  }

  /** The cause of the event that the running code follows from. */
  get ofEvent(): Cause {
    return this.entered;
  }

  /** A task keeps its cause when other code wakes it, as through a shared connection. */
  get current(): Cause {
    const { task, entered } = this;
    return task?.isAwaited && entered.task !== task ? task.cause : entered;
  }

  /** The likeliest cause of I/O that was noticed late. */
  get likeliest(): Cause {
    return this.latestOfStep.step?.isCurrent ? this.latestOfStep : new Cause();
  }

  /** Whether a sleep has woken code outside any task, which has not gone back to sleep. */
  get hasWakefulSleeper(): boolean {
    const cause = this.latestOfStep;
    return cause.isOfCurrentStep && !cause.task && !cause.hasPausedSince(0);
  }

  enter(cause: Cause): void {
    this.event = cause;
    cause.late?.noteCallback(this.activity.asyncId);
    this.entered = cause;
    if (this.ofBystanders.size > 0) this.ofBystanders.clear();
  }

  /** For the code that a clock's timer or `run` starts. */
  enterStep(cause: Cause): void {
    this.enter(cause);
    this.latestOfStep = cause;
  }

  /**
   * A promise's callback keeps the event's cause. But the waiter that late work has released may
   * wake a bystander, such as the test, and what that does next tells nothing about the work.
   */
  enterPromise(asyncId: number): void {
    const { late } = this.event;
    if (!late) return;
    if (late.isWaiter(asyncId)) {
      this.entered = this.event;
      late.move.clock.noteWaiterResumed(asyncId);
      return;
    }
    const isOthers = late.isOlderThanCallback(asyncId) || this.ofBystanders.has(asyncId);
    this.entered = isOthers && late.has('released a waiter') ? new Cause() : this.event;
  }

  notePromiseMade(asyncId: number): void {
    if (this.entered !== this.event) this.ofBystanders.add(asyncId);
  }

  runInTask<Result>(task: Task, work: () => Result): Result {
    return this.taskContext.run(task, work);
  }

  /** The running code ends or sleeps, so it awaits no reply. */
  notePause(): void {
    const order = this.activity.nextOrder();
    this.entered.notePause(order);
    this.current.notePause(order);
  }

  stop(): void {
    this.taskContext.disable();
  }
}
