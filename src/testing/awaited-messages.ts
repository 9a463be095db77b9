// An unsettled task with no I/O in flight awaits either the clock, perhaps through a lock, or a
// message that Node cannot report in advance. These rules guess which.
import { canSeeEventLoop } from './idle/node-internals.js';
import type { OpenHandles } from './idle/open-handles.js';
import { hasPoller } from './idle/watcher.js';
import type { Work } from './idle/work.js';
import type { Task } from './task.js';
import type { VirtualTimers } from './virtual-timers.js';

const A_MESSAGE = 'what may be a message';

export class AwaitedMessages {
  /** Keys of guessed waits, by label, so that a call does not repeat one that timed out. */
  private readonly messageKeys = new Map<string | undefined, object>();
  /** The same for waits on a poller, kept across calls. */
  private readonly pollerKeys = new Map<string | undefined, object>();

  constructor(private readonly clockTimers: VirtualTimers) {}

  startCall(): void {
    this.messageKeys.clear();
    // Runs have no label, and must not share a key.
    this.pollerKeys.delete(undefined);
  }

  /** What `task` may be waiting for, other than the clock. */
  of(task: Task, open: OpenHandles): Work | undefined {
    const { lastSent, isPartlySeen, timers } = task;
    if (this.clockTimers.queue.size === 0)
      return { key: {}, name: 'something that cannot be seen' };
    if (task.isGivenUp) return undefined;
    if (open.hasWorkerThread && !isPartlySeen && !task.isAsleep) {
      return { key: task.cause, name: 'what may be a worker thread' };
    }
    if (lastSent?.isSure && (lastSent.socket?.isOpaque ?? open.hasSubscription)) {
      // A timer set after a message may be a pause, or the reply's timeout.
      const hasTimerSince = [...timers].some(({ order }) => order > lastSent.order);
      const isSure = lastSent.socket ? timers.size === 0 : !hasTimerSince;
      if (isSure) return { key: lastSent, name: lastSent.socket ? 'more of a reply' : A_MESSAGE };
      if (!lastSent.socket || !hasTimerSince) return this.possibleMessage(task, true);
    }
    if (!canSeeEventLoop && !task.isAsleep) return this.possibleMessage(task, timers.size > 0);
    if (open.hasSubscription || open.hasListener || open.hasWorkerThread) {
      // While code sleeps on the clock, that may be what the task is waiting for.
      if (timers.size === 0) return this.possibleMessage(task, this.clockTimers.isAwaited);
      // A script may have published, or the subscription may be too old to be known as one.
      if (lastSent && !lastSent.socket) return this.possibleMessage(task, true);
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
