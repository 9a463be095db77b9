import { BoundedCache } from './bounded-cache.js';
import { InvalidTimeError } from './errors.js';
import { isRecord, kindOf } from './kind.js';
import { type LibraryDuration, unitsOfLibraryDuration, wholeUnits } from './library-duration.js';
import { Temporal } from './temporal.js';
import { type Refuse, quote, tidy, unreadable } from './text.js';

/**
 * A length of time: a `Duration`, `{ days: 1 }`, text such as `15m` or `PT15M`, milliseconds, or
 * a duration of Luxon, moment or dayjs. Days and larger are calendar units in the clock's zone.
 */
export type DurationInput =
  Temporal.Duration | Temporal.DurationLikeObject | LibraryDuration | string | number;

/** Exact nanoseconds, or a duration with calendar units, whose length depends on its start. */
export type Span = bigint | Temporal.Duration;

export const NANOS_PER_MILLI = 1_000_000n;

const MAX_MILLIS = 8.64e15;
const NANOS_PER_UNIT = [
  ['hours', 3_600_000_000_000n],
  ['minutes', 60_000_000_000n],
  ['seconds', 1_000_000_000n],
  ['milliseconds', NANOS_PER_MILLI],
  ['microseconds', 1000n],
  ['nanoseconds', 1n],
] as const;
const CALENDAR_UNITS = ['years', 'months', 'weeks', 'days'] as const;
const UNITS = [...CALENDAR_UNITS, ...NANOS_PER_UNIT.map(([unit]) => unit)];
const WRITE_A_DURATION =
  "Pass milliseconds, { minutes: 15 }, or text such as '15m', '7d' or 'PT15M'.";
const SHORT_FORM =
  /^([+-]?)(?:(\d+)w)?(?:(\d+)d)?(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?(?:([\d.]+)ms)?$/;

/** Code names the same few durations over and over, and Temporal takes microseconds to read one. */
const knownTexts = new BoundedCache<Span>(256);

export function millisToNanos(millis: number): bigint {
  const whole = Math.trunc(millis);
  const nanos = BigInt(whole) * NANOS_PER_MILLI;
  return whole === millis ? nanos : nanos + BigInt(Math.round((millis - whole) * 1e6));
}

/** Reads a {@link DurationInput}. */
export function readSpan(input: unknown): Span {
  if (typeof input === 'number') {
    if (Math.abs(input) <= MAX_MILLIS) return millisToNanos(input);
    throw unreadable(input, 'duration', 'it must be finite and within 8.64e15 milliseconds.');
  }
  return typeof input === 'string' ? knownTexts.get(input, () => spanOf(input)) : spanOf(input);
}

function spanOf(input: unknown): Span {
  const duration = readDuration(input);
  return CALENDAR_UNITS.some((unit) => duration[unit] !== 0) ? duration : timeNanosOf(duration);
}

export function signOf(span: Span): number {
  return typeof span === 'bigint' ? Math.sign(Number(span)) : span.sign;
}

/** The hours and smaller units of a duration. */
export function timeNanosOf(duration: Temporal.Duration): bigint {
  return NANOS_PER_UNIT.reduce((sum, [unit, nanos]) => sum + BigInt(duration[unit]) * nanos, 0n);
}

/** In hours and smaller units. */
export function durationOfNanos(nanos: bigint): Temporal.Duration {
  let rest = nanos;
  const units = NANOS_PER_UNIT.map(([unit, size]) => {
    const amount = rest / size;
    rest %= size;
    return [unit, Number(amount)];
  });
  return Temporal.Duration.from(Object.fromEntries(units) as Temporal.DurationLikeObject);
}

function readDuration(input: unknown): Temporal.Duration {
  if (input instanceof Temporal.Duration) return input;
  const refuse: Refuse = (reason) => unreadable(input, 'duration', reason);
  const isText = typeof input === 'string' || kindOf(input) === 'Temporal.Duration';
  const source = isText ? readText(tidy(String(input), refuse)) : checkUnits(input, refuse);
  try {
    return Temporal.Duration.from(source);
  } catch {
    const cause = isText
      ? 'it is not ISO 8601, or a number with ms, s, m, h, d or w'
      : 'it is empty, too long or has mixed signs';
    throw refuse(`${cause}. ${WRITE_A_DURATION}`);
  }
}

/** `90m` and `1h30m` as units. Only lower case, since `M` could be months. Other text is ISO's. */
function readText(text: string): string | Temporal.DurationLikeObject {
  const [, sign, ...amounts] =
    SHORT_FORM.exec(text.replace(/(?<=\d) (?=[a-z])|(?<=[a-z]) (?=\d)/g, '')) ?? [];
  if (!amounts.some(Boolean)) return text;
  const [weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0, milliseconds = 0] = amounts.map(
    (amount: string | undefined) => Number(amount ?? 0) * (sign === '-' ? -1 : 1),
  );
  return wholeUnits({ weeks, days, hours, minutes, seconds, milliseconds });
}

/** Temporal would ignore a misspelt unit, and read `null` as 0. */
function checkUnits(input: unknown, refuse: Refuse): Temporal.DurationLikeObject {
  if (!isRecord(input)) throw refuse(`it has no units. ${WRITE_A_DURATION}`);
  const units = unitsOfLibraryDuration(input, refuse) ?? input;
  for (const [unit, amount] of Object.entries(units)) {
    if (!UNITS.some((known) => known === unit)) {
      throw refuse(`${quote(unit)} is not a unit. Use ${UNITS.join(', ')}.`);
    }
    if (amount !== undefined && !Number.isInteger(amount)) {
      throw refuse(`${unit} must be a whole number. Use a smaller unit for a fraction.`);
    }
  }
  return units;
}

/** `start` moved by `span`, `times` over in one step, so that month ends do not drift. */
export function addSpan(
  start: Temporal.Instant,
  span: Span,
  zone: string,
  times = 1,
): Temporal.Instant {
  try {
    if (typeof span === 'bigint') {
      return new Temporal.Instant(start.epochNanoseconds + span * BigInt(times));
    }
    const total =
      times === 1 ? span : Object.fromEntries(UNITS.map((unit) => [unit, span[unit] * times]));
    return start.toZonedDateTimeISO(zone).add(total).toInstant();
  } catch {
    throw new InvalidTimeError('The duration leads outside the range of dates. Use a shorter one.');
  }
}
