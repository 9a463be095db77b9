// Tracks what caused the running code. Async context cannot: an `await` resumes in the context that
// made the promise, which loses a poller's chain of timers. Instead each timer, request and socket
// write notes the current cause, and its callback restores it, also for the promises that follow.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Task } from '../tasks.js';

export interface Cause {
  /** Set if a clock's timer or `run` led here. It is current until that clock's time moves on. */
  readonly step?: { isCurrent: boolean } | undefined;
  readonly task?: Task | undefined;
  /** The real timers that led here: their milliseconds in all, and when the first was set. */
  readonly chain?: { readonly millis: number; readonly since: number };
  /** It comes from something that the clock no longer waits for, such as a poller's timer. */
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
export const nextOrder = (): number => ++order;

export const setCause = (cause: Cause): Cause => (current = cause);

/** A task keeps its cause when other code wakes it, as through a shared connection. */
export function currentCause(): Cause {
  const task = taskContext.getStore();
  return task?.isAwaited && current.task !== task ? task.cause : current;
}

export const beginStep = (cause: Cause): Cause => (current = latestStep = cause);

/** The likeliest cause of I/O that was noticed late. */
export const latestStepCause = (): Cause => (latestStep.step?.isCurrent ? latestStep : {});

/** Notes that the running code ends or sleeps, so it awaits no reply. */
export function notePause(): void {
  current.pausedAt = currentCause().pausedAt = nextOrder();
}
