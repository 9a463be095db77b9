import { AsyncResource } from 'node:async_hooks';
import type { IdleHelper, TestControl, Timer, TimerRequest, TimerSource } from '../clock/timer.js';
import { Followers } from './followers.js';
import { requestListeners } from './idle/connection.js';
import { unwatched } from './idle/real-time.js';
import { currentCause, nextOrder, notePause, setCause } from './idle/cause.js';
import type { Task, Tasks } from './tasks.js';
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
    private readonly queue: TimerHeap,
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
    if (!this.fire) return;
    this.release();
    this.queue.noteCancelled();
  }

  /** An unref'd timer, such as `timeoutSignal`'s, is not awaited by any task. */
  unref(): this {
    this.owner?.timers.delete(this);
    return this;
  }

  release(): void {
    this.unref();
    this.fire = this.nextDelay = this.owner = undefined;
  }
}

/** A queue of timers, and the virtual time that they run on. */
export class VirtualTimers implements TimerSource, TestControl {
  /** Nanoseconds since the clock was made. */
  elapsed = 0n;
  readonly queue = new TimerHeap();
  readonly startListeners = new Set<() => void>();
  readonly helpers = new Set<IdleHelper>();
  readonly control: TestControl = this;
  readonly following = new Followers();
  readonly followers = this.following.all;
  readonly advanceListeners = new Set<() => void>();
  readonly unwatched = unwatched;

  constructor(
    private readonly tasks: Tasks,
    readonly patience: number,
  ) {}

  /** Whether some code is, or may well be, waiting for time to pass. */
  get isAwaited(): boolean {
    const isAwaited = (timer: VirtualTimer): boolean =>
      timer.fire !== undefined && (timer.isSleep || timer.owner?.timers.has(timer) === true);
    return [...this.helpers].some(({ isInUse }) => isInUse) || this.queue.timers.some(isAwaited);
  }

  get isInCall(): boolean {
    return this.tasks.errors !== undefined;
  }

  onServerRequest(listener: (server: string) => void): () => void {
    requestListeners.add(listener);
    return () => requestListeners.delete(listener);
  }

  moveTo(elapsed: bigint): void {
    if (elapsed !== this.elapsed) this.following.noteChange();
    this.elapsed = elapsed;
  }

  monotonic(): number {
    return Number(this.elapsed) / 1e6;
  }

  start(request: TimerRequest): Timer {
    const timer = new VirtualTimer(this.queue, this.elapsed + request.delay, request);
    this.queue.add(timer);
    const { task } = currentCause();
    if (!request.nextDelay && task?.isOpen && task.owner === this.tasks) timer.owner = task;
    timer.owner?.timers.add(timer);
    if (timer.isSleep) notePause();
    for (const listener of this.startListeners) listener();
    return timer;
  }

  async track<Result>(label: string, work: () => Result | PromiseLike<Result>): Promise<Result> {
    const isGivenUp = [...this.helpers].some((helper) => helper.isGivenUp);
    if (!isGivenUp) return this.tasks.start(work, label)[1].finally(() => setCause({}));
    setCause({ isBackground: true });
    return work();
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
        this.queue.add(Object.assign(timer, { fire, nextDelay, due: timer.due + delay }));
      }
      if (isSleep || owner) this.tasks.wake(owner);
      if (isSleep) fire?.();
      else if (fire) this.tasks.call(label, fire);
    });
  }
}
