// Why the running code runs. Async context cannot tell: an `await` goes on in the context that made
// the promise, so a poller's chain of timers is lost there. Instead each timer, request and socket
// write notes the current cause, and its callback restores it, for the promises that follow too.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Task } from '../task.js';

/** What one of a clock's timers, or a call of `run`, has set going. */
export interface Step {
  /** Until time moves on. */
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

/** A task stays its own cause when other code wakes it, as through a shared connection. */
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

/** The best guess at the cause of what is noticed only afterwards. */
export function latestStepCause(): Cause {
  return latestStep.step?.isCurrent ? latestStep : {};
}

/** The running code has what it asked for, since it now ends or waits on the clock. */
export function notePause(): void {
  current.pausedAt = currentCause().pausedAt = nextOrder();
}
