import { Temporal } from '../../values/temporal.js';
import type { FindEnd } from '../mover.js';
import type { TravelRecord, WalkRecord } from '../store/travel-record.js';
import { isFrozen, timeOn, tripTo } from '../trips/trip.js';

/** An advance's start and end. It takes over what an advance that broke off has left. */
export function planWalk(
  record: TravelRecord,
  real: Temporal.Instant,
  findEnd: FindEnd,
  names: readonly string[],
): WalkRecord {
  const { trip, walk: unfinished } = record;
  const start = timeOn(trip, real);
  const progress = { done: 0, total: 0 };
  if (unfinished && isSameAdvance(unfinished, findEnd)) return { ...unfinished, names, progress };
  const end = findEnd(start);
  // Refuses an end that is out of range, before anything has moved.
  tripTo(end, real);
  const fresh = {
    endsFrozen: isFrozen(trip),
    madeUpTo: start.epochMilliseconds,
    alsoMade: [],
    phases: [],
  };
  return { ...(unfinished ?? fresh), from: start.toString(), to: end.toString(), names, progress };
}

function isSameAdvance({ from, to }: WalkRecord, findEnd: FindEnd): boolean {
  return findEnd(Temporal.Instant.from(from)).equals(to);
}
