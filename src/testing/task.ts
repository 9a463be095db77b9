import { type Cause, nextOrder } from './idle/cause.js';

/** A task's last outgoing message, whose reply could come at any time. */
export interface SentMessage {
  readonly order: number;
  /** False if no reply may be due, as after a Redis script. */
  readonly isSure: boolean;
  /** The socket that must bring the answer. Without one, any subscription may. */
  readonly socket: { readonly isOpaque: boolean } | undefined;
}

/** One call of a timer's callback, or the work of `run`, until its promise settles. */
export class Task {
  isOpen = true;
  /** The clock has stopped waiting for it, until one of its timers fires. */
  isGivenUp = false;
  /** It began before `run`, so its timers and messages are unknown. */
  isPartlySeen = false;
  cause: Cause = {};
  lastSent: SentMessage | undefined;
  /** The one-off timers that it may be waiting for. */
  readonly timers = new Set<{ readonly isSleep: boolean; readonly order: number }>();

  constructor(
    readonly owner: { hold<Result>(promise: PromiseLike<Result>): Promise<Result> },
    /** Unset for the work of `run`. */
    readonly label: string | undefined,
  ) {}

  get isAwaited(): boolean {
    return this.isOpen && !this.isGivenUp;
  }

  get isAsleep(): boolean {
    for (const timer of this.timers) if (timer.isSleep) return true;
    return false;
  }

  /** It has run since time last moved, and is not sleeping. */
  get hasJustBlocked(): boolean {
    return this.cause.step?.isCurrent === true && !this.isAsleep;
  }

  noteSent(socket?: SentMessage['socket'], isSure = true): void {
    this.lastSent = { order: nextOrder(), isSure, socket };
  }
}
