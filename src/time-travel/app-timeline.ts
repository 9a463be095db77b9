import { Clock } from '../clock/clock.js';
import { PACE } from '../clock/pace.js';
import type { AppTimeline, Move } from '../module/app-travel.js';
import type { TravelClock } from './travel-clock.js';
import { isFrozen, timeOn } from './trip.js';

/** @param listeners Those whom the caller tells of each move. */
export function timelineOf(
  { base, trips, zone }: TravelClock,
  listeners: ((move: Move) => void)[],
): AppTimeline {
  const clock = Clock.from(() => timeOn(trips.appTrip, base.now()), zone);
  const { timers, motion } = base[PACE];
  clock[PACE] = { timers, motion: () => (isFrozen(trips.appTrip) ? 'still' : motion()) };
  return {
    clock,
    onMove: (listener) => void listeners.push(listener),
    runAt: (frozenAt, work) => trips.run({ frozenAt }, work),
    runOnAppTime: (work) => trips.runOnAppTime(work),
  };
}
