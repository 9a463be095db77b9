import { BusinessCalendar } from '../../calendar/business-calendar.js';
import { epochDayOf, isoDateOf, weekdayOf } from '../../values/epoch-day.js';

const MONDAY = 1;
const THURSDAY = 4;
const SUNDAY = 7;
const FIRST_JUNETEENTH = 2021;

function holidaysOf(year: number): number[] {
  const fixed = (month: number, day: number): number => {
    const date = epochDayOf(year, month, day);
    return weekdayOf(date) === SUNDAY ? date + 1 : date;
  };
  const onOrAfter = (month: number, day: number, weekday: number): number => {
    const date = epochDayOf(year, month, day);
    return date + ((weekday - weekdayOf(date) + 7) % 7);
  };
  return [
    fixed(1, 1), // New Year's Day
    onOrAfter(1, 15, MONDAY), // Martin Luther King Jr. Day
    onOrAfter(2, 15, MONDAY), // Washington's Birthday
    onOrAfter(5, 25, MONDAY), // Memorial Day
    ...(year >= FIRST_JUNETEENTH ? [fixed(6, 19)] : []),
    fixed(7, 4), // Independence Day
    onOrAfter(9, 1, MONDAY), // Labor Day
    onOrAfter(10, 8, MONDAY), // Columbus Day
    fixed(11, 11), // Veterans Day
    onOrAfter(11, 22, THURSDAY), // Thanksgiving
    fixed(12, 25), // Christmas
  ];
}

/**
 * The days on which the Federal Reserve Banks settle, 2002 to 2199. A Sunday holiday closes the
 * Monday after. A Saturday holiday does not close the Friday before.
 */
export const usFederalReserve: BusinessCalendar = BusinessCalendar.of({
  holidays: (year) => holidaysOf(year).map(isoDateOf),
  years: [2002, 2199],
});
