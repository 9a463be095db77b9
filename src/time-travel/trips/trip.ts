import { InvalidTimeError } from '../../values/errors.js';
import { Temporal } from '../../values/temporal.js';

/** Travelled time: nanoseconds added to the real time, or an instant that stands still. */
export type Trip = { readonly offset: bigint } | { readonly frozenAt: Temporal.Instant };

const EARLIEST = Temporal.Instant.from('0001-01-01T00:00Z').epochNanoseconds;
const LATEST = Temporal.Instant.from('9999-12-31T23:59:59Z').epochNanoseconds;

export function isFrozen(trip: Trip | undefined): boolean {
  return trip !== undefined && 'frozenAt' in trip;
}

export function timeOn(trip: Trip | undefined, real: Temporal.Instant): Temporal.Instant {
  if (!trip) return real;
  return 'frozenAt' in trip
    ? trip.frozenAt
    : new Temporal.Instant(real.epochNanoseconds + trip.offset);
}

/** The range keeps a running clock from passing Temporal's last instant, which would stop the app. */
export function tripTo(moment: Temporal.Instant, real: Temporal.Instant, frozen = false): Trip {
  if (moment.epochNanoseconds < EARLIEST || moment.epochNanoseconds > LATEST) {
    throw new InvalidTimeError('Time travel reaches the years 1 to 9999. Choose a nearer moment.');
  }
  return frozen
    ? { frozenAt: moment }
    : { offset: moment.epochNanoseconds - real.epochNanoseconds };
}

export function isSameTrip(a: Trip | undefined, b: Trip | undefined): boolean {
  if (!a || !b) return a === b;
  if ('frozenAt' in a) return 'frozenAt' in b && a.frozenAt.equals(b.frozenAt);
  return 'offset' in b && a.offset === b.offset;
}
