// Files just under the limit are read, or refused with a cause, in a heap of 256 MB.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { ClockError } from 'nestjs-clock';
import { parseHolidays } from 'nestjs-clock/holidays';

const filled = (text) => text.repeat(Math.floor(9_900_000 / text.length));
const calendarOf = (text) => `BEGIN:VCALENDAR\n${text}END:VCALENDAR`;
const eventOf = (lines) => `BEGIN:VEVENT\nDTSTART;VALUE=DATE:20250101\n${lines}END:VEVENT\n`;

function outcomeOf(content) {
  try {
    return parseHolidays(content).holidays.length;
  } catch (error) {
    return error instanceof ClockError ? 'refused' : error;
  }
}

if (process.execArgv.length === 0) {
  execFileSync(process.execPath, ['--max-old-space-size=256', import.meta.filename], {
    stdio: 'inherit',
  });
} else {
  for (const [make, outcome] of [
    [() => filled('2025-01-01,The first day of the year\n'), 1],
    [() => Array.from({ length: 500_000 }, (_, row) => `2025-01-01,a,${row}\n`).join(''), 1],
    [() => filled(','), 'refused'],
    [() => filled('\r'), 'refused'],
    [() => `2025-01-01,"${filled('x\n')}`, 'refused'],
    [() => calendarOf(filled(eventOf(`SUMMARY:${'A long name. '.repeat(10)}\n`))), 1],
    [() => calendarOf(filled('A:\n')), 'refused'],
    [() => calendarOf(eventOf(`CATEGORIES:${filled(',')}\n`)), 'refused'],
    [() => calendarOf(filled(eventOf('RRULE:FREQ=DAILY\n'))), 'refused'],
  ]) {
    assert.equal(outcomeOf(make()), outcome, String(make));
  }
}
