import { Clock } from '../../clock/clock.js';
import { TIMING } from '../../clock/timing.js';
import type { AppTimeline, Move } from '../../jobs/app-travel.js';
import type { TravelClock } from './travel-clock.js';
import { isFrozen, timeOn } from './trip.js';

/**
 * How long work that a job did not await keeps the job's due time, in real milliseconds. Without a
 * limit, an interval that the job happened to start would stay frozen in the past.
 */
const UNAWAITED_WORK_TIME = 5000;

/** @param listeners `onMove` adds to this list, and the caller notifies it of each move. */
export function timelineOf(
  { base, trips, zone }: TravelClock,
  listeners: ((move: Move) => void)[],
  refresh: AppTimeline['refresh'],
): AppTimeline {
  const clock = Clock.from(() => timeOn(trips.appTrip, base.now()), zone);
  const { timers, motion, isMachine } = base[TIMING];
  clock[TIMING] = {
    timers,
    isMachine,
    motion: () => (isFrozen(trips.appTrip) ? 'still' : motion()),
  };
  return {
    clock,
    realClock: base,
    refresh,
    onMove: (listener) => void listeners.push(listener),
    runAt: (frozenAt, job) => {
      let expiry = Infinity;
      return trips
        .run({ frozenAt }, job, () => base.monotonic() > expiry)
        .finally(() => (expiry = base.monotonic() + UNAWAITED_WORK_TIME));
    },
    currentDueTime: () => {
      // A request's own time is never frozen.
      const { trip, appTrip } = trips;
      return trip && trip !== appTrip && 'frozenAt' in trip ? trip.frozenAt : undefined;
    },
    runOnAppTime: (work) => trips.runOnAppTime(work),
  };
}
