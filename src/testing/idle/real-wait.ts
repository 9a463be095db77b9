import { BRIEF_WAIT, LONG_TIMER } from '../thresholds.js';
import { type Cause, currentCause } from './cause.js';
import { realNow } from './node-timers.js';

let callStart = 0;

/** A chain of real timers is measured from here, so what came before the call does not count. */
export function noteCallStart(): void {
  callStart = realNow();
}

/** A real timer or a blocking read: either work, as in a slow mock, or a poller's pause. */
export class RealWait {
  /** The cause of the code that it wakes. */
  readonly cause: Cause & { waited: number; waitingSince: number };
  private readonly endsAt: number;

  constructor(
    readonly millis: number,
    private readonly isInterval: boolean,
    private readonly parent: Cause = currentCause(),
  ) {
    const now = realNow();
    const { step, waited = 0, waitingSince = now } = parent;
    this.cause = { step, waited: waited + millis, waitingSince };
    this.endsAt = now + millis;
  }

  get isBackground(): boolean {
    return (this.cause.isBackground ||= this.parent.isBackground === true);
  }

  /** Whether time waits for it. Once false, all that it causes is background activity. */
  isWork(): boolean {
    if (!this.isBackground && !this.isShortEnough()) this.cause.isBackground = true;
    return !this.isBackground;
  }

  private isShortEnough(): boolean {
    const { millis, isInterval, cause } = this;
    const task = cause.step?.task;
    // The task has no clock timer, so it must await this one.
    if (task?.isAwaited && task.timers.size === 0) return millis < LONG_TIMER;
    // What a task leaves running may be a poller that it started.
    const isLeftRunning = task && !task.isAwaited && cause.waited > millis;
    if (!isInterval && cause.step?.isCurrent && !isLeftRunning) return cause.waited < LONG_TIMER;
    return Math.max(millis, this.endsAt - Math.max(cause.waitingSince, callStart)) < BRIEF_WAIT;
  }
}
