// Tracks what caused the running code. Async context cannot: an `await` resumes in the context that
// made the promise, which loses a poller's chain of timers. Instead each timer, request and socket
// write notes the current cause, and its callback restores it, also for the promises that follow.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Task } from '../task.js';

/** The work that one timer of a clock, or one `run`, has started. */
export interface Step {
  /** True until time moves on. */
  isCurrent: boolean;
  readonly task?: Task | undefined;
}

export interface Cause {
  readonly step?: Step | undefined;
  /** The milliseconds of real timers that led here, and the real time when the first was set. */
  readonly waited?: number;
  waitingSince?: number;
  /** It comes from a real timer that the clock did not wait for, such as a poller's. */
  isBackground?: boolean;
  /** The {@link nextOrder} at which its code last ended, or began to wait on the clock. */
  pausedAt?: number;
  immediates?: number;
}

/** Which task the running code is part of. Unlike a cause, this does follow `await`. */
export const taskContext = new AsyncLocalStorage<Task>();

let current: Cause = {};
let latestStep: Cause = {};
let order = 0;

/** A number that puts events in order. */
export function nextOrder(): number {
  return ++order;
}

export function setCause(cause: Cause): void {
  current = cause;
}

/** A task keeps its cause when other code wakes it, as through a shared connection. */
export function currentCause(): Cause {
  const task = taskContext.getStore();
  return task?.isAwaited && current.step?.task !== task ? task.cause : current;
}

/** Starts a step, which the code that runs next is caused by. */
export function beginStep(task: Task | undefined): Step {
  const step = { isCurrent: true, task };
  current = latestStep = { step };
  if (task) task.cause = current;
  return step;
}

/** The likeliest cause of I/O that was noticed late. */
export function latestStepCause(): Cause {
  return latestStep.step?.isCurrent ? latestStep : {};
}

/** Notes that the running code ends or sleeps, so it awaits no reply. */
export function notePause(): void {
  current.pausedAt = currentCause().pausedAt = nextOrder();
}
