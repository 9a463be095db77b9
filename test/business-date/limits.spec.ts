import { BusinessCalendar, BusinessDateService, CalendarRangeError, Clock } from 'nestjs-clock';
import { thrownBy } from '../thrown.js';

/** The years that the calendar is asked for show how far a call walked. */
function office(openingHours = '09:00-17:00') {
  const years: number[] = [];
  const holidays = (year: number) => (years.push(year), []);
  const options = { openingHours, calendar: BusinessCalendar.of({ holidays }) };
  return { years, dates: new BusinessDateService(Clock.fixed('2024-01-01'), options) };
}

it.each<[string, (dates: BusinessDateService) => unknown]>([
  ['to 9999', (dates) => dates.businessTimeBetween('9999-12-31')],
  ['from the year 1', (dates) => dates.businessTimeBetween('0001-01-05')],
  ['of just over 150 years', (dates) => dates.businessTimeBetween('2174-01-05')],
  ['of 20 million hours', (dates) => dates.addBusinessTime({ hours: 2e7 })],
  ['of half a million open hours', (dates) => dates.addBusinessTime({ hours: 5e5 })],
  ['of as many back', (dates) => dates.addBusinessTime({ hours: -5e5 })],
])('refuses a range %s without a walk', (_, ask) => {
  const { dates, years } = office();
  const error = thrownBy(() => ask(dates));
  expect(error).toBeInstanceOf(CalendarRangeError);
  expect(error.message).toMatch(/150 years at most/);
  expect(years.length).toBeLessThanOrEqual(1);
});

it('answers for 150 years, and walks no further', () => {
  const { dates } = office();
  const hours = 39_135 * 8;
  expect(dates.businessTimeBetween('2024-01-01', '2174-01-01').hours).toBe(hours);
  expect(dates.addBusinessTime({ hours }).toString()).toBe('2173-12-31T17:00:00+00:00[UTC]');
  expect(() => dates.addBusinessTime({ hours: hours + 100 })).toThrow(/150 years at most/);
});

it('answers for a short range in any year', () => {
  expect(office().dates.businessTimeBetween('9999-12-27', '9999-12-29').hours).toBe(16);
});

it('refuses a very long option of formatNow', () => {
  const calendar = `${'abc-'.repeat(1000)}abc`;
  expect(() => office().dates.formatNow({ calendar })).toThrow(/over 2000 characters/);
});
