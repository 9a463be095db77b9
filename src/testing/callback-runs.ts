import { AsyncLocalStorage } from 'node:async_hooks';
import { PATIENCE, happensWithin } from './node-timers.js';

/** Real milliseconds before an unsettled callback is taken to be waiting for its own timeout. */
const GRACE = 750;

/** One call of a timer's callback, until its promise settles. */
export interface Run {
  readonly tracker: CallbackRuns;
  readonly label: string;
  isOpen: boolean;
  /** Pending timers that it is known to wait for. */
  sleeps: number;
  /** Pending timeouts that it set, and may or may not wait for. */
  timeouts: number;
  waitsForTimeouts: boolean;
}

// One for all test clocks: on Node 20 every instance slows every promise, for good.
const currentRun = new AsyncLocalStorage<Run>();

/** Knows which callbacks are still working, as opposed to settled or asleep on the clock. */
export class CallbackRuns {
  private readonly working = new Set<Run>();
  private onIdle: (() => void) | undefined;

  /** @param onError Gets what a callback's promise rejected with. */
  constructor(private readonly onError: (error: unknown) => void) {}

  get isIdle(): boolean {
    return this.working.size === 0;
  }

  /** The unsettled callback that the calling code is part of. */
  current(): Run | undefined {
    const run = currentRun.getStore();
    return run?.tracker === this && run.isOpen ? run : undefined;
  }

  call(label: string, callback: () => unknown): void {
    const run: Run = {
      tracker: this,
      label,
      isOpen: true,
      sleeps: 0,
      timeouts: 0,
      waitsForTimeouts: false,
    };
    let result: unknown;
    try {
      result = currentRun.run(run, callback);
    } finally {
      run.isOpen =
        typeof (result as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
      this.review(run);
    }
    if (!run.isOpen) return;
    void Promise.resolve(result)
      .catch(this.onError)
      .finally(() => this.close(run));
  }

  /** Notes that a run's timer was set (1), or is gone (-1). */
  count(run: Run, isSleep: boolean, change: 1 | -1): void {
    if (isSleep) run.sleeps += change;
    else run.timeouts += change;
    this.review(run);
  }

  /** Waits until none is working, and gives the labels of those it gave up on. */
  async whenIdle(): Promise<string[]> {
    if (await this.idleWithin(GRACE)) return [];
    for (const run of this.working) {
      run.waitsForTimeouts = run.timeouts > 0;
      this.review(run);
    }
    if (await this.idleWithin(PATIENCE - GRACE)) return [];
    const stuck = [...this.working];
    for (const run of stuck) this.close(run);
    return stuck.map(({ label }) => label);
  }

  private idleWithin(millis: number): Promise<boolean> {
    return happensWithin(millis, (done) => {
      this.onIdle = done;
      if (this.isIdle) done();
    });
  }

  private close(run: Run): void {
    run.isOpen = false;
    this.review(run);
  }

  private review(run: Run): void {
    const isAsleep = run.sleeps > 0 || (run.waitsForTimeouts && run.timeouts > 0);
    if (run.isOpen && !isAsleep) this.working.add(run);
    else this.working.delete(run);
    if (this.isIdle) this.onIdle?.();
  }
}
