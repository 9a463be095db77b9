import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { MILLIS_PER_DAY, weekdayOf } from '../values/epoch-day.js';
import { ZoneOffsets } from '../values/zone-offsets.js';
import type { DayHours, Schedule } from './schedule.js';
import { type Span, lengthOf, mergeSpans } from './spans.js';

const MILLIS_PER_MINUTE = 60_000;
/** With a day on either side they are six, which contain one clock change at most. */
const GROUP_DAYS = 4;

/** Consecutive days, and their offset unless the clocks change on one of them or next to it. */
interface DayGroup {
  readonly firstDay: number;
  readonly offset: number | undefined;
}

type Spans = readonly Span[];

/**
 * When each day is open, in epoch milliseconds. Every instant belongs to exactly one day, and a
 * day's spans stay within that day, so the answer does not depend on where a question starts.
 */
export class OpenSpans {
  private readonly offsets: ZoneOffsets;
  private readonly merged = new Map<Spans, Map<Spans, Spans>>();
  /** The last one asked about. A long range asks for the days in order. */
  private group: DayGroup = { firstDay: NaN, offset: undefined };

  constructor(
    private readonly schedule: Schedule,
    private readonly calendar: BusinessCalendar,
    zone: string,
  ) {
    this.offsets = ZoneOffsets.of(zone);
  }

  /** A day that the zone skipped starts at the same instant as the next, and so has no length. */
  startOf(day: number): number {
    return this.offsets.instantOf(day * MILLIS_PER_DAY);
  }

  /** The local date as an epoch day, except that a clock change across midnight never goes back. */
  dayOf(millis: number): number {
    const day = Math.floor((millis + this.offsets.at(millis)) / MILLIS_PER_DAY);
    if (millis >= this.startOf(day + 1)) return day + 1;
    return millis < this.startOf(day) ? day - 1 : day;
  }

  /** Sorted, with no overlap. */
  on(day: number): Span[] {
    const minutes = this.minutesOn(day);
    if (minutes.length === 0) return [];
    const midnight = day * MILLIS_PER_DAY;
    const offset = this.steadyOffsetOn(day);
    if (offset !== undefined) {
      const at = (minute: number): number => midnight - offset + minute * MILLIS_PER_MINUTE;
      return minutes.map(([start, end]) => [at(start), at(end)]);
    }
    // A skipped time moves forward, which can take it past a later span or out of its day.
    const [first, last] = [this.startOf(day), this.startOf(day + 1)];
    const at = (minute: number): number => {
      const instant = this.offsets.instantOf(midnight + minute * MILLIS_PER_MINUTE);
      return Math.max(first, Math.min(last, instant));
    };
    return mergeSpans(minutes.map(([start, end]) => [at(start), at(end)]));
  }

  /** How long the day is open, in milliseconds. A long range asks this of each of its days. */
  lengthOn(day: number): number {
    const minutes = this.minutesOn(day);
    if (minutes.length === 0) return 0;
    if (this.steadyOffsetOn(day) === undefined) return lengthOf(this.on(day));
    return lengthOf(minutes) * MILLIS_PER_MINUTE;
  }

  /** The day's offset, unless the clocks change on it or next to it. */
  private steadyOffsetOn(day: number): number | undefined {
    const firstOfGroup = Math.floor(day / GROUP_DAYS) * GROUP_DAYS;
    if (firstOfGroup !== this.group.firstDay) {
      this.group = {
        firstDay: firstOfGroup,
        offset: this.steadyOffsetFor(firstOfGroup, GROUP_DAYS),
      };
    }
    return this.group.offset ?? this.steadyOffsetFor(day, 1);
  }

  private steadyOffsetFor(firstDay: number, days: number): number | undefined {
    const offset = this.offsets.at((firstDay - 1) * MILLIS_PER_DAY);
    return offset === this.offsets.at((firstDay + days + 1) * MILLIS_PER_DAY) ? offset : undefined;
  }

  /** The part of a span that is after midnight counts if the day on which it started is open. */
  private minutesOn(day: number): Spans {
    const { afterMidnight } = this.hoursOn(day - 1);
    const isCarriedOver = afterMidnight.length > 0 && this.calendar.isOpenOn(day - 1);
    if (!this.calendar.isOpenOn(day)) return isCarriedOver ? afterMidnight : [];
    const own = this.hoursOn(day).untilMidnight;
    return isCarriedOver ? this.merge(afterMidnight, own) : own;
  }

  /** A schedule has few pairs of neighbouring days, and a long range meets each many times. */
  private merge(carried: Spans, own: Spans): Spans {
    const byOwn = this.merged.get(carried) ?? new Map<Spans, Spans>();
    const known = byOwn.get(own);
    if (known) return known;
    const spans = mergeSpans([...carried, ...own]);
    this.merged.set(carried, byOwn.set(own, spans));
    return spans;
  }

  private hoursOn(day: number): DayHours {
    const { byEpochDay, byWeekday, otherDays } = this.schedule;
    return byEpochDay.get(day) ?? byWeekday.get(weekdayOf(day)) ?? otherDays;
  }
}
