// A request can hold thousands of moments, and Temporal is slow to read each from text. So the
// plain cases are counted in numbers, and Temporal decides the rest.
import { BoundedCache } from './bounded-cache.js';
import { NANOS_PER_MILLI } from './duration.js';
import { type CivilDate, MILLIS_PER_DAY, epochDayOf } from './epoch-day.js';
import { Temporal } from './temporal.js';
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

const PLAIN_OFFSET = /^(z|[+-]([01]\d|2[0-3])((:[0-5]\d){0,2}|([0-5]\d){1,2}))$/i;
/** Well within Temporal's range, whatever the offset. */
const FARTHEST_DAY = 99_999_000;
const AREA_AND_PLACE = /^[a-z]+(\/[\w+-]+)+$/i;

/** By a zone's name as it was written. `null` if it is not known. */
const offsetsByName = new BoundedCache<ZoneOffsets | null>(MAX_CACHED_ZONES);

/** Epoch nanoseconds. Throws Temporal's error if the offset or the zone is wrong. */
export function resolveWrittenMoment(moment: WrittenMoment): bigint {
  return countNanos(moment) ?? askTemporal(moment);
}

function countNanos(moment: WrittenMoment): bigint | undefined {
  const { date, time, offset } = moment;
  const day = epochDayOf(date.year, date.month, date.day);
  if (Math.abs(day) > FARTHEST_DAY) return undefined;
  if (offset !== '' && !PLAIN_OFFSET.test(offset)) return undefined;
  const millis = instantOf(day * MILLIS_PER_DAY + (time?.seconds ?? 0) * 1000, moment);
  if (millis === undefined) return undefined;
  const nanos = BigInt(millis) * NANOS_PER_MILLI;
  return time?.fraction ? nanos + BigInt(time.fraction.padEnd(9, '0')) : nanos;
}

function instantOf(localMillis: number, { time, offset, zone }: WrittenMoment): number | undefined {
  const atOffset = offset === '' ? localMillis : localMillis - offsetMillisOf(offset);
  if (zone === undefined) return atOffset;
  const offsets = offsetsByName.get(zone, findOffsets);
  if (!offsets) return undefined;
  if (offset === 'Z' || offset === 'z') return atOffset;
  if (offset !== '') return offsets.firstInstantOf(localMillis) === atOffset ? atOffset : undefined;
  // A day whose midnight was skipped starts when the gap ends, which Temporal finds.
  return time === undefined ? offsets.firstInstantOf(localMillis) : offsets.instantOf(localMillis);
}

function findOffsets(zone: string): ZoneOffsets | null {
  // Temporal would make a second formatter to check the name. Only a name with no area needs that,
  // since Intl also knows some that are no zone's, such as `IST`.
  const name = AREA_AND_PLACE.test(zone) ? zone : properName(zone);
  if (name === undefined) return null;
  try {
    return ZoneOffsets.of(name);
  } catch {
    return null;
  }
}

function askTemporal({ date, time, offset, zone }: WrittenMoment): bigint {
  const day = new Temporal.PlainDate(date.year, date.month, date.day).toString();
  const text = time === undefined ? day + offset : `${day}T${time.text}${offset}`;
  return zone === undefined
    ? Temporal.Instant.from(text).epochNanoseconds
    : Temporal.ZonedDateTime.from(`${text}[${zone}]`).epochNanoseconds;
}
