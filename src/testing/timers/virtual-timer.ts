import { AsyncResource } from 'node:async_hooks';
import type { Timer, TimerRequest } from '../../clock/timer.js';
import type { Task } from '../work/task.js';

/** As an `AsyncResource`, it keeps the `AsyncLocalStorage` of the code that set it. */
export class VirtualTimer extends AsyncResource implements Timer {
  readonly label: string;
  readonly isSleep: boolean;
  /** Copied, since keeping a million requests is slow. Both are dropped when the timer is done. */
  fire: TimerRequest['fire'] | undefined;
  nextDelay: TimerRequest['nextDelay'];
  /** The task that set it, if it is a one-off. */
  owner: Task | undefined;

  constructor(
    private readonly queue: { noteCancelled(): void },
    /** In elapsed nanoseconds. */
    public due: bigint,
    /** When it was set, among other timers and events. It breaks ties. */
    readonly order: number,
    request: TimerRequest,
  ) {
    super('TestClockTimer');
    this.label = request.label;
    this.isSleep = request.isSleep ?? false;
    this.fire = request.fire;
    this.nextDelay = request.nextDelay;
  }

  get isPending(): boolean {
    return this.fire !== undefined;
  }

  get isOneOff(): boolean {
    return this.nextDelay === undefined;
  }

  /** Whether some code is, or may well be, waiting for it. */
  get isAwaited(): boolean {
    return this.isSleep || this.owner?.hasTimer(this) === true;
  }

  belongTo(task: Task): void {
    this.owner = task;
    task.addTimer(this);
  }

  cancel(): void {
    if (!this.isPending) return;
    this.release();
    this.queue.noteCancelled();
  }

  /** An unref'd timer, such as `timeoutSignal`'s, is not awaited by any task. */
  unref(): this {
    this.owner?.removeTimer(this);
    return this;
  }

  /** It is done, and keeps nothing alive. */
  release(): void {
    this.unref();
    this.fire = undefined;
    this.nextDelay = undefined;
    this.owner = undefined;
  }

  /** Makes a released interval pending again. */
  repeat(delay: bigint, fire: VirtualTimer['fire'], nextDelay: VirtualTimer['nextDelay']): void {
    this.due += delay;
    this.fire = fire;
    this.nextDelay = nextDelay;
  }
}
