import { type RealWaitFacts, isWork } from '../idle/real-wait-rules.js';
import { Cause, type Chain } from '../work/cause.js';
import type { Calls } from './calls.js';
import { realNow } from './real-time.js';

/** A real timer or a blocking read: either work, as in a slow mock, or a poller's pause. */
export class RealWait {
  /** The cause of the code that it wakes. */
  readonly cause: Cause;
  private readonly chain: Chain;
  private readonly setAt = realNow();

  constructor(
    readonly millis: number,
    private readonly isInterval: boolean,
    private readonly parent: Cause,
  ) {
    const { step, task, chain } = parent;
    this.chain = { millis: (chain?.millis ?? 0) + millis, since: chain?.since ?? this.setAt };
    // A chain that goes on after its task has ended may be a poller that the task started.
    const isLeftRunning = chain !== undefined && task !== undefined && !task.isAwaited;
    this.cause = isLeftRunning
      ? new Cause(undefined, undefined, this.chain)
      : new Cause(step, task, this.chain);
  }

  /** Whether time waits for it, as of the last {@link review}. */
  get isWork(): boolean {
    return !this.cause.isBackground;
  }

  /** Applies the rules. Once it is no work, all that it causes is background activity. */
  review(calls: Calls): void {
    const isPause = calls.running > 0 && !isWork(this.facts(calls));
    if (isPause || this.parent.isBackground) this.cause.moveToBackground();
  }

  private facts(calls: Calls): RealWaitFacts {
    const waitedSince = Math.max(this.chain.since, calls.startedAt);
    return {
      millis: this.millis,
      isInterval: this.isInterval,
      chainMillis: this.chain.millis,
      waitedInCall: Math.max(0, this.setAt - waitedSince),
      isOfCurrentStep: this.cause.step?.isCurrent === true,
      task: this.taskFact(),
    };
  }

  private taskFact(): RealWaitFacts['task'] {
    const { task } = this.cause;
    if (!task?.isAwaited) return 'none';
    return task.clockTimerCount > 0 ? 'has clock timers' : 'has no clock timer';
  }
}
