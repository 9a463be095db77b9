import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import type { Trip } from './trip.js';

/** A piece of work's own time. With no trip, it is real time. */
interface Visit {
  readonly trip: Trip | undefined;
}

/** Where one app is in time: as a whole, and in each request. */
export class Whereabouts {
  private readonly visit = new AsyncLocalStorage<Visit | undefined>();
  private liveVisits = 0;
  // On Node 20 a storage in use slows every promise. It is switched off again once no code is left
  // that could read a visit, which only the garbage collector knows.
  private readonly collected = new FinalizationRegistry<undefined>(() => {
    if (--this.liveVisits === 0) this.visit.disable();
  });
  private readonly listeners = new Set<() => void>();
  private shared: Trip | undefined;

  /** The whole app's trip. */
  get appTrip(): Trip | undefined {
    return this.shared;
  }

  /** The calling code's trip, or else the whole app's. */
  get trip(): Trip | undefined {
    const visit = this.visit.getStore();
    return visit ? visit.trip : this.shared;
  }

  moveApp(trip: Trip | undefined): void {
    this.shared = trip;
    for (const listener of [...this.listeners]) listener();
  }

  /** With no trip, `work` is on the app's time, whatever its caller is on. */
  run<Result>(trip: Trip | undefined, work: () => Result): Result {
    if (trip) return this.enter({ trip }, work);
    return this.visit.getStore() ? this.visit.run(undefined, work) : work();
  }

  runOnRealTime<Result>(work: () => Result): Result {
    return this.enter({ trip: undefined }, work);
  }

  /** The listener keeps its own request's time, not that of the request that moved the app. */
  onMove(listener: () => void): () => void {
    const bound = AsyncResource.bind(listener);
    this.listeners.add(bound);
    return () => this.listeners.delete(bound);
  }

  private enter<Result>(visit: Visit, work: () => Result): Result {
    this.liveVisits++;
    this.collected.register(visit, undefined);
    return this.visit.run(visit, work);
  }
}
