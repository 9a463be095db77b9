import { jest } from '@jest/globals';
import fc from 'fast-check';
import {
  BusinessCalendar,
  BusinessDateService,
  CalendarRangeError,
  Clock,
  ClockConfigError,
  type OpeningHours,
  Temporal,
} from 'nestjs-clock';
import { SEEDED } from '../property.js';

const EVERY_DAY = BusinessCalendar.of({ weekend: [] });
const service = (openingHours: OpeningHours, calendar = EVERY_DAY, zone = 'Europe/Berlin') =>
  new BusinessDateService(Clock.fixed(0, zone), { openingHours, calendar });
const local = (time: Temporal.ZonedDateTime) => time.toString().slice(0, 16);

describe('hours by date', () => {
  const shop = service(
    {
      default: ['09:00-12:00', '12:00-17:00'],
      wednesday: '09:00-20:00',
      friday: '22:00-06:00',
      '2025-12-19': '09:00-10:00',
      '2025-12-24': '09:00-12:30',
      '2025-12-29': [],
      '2025-12-31': '18:00-02:00',
    },
    BusinessCalendar.of({ holidays: ['2025-12-25', '2026-01-01'] }),
  );

  it.each([
    ['2025-12-17T09:00', '2025-12-17T20:00'],
    ['2025-12-20T01:00', '2025-12-22T17:00'],
    ['2025-12-23T17:00', '2025-12-24T12:30'],
    ['2025-12-24T12:30', '2025-12-27T06:00'],
    ['2025-12-29T10:00', '2025-12-30T17:00'],
    ['2026-01-01T01:00', '2026-01-01T02:00'],
  ])('after %s it next closes at %s', (moment, closing) => {
    expect(local(shop.nextClosing(moment))).toBe(closing);
  });

  it('counts a half day', () => {
    expect(local(shop.addBusinessTime('4h', '2025-12-24'))).toBe('2025-12-26T22:30');
  });

  it('needs no weekly hours', () => {
    const fair = service({ '2025-05-01': '10:00-16:00' });
    expect(local(fair.addBusinessTime('6h', '2025-01-01'))).toBe('2025-05-01T16:00');
  });

  it.each<object>([
    { '2025-02-30': '09:00-12:00' },
    { '12-24': '09:00-12:00' },
    { '2025-12-24': '09:00-12:00', '20251224': [] },
    { '2025-12-24': 'closed' },
  ])('refuses %j', (hours) => {
    expect(() => service({ default: '09:00-17:00', ...hours })).toThrow(ClockConfigError);
  });
});

it('joins days that touch, and throws if they never end', () => {
  const weekdays = service('00:00-24:00', BusinessCalendar.of());
  expect(local(weekdays.nextClosing('2025-12-15'))).toBe('2025-12-20T00:00');
  expect(() => service('00:00-24:00').nextClosing()).toThrow(CalendarRangeError);
});

it.each([
  ['America/Nuuk', '09:00-23:30', '2024-03-30', '2024-03-31T08:00', 'PT14H'],
  ['Pacific/Apia', '09:00-17:00', '2011-12-29', '2012-01-01', 'PT8H'],
])('in %s, %s from %s to %s is %s', (zone, hours, from, to, time) => {
  const dates = service(hours, EVERY_DAY.with({ holidays: ['2011-12-31'] }), zone);
  expect(String(dates.businessTimeBetween(from, to))).toBe(time);
});

it('stays open while the date goes back, as it did in Newfoundland', () => {
  const dates = service('00:00-24:00', EVERY_DAY, 'America/St_Johns');
  expect(dates.isOpen('2010-11-06T23:30-03:30')).toBe(true);
});

it.each([
  ['an hour skipped', 'Europe/Berlin', '2024-03-01'],
  ['an hour repeated', 'Europe/Berlin', '2024-10-01'],
  ['half an hour skipped', 'Australia/Lord_Howe', '2024-10-01'],
  ['half an hour repeated', 'Australia/Lord_Howe', '2024-04-01'],
  ['two hours skipped', 'Antarctica/Troll', '2024-03-01'],
  ['the last hour skipped', 'America/Nuuk', '2024-03-01'],
  ['the first hour skipped', 'America/Havana', '2024-03-01'],
  ['the last hour repeated', 'America/Santiago', '2024-04-01'],
  ['the first hour repeated', 'America/Havana', '2024-11-01'],
  ['midnight skipped', 'America/Toronto', '1919-03-01'],
  ['midnight repeated', 'America/St_Johns', '2010-11-01'],
  ['a day skipped', 'Pacific/Apia', '2011-12-01'],
  ['a day repeated', 'Pacific/Kwajalein', '1969-09-01'],
])('all methods agree with isOpen around %s, in %s', (_, zone, before) => {
  const STEP = 15 * 60_000;
  const change = Temporal.PlainDate.from(before)
    .toZonedDateTime(zone)
    .getTimeZoneTransition('next')!;
  const dayAt = (days: number) => change.toPlainDate().add({ days }).toString();
  const first = Math.floor(change.epochMilliseconds / STEP) * STEP - 120 * STEP;
  const steps = Array.from({ length: 240 }, (_, index) => first + index * STEP);
  // Most clock changes are at night, so most times are too.
  const quarter = fc.oneof(fc.nat(95), fc.nat(16), fc.integer({ min: 90, max: 95 }));
  const time = (each: number) =>
    new Temporal.PlainTime(each >> 2, (each % 4) * 15).toString().slice(0, 5);
  const span = fc
    .uniqueArray(quarter, { minLength: 2, maxLength: 2 })
    .map((ends) => ends.map(time).join('-'));
  const day = fc.array(span, { minLength: 1, maxLength: 3 });
  const offDays = fc.subarray([-1, 0, 1], { maxLength: 1 });
  const step = fc.nat(steps.length - 1);
  const property = fc.property(day, day, offDays, step, step, (usual, special, off, a, b) => {
    const calendar = EVERY_DAY.with({ holidays: [...off, 4, 5].map(dayAt) });
    const dates = service({ default: usual, [dayAt(-1)]: special }, calendar, zone);
    const open = steps.map((each) => dates.isOpen(each));
    const [from, to] = [steps[Math.min(a, b)]!, steps[Math.max(a, b)]!];
    const counted = steps.filter((each, index) => open[index] && each >= from && each < to);
    const length = counted.length * STEP;
    expect(dates.businessTimeBetween(from, to).total('milliseconds')).toBe(length);
    if (length === 0) return;
    expect(dates.nextOpening(from).epochMilliseconds).toBe(counted[0]);
    expect(dates.addBusinessTime(length, from).epochMilliseconds).toBe(counted.at(-1)! + STEP);
    expect(dates.addBusinessTime(-length, to).epochMilliseconds).toBe(counted[0]);
    const closing = steps.find((each, index) => each > counted[0]! && !open[index]);
    const answer = dates.nextClosing(from).epochMilliseconds;
    if (closing === undefined) expect(answer).toBeGreaterThan(steps.at(-1)!);
    else expect(answer).toBe(closing);
  });
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  fc.assert(property, { ...SEEDED, numRuns: 40 });
  emit.mockRestore();
});
