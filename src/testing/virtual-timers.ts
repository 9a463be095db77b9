import { AsyncResource } from 'node:async_hooks';
import type { IdleHelper, TestControl, Timer, TimerRequest, TimerSource } from '../clock/timer.js';
import { currentCause, nextOrder, notePause, setCause } from './idle/cause.js';
import type { Task } from './task.js';
import type { Tasks } from './tasks.js';
import { TimerHeap } from './timer-heap.js';

/** As an `AsyncResource`, it keeps the `AsyncLocalStorage` of the code that set it. */
export class VirtualTimer extends AsyncResource implements Timer {
  /** When it was set, among other timers and events. It breaks ties. */
  readonly order = nextOrder();
  readonly label: string;
  readonly isSleep: boolean;
  /** Copied, since keeping a million requests is slow. Both are dropped when the timer is done. */
  fire: TimerRequest['fire'] | undefined;
  nextDelay: TimerRequest['nextDelay'];
  /** The task that may be waiting for it. */
  owner: Task | undefined;

  constructor(
    private readonly source: VirtualTimers,
    public due: bigint,
    request: TimerRequest,
  ) {
    super('TestClockTimer');
    this.label = request.label;
    this.isSleep = request.isSleep ?? false;
    this.fire = request.fire;
    this.nextDelay = request.nextDelay;
  }

  cancel(): void {
    this.source.cancel(this);
  }

  /** An unref'd timer, such as `timeoutSignal`'s, is not awaited by any task. */
  unref(): this {
    this.source.stopAwaiting(this);
    return this;
  }
}

/** A queue of timers, and the virtual time that they run on. */
export class VirtualTimers implements TimerSource, TestControl {
  /** Nanoseconds since the clock was made. */
  elapsed = 0n;
  readonly queue = new TimerHeap();
  readonly startListeners = new Set<() => void>();
  readonly helpers = new Set<IdleHelper>();
  /** Until the next call, time does not wait for their work, which may be endless. */
  hasGivenUpOnHelpers = false;
  readonly control: TestControl = this;
  /** The sleeps, and the timeouts of tasks. */
  private readonly awaited = new Set<VirtualTimer>();

  constructor(private readonly tasks: Tasks) {}

  /** Whether some code is, or may well be, waiting for time to pass. */
  get isAwaited(): boolean {
    return this.awaited.size + this.helpers.size > 0;
  }

  monotonic(): number {
    return Number(this.elapsed) / 1e6;
  }

  start(request: TimerRequest): Timer {
    const timer = new VirtualTimer(this, this.elapsed + request.delay, request);
    this.queue.add(timer);
    if (!request.nextDelay) {
      const task = currentCause().step?.task;
      if (task?.isOpen && task.owner === this.tasks) timer.owner = task;
      timer.owner?.timers.add(timer);
      if (timer.isSleep || timer.owner) this.awaited.add(timer);
      if (timer.isSleep) notePause();
    }
    for (const listener of this.startListeners) listener();
    return timer;
  }

  async track<Result>(label: string, work: () => Result | PromiseLike<Result>): Promise<Result> {
    if (this.hasGivenUpOnHelpers) {
      setCause({ isBackground: true });
      return work();
    }
    return this.tasks.start(work, label)[1].finally(() => setCause({ waitingSince: 0 }));
  }

  cancel(timer: VirtualTimer): void {
    if (!timer.fire) return;
    this.release(timer);
    this.queue.noteCancelled();
  }

  stopAwaiting(timer: VirtualTimer): void {
    if (this.awaited.delete(timer)) timer.owner?.timers.delete(timer);
  }

  /** Moves time to `timer`, which is the first in the queue, and calls it. */
  fire(timer: VirtualTimer): void {
    this.elapsed = timer.due;
    this.queue.removeFirst();
    this.tasks.endSteps();
    timer.runInAsyncScope(() => this.call(timer));
  }

  private call(timer: VirtualTimer): void {
    const { fire, owner } = timer;
    let delay: bigint | undefined;
    try {
      delay = timer.nextDelay?.();
    } finally {
      if (delay === undefined) this.release(timer);
    }
    if (delay !== undefined) {
      timer.due += delay;
      this.queue.add(timer);
    }
    if (timer.isSleep || owner?.isOpen) this.tasks.wake(owner?.isOpen ? owner : undefined);
    if (timer.isSleep) fire?.();
    else if (fire) this.tasks.call(timer.label, fire);
  }

  private release(timer: VirtualTimer): void {
    this.stopAwaiting(timer);
    timer.fire = timer.nextDelay = timer.owner = undefined;
  }
}
