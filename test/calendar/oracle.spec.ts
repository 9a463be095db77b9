// The expected values are QuantLib's and numpy's. make-oracle.py writes them.
import { readFileSync } from 'node:fs';
import { BusinessCalendar, type BusinessDayConvention, type DayName } from 'nestjs-clock';
import { target, usFederalReserve } from 'nestjs-clock/holidays';
import { DAY } from '../property.js';

const CALENDARS = { target, usFederalReserve };

interface Row {
  date: string;
  n: number;
  added: string;
  other: string;
  count: number;
}
interface Named {
  calendar: keyof typeof CALENDARS;
}

const oracle = JSON.parse(readFileSync('test/calendar/oracle.json', 'utf8')) as {
  conventions: BusinessDayConvention[];
  holidays: (Named & { count: number; sum: number })[];
  quantLib: (Named & Row & { lastOfMonth: string; adjusted: string[] })[];
  numpy: (Row & { weekend: DayName[]; holidays: string[] })[];
};

function expectArithmetic(calendar: BusinessCalendar, { date, n, added, other, count }: Row) {
  expect([calendar.add(date, n).toString(), calendar.count(date, other)]).toEqual([added, count]);
}

it.each(oracle.holidays)("$calendar has QuantLib's holidays from 2002 to 2199", (row) => {
  const closed = [];
  for (let day = Date.UTC(2002, 0) / DAY; day < Date.UTC(2199, 11, 31) / DAY; day++) {
    const date = new Date(day * DAY);
    const isOpen = CALENDARS[row.calendar].isBusinessDay(date.toISOString().slice(0, 10));
    if (date.getUTCDay() % 6 !== 0 && !isOpen) closed.push(day);
  }
  expect([closed.length, closed.reduce((sum, day) => sum + day)]).toEqual([row.count, row.sum]);
});

it.each(oracle.quantLib)('$calendar agrees with QuantLib from $date', (row) => {
  const calendar = CALENDARS[row.calendar];
  expectArithmetic(calendar, row);
  expect(calendar.lastOfMonth(row.date).toString()).toBe(row.lastOfMonth);
  expect(oracle.conventions.map((rule) => calendar.adjust(row.date, rule).toString())).toEqual(
    row.adjusted,
  );
});

it.each(oracle.numpy)('agrees with numpy from $date, closed on $weekend', (row) => {
  expectArithmetic(
    BusinessCalendar.of({ weekend: row.weekend, holidays: row.holidays, years: 'all' }),
    row,
  );
});
