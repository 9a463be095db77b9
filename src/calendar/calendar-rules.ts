import { epochDayOf, weekdayOf } from '../values/epoch-day.js';
import { ClockConfigError } from '../values/errors.js';
import { DAY_NAMES } from '../values/named-date.js';
import { badOption } from '../values/options.js';
import type { BusinessCalendarOptions, CalendarDays, DayName } from './calendar-options.js';
import { type DaysByYear, askRule, readDayList } from './listed-days.js';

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
  readonly baseDays: (year: number) => Uint8Array;
  readonly topLayer?: Layer | undefined;
}

/** The days that one call added. Linked, so that a long chain of calls copies nothing. */
interface Layer {
  readonly holidays: HolidaySource;
  readonly workingDays: DaysByYear;
  readonly below: Layer | undefined;
}

/** A fresh array with 1 for each open day of the year, and 0 for each closed one. */
export function openDaysOf({ baseDays, topLayer }: CalendarRules, year: number): Uint8Array {
  const days = baseDays(year);
  const first = epochDayOf(year, 1, 1);
  for (let layer = topLayer; layer; layer = layer.below) {
    for (const day of layer.holidays.inYear(year)) days[day - first] = 0;
  }
  // Last, since no holiday may close a make-up day.
  for (let layer = topLayer; layer; layer = layer.below) {
    for (const day of layer.workingDays.get(year) ?? []) days[day - first] = 1;
  }
  return days;
}

export function readRules(options: BusinessCalendarOptions): CalendarRules {
  const weekend = readWeekend(options.weekend);
  const holidays = readHolidays(options.holidays);
  const [from, to] = options.years === undefined ? holidays.years : readYears(options.years);
  // Every year is a slice of these weeks, which start on a Monday.
  const weeks = new Uint8Array(54 * 7).map((_, index) => (weekend.has((index % 7) + 1) ? 0 : 1));
  const baseDays = (year: number): Uint8Array => {
    const first = epochDayOf(year, 1, 1);
    const start = weekdayOf(first) - 1;
    return weeks.slice(start, start + epochDayOf(year + 1, 1, 1) - first);
  };
  const base = { weekend, closedWeekdays: [...weekend], from, to, baseDays };
  return withLayer(base, holidays, options.workingDays);
}

export function addDays(base: CalendarRules, days: CalendarDays): CalendarRules {
  return withLayer(base, readHolidays(days.holidays), days.workingDays);
}

export function joinRules(parts: readonly CalendarRules[]): CalendarRules {
  const from = Math.max(...parts.map((part) => part.from));
  const to = Math.min(...parts.map((part) => part.to));
  const weekend = checkWeekend(new Set(parts.flatMap((part) => [...part.weekend])));
  const baseDays = (year: number): Uint8Array =>
    parts.map((part) => openDaysOf(part, year)).reduce(closeDaysOf);
  const closedWeekdays = [...new Set(parts.flatMap((part) => part.closedWeekdays))];
  return { weekend, closedWeekdays, from, to, baseDays };
}

/** Closes in `joint` each day that `other` closes. */
function closeDaysOf(joint: Uint8Array, other: Uint8Array): Uint8Array {
  for (let index = 0; index < joint.length; index++) if (other[index] === 0) joint[index] = 0;
  return joint;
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
