export {
  type CountryCalendarOptions,
  type HolidayType,
  countryCalendar,
} from './country-calendar.js';
export {
  type HolidayEntry,
  type ParseHolidaysOptions,
  type ParsedHolidays,
  parseHolidays,
} from './parse-holidays.js';
export { target } from './target.js';
export { usFederalReserve } from './us-federal-reserve.js';
