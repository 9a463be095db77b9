import type { Refuse } from './date.js';
import { InvalidTimeError } from './errors.js';
import { isRecord, kindOf } from './kind.js';
import { Temporal } from './temporal.js';
import { quote, tidy, unreadable } from './text.js';

/**
 * A length of time: a `Duration`, `{ days: 1 }`, ISO text such as `PT15M`, or milliseconds.
 * Days and larger are calendar units in the clock's zone.
 */
export type DurationInput = Temporal.Duration | Temporal.DurationLikeObject | string | number;

/** Exact nanoseconds, or a duration with calendar units, whose length depends on its start. */
export type Span = bigint | Temporal.Duration;

export const NANOS_PER_MILLI = 1_000_000n;

const LONGEST_MILLIS = 8.64e15;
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
const WRITE_A_DURATION = "Pass milliseconds, { minutes: 15 } or ISO text such as 'PT15M' or 'P1D'.";

export function millisToNanos(millis: number): bigint {
  const whole = Math.trunc(millis);
  const nanos = BigInt(whole) * NANOS_PER_MILLI;
  return whole === millis ? nanos : nanos + BigInt(Math.round((millis - whole) * 1e6));
}

/** Reads a {@link DurationInput}. */
export function readSpan(input: unknown): Span {
  if (typeof input === 'number') {
    if (Math.abs(input) <= LONGEST_MILLIS) return millisToNanos(input);
    throw unreadable(input, 'duration', 'it must be finite and within 8.64e15 milliseconds.');
  }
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

function readDuration(input: unknown): Temporal.Duration {
  if (input instanceof Temporal.Duration) return input;
  const refuse: Refuse = (reason) => unreadable(input, 'duration', reason);
  const isText = typeof input === 'string' || kindOf(input) === 'Temporal.Duration';
  const source = isText ? tidy(String(input), refuse) : checkUnits(input, refuse);
  try {
    return Temporal.Duration.from(source);
  } catch {
    const cause = isText ? 'it is not ISO 8601' : 'it is empty, too long or has mixed signs';
    throw refuse(`${cause}. ${WRITE_A_DURATION}`);
  }
}

/** Temporal would ignore a misspelt unit, and read `null` as 0. */
function checkUnits(input: unknown, refuse: Refuse): Temporal.DurationLikeObject {
  if (!isRecord(input)) throw refuse(`it has no units. ${WRITE_A_DURATION}`);
  for (const [unit, amount] of Object.entries(input)) {
    if (!UNITS.some((known) => known === unit)) {
      throw refuse(`${quote(unit)} is not a unit. Use ${UNITS.join(', ')}.`);
    }
    if (amount !== undefined && !Number.isInteger(amount)) {
      throw refuse(`${unit} must be a whole number. Use a smaller unit for a fraction.`);
    }
  }
  return input;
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
