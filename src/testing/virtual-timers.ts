import { AsyncResource } from 'node:async_hooks';
import type { Timer, TimerRequest, TimerSource } from '../clock/timer.js';
import type { CallbackRuns, Run } from './callback-runs.js';
import { type Queued, TimerHeap } from './timer-heap.js';

/** As an `AsyncResource`, it keeps the `AsyncLocalStorage` of the code that set it. */
export class VirtualTimer extends AsyncResource implements Timer, Queued {
  // Copied from the request, which can then die young: a long queue is bound by cache misses.
  readonly label: string;
  readonly isSleep: boolean;
  /** Both are dropped when the timer is done, so that a kept handle keeps no callback. */
  fire: TimerRequest['fire'] | undefined;
  nextDelay: TimerRequest['nextDelay'];

  constructor(
    private readonly source: VirtualTimers,
    readonly id: number,
    public due: bigint,
    readonly setBy: Run | undefined,
    request: TimerRequest,
  ) {
    super('TestClockTimer');
    this.label = request.label;
    this.isSleep = request.isSleep ?? (setBy !== undefined && isResolver(request.fire));
    this.fire = request.fire;
    this.nextDelay = request.nextDelay;
  }

  cancel(): void {
    this.source.cancel(this);
  }

  unref(): this {
    return this;
  }
}

/** Whether this is a promise's own `resolve`, as in `new Promise((r) => setTimeout(r, 5))`. */
function isResolver(callback: () => unknown): boolean {
  return callback.name === '' && String(callback).endsWith('{ [native code] }');
}

/** Timers in a queue, on a time that passes only when told. */
export class VirtualTimers implements TimerSource {
  /** Nanoseconds since the clock was made. */
  elapsed = 0n;
  /** How many timers were ever set, which is also the next one's id. */
  created = 0;
  readonly queue = new TimerHeap<VirtualTimer>();
  readonly startListeners = new Set<() => void>();

  constructor(private readonly runs: CallbackRuns) {}

  monotonic(): number {
    return Number(this.elapsed) / 1e6;
  }

  start(request: TimerRequest): Timer {
    const setBy = request.nextDelay ? undefined : this.runs.current();
    const due = this.elapsed + request.delay;
    const timer = new VirtualTimer(this, this.created++, due, setBy, request);
    this.queue.add(timer);
    if (setBy) this.runs.count(setBy, timer.isSleep, 1);
    for (const listener of this.startListeners) listener();
    return timer;
  }

  cancel(timer: VirtualTimer): void {
    if (!timer.fire) return;
    this.release(timer);
    this.queue.noteCancelled();
  }

  /** Moves time to the first timer, and calls it. */
  fireFirst(): void {
    const timer = this.queue.first;
    const fire = timer?.fire;
    if (!fire) return;
    this.elapsed = timer.due;
    this.queue.removeFirst();
    timer.runInAsyncScope(() => this.call(timer, fire));
  }

  private call(timer: VirtualTimer, fire: () => unknown): void {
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
    if (timer.isSleep) fire();
    else this.runs.call(timer.label, fire);
  }

  private release(timer: VirtualTimer): void {
    timer.fire = undefined;
    timer.nextDelay = undefined;
    if (timer.setBy) this.runs.count(timer.setBy, timer.isSleep, -1);
  }
}
