// Dates with an English month's name, which is unambiguous in either order.
import { type CivilDate, epochDayOf, weekdayOf } from './epoch-day.js';
import type { Refuse } from './text.js';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
export const DAY_NAMES = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');

const WEEKDAY = String.raw`(?:(?<weekday>[a-z]{3,9})\.?,?\s+)?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const MONTH = String.raw`(?<month>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d(?![:.]\d))(?!\d)(?<rest>.*)`;
const DAY_FIRST = new RegExp(
  String.raw`^${WEEKDAY}${DAY}\.?[-/\s]+${MONTH},?[-/\s]+${YEAR}$`,
  'is',
);
const MONTH_FIRST = new RegExp(
  String.raw`^${WEEKDAY}${MONTH}[-/\s]+${DAY}(?:,\s*|[-/\s]+)${YEAR}$`,
  'is',
);

/** Counted from 1, by the name or its first letters. 0 if it is none of them. */
function numberIn(names: readonly string[], text: string): number {
  const start = text.toLowerCase();
  return names.findIndex((name) => name.startsWith(start)) + 1;
}

/** Splits off a leading `24 Apr 2020` or `Friday, April 24, 2020`. Its day is not yet checked. */
export function splitNamedDate(text: string, refuse: Refuse): [CivilDate, string] | undefined {
  const fields = (DAY_FIRST.exec(text) ?? MONTH_FIRST.exec(text))?.groups;
  const { weekday: dayName, month: monthName = '', year: digits = '', rest = '' } = fields ?? {};
  const month = numberIn(MONTHS, monthName);
  const weekday = dayName === undefined ? undefined : numberIn(DAY_NAMES, dayName);
  if (!fields || month === 0 || weekday === 0) return undefined;
  const day = Number(fields.day);
  const fitsWeekday = (year: number): boolean =>
    weekday === undefined || weekdayOf(epochDayOf(year, month, day)) === weekday;

  if (digits.length === 2 && weekday === undefined) {
    throw refuse('its year has two digits, which leaves the century open. Write all four.');
  }
  // In HTTP's older form, the weekday tells the century.
  const years =
    digits.length === 2 ? [2000, 1900].map((base) => base + Number(digits)) : [Number(digits)];
  const year = years.find(fitsWeekday);
  if (year === undefined) throw refuse('that date does not fall on that weekday. Check both.');
  return [{ year, month, day }, rest];
}
