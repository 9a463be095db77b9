import { type Span, signOf, timeNanosOf } from '../values/duration.js';
import { epochDayOf, plainDateOf } from '../values/epoch-day.js';
import { InvalidTimeError } from '../values/errors.js';
import { Temporal } from '../values/temporal.js';
import { type Timing, type TimedClock, nanosUntil, timingAround } from './timing.js';

const FIRST_MONDAY = 4;

/** Gives the start of the step that holds `instant`, or of the step `ahead` steps later. */
type StepStart = (instant: Temporal.Instant, ahead: number) => Temporal.Instant;

/** Exact steps count from the epoch, as in Java. Calendar steps start at local midnight. */
export function stepsOf(span: Span, zone: string): StepStart {
  if (signOf(span) <= 0) {
    throw new InvalidTimeError('A tick must be longer than zero. Pass one such as { seconds: 1 }.');
  }
  if (typeof span === 'bigint') {
    return ({ epochNanoseconds: nanos }, ahead) =>
      new Temporal.Instant(nanos - (((nanos % span) + span) % span) + span * BigInt(ahead));
  }
  const months = span.years * 12 + span.months;
  const days = span.weeks * 7 + span.days;
  if (timeNanosOf(span) !== 0n || (months !== 0 && days !== 0)) {
    throw new InvalidTimeError(
      'A tick that mixes months, days and hours has no whole steps. Use one of the three.',
    );
  }
  const origin = span.days === 0 ? FIRST_MONDAY : 0;
  return (instant, ahead) => {
    const { year, month, day } = instant.toZonedDateTimeISO(zone);
    const start =
      months === 0
        ? origin + (Math.floor((epochDayOf(year, month, day) - origin) / days) + ahead) * days
        : firstDayOfMonth((Math.floor((year * 12 + month - 1) / months) + ahead) * months);
    return plainDateOf(start).toZonedDateTime(zone).toInstant();
  };
}

function firstDayOfMonth(monthsSinceYearZero: number): number {
  const year = Math.floor(monthsSinceYearZero / 12);
  return epochDayOf(year, monthsSinceYearZero - year * 12 + 1, 1);
}

/** A ticking clock reaches a moment only when its base reaches the next whole step. */
export function steppedTiming(base: TimedClock, stepStart: StepStart): Timing {
  return {
    ...timingAround(base),
    nanosUntil: (moment) =>
      nanosUntil(base, stepStart(moment, 0).equals(moment) ? moment : stepStart(moment, 1)),
  };
}
