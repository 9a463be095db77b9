// Input that is close to an accepted form, and means something else.
import { jest } from '@jest/globals';
import dayjs from 'dayjs';
import dayjsDuration from 'dayjs/plugin/duration.js';
import { Clock, InvalidTimeError } from 'nestjs-clock';

dayjs.extend(dayjsDuration);

const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
beforeEach(() => warn.mockClear());

describe('the ending of a printed time', () => {
  it.each<[string, RegExp]>([
    ['09:28 UTC (+02:00)', /two different offsets/],
    ['09:28 GMT (UTC+2)', /two different offsets/],
    ['09:28 Z (GMT\u221205:00)', /two different offsets/],
    ['09:28 +0200 +0300', /two different offsets/],
    ['09:28 +0200 (CEST) -03 (BRT)', /two different offsets/],
    ['09:28 Europe/Berlin (+05:00)', /disagree/],
    ['09:28 +0200 PM', /AM or PM/],
    ['12:28 +0200 am', /AM or PM/],
    ['09:28 UTC (p.m.)', /AM or PM/],
    ['09:28:00+00 BC', /year is BC/],
    ['09:28:00+00 bce', /year is BC/],
    ['09:28 UTC (B.C.)', /year is BC/],
    ['09:28 +0700 BE', /not in a known form/],
    ['09:28 +0200 nachm', /not in a known form/],
  ])('is refused in 2026-10-21 %s', (time, cause) => {
    const read = () => Clock.fixed(`2026-10-21 ${time}`);
    expect(read).toThrow(InvalidTimeError);
    expect(read).toThrow(cause);
  });

  it.each([
    '07:28 UTC (+00:00)',
    '07:28 -0000 (UTC)',
    '09:28 +0200 AM',
    '13:28 +0600 PM',
    '07:28:00+00 AD',
    '10:28 +0300 MSK',
    '15:28 +0800 WITA',
    '09:28 +0200 MESZ',
    '13:13 +0545 +0545',
    '04:28 GMT-0300 (GMT-03:00)',
    '09:28 GMT+0200 (Etc/GMT-2)',
    '09:28 GMT+0200 (hora de verano (Europa central))',
    '09:28 +0200 (added by mail-1)',
    '09:28 Europe/Berlin (UTC+2)',
  ])('changes nothing in 2026-10-21 %s', (time) => {
    expect(Clock.fixed(`2026-10-21 ${time}`).now().toString()).toBe('2026-10-21T07:28:00Z');
  });
});

describe('a dayjs duration', () => {
  const after = (duration: ReturnType<typeof dayjs.duration>) =>
    Clock.offset(Clock.fixed('2024-01-01'), duration).now().toString();

  it.each<[object, string]>([
    [{ hours: 1, minutes: '30' }, '2024-01-01T01:30:00Z'],
    [{ seconds: '1', milliseconds: '500' }, '2024-01-01T00:00:01.5Z'],
    [{ months: '1', days: '2' }, '2024-02-03T00:00:00Z'],
    [{ days: null, hours: 1 }, '2024-01-01T01:00:00Z'],
    [{ quarters: 1 }, '2024-04-01T00:00:00Z'],
    [{ hours: 730 }, '2024-01-31T10:00:00Z'],
  ])('of %j ends at %s', (units, end) => {
    expect(after(dayjs.duration(units))).toBe(end);
    expect(warn).not.toHaveBeenCalled();
  });

  it.each<unknown>([{ hours: 'many' }, { hours: 1, mins: 30 }, '15m'])(
    'of %j is refused',
    (bad) => {
      expect(() => after(dayjs.duration(bad as never))).toThrow(/invalid/);
    },
  );

  it('warns once where dayjs cannot tell hours from a month', () => {
    const [hours, month] = [dayjs.duration(730, 'hour'), dayjs.duration(1, 'month')];
    expect(hours).toStrictEqual(month);
    expect([after(hours), after(month)]).toEqual(['2024-02-01T00:00:00Z', '2024-02-01T00:00:00Z']);
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('{ hours: 730 }'), expect.anything()],
    ]);
  });
});

it("reads the program's own numbers as milliseconds, and warns once of a date's digits", () => {
  const numbers = [0, 1000, 86_400_000, 20_991_231, 20_240_321];
  expect(numbers.map((number) => Clock.fixed(number).epochMillis())).toEqual(numbers);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("date's digits"), expect.anything()]]);
});
