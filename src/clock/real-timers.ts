import timers from 'node:timers';
import { NANOS_PER_MILLI } from '../values/duration.js';
import type { Timer, TimerRequest, TimerSource } from './timer.js';

/** Node fires a longer timeout after 1 ms. */
export const LONGEST_NODE_DELAY = 2 ** 31 - 1;

/** Taken from the module, once, so that a suite's fake timers do not replace them. */
export const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = timers;

class RealTimer implements Timer {
  private handle: NodeJS.Timeout | undefined;
  private keepsAlive = true;

  constructor(private readonly request: TimerRequest) {
    this.wait(request.delay);
  }

  cancel(): void {
    clearTimeout(this.handle);
    this.handle = undefined;
  }

  unref(): this {
    this.keepsAlive = false;
    this.handle?.unref();
    return this;
  }

  private wait(nanos: bigint): void {
    const millis = Math.min(Math.ceil(Number(nanos) / 1e6), LONGEST_NODE_DELAY);
    const rest = nanos - BigInt(millis) * NANOS_PER_MILLI;
    this.handle = setTimeout(() => (rest > 0n ? this.wait(rest) : this.fire()), millis);
    if (!this.keepsAlive) this.handle.unref();
  }

  private fire(): void {
    const { nextDelay, fire } = this.request;
    const next = nextDelay?.();
    if (next !== undefined) this.wait(next);
    fire();
  }
}

export const realTimers: TimerSource = {
  monotonic: () => performance.now(),
  start: (request) => new RealTimer(request),
};
