import { Clock } from '../../clock/clock.js';
import { TIMING, shiftedTiming } from '../../clock/timing.js';
import { readMoment } from '../../values/moment.js';
import type { Temporal } from '../../values/temporal.js';
import { type Trip, isFrozen, timeOn, tripTo } from './trip.js';
import type { Trips } from './trips.js';

/** The configured clock, moved by the current trip. Relative timers still use the base clock. */
export class TravelClock extends Clock {
  constructor(
    readonly base: Clock,
    readonly trips: Trips,
  ) {
    super(base.zone);
    this[TIMING] = {
      ...shiftedTiming(base, (real) => timeOn(trips.trip, real)),
      motion: () => (isFrozen(trips.trip) ? 'still' : base[TIMING].motion()),
      onJump: (listener) => trips.onMove(listener),
    };
  }

  now(): Temporal.Instant {
    return timeOn(this.trips.trip, this.base.now());
  }

  /** The trip that makes this clock read `moment` now. */
  tripTo(moment: unknown, frozen = false): Trip {
    return tripTo(readMoment(moment, this.zone), this.base.now(), frozen);
  }
}
