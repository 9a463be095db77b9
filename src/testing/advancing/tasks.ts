import { isPromise } from 'node:util/types';
import type { Runnable } from '../../clock/timer.js';
import { isSoundAsleep } from '../idle/task-rules.js';
import { watcher } from '../process/watcher.js';
import type { TaskRunner } from '../timers/virtual-timers.js';
import { Cause, Step } from '../work/cause.js';
import { Task, type TaskOwner } from '../work/task.js';
import { Work } from '../work/work.js';
import type { CallErrors } from './call-errors.js';

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/** Hears how each task that outlived its first call has ended. */
export interface TaskObserver {
  noteFailed(task: Task, error: unknown): void;
  noteSettled(task: Task): void;
}

/** What one clock has been told to wait for: its unsettled tasks, and what `hold` was given. */
export class Tasks implements TaskOwner, TaskRunner {
  readonly open = new Set<Task>();
  readonly holds = new Set<Work>();
  /** The open tasks, less those known only to sleep on the clock, so that many sleepers slow no step. */
  private readonly restless = new Set<Task>();
  private currentStep = new Step();

  constructor(
    private readonly errors: CallErrors,
    private readonly observer: TaskObserver,
  ) {}

  get step(): Step {
    return this.currentStep;
  }

  get current(): Task | undefined {
    const { task } = watcher.causes.current;
    return task instanceof Task && task.isOpen && task.owner === this ? task : undefined;
  }

  /** The open tasks that may be waiting for something other than the clock. It prunes the rest. */
  findRestless(): Task[] {
    if (this.restless.size === 0) return [];
    for (const task of this.restless) {
      if (isSoundAsleep(task)) this.restless.delete(task);
    }
    return [...this.restless];
  }

  noteChange(task: Task): void {
    if (this.open.has(task)) this.restless.add(task);
  }

  /** Time moves on, so what earlier timers left running is no longer their work. */
  endStep(): void {
    this.currentStep.end();
    this.currentStep = new Step();
  }

  /** The code that runs next is caused by a timer of `task`, or of code that is in no task. */
  wake(task: Task | undefined): void {
    task?.resume(this.step, watcher.activity.asyncId);
    watcher.causes.enterStep(task?.cause ?? new Cause(this.step));
  }

  /** Runs a timer's callback. Its error fails the clock's call. */
  call(label: string, callback: () => unknown): void {
    const task = new Task(this, this.step, label);
    watcher.causes.enterStep(task.cause);
    let result: unknown;
    try {
      result = watcher.causes.runInTask(task, callback);
    } catch (error) {
      this.errors.report(error);
    }
    if (!isThenable(result)) {
      this.close(task);
      return;
    }
    this.add(task);
    void Promise.resolve(result)
      .catch((error: unknown) => {
        this.observer.noteFailed(task, error);
        this.errors.report(error);
      })
      .finally(() => this.settle(task));
  }

  /** Starts work whose errors go to the caller. A thenable's `then` runs inside the task. */
  start<Result>(work: Runnable<Result>, label?: string): { task: Task; outcome: Promise<Result> } {
    const task = new Task(this, this.step, label, isPromise(work));
    watcher.causes.enterStep(task.cause);
    this.add(task);
    const begin = async (): Promise<Result> => await (isThenable(work) ? work : work());
    const outcome = watcher.causes.runInTask(task, begin);
    outcome.then(
      () => this.settle(task),
      (error: unknown) => {
        this.observer.noteFailed(task, error);
        this.settle(task);
      },
    );
    return { task, outcome };
  }

  hold<Result>(promise: PromiseLike<Result>): Promise<Result> {
    const work = new Work('hold', { name: 'a promise given to hold()' });
    this.holds.add(work);
    return Promise.resolve(promise).finally(() => {
      this.holds.delete(work);
      watcher.activity.noteProgress();
    });
  }

  close(task: Task): void {
    task.close();
    watcher.causes.notePause();
    if (!this.open.delete(task)) return;
    this.restless.delete(task);
    watcher.activity.noteProgress();
  }

  private settle(task: Task): void {
    if (task.isOpen) this.observer.noteSettled(task);
    this.close(task);
  }

  private add(task: Task): void {
    this.open.add(task);
    this.restless.add(task);
  }
}
