// A task that has neither settled nor anything in flight waits either for the clock, perhaps
// through a lock, or for a message that nothing announces. These rules tell which.
import { canSeeEventLoop } from './idle/node-internals.js';
import type { OpenHandles } from './idle/open-handles.js';
import { hasPoller } from './idle/watcher.js';
import type { Work } from './idle/work.js';
import type { Task } from './task.js';
import type { VirtualTimers } from './virtual-timers.js';

const A_MESSAGE = 'what may be a message';

export class AwaitedMessages {
  /** The keys of waits on no evidence, by label, so that one in vain is not repeated in this call. */
  private readonly messageKeys = new Map<string | undefined, object>();
  /** The same for waits on a poller, which may cost a callback only one wait in all calls. */
  private readonly pollerKeys = new Map<string | undefined, object>();

  constructor(private readonly clockTimers: VirtualTimers) {}

  startCall(): void {
    this.messageKeys.clear();
    // Each run has other work, though none has a label.
    this.pollerKeys.delete(undefined);
  }

  /** What `task` may be waiting for, other than the clock. */
  of(task: Task, open: OpenHandles): Work | undefined {
    const { question, isPartlySeen, timers } = task;
    if (this.clockTimers.queue.size === 0)
      return { key: {}, name: 'something that cannot be seen' };
    if (task.isGivenUp) return undefined;
    if (open.hasWorkerThread && !isPartlySeen && !task.isAsleep) {
      return { key: task.cause, name: 'what may be a worker thread' };
    }
    if (question?.isSure && (question.socket?.isOpaque ?? open.hasSubscription)) {
      // A timer that is set after a question may be a pause, or a limit on the answer.
      const hasTimerSince = [...timers].some(({ order }) => order > question.order);
      const isSure = question.socket ? timers.size === 0 : !hasTimerSince;
      if (isSure) return { key: question, name: question.socket ? 'more of a reply' : A_MESSAGE };
      if (!question.socket || !hasTimerSince) return this.possibleMessage(task, true);
    }
    if (!canSeeEventLoop && !task.isAsleep) return this.possibleMessage(task, timers.size > 0);
    if (open.hasSubscription || open.hasListener || open.hasWorkerThread) {
      // While code sleeps on the clock, that may be what the task is waiting for.
      if (timers.size === 0) return this.possibleMessage(task, this.clockTimers.isAwaited);
      // A script may have published, or the subscription may be too old to be known as one.
      if (question && !question.socket) return this.possibleMessage(task, true);
    }
    // A poller may hold a lock that the task needs, or send the batch that the task has joined.
    const mayNeedPoller = task.hasJustBlocked && timers.size === 0 && !isPartlySeen;
    if (!mayNeedPoller || !hasPoller()) return undefined;
    return this.possibleMessage(task, true, this.pollerKeys);
  }

  private possibleMessage({ label }: Task, isGuess: boolean, keys = this.messageKeys): Work {
    const key = keys.get(label) ?? {};
    keys.set(label, key);
    return { key, name: A_MESSAGE, isGuess };
  }
}
