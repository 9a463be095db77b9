// A real timer or a blocking read is either work, as in a slow mock, or the pause of a poller.
// These rules tell which.
import { BACK_OFF, BRIEF_WAIT, FIRST_ANSWER, LONG_WAIT } from '../thresholds.js';

export type RealWaitKind = 'timeout' | 'interval' | 'blocking read';

/** Times are real milliseconds. */
export interface RealWaitFacts {
  readonly kind: RealWaitKind;
  readonly millis: number;
  /** How long ago it began. */
  readonly age: number;
  /** The delay of the real timer that led to it, or 0. */
  readonly previousMillis: number;
  /** Its own delay, and those of all the real timers that led to it. */
  readonly chainMillis: number;
  /** How long the present call had already waited for those when it began. */
  readonly waitedInCall: number;
  /** Whether a clock's timer or `run` led to it, since time last moved. */
  readonly isOfCurrentStep: boolean;
  /** The unsettled task that led to it. */
  readonly task: 'none' | 'has clock timers' | 'has no clock timer';
}

/** Time waits for `work` to its end, and for `maybe work` until the rules say `pause`. */
export type Verdict = 'work' | 'maybe work' | 'pause';

export function judgeWait(wait: RealWaitFacts): Verdict {
  if (isShortEnough(wait)) return 'work';
  // The server answers at once if the data is already there.
  const mayBeAnswered = wait.kind === 'blocking read' && wait.age < FIRST_ANSWER;
  return mayBeAnswered && wait.isOfCurrentStep ? 'maybe work' : 'pause';
}

/** Retries pause for longer each time. A poller's pauses stay the same. */
export function isBackOff(millis: number, previousMillis: number): boolean {
  return millis >= BACK_OFF.least * previousMillis && millis <= BACK_OFF.most * previousMillis;
}

function isShortEnough(wait: RealWaitFacts): boolean {
  if (wait.millis >= LONG_WAIT) return false;
  // The task has nothing else to wait for.
  if (wait.task === 'has no clock timer') return true;
  if (!wait.isOfCurrentStep || wait.kind === 'interval') {
    return wait.waitedInCall + wait.millis < BRIEF_WAIT;
  }
  return wait.chainMillis < LONG_WAIT || isBackOff(wait.millis, wait.previousMillis);
}
