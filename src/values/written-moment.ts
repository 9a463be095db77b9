// A request can hold thousands of moments, and Temporal is slow to read each from text. So they
// are counted in numbers, by Temporal's rules.
import { BoundedCache } from './bounded-cache.js';
import { NANOS_PER_MILLI } from './duration.js';
import { type CivilDate, MILLIS_PER_DAY, epochDayOf } from './epoch-day.js';
import type { TimeOfDay } from './time-of-day.js';
import { ZoneOffsets, offsetMillisOf } from './zone-offsets.js';
import { MAX_CACHED_ZONES, properName } from './zone.js';

/** The parts of a moment's text. The date and the time are checked; the offset and zone are not. */
export interface WrittenMoment {
  readonly date: CivilDate;
  /** `undefined` is the start of the day. */
  readonly time: TimeOfDay | undefined;
  /** Empty if there is none. */
  readonly offset: string;
  /** `undefined` if the offset stands alone. */
  readonly zone: string | undefined;
}

const VALID_OFFSET = /^(z|[+-]([01]\d|2[0-3])((:[0-5]\d){0,2}|([0-5]\d){1,2}))$/i;
const OFFSET_WITH_SECONDS = /\d\d:?\d\d:?\d\d$/;
const MILLIS_PER_MINUTE = 60_000;
const OFFSET_AS_ZONE = /^[+-]([01]\d|2[0-3])(:?[0-5]\d)?$/;
const AREA_AND_PLACE = /^[a-z]+(\/[\w+-]+)+$/i;

/** By a zone's name as it was written. `null` if it is not known. */
const offsetsByName = new BoundedCache<ZoneOffsets | null>(MAX_CACHED_ZONES);

/** Epoch nanoseconds. `undefined` if the offset or the zone is unknown, or the two disagree. */
export function resolveWrittenMoment(moment: WrittenMoment): bigint | undefined {
  const { date, time, offset } = moment;
  if (offset !== '' && !VALID_OFFSET.test(offset)) return undefined;
  const day = epochDayOf(date.year, date.month, date.day);
  const millis = instantOf(day * MILLIS_PER_DAY + (time?.seconds ?? 0) * 1000, moment);
  if (millis === undefined) return undefined;
  const nanos = BigInt(millis) * NANOS_PER_MILLI;
  return time?.fraction ? nanos + BigInt(time.fraction.padEnd(9, '0')) : nanos;
}

function instantOf(localMillis: number, { time, offset, zone }: WrittenMoment): number | undefined {
  if (zone === undefined) return localMillis - offsetMillisOf(offset);
  const offsets = offsetsByName.get(zone, findOffsets);
  if (!offsets) return undefined;
  if (time === undefined) return offsets.firstInstantFrom(localMillis);
  if (offset === '') return offsets.instantOf(localMillis);
  if (offset === 'Z' || offset === 'z') return localMillis;
  const agreed = offsets.validFor(localMillis).find((millis) => isWrittenAs(millis, offset));
  return agreed === undefined ? undefined : localMillis - agreed;
}

/** Old offsets have seconds, such as Berlin's +00:53:28, and Temporal prints them to the minute. */
function isWrittenAs(offsetMillis: number, text: string): boolean {
  const written = offsetMillisOf(text);
  if (OFFSET_WITH_SECONDS.test(text)) return offsetMillis === written;
  const minutes = Math.sign(offsetMillis) * Math.round(Math.abs(offsetMillis) / MILLIS_PER_MINUTE);
  return minutes * MILLIS_PER_MINUTE === written;
}

function findOffsets(written: string): ZoneOffsets | null {
  // RFC 9557 marks a zone that must not be ignored.
  const zone = written.replace(/^!/, '');
  // Temporal is slow to check a name, so it is asked only about one with no area. Intl knows some
  // of those that are no zone's, such as `IST`.
  const needsCheck = !AREA_AND_PLACE.test(zone) && !OFFSET_AS_ZONE.test(zone);
  const name = needsCheck ? properName(zone) : zone;
  if (name === undefined) return null;
  try {
    return ZoneOffsets.of(name);
  } catch {
    return null;
  }
}
