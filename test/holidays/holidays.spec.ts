import { jest } from '@jest/globals';
import { BusinessDateService, CalendarRangeError, Clock, ClockConfigError } from 'nestjs-clock';
import { countryCalendar, usFederalReserve } from 'nestjs-clock/holidays';

const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);

function warningsOf(action: () => unknown) {
  warn.mockClear();
  action();
  action();
  return warn.mock.calls.map(([message]) => message);
}

it.each<[string, object, string, RegExp | undefined]>([
  ['HU', { warn: false }, '2025-01-26', undefined],
  ['HU', {}, '2025-01-26', /18 days.*parseHolidays.*warn: false/],
  ['GB', { state: 'ENG' }, '2024-08-26', undefined],
  ['GB', {}, '2024-08-26', /pass state/],
  ['PY', { weekend: ['sunday'] }, '2024-01-02', undefined],
  ['PY', {}, '2024-01-02', /pass weekend/],
  ['AR', {}, '2024-01-02', undefined],
  ['AR', {}, '2025-01-02', /no Bridge Day after 2024/],
  ['DE', {}, '2040-01-02', undefined],
])('%s with %j, asked about %s, warns once of %s', (country, options, date, doubt) => {
  expect(warningsOf(() => countryCalendar(country, options).isBusinessDay(date))).toEqual(
    doubt ? [expect.stringMatching(doubt)] : [],
  );
});

it.each([
  ['2023-11-10', true],
  ['2027-06-18', true],
  ['2021-12-31', true],
  ['2020-06-19', true],
  ['2022-06-20', false],
])('the Federal Reserve is open on %s: %s', (date, isOpen) => {
  expect(usFederalReserve.isBusinessDay(date)).toBe(isOpen);
});

it('books work late on the eve of Ascension Day to the Friday', () => {
  const dates = new BusinessDateService(Clock.system('Europe/Berlin'), {
    calendar: countryCalendar('DE'),
  });
  expect(dates.businessDate('2025-05-28T23:00Z').toString()).toBe('2025-05-30');
});

it.each<[string, string, object, string, boolean]>([
  ['an observance', 'US', {}, '2024-02-14', true],
  ['an observance, when asked for', 'US', { types: ['observance'] }, '2024-02-14', false],
  ['the last day of a long holiday', 'RU', {}, '2024-01-05', false],
  ['the day after it', 'RU', {}, '2024-01-09', true],
  ['a holiday from the year before', 'SZ', {}, '2024-01-02', false],
  ['the day after it', 'SZ', {}, '2024-01-03', true],
  ['the eve of an Islamic holiday', 'AE', {}, '2024-04-09', true],
  ['its third day', 'AE', {}, '2024-04-12', false],
  ['the eve of a Hebrew holiday', 'IL', {}, '2024-04-22', true],
  ['that holiday', 'IL', {}, '2024-04-23', false],
  ['the day after it', 'IL', {}, '2024-04-24', true],
  ['a half day', 'DE', { types: ['public', 'bank'] }, '2024-12-24', true],
  ['a holiday of 23 hours', 'AL', { weekend: [] }, '2024-03-31', false],
  ["another state's holiday", 'de', {}, '2025-01-06', true],
  ["the state's own", 'de', { state: 'by' }, '2025-01-06', false],
  ["a region's own", 'DE', { state: 'BY', region: 'A' }, '2025-08-08', false],
  ['a Friday', 'BD', {}, '2024-01-05', false],
  ['a Sunday', 'BD', {}, '2024-01-07', true],
  ['a Friday', 'SA', {}, '2024-03-01', false],
  ['a Sunday', 'SA', {}, '2024-03-03', true],
  ['a Sunday, with a weekend given', 'SA', { weekend: ['sunday'] }, '2024-03-03', false],
])('%s in %s (%j): %s is open: %s', (_, country, options, date, isOpen) => {
  expect(countryCalendar(country, options).isBusinessDay(date)).toBe(isOpen);
});

it.each<[string, object, RegExp]>([
  ['XX', {}, /option country/],
  ['DE-BY', {}, /option country/],
  ['DE', { state: 'XX' }, /option state.*BW, BY/],
  ['DE', { state: 'BY', region: 'XX' }, /option region/],
  ['DE', { region: 'A' }, /Pass state too/],
  ['DE', { types: ['holiday'] }, /option types/],
])('refuses %s with %j', (country, options, cause) => {
  expect(() => countryCalendar(country, options)).toThrow(ClockConfigError);
  expect(() => countryCalendar(country, options)).toThrow(cause);
});

it('shares computed years only among calendars of the same place and types', () => {
  const epiphany = (options: object) => countryCalendar('DE', options).isBusinessDay('2031-01-06');
  const places = [{}, { state: 'BY' }, { state: 'BY', types: ['school'] }, {}];
  expect(places.map(epiphany)).toEqual([true, false, true, true]);
});

it('stops where the data does', () => {
  const calendar = countryCalendar('AE');
  expect(calendar.count('2076-01-01', '2077-01-01')).toBeLessThan(257);
  expect(() => calendar.isBusinessDay('2077-01-04')).toThrow(CalendarRangeError);
  expect(() => calendar.isBusinessDay('1969-12-31')).toThrow(CalendarRangeError);
});
