export {
  type CountryCalendarOptions,
  type HolidayType,
  countryCalendar,
} from './calendars/country-calendar.js';
export {
  type HolidayEntry,
  type ParseHolidaysOptions,
  type ParsedHolidays,
  parseHolidays,
} from './parse-holidays.js';
export { target } from './calendars/target.js';
export { usFederalReserve } from './calendars/us-federal-reserve.js';
