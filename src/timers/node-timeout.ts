// The private members of Node's `Timeout`. Replacing the global functions would need none, but
// would miss whatever kept them earlier: `promisify(setTimeout)`, and named imports under Jest.
import { executionAsyncResource } from 'node:async_hooks';
import { LONGEST_NODE_DELAY, clearRealTimeout, setRealTimeout } from '../clock/real-timers.js';
import { filesAbove, isOwnFile } from '../clock/call-stack.js';

type Callback = (...args: unknown[]) => unknown;

export interface NodeTimeout extends NodeJS.Timeout {
  /** `clearTimeout` sets it to `null`, however it is reached. */
  _onTimeout: Callback;
  _timerArgs: unknown[] | undefined;
  /** The delay, as Node has coerced it. */
  _idleTimeout: number;
  /** `null` until it is first scheduled. */
  _idleStart: number | null;
  _repeat: number | null;
  _destroyed: boolean;
}

/** Whether this runtime's timers have the members that are used here. */
export function canParkTimeouts(): boolean {
  const callback = (): void => undefined;
  const probe = setRealTimeout(callback, LONGEST_NODE_DELAY) as NodeTimeout;
  const hasMembers =
    probe._onTimeout === callback &&
    probe._idleTimeout === LONGEST_NODE_DELAY &&
    ['_timerArgs', '_idleStart', '_repeat', '_destroyed'].every((name) => name in probe);
  clearRealTimeout(probe);
  return hasMembers && probe._onTimeout !== callback;
}

/** The delay of a timer that Node is about to schedule. `undefined` for an old one, refreshed. */
export function delayOfNew(handle: NodeTimeout): number | undefined {
  return handle._idleStart === null ? Math.trunc(handle._idleTimeout) : undefined;
}

/** Whether a timeout has fired or been cleared, or is the one whose callback is running. */
export function hasEnded(handle: NodeTimeout): boolean {
  return handle._destroyed || executionAsyncResource() === handle;
}

/** What the holder of a handle may do with it. */
export interface HandleListener {
  onClear(): void;
  onRefresh(): void;
  onUnref(): void;
}

/**
 * A real timer whose delay is made endless, so that other code can say when it fires. Its handle
 * stays Node's own, with its id, and keeps the process alive as before.
 */
export class ParkedTimeout {
  readonly isInterval: boolean;
  private callback: Callback | null;
  private listener: HandleListener | undefined;
  private readonly node: NodeJS.Timeout;

  constructor(
    private readonly handle: NodeTimeout,
    readonly millis: number,
    listener: HandleListener,
  ) {
    this.isInterval = handle._repeat !== null;
    this.callback = handle._onTimeout;
    this.listener = listener;
    this.node = Object.getPrototypeOf(handle) as NodeJS.Timeout;
    // Node is about to schedule a new timer itself.
    if (handle._idleStart === null) handle._idleTimeout = LONGEST_NODE_DELAY;
    else this.park();
    this.watchClearing();
    this.overrideMethods();
  }

  get hasRef(): boolean {
    return this.node.hasRef.call(this.handle);
  }

  /** Whether its callback is a promise's `resolve`, which is native and has no name. */
  get resolvesPromise(): boolean {
    return this.callback?.name === '' && String(this.callback).includes('[native code]');
  }

  call(): void {
    this.callback?.apply(this.handle, this.handle._timerArgs ?? []);
  }

  /** Leaves it as Node leaves a timeout that has fired: over, unless it is refreshed. */
  end(): void {
    const { callback, listener } = this;
    this.listener = undefined;
    clearRealTimeout(this.handle);
    this.callback = callback;
    this.listener = listener;
    this.handle._idleTimeout = this.millis;
  }

  /** Parks it again, also after it has ended. */
  park(): void {
    this.scheduleIn(LONGEST_NODE_DELAY);
  }

  /** Makes it an ordinary timer, which fires after `millisLeft` of real time. */
  release(millisLeft: number): void {
    this.listener = undefined;
    this.scheduleIn(millisLeft);
    this.handle._idleTimeout = this.millis;
  }

  /** Starts its whole delay again, in real time. */
  restartInRealTime(): void {
    this.scheduleIn(this.millis);
  }

  private scheduleIn(millis: number): void {
    this.handle._idleTimeout = millis;
    this.node.refresh.call(this.handle);
  }

  private watchClearing(): void {
    Object.defineProperty(this.handle, '_onTimeout', {
      get: () => this.callback,
      set: (callback: Callback | null) => {
        this.callback = callback;
        if (!callback) this.listener?.onClear();
      },
    });
  }

  private overrideMethods(): void {
    const refresh = (): NodeJS.Timeout => {
      if (this.listener && this.callback) this.listener.onRefresh();
      else this.node.refresh.call(this.handle);
      return this.handle;
    };
    const unref = (): NodeJS.Timeout => {
      this.listener?.onUnref();
      return this.node.unref.call(this.handle);
    };
    // The test clock saw the delay before it was changed, and would wait for it as for a real one.
    const hasRef = (): boolean => {
      const isTestClockAsking = isOwnFile(filesAbove(hasRef, 1)[0] ?? '');
      return this.hasRef && !isTestClockAsking;
    };
    for (const [name, value] of Object.entries({ refresh, unref, hasRef })) {
      Object.defineProperty(this.handle, name, { value, writable: true, configurable: true });
    }
  }
}
