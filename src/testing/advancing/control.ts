import type { TestControl, Timer, TimerRequest, TimerSource } from '../../clock/timer.js';
import { watcher } from '../process/watcher.js';
import { Cause } from '../work/cause.js';
import type { Advancer } from './advancer.js';

/** A test clock as `Clock` and the opt-in modules see it. The interfaces give each contract. */
export class Control implements TimerSource, TestControl {
  readonly control: TestControl = this;
  readonly helpers: TestControl['helpers'];
  readonly followers: TestControl['followers'];
  readonly advanceListeners: TestControl['advanceListeners'];
  readonly lastResorts: TestControl['lastResorts'];
  readonly patience: number;

  constructor(private readonly advancer: Advancer) {
    this.helpers = advancer.helpers.all;
    this.followers = advancer.followers.all;
    this.advanceListeners = advancer.advanceListeners;
    this.lastResorts = advancer.helpers.lastResorts;
    this.patience = advancer.patience;
  }

  get isInCall(): boolean {
    return this.advancer.errors.isInCall;
  }

  monotonic(): number {
    return Number(this.advancer.timers.elapsed) / 1e6;
  }

  start(request: TimerRequest): Timer {
    return this.advancer.timers.start(request);
  }

  unwatched<Result>(work: () => Result): Result {
    return watcher.own.unwatched(work);
  }

  onServerRequest(listener: (server: string) => void): () => void {
    watcher.requestListeners.add(listener);
    return () => watcher.requestListeners.delete(listener);
  }

  async track<Result>(label: string, work: () => Result | PromiseLike<Result>): Promise<Result> {
    if (this.advancer.helpers.isAnyGivenUp) {
      watcher.causes.enter(Cause.background());
      return work();
    }
    const { outcome } = this.advancer.tasks.start(work, label);
    return outcome.finally(() => watcher.causes.enter(new Cause()));
  }
}
