// A request can hold thousands of moments, and Temporal is slow to read each from text. So the
// plain cases are counted in numbers, and Temporal decides the rest.
import { BoundedCache } from './bounded-cache.js';
import { NANOS_PER_MILLI } from './duration.js';
import { type CivilDate, MILLIS_PER_DAY, epochDayOf } from './epoch-day.js';
import { Temporal } from './temporal.js';
import { ZoneOffsets, offsetMillisOf } from './zone-offsets.js';
import { MAX_CACHED_ZONES, properName } from './zone.js';

/** The parts of a moment's text. The date and the time are checked; the offset and zone are not. */
export interface WrittenMoment {
  readonly date: CivilDate;
  /** As ISO writes it. `undefined` is the start of the day. */
  readonly time: string | undefined;
  /** Empty if there is none. */
  readonly offset: string;
  /** `undefined` if the offset stands alone. */
  readonly zone: string | undefined;
}

const TIME = /^(\d\d):?(\d\d)?:?(\d\d)?[.,]?(\d*)$/;
const PLAIN_OFFSET = /^(z|[+-]([01]\d|2[0-3])((:[0-5]\d){0,2}|([0-5]\d){1,2}))$/i;
/** Well within Temporal's range, whatever the offset. */
const FARTHEST_DAY = 99_999_000;

const properNames = new BoundedCache<string>(MAX_CACHED_ZONES);
let listedZones: ReadonlySet<string> | undefined;

/** Epoch nanoseconds. Throws Temporal's error if the offset or the zone is wrong. */
export function resolveWrittenMoment(moment: WrittenMoment): bigint {
  return countNanos(moment) ?? askTemporal(moment);
}

function countNanos(moment: WrittenMoment): bigint | undefined {
  const { date, time, offset } = moment;
  const day = epochDayOf(date.year, date.month, date.day);
  if (Math.abs(day) > FARTHEST_DAY) return undefined;
  if (offset !== '' && !PLAIN_OFFSET.test(offset)) return undefined;
  const fields = time === undefined ? null : TIME.exec(time);
  const minutes = Number(fields?.[1] ?? 0) * 60 + Number(fields?.[2] ?? 0);
  const seconds = minutes * 60 + Number(fields?.[3] ?? 0);
  const millis = instantOf(day * MILLIS_PER_DAY + seconds * 1000, moment);
  if (millis === undefined) return undefined;
  const nanos = BigInt(millis) * NANOS_PER_MILLI;
  const fraction = fields?.[4];
  return fraction ? nanos + BigInt(fraction.padEnd(9, '0')) : nanos;
}

function instantOf(localMillis: number, { time, offset, zone }: WrittenMoment): number | undefined {
  const atOffset = offset === '' ? localMillis : localMillis - offsetMillisOf(offset);
  if (zone === undefined) return atOffset;
  const name = properNames.peek(zone) ?? properNames.get(zone, () => checkedName(zone));
  if (name === '') return undefined;
  if (offset === 'Z' || offset === 'z') return atOffset;
  const offsets = ZoneOffsets.of(name);
  const millis = offsets.instantOf(localMillis);
  if (offset === '' && time !== undefined) return millis;
  const exists = millis + offsets.at(millis) === localMillis;
  // A day whose midnight was skipped starts when the gap ends.
  if (offset === '') return exists ? millis : undefined;
  return exists && millis === atOffset ? millis : undefined;
}

/** Empty if there is no such zone. Temporal makes a formatter to check a name, and the list does not. */
function checkedName(zone: string): string {
  listedZones ??= new Set(Intl.supportedValuesOf('timeZone'));
  return listedZones.has(zone) ? zone : (properName(zone) ?? '');
}

function askTemporal({ date, time, offset, zone }: WrittenMoment): bigint {
  const day = new Temporal.PlainDate(date.year, date.month, date.day).toString();
  const text = time === undefined ? day + offset : `${day}T${time}${offset}`;
  return zone === undefined
    ? Temporal.Instant.from(text).epochNanoseconds
    : Temporal.ZonedDateTime.from(`${text}[${zone}]`).epochNanoseconds;
}
