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
  private entered = new Cause();
  private latestOfStep = new Cause();

  constructor(private readonly activity: Activity) {}

  /** The task that the running code is part of. Unlike a cause, this does follow `await`. */
  get task(): Task | undefined {
    return this.taskContext.getStore();
  }

  /** The cause of the event that Node is handling. */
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
    this.entered = cause;
  }

  /** For the code that a clock's timer or `run` starts. */
  enterStep(cause: Cause): void {
    this.entered = cause;
    this.latestOfStep = cause;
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
