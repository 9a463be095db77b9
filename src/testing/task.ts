import { type Cause, nextOrder } from './idle/cause.js';
import type { Published } from './idle/protocol.js';
import type { Tasks } from './tasks.js';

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
    return [...this.timers].some(({ isSleep }) => isSleep);
  }

  /** It has run since time last moved, and is not sleeping. */
  get hasJustBlocked(): boolean {
    return this.cause.step?.isCurrent === true && !this.isAsleep;
  }

  noteSent(what: Sent): void {
    this.lastSent = { what, order: nextOrder() };
  }
}
