import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { NANOS_PER_MILLI } from '../values/duration.js';
import { MILLIS_PER_DAY, weekdayOf } from '../values/epoch-day.js';
import { CalendarRangeError } from '../values/errors.js';
import type { MinuteSpan, WeekdayHours } from './opening-hours.js';
import { ZoneOffsets } from './zone-offsets.js';

const MOST_CLOSED_DAYS = 3660;
/** The work grows with the range, and a request may choose the range. */
const MOST_YEARS = 150;
const MOST_DAYS = Math.ceil(MOST_YEARS * 365.25);
const NANOS_PER_MINUTE = 60_000n * NANOS_PER_MILLI;
/** Beyond every calendar, and still within Temporal's range. */
const FARTHEST_DAY = 4_000_000;

/** Open time, as epoch nanoseconds in the order in which a walk meets them. */
type Stretch = readonly [near: bigint, far: bigint];

function tooLong(): CalendarRangeError {
  return new CalendarRangeError(
    `Business time is counted over ${MOST_YEARS} years at most, and this range is longer. ` +
      'Check the dates or the duration, or split the range.',
  );
}

/** Arithmetic on open time, for one calendar, one week of hours and one zone. In epoch nanoseconds. */
export class BusinessHours {
  private readonly offsets: ZoneOffsets;
  /** No range within the limit has more open time than this. */
  private readonly mostOpenNanos: bigint;

  constructor(
    private readonly week: readonly WeekdayHours[],
    private readonly calendar: BusinessCalendar,
    zone: string,
  ) {
    this.offsets = new ZoneOffsets(zone);
    const weekly = week
      .flatMap(({ both }) => both)
      .reduce((sum, [start, end]) => sum + end - start, 0);
    // Clock changes can add to the open time, and are given two hours a year.
    const minutes = weekly * (Math.ceil(MOST_DAYS / 7) + 1) + MOST_YEARS * 120;
    this.mostOpenNanos = BigInt(minutes) * NANOS_PER_MINUTE;
  }

  isOpen(moment: bigint): boolean {
    return this.between(moment, moment + 1n) > 0n;
  }

  nextOpening(moment: bigint): bigint {
    return this.add(moment, 1n) - 1n;
  }

  add(from: bigint, nanos: bigint): bigint {
    const sign = nanos < 0n ? -1n : 1n;
    let left = nanos * sign;
    if (left === 0n) return from;
    this.checkReach(from, from + nanos);
    if (left > this.mostOpenNanos) throw tooLong();
    const firstDay = this.dayOf(from);
    let closedDays = 0;
    for (let day = firstDay, position = from; ; day += Number(sign)) {
      if (Math.abs(day - firstDay) > MOST_DAYS) throw tooLong();
      for (const [near, far] of this.stretchesOn(day, sign)) {
        if ((near - position) * sign > 0n) position = near;
        const length = (far - position) * sign;
        if (length >= left) return position + left * sign;
        if (length > 0n) [left, position, closedDays] = [left - length, far, 0];
      }
      if (++closedDays > MOST_CLOSED_DAYS) {
        throw new CalendarRangeError(
          'There is no open hour in ten years. Give openingHours for a day that the calendar opens.',
        );
      }
    }
  }

  between(from: bigint, to: bigint): bigint {
    if (from >= to) return from === to ? 0n : -this.between(to, from);
    this.checkReach(from, to);
    let total = 0n;
    let position = from;
    for (let day = this.dayOf(from), last = this.dayOf(to - 1n); day <= last; day++) {
      for (const [near, far] of this.stretchesOn(day, 1n)) {
        const start = near > position ? near : position;
        const end = far < to ? far : to;
        if (end > start) [total, position] = [total + end - start, end];
      }
    }
    return total;
  }

  /** Fails at once, and not after a walk through every year of the calendar. */
  private checkReach(from: bigint, to: bigint): void {
    const [first, last] = [this.dayOf(from), this.dayOf(to)];
    if (Math.abs(last - first) > 2) this.calendar.isOpenOn(last - 2 * Math.sign(last - first));
    if (Math.abs(last - first) > MOST_DAYS) throw tooLong();
  }

  private dayOf(moment: bigint): number {
    const millis = Number(moment / NANOS_PER_MILLI) - (moment % NANOS_PER_MILLI < 0n ? 1 : 0);
    const limit = FARTHEST_DAY * MILLIS_PER_DAY;
    const bounded = Math.max(-limit, Math.min(limit, millis));
    return Math.floor((bounded + this.offsets.at(bounded)) / MILLIS_PER_DAY);
  }

  private stretchesOn(day: number, sign: bigint): Stretch[] {
    const instantAt = (minute: number): bigint =>
      BigInt(this.offsets.instantOf(day * MILLIS_PER_DAY + minute * 60_000)) * NANOS_PER_MILLI;
    const spans = this.spansOn(day);
    return sign > 0n
      ? spans.map(([start, end]) => [instantAt(start), instantAt(end)])
      : spans.map(([start, end]): Stretch => [instantAt(end), instantAt(start)]).reverse();
  }

  /** A span that passes midnight follows the day on which it starts. */
  private spansOn(day: number): readonly MinuteSpan[] {
    const { own, carried, both } = this.week[weekdayOf(day) - 1] as WeekdayHours;
    const isCarried = carried.length > 0 && this.calendar.isOpenOn(day - 1);
    if (!this.calendar.isOpenOn(day)) return isCarried ? carried : [];
    return isCarried ? both : own;
  }
}
