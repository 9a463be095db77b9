import { types } from 'node:util';
import { isoTextOf, splitLeadingDate } from './date.js';
import { millisToNanos } from './duration.js';
import { warnOfEpochUnit } from './epoch-unit.js';
import { ClockError } from './errors.js';
import { type LibraryMoment, isLibraryMoment, kindOf } from './kind.js';
import { isoTimeOf, withYearInDate } from './printed-time.js';
import { Temporal } from './temporal.js';
import { type Refuse, tidy, unreadable } from './text.js';
import { readTimeOfDay } from './time-of-day.js';
import { type WrittenMoment, resolveWrittenMoment } from './written-moment.js';
import { offsetOfName, readZone } from './zone.js';

/**
 * A point in time. A number is epoch milliseconds. Text is ISO 8601, or as HTTP, mail, Java, Go or
 * SQL print it. With no offset it is in the clock's zone, and a bare date is the start of that day.
 */
export type MomentInput =
  | Temporal.Instant
  | Temporal.ZonedDateTime
  | Temporal.PlainDateTime
  | Temporal.PlainDate
  | Date
  | LibraryMoment
  | number
  | string;

const TIME = String.raw`\d?\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?|\d\d(?:\d\d(?:\d\d(?:[.,]\d{1,9})?)?)?`;
const OFFSET = String.raw`z|[+-]\d\d(?::?\d\d){0,2}`;
const ZONE = String.raw`[^\]=]+`;
const TIME_AND_ZONE = new RegExp(
  String.raw`^(?:(?:t|\s+)(${TIME})\s*(${OFFSET})?)?(?:\[(${ZONE})\])?(?:\[u-ca=[\w-]+\])?$`,
  'i',
);
const LATEST_SECONDS = 253_402_300_799;
const LAST_NANO = 8_640_000_000_000_000_000_000n;
const WRITE_A_MOMENT = 'Write it as 2024-03-21T10:15:00Z, or with no offset for local time.';

/** Reads a {@link MomentInput}. `zone` is a name that `readZone` gave. */
export function readMoment(input: unknown, zone: string): Temporal.Instant {
  if (isInstant(input)) return input;
  return new Temporal.Instant(readEpochNanos(input, zone));
}

/** As {@link readMoment}, without the cost of making an `Instant`. */
export function readEpochNanos(input: unknown, zone: string): bigint {
  if (isInstant(input)) return input.epochNanoseconds;
  const refuse: Refuse = (reason) => unreadable(input, 'moment', reason);
  try {
    const nanos = convert(input, zone, refuse);
    if (nanos >= -LAST_NANO && nanos <= LAST_NANO) return nanos;
  } catch (error) {
    // Temporal's own error may repeat the whole input, so it is not kept as the cause.
    if (error instanceof ClockError) throw error;
  }
  throw refuse('it is outside the range of dates. Check the year.');
}

/** Text is most input, and `instanceof` is slow to rule it out. */
function isInstant(input: unknown): input is Temporal.Instant {
  return typeof input === 'object' && input instanceof Temporal.Instant;
}

function convert(input: unknown, zone: string, refuse: Refuse): bigint {
  if (typeof input === 'string') return parse(tidy(input, refuse), zone, refuse);
  if (typeof input === 'number' || types.isDate(input)) {
    const millis = Number(input);
    if (!Number.isFinite(millis)) throw refuse('it holds no time. Check where it was made.');
    if (typeof input === 'number') warnOfEpochUnit(input);
    return millisToNanos(millis);
  }
  if (isLibraryMoment(input)) return convert(dateOf(input, refuse), zone, refuse);
  switch (kindOf(input)) {
    case 'Temporal.Instant':
    case 'Temporal.ZonedDateTime':
      return new Temporal.Instant((input as Temporal.Instant).epochNanoseconds).epochNanoseconds;
    case 'Temporal.PlainDateTime':
    case 'Temporal.PlainDate':
      return parse(isoTextOf(input), zone, refuse);
    default:
      throw refuse('it names no time. Pass an Instant, a Date, epoch milliseconds or ISO text.');
  }
}

function dateOf(moment: LibraryMoment, refuse: Refuse): Date {
  if ('epochSeconds' in moment) {
    const seconds: unknown = moment.epochSeconds;
    if (typeof seconds !== 'number' && typeof seconds !== 'bigint') {
      throw refuse('its epochSeconds is not a number. Convert it with Number().');
    }
    if (Math.abs(Number(seconds)) > LATEST_SECONDS) {
      throw refuse('its epochSeconds is past the year 9999. Pass milliseconds as a bare number.');
    }
    return new Date(Math.round(Number(seconds) * 1000));
  }
  let date: unknown;
  try {
    date = 'toJSDate' in moment ? moment.toJSDate() : moment.toDate();
  } catch {
    // Reported below.
  }
  if (types.isDate(date)) return date;
  throw refuse('its toDate() or toJSDate() gave no Date. Convert it yourself.');
}

function parse(text: string, zone: string, refuse: Refuse): bigint {
  const nanos = resolveWrittenMoment(splitMoment(text, zone, refuse));
  if (nanos !== undefined) return nanos;
  throw refuse('its offset or zone is unknown, or the two disagree. Give one that exists.');
}

function splitMoment(text: string, zone: string, refuse: Refuse): WrittenMoment {
  const leading = splitLeadingDate(withYearInDate(text, refuse), refuse);
  if (!leading) throw refuse(explainUnknownForm(text));
  const { date, rest } = leading;
  if (rest === '') return { date, time: undefined, offset: '', zone };

  const match = TIME_AND_ZONE.exec(rest) ?? TIME_AND_ZONE.exec(isoTimeOf(rest, refuse) ?? rest);
  if (!match) throw refuse(explainUnknownForm(text));
  const time = match[1] === undefined ? undefined : readTimeOfDay(match[1], refuse);
  const offset = match[2] ?? '';
  const named = match[3];
  if (named === undefined) return { date, time, offset, zone: offset === '' ? zone : undefined };
  // Java names a fixed offset as GMT+10:00.
  const fixed = named.includes(':') ? offsetOfName(named) : undefined;
  return { date, time, offset, zone: fixed ?? named };
}

function explainUnknownForm(text: string): string {
  if (/^\d{9,}$/.test(text)) return `epoch milliseconds must be a number. ${WRITE_A_MOMENT}`;
  if (/:\d\d(\.\d+)? \d\d:?\d\d$/.test(text)) {
    return 'its offset has no sign. In a URL, write + as %2B.';
  }
  return `it is not in a known form. ${WRITE_A_MOMENT}`;
}

/** The day on which `moment` falls in `zone`. */
export function toPlainDate(moment: MomentInput, zone: string): Temporal.PlainDate {
  const name = readZone(zone);
  return readMoment(moment, name).toZonedDateTimeISO(name).toPlainDate();
}
