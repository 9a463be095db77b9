import { nextOrder } from './idle/cause.js';
import { realNow } from './idle/node-timers.js';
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

/** Gives a function that counts a loop's rounds, and gives their number once they are too many. */
function roundCounter(patience: number): () => number | undefined {
  let rounds = 0;
  const deadline = realNow() + SLOW_LOOP.patiences * patience;
  return () => {
    const limit = realNow() < deadline ? MAX_ROUNDS : SLOW_LOOP.rounds;
    return ++rounds > limit ? rounds - 1 : undefined;
  };
}

/** Up to and including `end`. */
export function planUpTo(end: bigint, patience: number): AdvancePlan {
  let countRound: ReturnType<typeof roundCounter> | undefined;
  let instant: bigint | undefined;
  let reachedAt = 0;
  return {
    end,
    shouldFire({ due, order, label }) {
      if (due > end) return false;
      if (due !== instant) [instant, reachedAt, countRound] = [due, nextOrder(), undefined];
      if (order < reachedAt || !(countRound ??= roundCounter(patience))()) return true;
      throw new TestClockError(
        `The timer ${listLabels([label])} is in an endless chain of zero ` +
          'delays, so time cannot move on. Give the loop an end, or a delay above zero.',
      );
    },
  };
}

/** Until `work` has settled. */
export function planThrough(work: Task, timers: VirtualTimers, patience: number): AdvancePlan {
  const countRound = roundCounter(patience);
  const lastOneOff = (): bigint =>
    timers.queue.inOrder().findLast(({ nextDelay }) => !nextDelay)?.due ?? 0n;
  let roundEnd = lastOneOff();
  return {
    shouldFire({ due, label }) {
      if (!work.isOpen) return false;
      // On the way to a timer that the work may be waiting for, any number of others may fire.
      if (due < roundEnd) return true;
      roundEnd = lastOneOff();
      const rounds = countRound();
      if (!rounds) return true;
      throw new TestClockError(
        `The work given to run() has not settled within the limit of ${rounds} timers, while ` +
          `${listLabels([label])} fires on and on. Check what it waits for. If it needs more, ` +
          'start it without run() and call advance(), which has no such limit.',
      );
    },
  };
}
