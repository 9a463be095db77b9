import { AsyncResource } from 'node:async_hooks';
import { clearRealTimeout, setRealTimeout } from '../clock/real-timers.js';
import type { Timer, TimerSource } from '../clock/timer.js';
import { NANOS_PER_MILLI } from '../values/duration.js';
import { type HandleListener, type NodeTimeout, ParkedTimeout } from './node-timeout.js';
import type { Setter } from './setters.js';

/** What the timers of one app share. */
export interface AppTimers {
  readonly source: TimerSource;
  readonly pending: Set<TimerOnClock>;
  /** `closing` lasts from the call of `app.close()` until the timers leave the clock. */
  state: 'open' | 'closing' | 'closed';
}

/** One of Node's timers, which the clock fires. */
export class TimerOnClock implements HandleListener {
  readonly label: string;
  hasRepeated = false;
  private readonly timeout: ParkedTimeout;
  /** As in Node, the callback runs in the async context of the code that set the timer. */
  private readonly context = new AsyncResource('TimerOnClock');
  private timer: Timer | undefined;
  private dueAt = 0;
  private realTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly app: AppTimers,
    handle: NodeTimeout,
    millis: number,
    private readonly setter: Setter,
  ) {
    this.timeout = new ParkedTimeout(handle, millis, this);
    this.label = `${this.timeout.isInterval ? 'setInterval' : 'setTimeout'} in ${setter.name}`;
    this.start();
  }

  /** Whether some code is sure to be waiting for it. */
  get isSleep(): boolean {
    return this.timeout.resolvesPromise;
  }

  /** Whether some code may be waiting for it. RxJS uses an interval for every wait. */
  get mayBeAwaited(): boolean {
    if (this.isSleep) return true;
    return this.timeout.hasRef && (!this.timeout.isInterval || this.setter.kind === 'rxjs');
  }

  onClear(): void {
    this.stop();
  }

  onRefresh(): void {
    if (this.app.state !== 'closed') {
      this.timeout.park();
      this.start();
    } else {
      this.timeout.restartInRealTime();
    }
  }

  onUnref(): void {
    this.timer?.unref();
  }

  /** Nothing moves the clock during a plain `await app.close()`, so real time may end it too. */
  raceRealTime(): void {
    clearRealTimeout(this.realTimer);
    this.realTimer = setRealTimeout(() => this.fireWhileClosing(), this.millisLeft).unref();
  }

  /** What is left of its delay passes in real time. */
  leaveClock(): void {
    this.stop();
    this.timeout.release(this.millisLeft);
  }

  private get millisLeft(): number {
    return Math.max(1, Math.ceil(this.dueAt - this.app.source.monotonic()));
  }

  private fireWhileClosing(): void {
    const { state, source } = this.app;
    if (state === 'closing' && !source.control?.isInCall) this.fire();
  }

  private start(): void {
    const { source, pending } = this.app;
    const { millis } = this.timeout;
    this.stop();
    this.dueAt = source.monotonic() + millis;
    this.timer = source.start({
      delay: BigInt(millis) * NANOS_PER_MILLI,
      label: this.label,
      isSleep: this.isSleep,
      fire: () => this.fire(),
    });
    if (!this.mayBeAwaited) this.timer.unref();
    pending.add(this);
    if (this.app.state === 'closing') this.raceRealTime();
  }

  private stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
    clearRealTimeout(this.realTimer);
    this.app.pending.delete(this);
  }

  private fire(): void {
    this.context.runInAsyncScope(() => this.callBack());
  }

  /** As Node does, it ignores what the callback returns, so one that never ends holds nothing up. */
  private callBack(): void {
    const fired = this.timer;
    if (this.timeout.isInterval) this.dueAt += this.timeout.millis;
    try {
      this.timeout.call();
    } finally {
      const wasClearedOrRefreshed = this.timer !== fired;
      if (!wasClearedOrRefreshed) this.repeatOrEnd();
    }
  }

  private repeatOrEnd(): void {
    if (this.timeout.isInterval) {
      this.hasRepeated = true;
      this.start();
    } else {
      this.stop();
      this.timeout.end();
    }
  }
}
