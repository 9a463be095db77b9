import { isPromise } from 'node:util/types';
import { type Step, beginStep, notePause, taskContext } from './idle/cause.js';
import { noteEvent } from './idle/watcher.js';
import { Task } from './task.js';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** What one clock has been told to wait for: its unsettled tasks, and what `hold` was given. */
export class Tasks {
  readonly open = new Set<Task>();
  readonly holds = new Set<object>();
  private steps: Step[] = [];

  /** @param onError Gets what a callback's promise rejected with. */
  constructor(readonly onError: (error: unknown) => void) {}

  /** Time moves on, so earlier steps become background activity. */
  endSteps(): void {
    for (let step; (step = this.steps.pop());) step.isCurrent = false;
  }

  /** Starts a step, as a timer of `task` or of other code fires. */
  wake(task: Task | undefined): void {
    this.steps.push(beginStep(task));
    if (task) [task.lastSent, task.isGivenUp] = [undefined, false];
  }

  /** Runs a timer's callback. */
  call(label: string, callback: () => unknown): void {
    const task = new Task(this, label);
    let result: unknown;
    try {
      this.wake(task);
      result = taskContext.run(task, callback);
    } finally {
      if (!isThenable(result)) this.close(task);
    }
    if (!task.isOpen) return;
    this.open.add(task);
    // An error with no advance to reject must stay an unhandled rejection.
    void Promise.resolve(result)
      .catch(this.onError)
      .finally(() => this.close(task));
  }

  /** Starts work whose errors go to the caller. A thenable's `then` runs inside the task. */
  start<Result>(
    work: (() => Result | PromiseLike<Result>) | PromiseLike<Result>,
    label?: string,
  ): [Task, Promise<Result>] {
    const task = new Task(this, label);
    task.isPartlySeen = isPromise(work);
    this.wake(task);
    this.open.add(task);
    const outcome = taskContext.run(task, async () => await (isThenable(work) ? work : work()));
    const close = (): void => this.close(task);
    outcome.then(close, close);
    return [task, outcome];
  }

  async hold<Result>(promise: PromiseLike<Result>): Promise<Result> {
    const key = {};
    this.holds.add(key);
    try {
      return await promise;
    } finally {
      this.holds.delete(key);
      noteEvent(true);
    }
  }

  close(task: Task): void {
    task.isOpen = false;
    notePause();
    if (this.open.delete(task)) noteEvent(true);
  }
}
