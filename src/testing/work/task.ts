import { Cause, type CausingTask, type Sent, type Step } from './cause.js';

/** The clock that runs a task. */
export interface TaskOwner {
  hold<Result>(promise: PromiseLike<Result>): Promise<Result>;
  /** The task may now be waiting for something else. */
  noteChange(task: Task): void;
}

/** A one-off timer of the clock, which a task may be waiting for. */
export interface OwnedTimer {
  readonly isSleep: boolean;
  readonly order: number;
}

/** `given up` means that the clock has stopped waiting for it, until one of its timers fires. */
type TaskState = 'awaited' | 'given up' | 'closed';

/** One call of a timer's callback, or the work of `run`, until its promise settles. */
export class Task implements CausingTask {
  private state: TaskState = 'awaited';
  private ownCause: Cause;
  private sent: { readonly what: Sent; readonly order: number } | undefined;
  /** Made when needed, since most callbacks set no timer. */
  private timers: Set<OwnedTimer> | undefined;
  private sleeps = 0;
  /** The newest async id when the clock last woke it. */
  private wokenAtAsyncId = 0;

  constructor(
    readonly owner: TaskOwner,
    step: Step,
    /** Unset for the work of `run`. */
    readonly label: string | undefined,
    /** It began before `run`, so its timers and messages are unknown. */
    readonly isPartlySeen = false,
  ) {
    this.ownCause = new Cause(step, this);
  }

  /** The cause of its code since the clock last woke it. */
  get cause(): Cause {
    return this.ownCause;
  }

  get isOpen(): boolean {
    return this.state !== 'closed';
  }

  get isAwaited(): boolean {
    return this.state === 'awaited';
  }

  get isAsleep(): boolean {
    return this.sleeps > 0;
  }

  /** It has run since time last moved, and is not sleeping. */
  get hasJustBlocked(): boolean {
    return this.cause.step?.isCurrent === true && !this.isAsleep;
  }

  get clockTimerCount(): number {
    return this.timers?.size ?? 0;
  }

  /** The last thing that it sent since the clock woke it. */
  get lastSent(): Sent | undefined {
    return this.sent?.what;
  }

  get hasSetTimerSinceSending(): boolean {
    const sentAt = this.sent?.order ?? 0;
    for (const timer of this.timers ?? []) {
      if (timer.order > sentAt) return true;
    }
    return false;
  }

  /** Whether the clock woke it while the promise with this id was pending. */
  wasWokenSince(asyncId: number): boolean {
    return asyncId <= this.wokenAtAsyncId;
  }

  hasTimer(timer: OwnedTimer): boolean {
    return this.timers?.has(timer) === true;
  }

  addTimer(timer: OwnedTimer): void {
    this.timers ??= new Set();
    this.timers.add(timer);
    if (timer.isSleep) this.sleeps += 1;
  }

  removeTimer(timer: OwnedTimer): void {
    if (!this.timers?.delete(timer)) return;
    if (timer.isSleep) this.sleeps -= 1;
    if (!this.isAsleep) this.owner.noteChange(this);
  }

  noteSent(what: Sent, order: number): void {
    this.sent = { what, order };
    this.owner.noteChange(this);
  }

  /** One of its timers has fired. */
  resume(step: Step, asyncId: number): void {
    this.wokenAtAsyncId = asyncId;
    this.state = 'awaited';
    this.ownCause = new Cause(step, this);
    this.sent = undefined;
  }

  giveUp(): void {
    this.state = 'given up';
  }

  close(): void {
    this.state = 'closed';
  }
}
