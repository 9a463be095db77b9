// Signs in a file's closed days that it is not a plain list of whole years' holidays.
import { epochDayOf, weekdayOf, yearOf } from '../../values/epoch-day.js';

/** In one year, weekends aside. No country comes near it. */
const MOST_CLOSED_DAYS = 60;
/** A day of the week that is closed this often in a year is part of the weekend. */
const CLOSED_WEEKS_OF_A_WEEKEND = 45;

/** Gives a sentence about the first year that has too many. */
export function tooManyDays(closedDays: readonly number[]): string | undefined {
  const years = new Map<number, number[]>();
  for (const day of closedDays) {
    const byWeekday = years.get(yearOf(day)) ?? [0, 0, 0, 0, 0, 0, 0];
    byWeekday[weekdayOf(day) - 1] = (byWeekday[weekdayOf(day) - 1] ?? 0) + 1;
    years.set(yearOf(day), byWeekday);
  }
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  for (const [year, counts] of years) {
    const weekend = counts.filter((count) => count >= CLOSED_WEEKS_OF_A_WEEKEND).slice(0, 2);
    if (sum(counts) - sum(weekend) > MOST_CLOSED_DAYS) {
      return `It closes ${sum(counts)} days of ${year}, far more than any country does.`;
    }
  }
  return undefined;
}

/** A file that reaches a few days past New Year does not have that other year's holidays. */
export function partYearSign(closedDays: readonly number[]): string | undefined {
  const [first = 0, last = 0] = [closedDays[0], closedDays.at(-1)];
  const [firstYear, lastYear] = [yearOf(first), yearOf(last)];
  const from = first >= epochDayOf(firstYear, 12, 26) ? firstYear + 1 : firstYear;
  const to = last <= epochDayOf(lastYear, 1, 7) ? lastYear - 1 : lastYear;
  const partYears = [firstYear, lastYear].filter((year) => year < from || year > to);
  const inFullYears = closedDays.filter((day) => yearOf(day) >= from && yearOf(day) <= to);
  // A file with one date a year has no fuller year to compare with.
  if (partYears.length === 0 || inFullYears.length <= Math.max(0, to - from + 1)) return undefined;
  return (
    `It has only the days around New Year of ${partYears.join(' and ')}, so other holidays there ` +
    `would be open. Limit the calendar to the years from ${from} to ${to}.`
  );
}
