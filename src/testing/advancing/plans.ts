// A plan says which timers one call fires.
import { realNow } from '../process/real-time.js';
import { watcher } from '../process/watcher.js';
import { TestClockError, listLabels } from '../test-clock.error.js';
import { MAX_ROUNDS, SLOW_LOOP } from '../thresholds.js';
import { compare } from '../timers/timer-heap.js';
import type { VirtualTimer } from '../timers/virtual-timer.js';
import type { VirtualTimers } from '../timers/virtual-timers.js';
import type { Task } from '../work/task.js';
import { adviceForEndlessRun } from './messages.js';

/** It is asked for each timer in turn, once the app is idle. It starts at the first question. */
export type Plan = Generator<VirtualTimer, undefined>;

/** Counts the rounds of what may be an endless loop. */
class Loop {
  rounds = 0;
  private startedAt = 0;

  constructor(private readonly patience: number) {}

  get isEndless(): boolean {
    const isSlow = realNow() - this.startedAt >= SLOW_LOOP.patiences * this.patience;
    return this.rounds > (isSlow ? SLOW_LOOP.rounds : MAX_ROUNDS);
  }

  addRound(): void {
    if (this.rounds === 0) this.startedAt = realNow();
    this.rounds += 1;
  }

  reset(): void {
    this.rounds = 0;
  }
}

/** Up to and including the elapsed time that `findEnd` gives, where it leaves the time. */
export function* planUpTo(findEnd: () => bigint, timers: VirtualTimers, patience: number): Plan {
  const end = findEnd();
  const zeroDelays = new Loop(patience);
  let instant = -1n;
  let reachedAt = 0;
  let timer = timers.queue.first;
  while (timer && timer.due <= end) {
    if (timer.due !== instant) {
      instant = timer.due;
      reachedAt = watcher.activity.nextOrder();
      zeroDelays.reset();
    }
    const wasSetAtThisInstant = timer.order > reachedAt;
    if (wasSetAtThisInstant) {
      zeroDelays.addRound();
      if (zeroDelays.isEndless) throw endlessChain(timer);
    }
    yield timer;
    timer = timers.queue.first;
  }
  timers.moveTo(end);
}

/** Until `work` has settled. Call its `return` if it is not followed to its end. */
export function* planThrough(work: Task, timers: VirtualTimers, patience: number): Plan {
  // The work may be waiting for any one-off timer. A round lasts until the last of those that were
  // pending at its start, and any number of other timers may fire on the way.
  let roundEnd = lastOneOff(timers.queue.pending());
  let setInRound: VirtualTimer[] = [];
  const onTimer = (timer: VirtualTimer): void => void setInRound.push(timer);
  const loop = new Loop(patience);
  timers.startListeners.add(onTimer);
  try {
    let timer = timers.queue.first;
    while (timer && work.isOpen) {
      if (!roundEnd || compare(timer, roundEnd) >= 0) {
        roundEnd = lastOneOff(setInRound);
        setInRound = [];
        loop.addRound();
        if (loop.isEndless) throw endlessRun(work, timer, loop.rounds - 1);
      }
      yield timer;
      timer = timers.queue.first;
    }
  } finally {
    timers.startListeners.delete(onTimer);
  }
}

/** The pending one-off timer that will fire last. */
function lastOneOff(timers: readonly VirtualTimer[]): VirtualTimer | undefined {
  let last: VirtualTimer | undefined;
  for (const timer of timers) {
    if (!timer.isPending || !timer.isOneOff) continue;
    if (!last || compare(timer, last) > 0) last = timer;
  }
  return last;
}

function endlessChain(timer: VirtualTimer): TestClockError {
  return new TestClockError(
    `The timer ${listLabels([timer.label])} is in an endless chain of zero ` +
      'delays, so time cannot move on. Give the loop an end, or a delay above zero.',
  );
}

function endlessRun(work: Task, timer: VirtualTimer, limit: number): TestClockError {
  return new TestClockError(
    `The work given to run() has not settled within the limit of ${limit} timers, while ` +
      `${listLabels([timer.label])} fires on and on. ${adviceForEndlessRun(work)} ` +
      'If it needs more, start it without run() and call advance(), which has no such limit.',
  );
}
