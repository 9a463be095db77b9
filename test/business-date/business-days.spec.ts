import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { BusinessCalendar, BusinessDateService, Clock, ClockModule, Temporal } from 'nestjs-clock';
import { StrictClock } from 'nestjs-clock/testing';

const BERLIN = 'Europe/Berlin';
const everyDay = BusinessCalendar.of({ weekend: [] });
const at = (now: string, options = {}) =>
  new BusinessDateService(Clock.fixed(now, BERLIN), options);

afterEach(() => {
  jest.restoreAllMocks();
});

it.each<[string, object, string]>([
  ['2024-03-22T16:59:59.999999999', {}, '2024-03-22'],
  ['2024-03-22T17:00', {}, '2024-03-25'],
  ['2024-03-23T09:00', {}, '2024-03-25'],
  ['2024-03-23T18:00', {}, '2024-03-25'],
  ['2024-03-22T23:59', { cutOff: '24:00' }, '2024-03-22'],
  ['2024-03-22T09:30', { cutOff: '9:30' }, '2024-03-25'],
  ['2024-03-22T09:30', { cutOff: Temporal.PlainTime.from('09:30') }, '2024-03-25'],
  ['2024-03-31T14:59Z', { calendar: everyDay }, '2024-03-31'],
  ['2024-03-31T15:00Z', { calendar: everyDay }, '2024-04-01'],
  ['2024-10-27T15:59Z', { calendar: everyDay }, '2024-10-27'],
  ['2024-10-27T16:00Z', { calendar: everyDay }, '2024-10-28'],
  ['2024-10-27T02:15+01:00', { calendar: everyDay, cutOff: '02:30' }, '2024-10-28'],
  ['2024-03-31T03:15', { calendar: everyDay, cutOff: '02:30' }, '2024-03-31'],
])('books %s (case %#)', (moment, options, booked) => {
  expect(at(moment, options).businessDate().toString()).toBe(booked);
  expect(at('2000-01-01', options).businessDate(moment).toString()).toBe(booked);
});

it('counts from the business date or today, with one reading each', () => {
  const clock = new StrictClock(Array(4).fill('2024-03-22T18:00'), BERLIN);
  const dates = new BusinessDateService(clock);
  expect(dates.addBusinessDays(2).toString()).toBe('2024-03-27');
  expect(dates.isBusinessDay()).toBe(true);
  expect(dates.businessDaysUntil('2024-03-26')).toBe(2);
  expect(dates.businessDaysUntil('2024-03-21')).toBe(-1);
  expect(dates.addBusinessDays(2, '2024-03-22').toString()).toBe('2024-03-26');
  expect(dates.isBusinessDay('2024-03-23')).toBe(false);
  clock.verify();
});

describe('in the module', () => {
  async function start(clock: Clock, options = {}) {
    const warn = jest.spyOn(Logger.prototype, 'warn');
    const useFactory = async () => {
      const rows = await Promise.resolve([{ day: '2025-12-25' }]);
      return {
        clock,
        calendar: BusinessCalendar.of({ holidays: rows.map(({ day }) => day) }),
        ...options,
      };
    };
    const imports = [ClockModule, ClockModule.forRootAsync({ useFactory })];
    const app = await (await Test.createTestingModule({ imports }).compile()).init();
    return { dates: app.get(BusinessDateService), warnings: warn.mock.calls.flat() };
  }

  it('takes holidays from a database, and a cut-off', async () => {
    const { dates } = await start(Clock.fixed('2025-12-24T12:00'), { cutOff: '12:00' });
    expect(dates.businessDate().toString()).toBe('2025-12-26');
    expect(dates.calendar.years).toEqual([2025, 2025]);
  });

  it.each([
    ['2025-10-01', 0],
    ['2025-10-02', 1],
    ['2026-03-01', 1],
  ])("on %s warns %d time(s) of the calendar's end", async (today, count) => {
    const { warnings } = await start(Clock.fixed(today));
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('ends on 2025-12-31')));
  });

  it("spends none of a scripted clock's readings on the warning", async () => {
    const clock = new StrictClock(['2025-12-24']);
    const { dates } = await start(clock, { zone: BERLIN });
    expect(dates.isBusinessDay()).toBe(true);
  });

  it.each([{ cutOff: '5pm' }, { cutOff: '25:00' }, { cutOff: 17 }, { calendar: ['2025-01-01'] }])(
    'fails at start-up on %j',
    async (options) => {
      await expect(start(Clock.system(), options)).rejects.toThrow(/The option (cutOff|calendar)/);
    },
  );
});
