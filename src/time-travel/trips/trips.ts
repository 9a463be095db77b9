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
  /** How many times the app had returned to real time when the work ended. Unset while it runs. */
  resetsAtEnd?: number;
}

/** A socket, pipe or port, or a request to connect one. It outlives the request that opened it. */
function isSharedChannel(resource: object): boolean {
  if (!('getAsyncId' in resource)) return 'postMessage' in resource;
  return 'hasRef' in resource || 'readStart' in resource || 'address' in resource;
}

/** Holds the travelled time of the whole app, and that of each request. */
export class Trips {
  private readonly ownTime = new AsyncLocalStorage<OwnTime | undefined>();
  // A socket's events run in the context that opened it, whoever uses it later.
  private readonly channelGuard = createHook({
    before: () => {
      if (this.ownTime.getStore()?.resetsAtEnd === undefined) return;
      if (isSharedChannel(executionAsyncResource())) this.ownTime.enterWith(undefined);
    },
  });
  private readonly listeners = new Set<() => void>();
  private wholeAppTrip: Trip | undefined;
  private runningCount = 0;
  private resets = 0;
  private isClosed = false;
  /** How often the whole app has moved. */
  moves = 0;

  /** The whole app's trip. */
  get appTrip(): Trip | undefined {
    return this.wholeAppTrip;
  }

  /** The calling code's trip, or else the whole app's. */
  get trip(): Trip | undefined {
    const own = this.ownTime.getStore();
    if (!own || own.hasExpired?.()) return this.wholeAppTrip;
    return (own.resetsAtEnd ?? this.resets) === this.resets ? own.trip : this.wholeAppTrip;
  }

  moveApp(trip: Trip | undefined): void {
    this.wholeAppTrip = trip;
    this.moves++;
    if (trip) this.notifyListeners();
    else this.reset();
  }

  /** Puts timers and promises that an ended request or `run` left behind on the app's time. */
  reset(): void {
    this.resets++;
    this.notifyListeners();
    this.disableHooksIfIdle();
  }

  /** The app has shut down: from now on, the hooks are on only while travelled work runs. */
  close(): void {
    this.isClosed = true;
    this.disableHooksIfIdle();
  }

  /** Runs `work` on the app's time, whatever its caller is on. */
  runOnAppTime<Result>(work: () => Result): Result {
    return this.ownTime.getStore() ? this.ownTime.run(undefined, work) : work();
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

  /** As {@link run}, for work that calls `end` when it is done. */
  enter<Result>(
    trip: Trip | undefined,
    work: (end: () => void) => Result,
    hasExpired?: () => boolean,
  ): Result {
    const own: OwnTime = { trip, hasExpired };
    this.runningCount++;
    this.channelGuard.enable();
    return this.ownTime.run(own, work, () => {
      if (own.resetsAtEnd !== undefined) return;
      own.resetsAtEnd = this.resets;
      this.runningCount--;
      if (this.isClosed) this.disableHooksIfIdle();
    });
  }

  /** The listener keeps its own request's time, not that of the request that moved the app. */
  onMove(listener: () => void): () => void {
    const bound = AsyncResource.bind(listener);
    this.listeners.add(bound);
    return () => this.listeners.delete(bound);
  }

  /** Async hooks slow every promise in the process, so they are on only while needed. */
  private disableHooksIfIdle(): void {
    if (this.runningCount > 0) return;
    this.ownTime.disable();
    this.channelGuard.disable();
  }

  private notifyListeners(): void {
    for (const listener of [...this.listeners]) listener();
  }
}
