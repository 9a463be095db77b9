import { nextOrder } from './idle/cause.js';
import { realNow } from './idle/real-time.js';
import type { Task } from './task.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { MAX_ROUNDS, SLOW_LOOP } from './thresholds.js';
import type { VirtualTimer, VirtualTimers } from './virtual-timers.js';

/** How far one call moves time. */
export interface AdvancePlan {
  /** In elapsed time. Without it, time stays at the last timer that fired. */
  readonly end?: bigint;
  /** Asked once for each timer in turn. It throws if the call could never end. */
  shouldFire(timer: VirtualTimer): boolean;
}

/** Whether a loop that began at the real time `since` has had too many rounds. */
const isEndless = (rounds: number, since: number, patience: number): boolean =>
  rounds > (realNow() - since < SLOW_LOOP.patiences * patience ? MAX_ROUNDS : SLOW_LOOP.rounds);

/** Up to and including `end`. */
export function planUpTo(end: bigint, patience: number): AdvancePlan {
  let [instant, reachedAt, rounds, since] = [-1n, 0, 0, 0];
  const shouldFire = ({ due, order, label }: VirtualTimer): boolean => {
    if (due !== instant) [instant, reachedAt, rounds] = [due, nextOrder(), 0];
    // Only a timer that was set at this very instant can be part of a chain.
    if (order < reachedAt) return due <= end;
    if (rounds === 0) since = realNow();
    if (!isEndless(++rounds, since, patience)) return true;
    throw new TestClockError(
      `The timer ${listLabels([label])} is in an endless chain of zero ` +
        'delays, so time cannot move on. Give the loop an end, or a delay above zero.',
    );
  };
  return { end, shouldFire };
}

/** Until `work` has settled. */
export function planThrough(work: Task, timers: VirtualTimers, patience: number): AdvancePlan {
  const lastOneOff = (): bigint =>
    timers.queue.inOrder().findLast(({ nextDelay }) => !nextDelay)?.due ?? 0n;
  const since = realNow();
  let [roundEnd, rounds] = [lastOneOff(), 0];
  const shouldFire = ({ due, label }: VirtualTimer): boolean => {
    // On the way to a timer that the work may be waiting for, any number of others may fire.
    if (!work.isOpen || due < roundEnd) return work.isOpen;
    roundEnd = lastOneOff();
    if (!isEndless(++rounds, since, patience)) return true;
    throw new TestClockError(
      `The work given to run() has not settled within the limit of ${rounds - 1} timers, while ` +
        `${listLabels([label])} fires on and on. Check what it waits for. If it needs more, ` +
        'start it without run() and call advance(), which has no such limit.',
    );
  };
  return { shouldFire };
}
