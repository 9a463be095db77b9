import type { TimerRequest } from '../../clock/timer.js';
import { watcher } from '../process/watcher.js';
import type { Task } from '../work/task.js';
import { TimerHeap } from './timer-heap.js';
import { VirtualTimer } from './virtual-timer.js';

/** Runs the code that timers wake. */
export interface TaskRunner {
  /** This clock's open task that has caused the running code. */
  readonly current: Task | undefined;
  endStep(): void;
  wake(task: Task | undefined): void;
  call(label: string, callback: () => unknown): void;
}

/** A queue of timers, and the virtual time that they run on. */
export class VirtualTimers {
  readonly queue = new TimerHeap<VirtualTimer>();
  readonly startListeners = new Set<(timer: VirtualTimer) => void>();
  private nanos = 0n;

  constructor(
    private readonly tasks: TaskRunner,
    private readonly onMove: () => void,
  ) {}

  /** Nanoseconds since the clock was made. */
  get elapsed(): bigint {
    return this.nanos;
  }

  moveTo(elapsed: bigint): void {
    if (elapsed === this.nanos) return;
    this.nanos = elapsed;
    this.onMove();
  }

  start(request: TimerRequest): VirtualTimer {
    const order = watcher.activity.nextOrder();
    const timer = new VirtualTimer(this.queue, this.nanos + request.delay, order, request);
    this.queue.add(timer);
    const task = this.tasks.current;
    if (task && timer.isOneOff) timer.belongTo(task);
    if (timer.isSleep) watcher.causes.notePause();
    for (const listener of this.startListeners) listener(timer);
    return timer;
  }

  /** Calls `timer`, which is the first in the queue, and due now. */
  fire(timer: VirtualTimer): void {
    const { fire, nextDelay, label, isSleep } = timer;
    const owner = timer.owner?.isOpen ? timer.owner : undefined;
    this.queue.removeFirst();
    this.tasks.endStep();
    timer.release();
    timer.runInAsyncScope(() => {
      const delay = nextDelay?.();
      if (delay !== undefined) {
        timer.repeat(delay, fire, nextDelay);
        this.queue.add(timer);
      }
      if (isSleep || owner) this.tasks.wake(owner);
      // A sleep resumes the code that awaits it. Any other callback is a new task.
      if (isSleep) fire?.();
      else if (fire) this.tasks.call(label, fire);
    });
  }
}
