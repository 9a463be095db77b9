import { jest } from '@jest/globals';
import { BusinessCalendar, BusinessDateService, type OpeningHours } from 'nestjs-clock';

const dates = new BusinessDateService();

function warningsOf(openingHours: OpeningHours, calendar?: BusinessCalendar) {
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  dates.with({ openingHours, calendar });
  dates.with({ openingHours, calendar });
  const messages = emit.mock.calls.map(([message]) => String(message));
  emit.mockRestore();
  return messages;
}

it.each<[OpeningHours, RegExp]>([
  [{ default: '09:00-17:00', saturday: '09:00-13:00' }, /saturday have no effect.*weekend/],
  [{ '2025-12-27': '09:00-13:00' }, /2025-12-27 have no effect.*workingDays/],
  ['00:00-23:59', /last minute.*24:00/],
  [{ friday: '18:00-23:59' }, /last minute/],
  ['9:00-5:00', /20 hours.*17:00/],
  ['08:30-05:30', /24-hour clock/],
  ['10:00-2:00', /24-hour clock/],
  [['9:00-12:00', '1:00-5:00'], /'1:00-5:00'.*24-hour clock/],
])('warns once about %j', (hours, message) => {
  expect(warningsOf(hours)).toEqual([expect.stringMatching(message)]);
});

it.each<[OpeningHours, BusinessCalendar?]>([
  ['9:00-17:00', undefined],
  ['00:00-24:00', undefined],
  ['9:00-0:00', undefined],
  ['22:00-6:00', undefined],
  ['11:00-02:00', undefined],
  ['06:00-01:00', undefined],
  [['13:00-17:00', '9:00-12:00'], undefined],
  [{ default: '09:00-17:00', sunday: [], '2025-12-28': [] }, undefined],
  [{ sunday: '09:00-13:00' }, BusinessCalendar.of({ workingDays: ['2025-09-28'] })],
  [{ '2030-12-24': '09:00-13:00' }, BusinessCalendar.of({ years: [2025, 2025] })],
])('is silent about %j', (hours, calendar) => {
  expect(warningsOf(hours, calendar)).toEqual([]);
});

it("stops after 20 of a kind, however many customers' hours have the mistake", () => {
  const spans = Array.from({ length: 40 }, (_, index) => `14:${10 + index}-23:59`);
  expect(warningsOf(spans).length).toBeLessThanOrEqual(20);
});
