// A real timer is either work, as in a slow mock, or the pause of a poller. These rules tell which.
import { BRIEF_WAIT, LONG_WAIT } from '../thresholds.js';

/** Times are real milliseconds. */
export interface RealWaitFacts {
  readonly millis: number;
  readonly isInterval: boolean;
  /** Its own delay, and those of the real timers that led to it. */
  readonly chainMillis: number;
  /** How long the present call had already waited for those when it was set. */
  readonly waitedInCall: number;
  /** Whether a clock's timer or `run` led to it, since time last moved. */
  readonly isOfCurrentStep: boolean;
  /** The unsettled task that led to it. */
  readonly task: 'none' | 'has clock timers' | 'has no clock timer';
}

export function isWork(wait: RealWaitFacts): boolean {
  // The task has nothing else to wait for.
  if (wait.task === 'has no clock timer') return wait.millis < LONG_WAIT;
  if (wait.isOfCurrentStep && !wait.isInterval) return wait.chainMillis < LONG_WAIT;
  return wait.waitedInCall + wait.millis < BRIEF_WAIT;
}
