import type { Clock } from '../clock/clock.js';

/** Provided globally by a module that wraps the configured clock before it becomes `CLOCK`. */
export class ClockWrapper {
  constructor(readonly wrap: (clock: Clock) => Promise<Clock>) {}
}
