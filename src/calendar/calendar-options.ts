import type { DateInput } from '../values/date.js';

/** A day of the week. Any letter case is accepted. */
export type DayName =
  'monday' | 'tuesday' | 'wednesday' | 'thursday' | 'friday' | 'saturday' | 'sunday';

/** The first and last year that a calendar answers for. `'all'` is 1 to 9999. */
export type YearRange = readonly [from: number, to: number] | 'all';

/** Dates in any order, or a rule that gives the dates within one year, asked on demand. */
export type Holidays = Iterable<DateInput> | ((year: number) => Iterable<DateInput>);

/** Days that `BusinessCalendar.with` adds. */
export interface CalendarDays {
  /** Closed days. */
  readonly holidays?: Holidays | undefined;
  /** Make-up days, open whatever else is said. */
  readonly workingDays?: Iterable<DateInput> | undefined;
}

/** Options of `BusinessCalendar.of`. */
export interface BusinessCalendarOptions extends CalendarDays {
  /** Saturday and Sunday by default. */
  readonly weekend?: readonly DayName[] | undefined;
  /** By default a list of holidays covers its first year to its last, and a rule covers all. */
  readonly years?: YearRange | undefined;
}
