import { BusinessCalendar } from '../../calendar/business-calendar.js';
import { epochDayOf, isoDateOf, weekdayOf } from '../../values/epoch-day.js';

/** The Sunday after the Gregorian calendar's paschal full moon. */
function easterSunday(year: number): number {
  const cycle = year % 19;
  const century = Math.floor(year / 100);
  const skippedLeapDays = century - Math.floor(century / 4);
  const moonCorrection = Math.floor((8 * century + 13) / 25);
  const days = (19 * cycle + 15 + skippedLeapDays - moonCorrection) % 30;
  const isCapped = days === 29 || (days === 28 && cycle > 10);
  const fullMoon = epochDayOf(year, 3, 21) + days - (isCapped ? 1 : 0);
  return fullMoon + 7 - (weekdayOf(fullMoon) % 7);
}

function holidaysOf(year: number): number[] {
  const easter = easterSunday(year);
  return [
    epochDayOf(year, 1, 1),
    easter - 2,
    easter + 1,
    epochDayOf(year, 5, 1),
    epochDayOf(year, 12, 25),
    epochDayOf(year, 12, 26),
  ];
}

/**
 * The days on which the euro's TARGET system settles, 2002 to 2199. It closes at weekends and on
 * 1 January, Good Friday, Easter Monday, 1 May, and 25 and 26 December.
 */
export const target: BusinessCalendar = BusinessCalendar.of({
  holidays: (year) => holidaysOf(year).map(isoDateOf),
  years: [2002, 2199],
});
