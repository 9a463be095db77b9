import { epochDayOf, layoutOf, weekdayOf } from '../values/epoch-day.js';
import { ClockConfigError } from '../values/errors.js';
import { DAY_NAMES } from '../values/named-date.js';
import { badOption } from '../values/options.js';
import type { BusinessCalendarOptions, CalendarDays, DayName } from './calendar-options.js';
import { type DaysByYear, askRule, readDayList } from './listed-days.js';
import { YearDays } from './year-days.js';

export const FIRST_YEAR = 1;
export const LAST_YEAR = 9999;

/** What makes a calendar. Every operation derives from `openDaysOf`. */
export interface CalendarRules {
  /** Monday is 1. */
  readonly weekend: ReadonlySet<number>;
  /** The days of the weekend on which no make-up day falls. */
  readonly closedWeekdays: readonly number[];
  /** It covers no year if `from` is after `to`. */
  readonly from: number;
  readonly to: number;
  /** As {@link openDaysOf}, before any layer. */
  readonly baseDays: (year: number) => YearDays;
  readonly topLayer?: Layer | undefined;
}

/** The days that one call added. Linked, so that a long chain of calls copies nothing. */
interface Layer {
  readonly holidays: HolidaySource;
  readonly workingDays: DaysByYear;
  readonly below: Layer | undefined;
}

/** The year's open days, in a fresh object. */
export function openDaysOf({ baseDays, topLayer }: CalendarRules, year: number): YearDays {
  const days = baseDays(year);
  const first = epochDayOf(year, 1, 1);
  for (let layer = topLayer; layer; layer = layer.below) {
    for (const day of layer.holidays.inYear(year)) days.set(day - first, 'closed');
  }
  // Last, since no holiday may close a make-up day.
  for (let layer = topLayer; layer; layer = layer.below) {
    for (const day of layer.workingDays.get(year) ?? []) days.set(day - first, 'open');
  }
  return days;
}

export function readRules(options: BusinessCalendarOptions): CalendarRules {
  const weekend = readWeekend(options.weekend);
  const holidays = readHolidays(options.holidays);
  const [from, to] = options.years === undefined ? holidays.years : readYears(options.years);
  const baseDays = withoutWeekends(weekend);
  const base = { weekend, closedWeekdays: [...weekend], from, to, baseDays };
  return withLayer(base, holidays, options.workingDays);
}

/** Gives a year in which only the weekends are closed. Each of the 14 layouts is made once. */
function withoutWeekends(weekend: ReadonlySet<number>): (year: number) => YearDays {
  const byLayout: (YearDays | undefined)[] = [];
  const make = (year: number): YearDays => {
    const first = epochDayOf(year, 1, 1);
    const length = epochDayOf(year + 1, 1, 1) - first;
    return YearDays.of(length, (day) => !weekend.has(weekdayOf(first + day)));
  };
  return (year) => {
    const days = (byLayout[layoutOf(year)] ??= make(year));
    return days.copy();
  };
}

export function addDays(base: CalendarRules, days: CalendarDays): CalendarRules {
  return withLayer(base, readHolidays(days.holidays), days.workingDays);
}

export function joinRules(parts: readonly CalendarRules[]): CalendarRules {
  const from = Math.max(...parts.map((part) => part.from));
  const to = Math.min(...parts.map((part) => part.to));
  const weekend = checkWeekend(new Set(parts.flatMap((part) => [...part.weekend])));
  const baseDays = (year: number): YearDays =>
    parts.map((part) => openDaysOf(part, year)).reduce((joint, days) => joint.sharedWith(days));
  const closedWeekdays = [...new Set(parts.flatMap((part) => part.closedWeekdays))];
  return { weekend, closedWeekdays, from, to, baseDays };
}

interface HolidaySource {
  readonly years: readonly [number, number];
  inYear(year: number): readonly number[];
}

function withLayer(
  base: CalendarRules,
  holidays: HolidaySource,
  makeUp: unknown = [],
): CalendarRules {
  const workingDays = readDayList(makeUp, 'workingDays');
  const opened = new Set([...workingDays.values()].flat().map(weekdayOf));
  const closedWeekdays = base.closedWeekdays.filter((weekday) => !opened.has(weekday));
  return { ...base, closedWeekdays, topLayer: { holidays, workingDays, below: base.topLayer } };
}

function readHolidays(holidays: unknown = () => []): HolidaySource {
  if (typeof holidays === 'function') {
    const rule = holidays as (year: number) => unknown;
    return { years: [FIRST_YEAR, LAST_YEAR], inYear: (year) => askRule(rule, year) };
  }
  const byYear = readDayList(holidays, 'holidays');
  const years = [...byYear.keys()].filter((year) => year >= FIRST_YEAR && year <= LAST_YEAR);
  return {
    years: [Math.min(LAST_YEAR, ...years), Math.max(FIRST_YEAR, ...years)],
    inYear: (year) => byYear.get(year) ?? [],
  };
}

function readYears(years: unknown): readonly [number, number] {
  if (years === 'all') return [FIRST_YEAR, LAST_YEAR];
  if (Array.isArray(years) && years.length === 2 && years.every(Number.isInteger)) {
    const [from, to] = years as [number, number];
    if (FIRST_YEAR <= from && from <= to && to <= LAST_YEAR) return [from, to];
  }
  throw badOption('years', years, "'all' or [from, to], in order and within 1 to 9999");
}

function readWeekend(names: unknown = ['saturday', 'sunday']): ReadonlySet<number> {
  if (!Array.isArray(names)) throw badOption('weekend', names, 'a list of day names');
  const weekdays = Array.from(names, (name: unknown, index) => {
    const weekday = typeof name === 'string' ? DAY_NAMES.indexOf(name.trim().toLowerCase()) + 1 : 0;
    if (weekday === 0) throw badOption(`weekend[${index}]`, name, "a day's name, such as 'friday'");
    return weekday;
  });
  return checkWeekend(new Set(weekdays));
}

function checkWeekend(weekend: ReadonlySet<number>): ReadonlySet<number> {
  if (weekend.size < DAY_NAMES.length) return weekend;
  throw new ClockConfigError('The weekend covers all seven days. Leave at least one day open.');
}

/** The names of weekdays that are numbered from Monday as 1. */
export function dayNamesOf(weekdays: readonly number[]): DayName[] {
  return DAY_NAMES.filter((_, index) => weekdays.includes(index + 1)) as DayName[];
}
