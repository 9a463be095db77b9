import { type DateInput, readEpochDay } from '../values/date.js';
import { plainDateOf } from '../values/epoch-day.js';
import { CalendarRangeError, ClockConfigError, InvalidTimeError } from '../values/errors.js';
import { badOption, checkOptionNames } from '../values/options.js';
import type { Temporal } from '../values/temporal.js';
import { quote } from '../values/text.js';
import type { BusinessCalendarOptions, CalendarDays, YearRange } from './calendar-options.js';
import {
  type CalendarRules,
  FIRST_YEAR,
  LAST_YEAR,
  addDays,
  joinRules,
  readRules,
} from './calendar-rules.js';
import {
  type BusinessDayConvention,
  firstOpenDay,
  monthAround,
  readConvention,
} from './conventions.js';
import { OpenDayIndex } from './open-day-index.js';

/**
 * Which days are open, and arithmetic on them. Immutable, with no clock and no zone.
 * A question that needs a day outside its years throws `CalendarRangeError`.
 */
export class BusinessCalendar {
  /** @internal */
  private readonly index: OpenDayIndex;

  private constructor(rules: CalendarRules) {
    this.index = new OpenDayIndex(rules);
  }

  /** With no options: Monday to Friday, in all years. */
  static of(options: BusinessCalendarOptions = {}): BusinessCalendar {
    checkOptionNames(
      options,
      ['weekend', 'holidays', 'workingDays', 'years'],
      'BusinessCalendar.of',
    );
    return new BusinessCalendar(readRules(options));
  }

  /** Open only where all are, in the years that all cover. */
  static joint(...calendars: readonly BusinessCalendar[]): BusinessCalendar {
    if (calendars.length === 0) {
      throw new ClockConfigError('BusinessCalendar.joint has nothing to join. Pass a calendar.');
    }
    calendars.forEach((calendar, position) => checkCalendar(calendar, `calendars[${position}]`));
    return new BusinessCalendar(joinRules(calendars.map(({ index }) => index.rules)));
  }

  /** The years that it answers for. If `from` is after `to`, as for an empty list, there is none. */
  get years(): YearRange {
    const { from, to } = this.index.rules;
    return from === FIRST_YEAR && to === LAST_YEAR ? 'all' : [from, to];
  }

  /** A copy with more holidays or make-up days. It covers the same years. */
  with(days: CalendarDays): BusinessCalendar {
    checkOptionNames(days, ['holidays', 'workingDays'], 'BusinessCalendar.with');
    return new BusinessCalendar(addDays(this.index.rules, days));
  }

  /** Whether the date is a make-up day, or else neither weekend nor holiday. */
  isBusinessDay(date: DateInput): boolean {
    return this.index.isOpen(readEpochDay(date));
  }

  /** @internal As {@link isBusinessDay}, for an epoch day. */
  isOpenOn(day: number): boolean {
    return this.index.isOpen(day);
  }

  /** @internal Whether a weekday, from Monday as 1, is in the weekend and has no make-up day. */
  neverOpensOn(weekday: number): boolean {
    return this.index.rules.closedWeekdays.includes(weekday);
  }

  /**
   * The n-th open day after `date`, or before it for n < 0: Saturday + 1 is Monday.
   * For 0, that day if it is open, and else the next open day.
   */
  add(date: DateInput, n: number): Temporal.PlainDate {
    if (!Number.isInteger(n)) {
      throw new InvalidTimeError(
        `A count of business days must be a whole number, not ${quote(n)}.`,
      );
    }
    return plainDateOf(this.index.add(readEpochDay(date), n));
  }

  /** Open days in [from, to). With the dates reversed, the same number, negative. */
  count(from: DateInput, to: DateInput): number {
    const start = readEpochDay(from);
    const end = readEpochDay(to);
    return start <= end ? this.index.count(start, end) : 0 - this.index.count(end, start);
  }

  /** The first open day strictly after `date`. */
  next(date: DateInput): Temporal.PlainDate {
    return this.add(date, 1);
  }

  /** The last open day strictly before `date`. */
  previous(date: DateInput): Temporal.PlainDate {
    return this.add(date, -1);
  }

  /**
   * The last open day in the month of `date`.
   * @throws CalendarRangeError if that month has none.
   */
  lastOfMonth(date: DateInput): Temporal.PlainDate {
    const { first, last } = monthAround(readEpochDay(date));
    const day = firstOpenDay(this.index, last, first);
    if (day !== undefined) return plainDateOf(day);
    throw new CalendarRangeError(
      `The month from ${plainDateOf(first).toString()} has no open day. Use previous() or next().`,
    );
  }

  /** `date` if it is open, and else the open day that the convention picks. */
  adjust(date: DateInput, convention: BusinessDayConvention): Temporal.PlainDate {
    return plainDateOf(readConvention(convention)(this.index, readEpochDay(date)));
  }

  /** The open days in [from, to), made as they are read. Empty unless `to` is the later date. */
  businessDays(from: DateInput, to: DateInput): Iterable<Temporal.PlainDate> {
    const { index } = this;
    const start = readEpochDay(from);
    const end = readEpochDay(to);
    return {
      *[Symbol.iterator]() {
        for (let day = start; day < end; day++) if (index.isOpen(day)) yield plainDateOf(day);
      },
    };
  }
}

export function checkCalendar(value: unknown, name: string): void {
  if (!(value instanceof BusinessCalendar)) {
    throw badOption(name, value, 'a calendar, such as BusinessCalendar.of({ holidays })');
  }
}
