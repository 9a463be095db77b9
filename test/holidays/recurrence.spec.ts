import { readFileSync } from 'node:fs';
import { parseHolidays } from 'nestjs-clock/holidays';
import { icalendarFile } from './icalendar-file.js';

const { rules } = JSON.parse(readFileSync('test/holidays/recurrences.json', 'utf8')) as {
  rules: [rule: string, start: string, days: string][];
};
const read = (...events: string[]) =>
  parseHolidays(icalendarFile(...events), { classify: () => 'holiday' });
const daysOf = (...events: string[]) => read(...events).holidays.join(' ');

it.each(rules)('expands %s from %s as python-dateutil does', (rule, start, days) => {
  expect(daysOf(`DTSTART;VALUE=DATE:${start} RRULE:${rule}`)).toBe(days);
});

it.each([
  ['DTSTART:20250704 RRULE:', '2025-07-04'],
  ['DTSTART:20251225 RRULE:FREQ=YEARLY;BYMONTHDAY=25;COUNT=2', '2025-12-25 2026-12-25'],
  [
    'DTSTART:20251225 RRULE:FREQ=YEARLY;INTERVAL=2;BYMONTHDAY=25,-1;COUNT=3',
    '2025-12-25 2025-12-31 2027-12-25',
  ],
  ['DTSTART:20250101 RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=3', '2025-01-01 2025-01-06 2025-01-13'],
  ['DTSTART:20250101 RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=1', '2025-01-01'],
  [
    'DTSTART:20250106 RRULE:FREQ=MONTHLY;BYDAY=MO,+2TU;COUNT=4',
    '2025-01-06 2025-01-13 2025-01-14 2025-01-20',
  ],
  ['DTSTART:20250106 RRULE:FREQ=DAILY;BYHOUR=9,10;COUNT=2', '2025-01-06 2025-01-07'],
  ['DTSTART:20250106T000000 RRULE:FREQ=DAILY;BYHOUR=0,12;COUNT=3', '2025-01-06 2025-01-07'],
  [
    'DTSTART:20250101 RDATE;VALUE=PERIOD:20250704T000000/P2D,20251225T000000Z/20251226T000000Z',
    '2025-01-01 2025-07-04 2025-07-05 2025-12-25',
  ],
  ['DTSTART;VALUE=DATE:20250704 DTEND:20250704T040001Z', '2025-07-04'],
  ['DTSTART;VALUE=DATE:20250704 DTEND:20250705T040000Z', '2025-07-04'],
  ['DTSTART;VALUE=DATE:20250704 DURATION:PT8H', '2025-07-04'],
])('reads %s', (event, days) => expect(daysOf(event)).toBe(days));

it.each([
  'FREQ=YEARLY;BYEASTER=0',
  'FREQ=YEARLY;COUNT=0',
  'FREQ=MONTHLY;BYMONTHDAY=0',
  'FREQ=MONTHLY;BYYEARDAY=1',
  'FREQ=WEEKLY;BYMONTHDAY=1',
])('refuses %s', (rule) => {
  expect(() => read(`DTSTART:20250101 RRULE:${rule}`)).toThrow(/event 1.*not a valid rule/);
});

it('reads 100 endless yearly rules', () => {
  const events = ['', ';BYMONTH=11;BYDAY=4TH'].flatMap((parts) =>
    Array<string>(50).fill(`DTSTART:19701126 RRULE:FREQ=YEARLY${parts}`),
  );
  expect(read(...events).years).toEqual([1970, 2099]);
});

it('reads thousands of short rules', () => {
  const events = Array<string>(2500).fill('DTSTART:20250101 RRULE:FREQ=DAILY;COUNT=2');
  expect(daysOf(...events)).toBe('2025-01-01 2025-01-02');
});

it.each([
  'DTSTART:19600530 RRULE:FREQ=YEARLY;UNTIL=19700530',
  'DTSTART:19600530 RRULE:FREQ=YEARLY;COUNT=11',
  'DTSTART:19450814',
])('goes on with an endless rule beside %s', (ended) => {
  const { holidays } = read(ended, 'DTSTART:19501225 RRULE:FREQ=YEARLY');
  expect(String(holidays.at(-1))).toBe('2099-12-25');
});

it("reads an UNTIL in UTC by the offset that the file gives for Outlook's name of a zone", () => {
  const zone =
    'BEGIN:VTIMEZONE TZID:Tokyo_Time BEGIN:STANDARD TZOFFSETTO:+0900 END:STANDARD END:VTIMEZONE';
  const file = icalendarFile(
    'DTSTART;TZID=Tokyo_Time:20250101T000000 DURATION:P1D RRULE:FREQ=YEARLY;UNTIL=20251231T150000Z',
  ).replace('BEGIN:VEVENT', `${zone.replaceAll(' ', '\r\n').replace('_', ' ')}\r\nBEGIN:VEVENT`);
  const { holidays } = parseHolidays(file, { classify: () => 'holiday' });
  expect(holidays.join(' ')).toBe('2025-01-01 2026-01-01');
});
