import {
  type RealWaitFacts,
  type RealWaitKind,
  type Verdict,
  isBackOff,
  judgeWait,
} from '../idle/real-wait-rules.js';
import { Cause, type Chain } from '../work/cause.js';
import type { Calls } from './calls.js';
import { realNow } from './real-time.js';

/** A real timer or a blocking read: either work, as in a slow mock, or a poller's pause. */
export class RealWait {
  /** The cause of the code that it wakes. */
  readonly cause: Cause;
  private readonly chain: Chain;
  private readonly setAt = realNow();
  private readonly previousMillis: number;
  private lastVerdict: Verdict = 'work';

  constructor(
    readonly kind: RealWaitKind,
    readonly millis: number,
    private readonly parent: Cause,
  ) {
    const { step, task, chain } = parent;
    this.previousMillis = chain?.lastMillis ?? 0;
    this.chain = {
      millis: (chain?.millis ?? 0) + millis,
      lastMillis: millis,
      since: chain?.since ?? this.setAt,
    };
    // A chain that goes on after its task has ended may be a poller that the task started.
    const isLeftRunning = chain !== undefined && task !== undefined && !task.isAwaited;
    this.cause = isLeftRunning
      ? new Cause(undefined, undefined, this.chain)
      : new Cause(step, task, this.chain);
  }

  /** As of the last {@link review}. */
  get verdict(): Verdict {
    return this.cause.isBackground ? 'pause' : this.lastVerdict;
  }

  get isBackOff(): boolean {
    return isBackOff(this.millis, this.previousMillis);
  }

  /** Applies the rules. Once it is a pause, all that it causes is background activity. */
  review(calls: Calls): void {
    this.lastVerdict = calls.running > 0 ? judgeWait(this.facts(calls)) : 'work';
    if (this.lastVerdict === 'pause' || this.parent.isBackground) this.cause.moveToBackground();
  }

  private facts(calls: Calls): RealWaitFacts {
    const waitedSince = Math.max(this.chain.since, calls.startedAt);
    return {
      kind: this.kind,
      millis: this.millis,
      age: realNow() - this.setAt,
      previousMillis: this.previousMillis,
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
