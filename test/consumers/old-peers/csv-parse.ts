import { emptyFolder, install, pack, run } from '../workspace.js';

const START = `
import assert from 'node:assert/strict';
import { ClockConfigError } from 'nestjs-clock';
import { parseHolidays } from 'nestjs-clock/holidays';

const csv = 'Holidays\\nDate;Name\\n2025-12-25;The "first" day';
const ics = [
  'BEGIN:VCALENDAR', 'BEGIN:VEVENT', 'DTSTART;VALUE=DATE:20241128',
  'RRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH;COUNT=2', 'END:VEVENT', 'END:VCALENDAR',
].join('\\n');
const daysIn = (file) => parseHolidays(file).holidays.join();
const refusal = (pattern) => (error) => error instanceof ClockConfigError && pattern.test(error.message);
`;

const SCRIPTS = {
  'too-old.mjs': `${START}
assert.throws(() => daysIn(csv), refusal(/csv-parse 5 or later.*npm install csv-parse@latest/));
assert.throws(() => daysIn(ics), refusal(/ical.js 1 or later.*npm install ical.js@latest/));
`,
  'oldest.mjs': `${START}
assert.equal(daysIn(csv), '2025-12-25');
assert.equal(daysIn(ics), '2024-11-28,2025-11-27');
const weekly = ics.replace(/FREQ.*/, 'FREQ=WEEKLY;INTERVAL=2;BYDAY=TH,SU;COUNT=3');
assert.equal(daysIn(weekly), '2024-11-28,2024-12-01,2024-12-12');
`,
};

/** A parser that is too old is answered with the least version, and that version works. */
export function checkOldCsvParse() {
  console.log('\n== csv-parse 4 and 5.0, ical.js 0 and 1.0');
  const folder = emptyFolder('old-csv-parse', {
    'package.json': '{ "private": true }',
    ...SCRIPTS,
  });
  install(folder, pack(), 'csv-parse@5.0.0', 'ical.js@1.0.0');
  run(folder, process.execPath, 'oldest.mjs');
  // ical.js 0 is outside the peer range, which Yarn and pnpm only warn of.
  install(folder, '--force', 'csv-parse@4', 'ical.js@0.0.6');
  run(folder, process.execPath, 'too-old.mjs');
}
