import type { Span } from './spans.js';

/** One day's hours in minutes from local midnight. Each list is merged. */
export interface DayHours {
  readonly untilMidnight: readonly Span[];
  /** The part that runs into the next day, in that day's minutes. */
  readonly afterMidnight: readonly Span[];
}

/** The option `openingHours`, checked. */
export interface Schedule {
  /** For the days that neither map has. */
  readonly otherDays: DayHours;
  /** Monday is 1. */
  readonly byWeekday: ReadonlyMap<number, DayHours>;
  readonly byEpochDay: ReadonlyMap<number, DayHours>;
}
