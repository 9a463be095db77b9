import { addBusinessDays, differenceInBusinessDays } from 'date-fns';
import moment from 'moment-business-days';
import { Temporal } from 'nestjs-clock';
import { countryCalendar, usFederalReserve } from 'nestjs-clock/holidays';
import { costs, cycle, liveMegabytes, report, scattered } from './measure.js';

const FIRST = Temporal.PlainDate.from('2010-01-01');
const calendar = usFederalReserve;

function firstCall(name: string, call: () => unknown): void {
  const start = performance.now();
  call();
  report(`first call: ${name}`, performance.now() - start, 'ms');
}

/** 4096 dates scattered over `years`, in each form that is measured. */
function inputs(
  years: number,
  daysLater = 0,
): { dates: Temporal.PlainDate[]; texts: string[]; jsDates: Date[] } {
  const dates = scattered(4096, years * 365).map((days) => FIRST.add({ days: days + daysLater }));
  const texts = dates.map(String);
  return { dates, texts, jsDates: texts.map((text) => new Date(`${text}T00:00`)) };
}

firstCall('usFederalReserve, add 250', () => calendar.add('2024-03-21', 250));
const before = liveMegabytes();
let century = 0;
for (const day of calendar.businessDays('2010-01-01', '2110-01-01')) century += Math.sign(day.year);
report(`memory after listing a century's ${century} open days`, liveMegabytes() - before, 'MB', {
  atMost: 2,
});
firstCall("countryCalendar('DE'), with loading its data", () =>
  countryCalendar('DE').next('2024-03-21'),
);

const start = inputs(20);
const end = inputs(20, 365);
const date = cycle(start.dates);
const yearLater = cycle(end.dates);
const farLater = cycle(inputs(20, 14_600).dates);
const soonAfter = cycle(inputs(20, 14).dates);
const [jsDate, jsYearLater] = [cycle(start.jsDates), cycle(end.jsDates)];
const [text, textYearLater] = [cycle(start.texts), cycle(end.texts)];

const [add, peerAdd] = costs(
  ['add 250, dates over 20 years', (i) => calendar.add(date(i), 250)],
  ['date-fns addBusinessDays, no holidays', (i) => addBusinessDays(jsDate(i), 250)],
);
report('  date-fns / add', peerAdd / add, 'x', { atLeast: 3 });
const [count, peerCount] = costs(
  ['count over a year', (i) => calendar.count(date(i), yearLater(i))],
  [
    'date-fns differenceInBusinessDays, no holidays',
    (i) => differenceInBusinessDays(jsYearLater(i), jsDate(i)),
  ],
);
report('  date-fns / count', peerCount / count, 'x', { atLeast: 10 });

const [addNear, addFar] = costs(
  ['add 10', (i) => calendar.add(date(i), 10)],
  ['add 10,000', (i) => calendar.add(date(i), 10_000)],
);
report('  add 10,000 / add 10', addFar / addNear, 'x', { atMost: 2 });
const [countNear, countFar] = costs(
  ['count about 10', (i) => calendar.count(date(i), soonAfter(i))],
  ['count about 10,000', (i) => calendar.count(date(i), farLater(i))],
);
report('  count 10,000 / count 10', countFar / countNear, 'x', { atMost: 2 });

costs(
  ['add 250, from text', (i) => calendar.add(text(i), 250)],
  ['count over a year, from text', (i) => calendar.count(text(i), textYearLater(i))],
);
const anyDate = cycle(scattered(60_000, 60_000).map((days) => FIRST.add({ days })));
costs(['add 250, dates over 160 years (results not reused)', (i) => calendar.add(anyDate(i), 250)]);

const holidays = Array.from({ length: 22 * 365 }, (_, days) => FIRST.add({ days })).filter(
  (day) => day.dayOfWeek <= 5 && !calendar.isBusinessDay(day),
);
moment.updateLocale('en', { holidays: holidays.map(String), holidayFormat: 'YYYY-MM-DD' });
const momentStart = performance.now();
for (let i = 0; i < 500; i++) {
  const answer = moment(text(i)).businessAdd(250).format('YYYY-MM-DD');
  if (answer !== calendar.add(text(i), 250).toString())
    throw new Error(`They differ from ${text(i)}`);
}
const momentAdd = ((performance.now() - momentStart) * 1e6) / 500;
report('moment-business-days add 250, same holidays', momentAdd, 'ns');
report('  moment-business-days / add', momentAdd / add, 'x');
