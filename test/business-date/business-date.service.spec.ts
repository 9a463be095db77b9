import fc from 'fast-check';
import {
  BusinessDateService,
  Clock,
  ClockConfigError,
  InvalidDateOfBirthError,
  Temporal,
  ageInYears,
} from 'nestjs-clock';
import { StrictClock } from 'nestjs-clock/testing';
import { DAY, SEEDED } from '../property.js';
import { thrownBy } from '../thrown.js';

const berlinClock = Clock.fixed('2024-08-15T08:15Z', 'Europe/Berlin');
const berlin = new BusinessDateService(berlinClock);

it("gives today and now in the clock's zone", () => {
  expect(berlin.today()).toEqual(Temporal.PlainDate.from('2024-08-15'));
  expect(berlin.now().toString()).toBe('2024-08-15T10:15:00+02:00[Europe/Berlin]');
});

it.each([
  ['2024-08-15T07:15', true, false],
  ['2024-08-15T10:14', true, false],
  ['2024-08-15T10:15', false, false],
  ['2024-08-15T10:15:00.000000001', false, true],
  ['2024-08-15T10:16', false, true],
  ['2024-08-14', true, false],
  ['2024-08-15', false, false],
  ['2024-08-16', false, true],
])('at 10:15, %s is past: %s, and future: %s', (when, past, future) => {
  expect([berlin.isPast(when), berlin.isFuture(when)]).toEqual([past, future]);
});

describe('age', () => {
  it.each([
    ['2021-03-21', '2021-03-21', 0],
    ['2021-03-21', '2021-01-01', 0],
    ['2021-03-21', '2000-01-01', 21],
    ['2021-03-21', '1974-03-20', 47],
    ['2021-03-21', '1974-03-21', 47],
    ['2021-03-21', '1974-03-22', 46],
    ['2017-02-20', '1940-02-23', 76],
  ])('on %s, born %s, is %d', (today, born, age) => {
    expect(ageInYears(born, Clock.fixed(today))).toBe(age);
    expect(new BusinessDateService(Clock.fixed(today)).ageInYears(born)).toBe(age);
  });

  it.each([
    ['2017-02-27', 0, 0],
    ['2017-02-28', 0, 1],
    ['2017-03-01', 1, 1],
    ['2020-02-28', 3, 3],
    ['2020-02-29', 4, 4],
  ])('of a leap-day child on %s is %d, or %d by february-28', (today, byDefault, byOption) => {
    const clock = Clock.fixed(today);
    const dates = new BusinessDateService(clock, { leapDayBirthday: 'february-28' });
    expect(ageInYears('2016-02-29', clock)).toBe(byDefault);
    expect(dates.ageInYears('2016-02-29')).toBe(byOption);
  });

  it('is refused for a future date, which the error holds', () => {
    const error = thrownBy(() => ageInYears('2021-03-22', Clock.fixed('2021-03-21T00:00Z')));
    expect(error).toBeInstanceOf(InvalidDateOfBirthError);
    expect(error).toMatchObject({
      code: 'INVALID_DATE_OF_BIRTH',
      dateOfBirth: Temporal.PlainDate.from('2021-03-22'),
    });
  });

  it('never falls as time moves on', () => {
    const days = fc.nat(40_000);
    const rule = fc.constantFrom('march-1', 'february-28');
    fc.assert(
      fc.property(days, days, fc.nat(365), rule, (born, lived, later, leapDayBirthday) => {
        const ageAfter = (day: number) =>
          ageInYears(Clock.fixed(born * DAY).today(), Clock.fixed((born + day) * DAY), {
            leapDayBirthday,
          });
        expect([0, 1]).toContain(ageAfter(lived + later) - ageAfter(lived));
      }),
      SEEDED,
    );
  });
});

describe('formatNow', () => {
  it('gives the full date and time, in en-US unless told', () => {
    expect(berlin.formatNow({ locale: 'de-DE' })).toBe(
      'Donnerstag, 15. August 2024 um 10:15:00 Mitteleuropäische Sommerzeit',
    );
    expect(berlin.formatNow({ hour12: false })).toBe(
      'Thursday, August 15, 2024 at 10:15:00 Central European Summer Time',
    );
  });

  it("takes the service's locale and Intl's options", () => {
    const french = new BusinessDateService(berlinClock, { locale: 'fr-FR' });
    expect(french.formatNow({ month: 'long' })).toBe('août');
    expect(french.formatNow({ timeStyle: 'short', timeZone: 'Asia/Tokyo' })).toBe('17:15');
  });

  it('works in a fixed offset', () => {
    const dates = new BusinessDateService(berlinClock.withZone('-09:30'));
    expect(dates.formatNow({ locale: 'de-DE' })).toBe(
      'Mittwoch, 14. August 2024 um 22:45:00 GMT-09:30',
    );
  });

  it.each([
    { locale: 'xx' },
    { locale: 'de_DE' },
    { dateStyle: 'full', year: 'numeric' },
    { datestyle: 'full' },
    { timeZone: 'Mars/Olympus' },
  ])('refuses %p', (options) => {
    expect(() => berlin.formatNow(options as never)).toThrow(ClockConfigError);
  });
});

it.each<(dates: BusinessDateService) => unknown>([
  (dates) => dates.today(),
  (dates) => dates.now(),
  (dates) => dates.isPast('2024-01-01'),
  (dates) => dates.isFuture('2024-01-01T10:00'),
  (dates) => dates.ageInYears('2000-01-01'),
  (dates) => dates.formatNow(),
])('reads the clock once in %s', (call) => {
  const clock = new StrictClock(['2024-08-15T23:59:59.999']);
  call(new BusinessDateService(clock));
  expect(() => clock.verify()).not.toThrow();
});
