import { Clock } from '../clock/clock.js';
import { PACE, shiftedPace } from '../clock/pace.js';
import { readMoment } from '../values/moment.js';
import type { Temporal } from '../values/temporal.js';
import { type Trip, isFrozen, timeOn, tripTo } from './trip.js';
import type { Whereabouts } from './whereabouts.js';

/** The configured clock, seen from the current trip. Its relative timers stay the base's. */
export class TravelClock extends Clock {
  constructor(
    readonly base: Clock,
    readonly whereabouts: Whereabouts,
  ) {
    super(base.zone);
    this[PACE] = {
      ...shiftedPace(base, (real) => timeOn(whereabouts.trip, real)),
      motion: () => (isFrozen(whereabouts.trip) ? 'still' : base[PACE].motion()),
      onJump: (listener) => whereabouts.onMove(listener),
    };
  }

  now(): Temporal.Instant {
    return timeOn(this.whereabouts.trip, this.base.now());
  }

  /** A trip that is at `moment` now. */
  tripTo(moment: unknown, frozen = false): Trip {
    return tripTo(readMoment(moment, this.zone), this.base.now(), frozen);
  }
}
