import {
  AsyncLocalStorage,
  AsyncResource,
  createHook,
  executionAsyncResource,
} from 'node:async_hooks';
import { types } from 'node:util';
import type { Trip } from './trip.js';

/** The time of one request, or of one `run`. With no trip, it is real time. */
interface OwnTime {
  readonly trip: Trip | undefined;
  readonly hasExpired: (() => boolean) | undefined;
  /** Once its work has ended: how many resets there had been by then. */
  endedAfterResets?: number;
}

/** A socket, a pipe or a port, or the connecting of one. It outlives whoever opened it. */
function isSharedChannel(resource: object): boolean {
  if (!('getAsyncId' in resource)) return 'postMessage' in resource;
  return 'hasRef' in resource || 'readStart' in resource || 'address' in resource;
}

/** Where one app is in time: as a whole, and in each request. */
export class Trips {
  private readonly own = new AsyncLocalStorage<OwnTime | undefined>();
  // A socket's events run in the context that opened it, whoever uses it later.
  private readonly channelGuard = createHook({
    before: () => {
      if (this.own.getStore()?.endedAfterResets === undefined) return;
      if (isSharedChannel(executionAsyncResource())) this.own.enterWith(undefined);
    },
  });
  private readonly listeners = new Set<() => void>();
  private shared: Trip | undefined;
  private unended = 0;
  private resets = 0;
  private isClosed = false;
  /** How often the whole app has moved. */
  moves = 0;

  /** The whole app's trip. */
  get appTrip(): Trip | undefined {
    return this.shared;
  }

  /** The calling code's trip, or else the whole app's. */
  get trip(): Trip | undefined {
    const own = this.own.getStore();
    if (!own || own.hasExpired?.()) return this.shared;
    return (own.endedAfterResets ?? this.resets) === this.resets ? own.trip : this.shared;
  }

  moveApp(trip: Trip | undefined): void {
    this.shared = trip;
    this.moves++;
    if (trip) this.tellListeners();
    else this.reset();
  }

  /** Takes its time from all that an ended request or `run` left behind. */
  reset(): void {
    this.resets++;
    this.tellListeners();
    this.switchHooksOff();
  }

  /** The app has shut down: from now on, the hooks are on only while travelled work runs. */
  close(): void {
    this.isClosed = true;
    this.switchHooksOff();
  }

  /** Runs `work` on the app's time, whatever its caller is on. */
  runOnAppTime<Result>(work: () => Result): Result {
    return this.own.getStore() ? this.own.run(undefined, work) : work();
  }

  /**
   * Runs `work` on `trip`, or with none on real time. It ends when its result has settled.
   * @param hasExpired Once this is true, whatever `work` left running sees the app's time.
   */
  run<Result>(trip: Trip | undefined, work: () => Result, hasExpired?: () => boolean): Result {
    const runToEnd = (end: () => void): Result => {
      let result: Result | undefined;
      try {
        result = work();
        return types.isPromise(result) ? (result.finally(end) as Result) : result;
      } finally {
        if (!types.isPromise(result)) end();
      }
    };
    return this.enter(trip, runToEnd, hasExpired);
  }

  /** As {@link run}, for work that says itself when it has ended. */
  enter<Result>(
    trip: Trip | undefined,
    work: (end: () => void) => Result,
    hasExpired?: () => boolean,
  ): Result {
    const own: OwnTime = { trip, hasExpired };
    this.unended++;
    this.channelGuard.enable();
    return this.own.run(own, work, () => {
      if (own.endedAfterResets !== undefined) return;
      own.endedAfterResets = this.resets;
      this.unended--;
      if (this.isClosed) this.switchHooksOff();
    });
  }

  /** The listener keeps its own request's time, not that of the request that moved the app. */
  onMove(listener: () => void): () => void {
    const bound = AsyncResource.bind(listener);
    this.listeners.add(bound);
    return () => this.listeners.delete(bound);
  }

  /** Each of these slows every promise in the process. */
  private switchHooksOff(): void {
    if (this.unended > 0) return;
    this.own.disable();
    this.channelGuard.disable();
  }

  private tellListeners(): void {
    for (const listener of [...this.listeners]) listener();
  }
}
