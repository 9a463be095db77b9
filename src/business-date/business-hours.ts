import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { NANOS_PER_MILLI } from '../values/duration.js';
import { MILLIS_PER_DAY } from '../values/epoch-day.js';
import { CalendarRangeError } from '../values/errors.js';
import { OpenSpans } from './open-spans.js';
import type { DayHours, Schedule } from './schedule.js';

/** The search for an opening or a closing gives up after ten years. */
const MAX_SEARCH_DAYS = 3660;
/** The work grows with the range, and a request may choose the range. */
const MAX_YEARS = 150;
const MAX_DAYS = Math.ceil(MAX_YEARS * 365.25);
const NANOS_PER_MINUTE = 60_000n * NANOS_PER_MILLI;
/** Beyond every calendar, and still within Temporal's range. */
const FARTHEST_MILLI = 4_000_000 * MILLIS_PER_DAY;

/** Arithmetic on open time, for one schedule, calendar and zone. Moments are epoch nanoseconds. */
export class BusinessHours {
  private readonly spans: OpenSpans;
  private maxOpenNanos: bigint | undefined;

  constructor(
    private readonly schedule: Schedule,
    private readonly calendar: BusinessCalendar,
    zone: string,
  ) {
    this.spans = new OpenSpans(schedule, calendar, zone);
  }

  isOpen(moment: bigint): boolean {
    const millis = millisOf(moment);
    const spans = this.spans.on(this.spans.dayOf(millis));
    return spans.some(([start, end]) => start <= millis && millis < end);
  }

  nextOpening(moment: bigint): bigint {
    return this.add(moment, 1n) - 1n;
  }

  nextClosing(moment: bigint): bigint {
    let position = millisOf(this.nextOpening(moment));
    const firstDay = this.spans.dayOf(position);
    for (let day = firstDay; day <= firstDay + MAX_SEARCH_DAYS; day++) {
      for (const [start, end] of this.spans.on(day)) {
        if (start <= position && position < end) position = end;
      }
      if (position < this.spans.startOf(day + 1)) return nanosOf(position);
    }
    throw new CalendarRangeError(
      'There is no closing time in ten years: the openingHours never end, and the calendar ' +
        'closes no day. Do not call nextClosing for a business that is always open.',
    );
  }

  add(from: bigint, nanos: bigint): bigint {
    const isForward = nanos > 0n;
    const sign = isForward ? 1n : -1n;
    let left = nanos * sign;
    if (left === 0n) return from;
    const firstDay = this.dayOf(from);
    this.checkRange(firstDay, this.dayOf(from + nanos));
    if (left > (this.maxOpenNanos ??= maxOpenNanosOf(this.schedule))) throw tooLong();
    let closedDays = 0;
    for (let day = firstDay; ; day += isForward ? 1 : -1) {
      if (Math.abs(day - firstDay) > MAX_DAYS) throw tooLong();
      const wholeDay = nanosOf(this.spans.lengthOn(day));
      if (day !== firstDay && wholeDay < left) {
        left -= wholeDay;
        if (wholeDay > 0n) closedDays = 0;
      } else {
        const spans = this.spans.on(day);
        for (const [start, end] of isForward ? spans : spans.reverse()) {
          const near = nanosOf(isForward ? start : end);
          const position = (near - from) * sign > 0n ? near : from;
          const length = (nanosOf(isForward ? end : start) - position) * sign;
          if (length >= left) return position + left * sign;
          if (length > 0n) [left, closedDays] = [left - length, 0];
        }
      }
      if (++closedDays > MAX_SEARCH_DAYS) {
        throw new CalendarRangeError(
          'There is no open hour in ten years. Give openingHours for a day that the calendar opens.',
        );
      }
    }
  }

  between(from: bigint, to: bigint): bigint {
    if (from >= to) return from === to ? 0n : -this.between(to, from);
    const firstDay = this.dayOf(from);
    this.checkRange(firstDay, this.dayOf(to));
    const lastDay = this.dayOf(to - 1n);
    const onFirstDay = this.openWithin(firstDay, from, to);
    if (lastDay === firstDay) return onFirstDay;
    let millis = 0;
    for (let day = firstDay + 1; day < lastDay; day++) millis += this.spans.lengthOn(day);
    return onFirstDay + nanosOf(millis) + this.openWithin(lastDay, from, to);
  }

  /** The part of one day's open time that is between two moments. */
  private openWithin(day: number, from: bigint, to: bigint): bigint {
    let total = 0n;
    for (const span of this.spans.on(day)) {
      const [opening, closing] = [nanosOf(span[0]), nanosOf(span[1])];
      const length = (closing < to ? closing : to) - (opening > from ? opening : from);
      if (length > 0n) total += length;
    }
    return total;
  }

  /** Fails at once, and not after a walk through every year of the calendar. */
  private checkRange(firstDay: number, lastDay: number): void {
    const days = lastDay - firstDay;
    if (Math.abs(days) > 2) this.calendar.isOpenOn(lastDay - 2 * Math.sign(days));
    if (Math.abs(days) > MAX_DAYS) throw tooLong();
  }

  private dayOf(moment: bigint): number {
    return this.spans.dayOf(millisOf(moment));
  }
}

function nanosOf(millis: number): bigint {
  return BigInt(millis) * NANOS_PER_MILLI;
}

function millisOf(nanos: bigint): number {
  const millis = Number(nanos / NANOS_PER_MILLI) - (nanos % NANOS_PER_MILLI < 0n ? 1 : 0);
  return Math.max(-FARTHEST_MILLI, Math.min(FARTHEST_MILLI, millis));
}

/** No range within the limit has more open time than this. */
function maxOpenNanosOf({ otherDays, byWeekday, byEpochDay }: Schedule): bigint {
  const week = [1, 2, 3, 4, 5, 6, 7].map((weekday) => byWeekday.get(weekday) ?? otherDays);
  const inWeeks = openMinutesOf(week) * (Math.ceil(MAX_DAYS / 7) + 1);
  // Clock changes can add to the open time, and are given two hours a year.
  const minutes = inWeeks + openMinutesOf(byEpochDay.values()) + MAX_YEARS * 120;
  return BigInt(minutes) * NANOS_PER_MINUTE;
}

function openMinutesOf(days: Iterable<DayHours>): number {
  let minutes = 0;
  for (const { untilMidnight, afterMidnight } of days) {
    for (const [start, end] of [...untilMidnight, ...afterMidnight]) minutes += end - start;
  }
  return minutes;
}

function tooLong(): CalendarRangeError {
  return new CalendarRangeError(
    `Business time is counted over ${MAX_YEARS} years at most, and this range is longer. ` +
      'Check the dates or the duration, or split the range.',
  );
}
