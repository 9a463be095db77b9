export {
  type CountryCalendarOptions,
  type HolidayType,
  countryCalendar,
} from './country-calendar.js';
export { target } from './target.js';
export { usFederalReserve } from './us-federal-reserve.js';
