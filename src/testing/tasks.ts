import { isPromise } from 'node:util/types';
import type { Runnable } from '../clock/timer.js';
import { type Cause, beginStep, nextOrder, notePause, taskContext } from './idle/cause.js';
import type { Published } from './idle/protocol.js';
import { type Stopwatch, note } from './idle/real-time.js';
import type { Work } from './idle/work.js';

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/** A reply to this may come at any time: a message, or a request in an unknown protocol. */
type Sent = NonNullable<Published> | { readonly isOpaque: boolean };

/** One call of a timer's callback, or the work of `run`, until its promise settles. */
export class Task {
  isOpen = true;
  /** The clock has stopped waiting for it, until one of its timers fires. */
  isGivenUp = false;
  cause: Cause = {};
  lastSent: { readonly what: Sent; readonly order: number } | undefined;
  /** The one-off timers that it may be waiting for. */
  readonly timers = new Set<{ readonly isSleep: boolean; readonly order: number }>();

  constructor(
    readonly owner: Tasks,
    /** Unset for the work of `run`. */
    readonly label: string | undefined,
    /** It began before `run`, so its timers and messages are unknown. */
    readonly isPartlySeen = false,
  ) {}

  get isAwaited(): boolean {
    return this.isOpen && !this.isGivenUp;
  }

  get isAsleep(): boolean {
    for (const { isSleep } of this.timers) if (isSleep) return true;
    return false;
  }

  /** It has run since time last moved, and is not sleeping. */
  get hasJustBlocked(): boolean {
    return this.cause.step?.isCurrent === true && !this.isAsleep;
  }

  noteSent(what: Sent): void {
    this.lastSent = { what, order: nextOrder() };
  }
}

/** What one clock has been told to wait for: its unsettled tasks, and what `hold` was given. */
export class Tasks {
  readonly open = new Set<Task>();
  readonly holds = new Set<Work>();
  /** From one timer to the next. Its `watch` times all the waits in between. */
  step: { isCurrent: boolean; watch?: Stopwatch } = { isCurrent: true };
  /** What callbacks have failed with during this call. Unset between calls. */
  errors: unknown[] | undefined;

  /** Time moves on, so what earlier timers left running is no longer their work. */
  endStep(): void {
    this.step.isCurrent = false;
    this.step = { isCurrent: true };
  }

  /** The code that runs next is caused by a timer of `task`, or of other code. */
  wake(task: Task | undefined): void {
    const cause = beginStep({ step: this.step, task });
    if (task) [task.cause, task.lastSent, task.isGivenUp] = [cause, undefined, false];
  }

  /** Runs a timer's callback. */
  call(label: string, callback: () => unknown): void {
    const task = new Task(this, label);
    const close = (): void => this.close(task);
    let result: unknown;
    try {
      this.wake(task);
      result = taskContext.run(task, callback);
    } catch (error) {
      this.report(error);
    }
    if (isThenable(result)) this.open.add(task);
    else close();
    if (task.isOpen) void Promise.resolve(result).catch(this.report).finally(close);
  }

  /** Starts work whose errors go to the caller. A thenable's `then` runs inside the task. */
  start<Result>(work: Runnable<Result>, label?: string): [Task, Promise<Result>] {
    const task = new Task(this, label, isPromise(work));
    this.wake(task);
    this.open.add(task);
    const outcome = taskContext.run(task, async () => await (isThenable(work) ? work : work()));
    const close = (): void => this.close(task);
    outcome.then(close, close);
    return [task, outcome];
  }

  hold<Result>(promise: PromiseLike<Result>): Promise<Result> {
    const work = { name: 'a promise given to hold()' };
    this.holds.add(work);
    return Promise.resolve(promise).finally(() => this.holds.delete(work) && note('progress'));
  }

  close(task: Task): void {
    task.isOpen = false;
    notePause();
    if (this.open.delete(task)) note('progress');
  }

  /** With no call to reject, an error is an unhandled rejection, as with a real timer. */
  readonly report = (error: unknown): void => {
    if (!this.errors) throw error;
    this.errors.push(error);
  };
}
