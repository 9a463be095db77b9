import { readFileSync } from 'node:fs';
import { countryCalendar, parseHolidays, target } from 'nestjs-clock/holidays';

it('loads ready-made calendars', () => {
  expect(target.next('2024-03-28').toString()).toBe('2024-04-02');
  expect(countryCalendar('DE').next('2025-05-28').toString()).toBe('2025-05-30');
});

it('answers for a lunar holiday, or gives the cure where the loader cannot', () => {
  let outcome: string;
  try {
    outcome = countryCalendar('SG').next('2024-02-09').toString();
  } catch (error) {
    outcome = String(error);
  }
  const needsCure =
    process.env.JEST_WORKER_ID && !readFileSync('package.json', 'utf8').includes('date-chinese');
  expect(outcome).toMatch(needsCure ? '"overrides": { "date-chinese": "2.1.4" }' : /^2024-02-13$/);
});

it("classifies by a row's fields, and expands a rule", () => {
  const { holidays } = parseHolidays('date,state\n2025-03-03,WA\n2025-03-10,VIC', {
    classify: (_, { date, fields }) =>
      fields.state === 'WA' && date.year === 2025 ? 'holiday' : 'ignore',
  });
  expect(holidays.join()).toBe('2025-03-03');
  const event = 'DTSTART;VALUE=DATE:20250519\nRRULE:FREQ=YEARLY;BYDAY=20MO;COUNT=2';
  const ics = `BEGIN:VCALENDAR\nBEGIN:VEVENT\n${event}\nEND:VEVENT\nEND:VCALENDAR`;
  expect(parseHolidays(ics).holidays.join()).toBe('2025-05-19,2026-05-18');
});

it('reads a file of either kind', () => {
  const ics =
    'BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART;VALUE=DATE:20251225\nEND:VEVENT\nEND:VCALENDAR';
  for (const content of [ics, Buffer.from('25.12.2025;Christmas')]) {
    expect(parseHolidays(content).holidays.map(String)).toEqual(['2025-12-25']);
  }
});
