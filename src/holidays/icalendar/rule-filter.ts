// Tests a date against the parts of an RRULE.
import { MILLIS_PER_DAY, epochDayOf, weekdayOf, yearOf } from '../../values/epoch-day.js';

/** An RRULE as ical.js parses it, by lower-case part. */
export type Rule = Readonly<Record<string, unknown>>;

/** From Monday. */
export const WEEKDAYS = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];

/** A day's position in a month or a year: from its start (1 is first) and its end (-1 is last). */
type Position = readonly [fromStart: number, fromEnd: number];

export interface DayInYear {
  readonly month: number;
  readonly inMonth: Position;
  readonly inYear: Position;
}

export function dayInYear(day: number): DayInYear {
  const date = new Date(day * MILLIS_PER_DAY);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + 1];
  const nextYear = epochDayOf(year + 1, 1, 1);
  const nextMonth = month === 12 ? nextYear : epochDayOf(year, month + 1, 1);
  return {
    month,
    inMonth: [date.getUTCDate(), day - nextMonth],
    inYear: [day - epochDayOf(year, 1, 1) + 1, day - nextYear],
  };
}

/** The values of one part. Empty if the rule lacks it. */
export function valuesOf(part: unknown): string[] {
  return part === undefined ? [] : [part].flat().map(String);
}

function allowing(part: unknown): (values: readonly number[]) => boolean {
  const allowed = new Set(valuesOf(part).map(Number));
  return (values) => allowed.size === 0 || values.some((value) => allowed.has(value));
}

/** For BYMONTH, BYMONTHDAY and BYYEARDAY. */
export function dateFilter(rule: Rule): (day: DayInYear) => boolean {
  const allowsMonth = allowing(rule.bymonth);
  const allowsMonthDay = allowing(rule.bymonthday);
  const allowsYearDay = allowing(rule.byyearday);
  return ({ month, inMonth, inYear }) =>
    allowsMonth([month]) && allowsMonthDay(inMonth) && allowsYearDay(inYear);
}

/** For BYDAY. The 2 of `2MO` counts within the month, or the year if a yearly rule has no month. */
export function weekdayFilter(rule: Rule): (day: number, place: DayInYear) => boolean {
  const allowed = new Set(valuesOf(rule.byday).map((value) => value.replace(/^\+?0*/, '')));
  const countsInYear = rule.freq === 'YEARLY' && rule.bymonth === undefined;
  return (day, { inMonth, inYear }) => {
    const [fromStart, fromEnd] = countsInYear ? inYear : inMonth;
    const weekday = WEEKDAYS[weekdayOf(day) - 1] ?? '';
    return (
      allowed.size === 0 ||
      allowed.has(weekday) ||
      allowed.has(`${Math.ceil(fromStart / 7)}${weekday}`) ||
      allowed.has(`${Math.floor(fromEnd / 7)}${weekday}`)
    );
  };
}

/** For INTERVAL. Numbers the day, week, month or year that a day is in, by the rule's FREQ. */
export function periodOf({ freq, wkst }: Rule, day: number, { month }: DayInYear): number {
  if (freq === 'YEARLY') return yearOf(day);
  if (freq === 'MONTHLY') return yearOf(day) * 12 + month;
  if (freq === 'DAILY') return day;
  // ical.js gives WKST as a name, or as a number from 1 for Sunday.
  const firstWeekday =
    typeof wkst === 'number' ? wkst - 1 : WEEKDAYS.indexOf(valuesOf(wkst)[0] ?? 'MO') + 1;
  return Math.floor((day - ((weekdayOf(day) - firstWeekday + 7) % 7)) / 7);
}

/** For BYSETPOS, given the occurrences of one month or year. */
export function positionFilter(rule: Rule): (_: number, at: number, all: number[]) => boolean {
  const allows = allowing(rule.bysetpos);
  return (_, at, all) => allows([at + 1, at - all.length]);
}
