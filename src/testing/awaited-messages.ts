// An unsettled task with no I/O in flight awaits either the clock, perhaps through a lock, or a
// message that Node cannot report in advance. These rules tell which, or guess.
import { canSeeEventLoop } from './idle/node-internals.js';
import type { OpenHandles } from './idle/open-handles.js';
import { hasPoller } from './idle/watcher.js';
import type { Work } from './idle/work.js';
import type { Task } from './tasks.js';
import type { VirtualTimers } from './virtual-timers.js';

const name = 'what may be a message, or the rest of a reply';

export class AwaitedMessages {
  /** By the task's label, so that a call does not repeat a guess that proved wrong. */
  readonly guesses = new Map<string | undefined, Work>();
  private readonly pollerGuess: Work = { name, isGuess: true };

  /** What `task` may be waiting for, other than the clock. */
  of(task: Task, open: OpenHandles, clockTimers: VirtualTimers): Work | undefined {
    const { lastSent, isPartlySeen, timers } = task;
    if (clockTimers.queue.size === 0) return { name: 'something that cannot be seen' };
    if (task.isGivenUp) return undefined;
    if (open.hasWorkerThread && !isPartlySeen && !task.isAsleep) {
      return { name: 'what may be a worker thread' };
    }
    const { what, order = 0 } = lastSent ?? {};
    const hasAsked =
      what === 'message' ? open.hasSubscription : what !== 'script' && what?.isOpaque;
    // A timer set after a message may be a pause, or the reply's timeout.
    if (hasAsked && [...timers].every((timer) => timer.order < order)) return { name };
    if (!canSeeEventLoop && !task.isAsleep) return timers.size > 0 ? this.guess(task) : { name };
    if (open.hasSubscription || open.hasListener || open.hasWorkerThread) {
      // While other code waits on the clock, the task may be waiting for that code.
      if (timers.size === 0) return clockTimers.isAwaited ? this.guess(task) : { name };
      if (typeof what === 'string') return this.guess(task);
    }
    // A poller may hold a lock that the task needs, or send the batch that the task has joined.
    const mayNeedPoller = task.hasJustBlocked && timers.size === 0 && !isPartlySeen;
    return mayNeedPoller && hasPoller() ? this.pollerGuess : undefined;
  }

  private guess({ label }: Task): Work {
    const guess = this.guesses.get(label) ?? { name, isGuess: true };
    this.guesses.set(label, guess);
    return guess;
  }
}
