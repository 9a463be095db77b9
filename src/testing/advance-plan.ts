import { nextOrder } from './idle/cause.js';
import { realNow } from './idle/real-time.js';
import type { Task } from './tasks.js';
import { TestClockError, listLabels } from './test-clock.error.js';
import { MAX_ROUNDS, SLOW_LOOP } from './thresholds.js';
import type { VirtualTimer, VirtualTimers } from './virtual-timers.js';

/** The timers that one call fires. It is asked for each in turn, once the app is idle. */
export type Plan = Generator<VirtualTimer, undefined>;

/** Whether a loop that began at the real time `since` has had too many rounds. */
const isEndless = (rounds: number, since: number, patience: number): boolean =>
  rounds > (realNow() - since < SLOW_LOOP.patiences * patience ? MAX_ROUNDS : SLOW_LOOP.rounds);

/** Up to and including the elapsed time that `findEnd` gives, where it leaves the time. */
export function* planUpTo(findEnd: () => bigint, timers: VirtualTimers, patience: number): Plan {
  const end = findEnd();
  let [instant, reachedAt, rounds, since] = [-1n, 0, 0, 0];
  for (let timer; (timer = timers.queue.first) && timer.due <= end; yield timer) {
    if (timer.due !== instant) [instant, reachedAt, rounds] = [timer.due, nextOrder(), 0];
    // Only a timer that was set at this very instant can be part of a chain.
    if (timer.order < reachedAt) continue;
    if (rounds === 0) since = realNow();
    if (!isEndless(++rounds, since, patience)) continue;
    throw new TestClockError(
      `The timer ${listLabels([timer.label])} is in an endless chain of zero ` +
        'delays, so time cannot move on. Give the loop an end, or a delay above zero.',
    );
  }
  timers.moveTo(end);
}

/** Until `work` has settled. */
export function* planThrough(work: Task, { queue }: VirtualTimers, patience: number): Plan {
  const lastOneOff = (): bigint => queue.inOrder().findLast((each) => !each.nextDelay)?.due ?? 0n;
  let [roundEnd, rounds] = [lastOneOff(), 0];
  const since = realNow();
  for (let timer; work.isOpen && (timer = queue.first); yield timer) {
    // On the way to a timer that the work may be waiting for, any number of others may fire.
    if (timer.due < roundEnd) continue;
    roundEnd = lastOneOff();
    if (!isEndless(++rounds, since, patience)) continue;
    throw new TestClockError(
      `The work given to run() has not settled within the limit of ${rounds - 1} timers, while ` +
        `${listLabels([timer.label])} fires on and on. Check what it waits for. If it needs more, ` +
        'start it without run() and call advance(), which has no such limit.',
    );
  }
}
