import { BRIEF_WAIT, DEFAULT_PATIENCE } from '../thresholds.js';
import type { Cause } from './cause.js';
import { realNow } from './real-time.js';

/** How many calls of clocks are running, and the real time at which the latest began. */
export const calls = { running: 0, startedAt: 0 };

/** A real timer or a blocking read: either work, as in a slow mock, or a poller's pause. */
export class RealWait {
  /** The cause of the code that it wakes. */
  readonly cause: Cause & Required<Pick<Cause, 'chain'>>;
  private readonly setAt = realNow();

  constructor(
    readonly millis: number,
    private readonly isInterval: boolean,
    private readonly parent: Cause,
  ) {
    const { step, task, chain } = parent;
    // A chain that goes on after its task has ended may be a poller that the task started.
    const isLeftRunning = chain && task && !task.isAwaited;
    this.cause = {
      ...(!isLeftRunning && { step, task }),
      chain: { millis: (chain?.millis ?? 0) + millis, since: chain?.since ?? this.setAt },
    };
  }

  /** Whether time waits for it. Once false, all that it causes is background activity. */
  isWork(): boolean {
    this.cause.isBackground ||= this.parent.isBackground === true;
    this.cause.isBackground ||= calls.running > 0 && !this.isShortEnough();
    return !this.cause.isBackground;
  }

  private isShortEnough(): boolean {
    const { step, task, chain } = this.cause;
    // The task has no clock timer, so it must await this one.
    if (task?.isAwaited && task.timers.size === 0) return this.millis < DEFAULT_PATIENCE;
    if (step?.isCurrent && !this.isInterval) return chain.millis < DEFAULT_PATIENCE;
    const waited = Math.max(0, this.setAt - Math.max(chain.since, calls.startedAt));
    return waited + this.millis < BRIEF_WAIT;
  }
}
