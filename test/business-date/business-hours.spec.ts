import { jest } from '@jest/globals';
import { Test } from '@nestjs/testing';
import fc from 'fast-check';
import {
  BusinessCalendar,
  BusinessDateService,
  CalendarRangeError,
  Clock,
  ClockConfigError,
  ClockModule,
  type OpeningHours,
  Temporal,
} from 'nestjs-clock';
import { StrictClock } from 'nestjs-clock/testing';
import { SEEDED, zones } from '../property.js';

const BERLIN = 'Europe/Berlin';
const [FRI, SAT, SUN, MON] = ['2024-03-22', '2024-03-23', '2024-03-24', '2024-03-25'] as const;
const service = (openingHours: OpeningHours, calendar = BusinessCalendar.of()) =>
  new BusinessDateService(Clock.fixed(`${FRI}T16:00`, BERLIN), { openingHours, calendar });
const local = (time: Temporal.ZonedDateTime) =>
  time.toPlainDateTime().toString({ smallestUnit: 'minute' });
const office = service({ default: ['09:00-12:00', '13:00-17:00'], monday: '10:00-17:00' });

it.each([
  [`${FRI}T08:59`, false, `${FRI}T09:00`],
  [`${FRI}T09:00`, true, `${FRI}T09:00`],
  [`${FRI}T12:00`, false, `${FRI}T13:00`],
  [`${FRI}T17:00`, false, `${MON}T10:00`],
  [`${SUN}T11:00`, false, `${MON}T10:00`],
])('at %s it is open: %s, from %s', (moment, isOpen, next) => {
  expect([office.isOpen(moment), local(office.nextOpening(moment))]).toEqual([isOpen, next]);
});

it.each([
  ['1h', `${FRI}T16:00`, `${FRI}T17:00`],
  ['61m', `${FRI}T16:00`, `${MON}T10:01`],
  ['1h', `${SAT}T10:00`, `${MON}T11:00`],
  ['-1h', `${MON}T11:00`, `${MON}T10:00`],
  ['-6h', `${MON}T11:00`, `${FRI}T11:00`],
  ['0s', `${SAT}T10:00`, `${SAT}T10:00`],
])('%s from %s is %s', (duration, from, deadline) => {
  expect(local(office.addBusinessTime(duration, from))).toBe(deadline);
});

it('measures in hours and smaller units, either way, to the nanosecond', () => {
  expect(office.businessTimeBetween('2024-03-18').toString()).toBe('PT34H');
  expect(office.businessTimeBetween(`${MON}T10:00:00.000000001`).toString()).toBe(
    '-PT1H0.000000001S',
  );
});

it.each([
  ['2024-03-30', 'PT7H'],
  ['2024-10-26', 'PT9H'],
])('the night from Saturday %s has %s, though Sunday is closed', (day, hours) => {
  const nights = service({ saturday: '22:00-06:00' }, BusinessCalendar.of({ weekend: ['sunday'] }));
  const monday = Temporal.PlainDate.from(day).add({ days: 2 });
  expect(nights.businessTimeBetween(day, monday).toString()).toBe(hours);
});

it('takes the option from the module, and reads the clock once a call', async () => {
  const clock = new StrictClock(Array<string>(4).fill(`${FRI}T16:00`), BERLIN);
  const imports = [ClockModule.forRoot({ clock, openingHours: '09:00-17:00' })];
  const dates = (await Test.createTestingModule({ imports }).compile()).get(BusinessDateService);
  expect([
    dates.isOpen(),
    local(dates.nextOpening()),
    local(dates.addBusinessTime('2h')),
    String(dates.businessTimeBetween(FRI)),
  ]).toEqual([true, `${FRI}T16:00`, `${MON}T10:00`, 'PT7H']);
  clock.verify();
});

it.each<unknown>([
  '9-17',
  '09:00-09:00',
  '09:00-25:00',
  [],
  {},
  { mon: '09:00-17:00' },
  { monday: 9 },
  null,
])('refuses the hours %j', (hours) =>
  expect(() => service(hours as never)).toThrow(ClockConfigError),
);

it('refuses days, a missing option, and a question with no answer', () => {
  expect(() => office.addBusinessTime('1d')).toThrow(/addBusinessDays/);
  expect(() => new BusinessDateService().isOpen()).toThrow(/openingHours/);
  expect(() => service({ sunday: '09:00-17:00' }).nextOpening()).toThrow(/no open hour/);
  expect(() => office.addBusinessTime({ hours: 2e9 })).toThrow(CalendarRangeError);
  const short = service('09:00-17:00', BusinessCalendar.of({ years: [2024, 2024] }));
  expect(short.businessTimeBetween('2024-01-01', '2025-01-01').hours).toBe(262 * 8);
  expect(() => short.nextOpening('2024-12-31T17:00')).toThrow(CalendarRangeError);
});

it('agrees with a plain count of minutes', () => {
  const time = (quarter: number) => new Temporal.PlainTime(quarter >> 2, (quarter % 4) * 15);
  const span = fc.uniqueArray(fc.nat(95), { minLength: 2, maxLength: 2 });
  const week = fc.array(fc.array(span, { minLength: 1, maxLength: 2 }), {
    minLength: 7,
    maxLength: 7,
  });
  const names = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');
  const minute = fc.nat(5 * 1440);
  const property = fc.property(
    fc.tuple(zones, fc.integer({ min: 2010, max: 2030 }), fc.constantFrom(1, 7)),
    fc.tuple(week, fc.subarray([-2, -1, 0, 1, 2])),
    fc.tuple(minute, minute),
    ([zone, year, month], [spans, daysOff], [a, b]) => {
      const from = new Temporal.PlainDate(year, month, 1).toZonedDateTime(zone);
      const change = from.getTimeZoneTransition('next') ?? from;
      const dayAt = (days: number) => change.toPlainDate().add({ days });
      const calendar = BusinessCalendar.of({
        weekend: [],
        holidays: daysOff.map(dayAt),
        years: 'all',
      });
      const text = (quarters: number[]) =>
        quarters.map((each) => time(each).toString().slice(0, 5)).join('-');
      const openingHours = Object.fromEntries(
        names.map((name, day) => [name, spans[day]!.map(text)]),
      );
      const dates = new BusinessDateService(Clock.fixed(0, zone), { openingHours, calendar });

      const open = new Set<number>();
      const minuteOf = (day: Temporal.PlainDate, quarter: number) =>
        day.toPlainDateTime(time(quarter)).toZonedDateTime(zone).epochMilliseconds / 60_000;
      for (let days = -5; days <= 6; days++) {
        const day = dayAt(days);
        for (const [start = 0, end = 0] of daysOff.includes(days)
          ? []
          : spans[day.dayOfWeek - 1]!) {
          const last = minuteOf(end > start ? day : dayAt(days + 1), end);
          for (let each = minuteOf(day, start); each < last; each++) open.add(each);
        }
      }

      const [early, late] = [Math.min(a, b), Math.max(a, b)].map(
        (minutes) => Math.floor(change.epochMilliseconds / 60_000) - 3600 + minutes,
      ) as [number, number];
      const counted = [...open]
        .filter((each) => each >= early && each < late)
        .sort((x, y) => x - y);
      const [start, end] = [early * 60_000, late * 60_000];
      expect(dates.isOpen(start)).toBe(open.has(early));
      expect(dates.businessTimeBetween(start, end).total('minutes')).toBe(counted.length);
      if (counted.length === 0) return;
      const reached = [
        dates.nextOpening(start),
        dates.addBusinessTime({ minutes: counted.length }, start),
        dates.addBusinessTime({ minutes: -counted.length }, end),
      ].map(({ epochMilliseconds }) => epochMilliseconds / 60_000);
      expect(reached).toEqual([counted[0], counted.at(-1)! + 1, counted[0]]);
    },
  );
  // Some random spans look mistyped.
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  fc.assert(property, { ...SEEDED, numRuns: 500 });
  emit.mockRestore();
});
