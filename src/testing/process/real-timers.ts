import { BRIEF_WAIT, LONG_WAIT } from '../thresholds.js';
import { Cause } from '../work/cause.js';
import { Work } from '../work/work.js';
import { LiveMap } from './live-map.js';
import { type NodeTimer, isLive } from './node-internals.js';
import type { ProcessState } from './process-state.js';
import { RealWait } from './real-wait.js';

interface ShortTimer {
  readonly wait: RealWait;
  readonly work: Work;
}

/** An unref'd interval is no work, but is kept as a poller. */
const willFire = (timer: NodeTimer): boolean => (timer._repeat ? !timer._destroyed : isLive(timer));

/** The app's real timeouts and intervals. */
export class RealTimers {
  private readonly waits = new WeakMap<NodeTimer, RealWait>();
  /** Those that are short enough to be work. */
  private readonly short = new LiveMap<NodeTimer, ShortTimer>(willFire);

  constructor(private readonly state: ProcessState) {}

  add(timer: NodeTimer, parent: Cause): void {
    const isInterval = Boolean(timer._repeat);
    const wait = new RealWait(timer._idleTimeout ?? 0, isInterval, parent);
    this.waits.set(timer, wait);
    if (wait.millis >= LONG_WAIT) return;
    // A timeout that is older than the clock is not the test's: Vitest's reporter sets some.
    const order = isInterval ? undefined : this.state.activity.nextOrder();
    const name = `a real timer of ${wait.millis} ms`;
    const work = new Work('real timer', { name, cause: wait.cause, order });
    this.short.set(timer, { wait, work });
  }

  /** Called just before the timer's callback. Gives the callback's cause. */
  wake(timer: NodeTimer): Cause {
    const { calls } = this.state;
    const wait = this.waits.get(timer);
    // It is older than the watcher.
    if (!wait) return timer._repeat ? Cause.background() : new Cause();
    this.short.delete(timer);
    wait.review(calls);
    if (calls.running > 0 && !timer.hasRef()) wait.cause.moveToBackground();
    if (timer._repeat) this.add(timer, wait.cause);
    return wait.cause;
  }

  /** Sorts the timers into work and pauses, and gives the work. */
  review(): Work[] {
    const found: Work[] = [];
    for (const [timer, { wait, work }] of this.short.live()) {
      if (!timer.hasRef()) continue;
      wait.review(this.state.calls);
      if (wait.isWork) found.push(work);
    }
    return found;
  }

  hasOneDueSoon(): boolean {
    return [...this.short.live().values()].some(({ wait }) => wait.millis < BRIEF_WAIT);
  }

  clear(): void {
    this.short.clear();
  }
}
