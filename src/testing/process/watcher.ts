import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isPromise } from 'node:util/types';
import { warnOnce } from '../../values/warn.js';
import { Cause } from '../work/cause.js';
import { LateWork, type MovingClock } from '../work/late-work.js';
import type { Work } from '../work/work.js';
import { Http2Requests } from './http2.js';
import { type NodeTimer, canSeeEventLoop, isTick, isTimeout } from './node-internals.js';
import { OpenHandles, type Scan } from './open-handles.js';
import { Operations } from './operations.js';
import { ProcessState } from './process-state.js';
import { RealTimers } from './real-timers.js';

/** Jest loads this file anew for each test file. The newest copy tells the older ones to stop. */
const TAKE_OVER = 'nestjs-clock:watching';

const requestOf = (message: unknown): object => (message as { request: object }).request;

/** Watches the process's async work through one hook, for all test clocks, from the first on. */
class ProcessWatcher extends ProcessState {
  readonly handles = new OpenHandles(this);
  readonly realTimers = new RealTimers(this);
  private readonly operations = new Operations(this);
  private readonly http2 = new Http2Requests(this.handles, this);
  /** Set while a loop that the clock woke may be waiting for a thread that time has left behind. */
  private lateThread: LateWork | undefined;
  /** What made each resource, other than a real timer. */
  private readonly causeOf = new WeakMap<object, Cause>();
  private isOn = false;

  private readonly hook = createHook({
    init: (asyncId, type, _trigger, resource) => this.onResource(asyncId, type, resource),
    before: (asyncId) => this.onCallback(asyncId, executionAsyncResource()),
  });

  private readonly channels = Object.entries<(message: unknown) => void>({
    // Before its first request, fetch compiles its parser, which no hook reports.
    'undici:request:create': (message) => this.addResource('FETCH', requestOf(message)),
    'undici:client:sendHeaders': (message) => this.operations.noteCallback(requestOf(message)),
    'undici:request:headers': (message) => this.operations.noteCallback(requestOf(message)),
    'undici:request:error': (message) => this.operations.noteCallback(requestOf(message)),
    [TAKE_OVER]: () => this.turnOff(),
  });

  /** Starts to watch, if it has not yet, and looks at what is open. */
  start(): void {
    if (!canSeeEventLoop) {
      warnOnce(
        'TEST_CLOCK_RUNTIME',
        'This runtime does not show its I/O as Node does, so a TestClock waits only for timer ' +
          'callbacks, the work of run() and what hold() is given.',
      );
    } else if (!this.isOn) {
      this.turnOn();
    }
    this.activity.noteEvent();
    this.handles.scan();
  }

  /** Runs one call of a clock. */
  async duringCall(call: () => Promise<unknown>): Promise<void> {
    this.start();
    this.calls.begin();
    try {
      await call();
    } finally {
      this.calls.end();
    }
  }

  /** All the work that Node shows. */
  workInFlight(scan: Scan): Work[] {
    const { operations, realTimers, http2 } = this;
    return [...operations.work(), ...realTimers.review(), ...http2.work(), ...scan.work];
  }

  /** If so, {@link workInFlight} would give nothing. It is quicker to ask. */
  hasNothingInFlight(): boolean {
    const { operations, realTimers, http2, handles } = this;
    if (!operations.isEmpty || !realTimers.hasNoShortOne || !http2.isEmpty) return false;
    return handles.scan().work.length === 0;
  }

  hasOperationOf(cause: Cause): boolean {
    return this.operations.hasOneWith((each) => each === cause);
  }

  /** The time of `clock` has changed, so whatever is in flight has been left behind. */
  noteMove(clock: MovingClock): void {
    const move = { clock, order: this.activity.nextOrder(), asyncId: this.activity.asyncId };
    this.calls.noteMove(move);
    if (!this.causes.hasWakefulSleeper) return;
    // The sleeper may have given a job to a pool's idle thread, which no hook reports.
    this.handles.forgetLastScan();
    if (this.handles.scan().hasWorkerThread) {
      const name = "a worker thread's answer";
      this.lateThread = new LateWork({ kind: 'worker thread', name, startOrder: move.order }, move);
    }
  }

  /** Whether background activity is about to run again, and so could end a task's wait. */
  hasPoller(scan: Scan): boolean {
    if (this.realTimers.hasOneDueSoon()) return true;
    if (this.operations.hasOneWith((cause) => cause.isBackground)) return true;
    return scan.work.some(({ cause }) => cause?.isBackground);
  }

  private turnOn(): void {
    channel(TAKE_OVER).publish({});
    this.isOn = true;
    this.hook.enable();
    for (const [name, listener] of this.channels) subscribe(name, listener);
    this.operations.addEarlier();
  }

  private turnOff(): void {
    if (this.calls.running > 0) return;
    this.isOn = false;
    this.hook.disable();
    this.causes.stop();
    this.own.stop();
    this.operations.clear();
    this.realTimers.clear();
    this.http2.clear();
    for (const [name, listener] of this.channels) unsubscribe(name, listener);
  }

  /** Node has made something that will call back. */
  private onResource(asyncId: number, type: string, resource: object): void {
    this.activity.noteAsyncId(asyncId);
    if (type === 'PROMISE') {
      this.causes.notePromiseMade(asyncId);
      return;
    }
    if (this.own.isMakingTimer || resource instanceof AsyncResource) return;
    if (this.own.isInUnwatchedCode) {
      if (type !== 'TickObject') this.own.add(resource);
      return;
    }
    this.activity.noteEvent();
    if (type === 'Timeout') this.realTimers.add(resource as NodeTimer);
    else if (type !== 'TickObject') this.addResource(type, resource);
  }

  private addResource(type: string, resource: object): void {
    const cause = this.causes.current;
    this.causeOf.set(resource, cause);
    this.operations.add(type, resource, cause);
    this.handles.add(type, resource);
    this.http2.add(type, resource, cause);
  }

  /** Node is about to run a resource's callback. */
  private onCallback(asyncId: number, resource: object): void {
    // Most are promises, and the first test is quicker than the one for those of any realm.
    if (resource instanceof Promise || isPromise(resource)) {
      this.causes.enterPromise(asyncId);
      return;
    }
    if (this.own.has(resource)) {
      this.causes.enter(new Cause());
      return;
    }
    // Like promises, these run straight after the event that caused them, and so keep its cause.
    if (resource instanceof AsyncResource || isTick(resource)) return;

    const cause = this.wake(resource);
    this.causes.enter(cause);
    this.activity.noteEvent();
    const isInterval = isTimeout(resource) && Boolean(resource._repeat);
    if (!cause.isBackground && !isInterval) this.activity.noteProgress();
  }

  /** Tells whatever follows the resource of its callback, and gives the callback's cause. */
  private wake(resource: object): Cause {
    if (isTimeout(resource)) return this.realTimers.wake(resource);
    this.operations.noteCallback(resource);
    const connection = this.handles.connectionBehind(resource);
    if (connection) return connection.wake();
    const { lateThread } = this;
    if (lateThread && this.handles.isAppsPort(resource)) {
      this.lateThread = undefined;
      return Cause.late(lateThread);
    }
    return this.http2.causeOf(resource) ?? this.causeOf.get(resource) ?? new Cause();
  }
}

/** All the state that test clocks share. */
export const watcher = new ProcessWatcher();
