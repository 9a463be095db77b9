// A task that has neither settled nor anything in flight waits either for the clock, perhaps
// through a lock, or for a message that nothing announces. These rules tell which.
import { canSeeEventLoop } from './idle/node-internals.js';
import type { OpenHandles } from './idle/open-handles.js';
import type { Work } from './idle/work.js';
import type { Task } from './task.js';
import type { VirtualTimers } from './virtual-timers.js';

const A_MESSAGE = 'what may be a message';

export class AwaitedMessages {
  /** Stands for a wait on no evidence, by label, so that one in vain is not repeated in this call. */
  private readonly hunches = new Map<string | undefined, object>();

  constructor(private readonly timers: VirtualTimers) {}

  /** What `task` may be waiting for, other than the clock. */
  of(task: Task, open: OpenHandles): Work | undefined {
    const { question, isPartlySeen } = task;
    if (this.timers.queue.size === 0) return { key: {}, name: 'something that cannot be seen' };
    if (task.isGivenUp) return undefined;
    if (open.hasWorkerThread && !isPartlySeen && !task.isAsleep) {
      return { key: task.cause, name: 'what may be a worker thread' };
    }
    const timersSet = [...task.timers.values()];
    if (question?.isSure && (question.socket?.isOpaque ?? open.hasSubscription)) {
      // A timer that is set after a question may be a pause, or a limit on the answer.
      const hasTimerSince = timersSet.some((order) => order > question.order);
      const isSure = question.socket ? timersSet.length === 0 : !hasTimerSince;
      if (isSure) return { key: question, name: question.socket ? 'more of a reply' : A_MESSAGE };
      if (!question.socket || !hasTimerSince) return this.hunch(task, true);
    }
    const isAnyOpen = open.hasSubscription || open.hasListener || open.hasWorkerThread;
    if (!canSeeEventLoop && !task.isAsleep) return this.hunch(task, timersSet.length > 0);
    if (!isAnyOpen) return undefined;
    // While code sleeps on the clock, that may be what the task is waiting for.
    if (timersSet.length === 0) return this.hunch(task, this.timers.isAwaited);
    // A script may have published, or the subscription may be too old to be known as one.
    return question && !question.socket ? this.hunch(task, true) : undefined;
  }

  private hunch({ label }: Task, isGuess: boolean): Work {
    const key = this.hunches.get(label) ?? {};
    this.hunches.set(label, key);
    return { key, name: A_MESSAGE, isGuess };
  }
}
