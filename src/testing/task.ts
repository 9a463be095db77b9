import { type Cause, nextOrder } from './idle/cause.js';

/** What a task last sent out of the process, whose answer could come at any time. */
export interface Question {
  readonly order: number;
  /** False for what may have asked nothing, as a Redis script. */
  readonly isSure: boolean;
  /** The socket that must bring the answer. Without one, any subscription may. */
  readonly socket: { readonly isOpaque: boolean } | undefined;
}

/** One call of a timer's callback, or the work of `run`, until its promise settles. */
export class Task {
  isOpen = true;
  /** The patience has run out on it, and none of its timers has fired since. */
  isGivenUp = false;
  /** It began before `run` was called, so its timers and questions are not known. */
  isPartlySeen = false;
  cause: Cause = {};
  question: Question | undefined;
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

  /** It has run since time last moved, and what it now waits for is no sleep. */
  get hasJustBlocked(): boolean {
    return this.cause.step?.isCurrent === true && !this.isAsleep;
  }

  ask(socket?: Question['socket'], isSure = true): void {
    this.question = { order: nextOrder(), isSure, socket };
  }
}
