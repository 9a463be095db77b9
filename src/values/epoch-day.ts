// Dates as whole days since 1970-01-01. Making a Temporal value costs about a microsecond,
// so the hot paths count in numbers and convert at the edges.
import { Temporal } from './temporal.js';

export const MILLIS_PER_DAY = 86_400_000;
/** After 400 years, dates and weekdays repeat exactly. */
export const DAYS_PER_400_YEARS = 146_097;

const CYCLES_BEFORE_YEAR_1 = 2500;
const DAYS_FROM_YEAR_1_TO_1970 = 719_162;
const CACHED_DATES = 8192;

/** An ISO date as numbers. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Month 13 is January of the next year. */
export function epochDayOf(year: number, month: number, day: number): number {
  // Counting from a positive multiple of 400 years keeps every division in small integers.
  const past = year - 1 + 400 * CYCLES_BEFORE_YEAR_1;
  const centuries = (past / 100) | 0;
  const leapDays = (past >> 2) - centuries + (centuries >> 2);
  // The first term gives February 30 days; the second takes the extra ones back.
  const beforeMonth =
    (((367 * month - 362) / 12) | 0) - (month <= 2 ? 0 : isLeapYear(year) ? 1 : 2);
  const sinceYear1 = past * 365 + leapDays - DAYS_PER_400_YEARS * CYCLES_BEFORE_YEAR_1;
  return sinceYear1 + beforeMonth + day - 1 - DAYS_FROM_YEAR_1_TO_1970;
}

/** The day's year or, at the very end of a year, the next: the estimate is two days off at most. */
export function roughYearOf(epochDay: number): number {
  return Math.floor((epochDay + DAYS_FROM_YEAR_1_TO_1970 + 2) * (1 / 365.2425)) + 1;
}

export function yearOf(epochDay: number): number {
  const guess = roughYearOf(epochDay);
  return epochDay < epochDayOf(guess, 1, 1) ? guess - 1 : guess;
}

/** Monday is 1, and Sunday 7. */
export function weekdayOf(epochDay: number): number {
  return (((epochDay % 7) + 10) % 7) + 1;
}

/** From 1 to 14. Years with the same number have the same dates on the same weekdays. */
export function layoutOf(year: number): number {
  return weekdayOf(epochDayOf(year, 1, 1)) + (isLeapYear(year) ? 7 : 0);
}

export function civilDateOf(epochDay: number): CivilDate {
  const date = new Date(epochDay * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** As `2024-03-21`, for a year of four digits. It costs far less than a new `PlainDate`. */
export function isoDateOf(epochDay: number): string {
  return new Date(epochDay * MILLIS_PER_DAY).toISOString().slice(0, 'YYYY-MM-DD'.length);
}

const cachedDays = new Int32Array(CACHED_DATES);
const lastMisses = new Int32Array(CACHED_DATES);
const cachedDates = new Array<Temporal.PlainDate | undefined>(CACHED_DATES).fill(undefined);

/** Reuses dates through a fixed table, which has room for any 22 consecutive years. */
export function plainDateOf(epochDay: number): Temporal.PlainDate {
  const slot = epochDay & (CACHED_DATES - 1);
  const cached = cachedDates[slot];
  if (cached !== undefined && cachedDays[slot] === epochDay) return cached;
  const { year, month, day } = civilDateOf(epochDay);
  const date = new Temporal.PlainDate(year, month, day);
  // A date replaces a cached one only when it is asked for twice. Otherwise a scan over many years
  // would keep each date until a full garbage collection, and the polyfill's WeakMaps would grow.
  if (cached === undefined || lastMisses[slot] === epochDay) {
    cachedDays[slot] = epochDay;
    cachedDates[slot] = date;
  }
  lastMisses[slot] = epochDay;
  return date;
}
