import { cleanDateOf, readDate } from '../values/date.js';
import { type CivilDate, epochDayOf, yearOf } from '../values/epoch-day.js';
import { ClockConfigError } from '../values/errors.js';
import { badOption, readOption } from '../values/options.js';
import { quote } from '../values/text.js';

/** Far more than any real rule gives. It stops one that never ends. */
const MAX_DATES_PER_YEAR = 10_000;
const MAX_DATES_PER_LIST = 1_000_000;

/** Epoch days, by year. */
export type DaysByYear = ReadonlyMap<number, readonly number[]>;

/** Reads a list at once, so that a later change to it does not reach the calendar. */
export function readDayList(list: unknown, name: string): DaysByYear {
  const byYear = new Map<number, number[]>();
  for (const day of readDays(list, name, MAX_DATES_PER_LIST)) {
    const year = yearOf(day);
    const days = byYear.get(year);
    if (days) days.push(day);
    else byYear.set(year, [day]);
  }
  return byYear;
}

function readDays(list: unknown, name: string, limit: number): number[] {
  if (typeof list !== 'object' || list === null || !(Symbol.iterator in list)) {
    throw badOption(name, list, 'a list of dates');
  }
  const days: number[] = [];
  for (const entry of list as Iterable<unknown>) {
    if (days.length === limit) throw badOption(name, list, `at most ${limit} dates`);
    const { year, month, day } = readEntry(entry, name, days.length);
    days.push(epochDayOf(year, month, day));
  }
  return days;
}

/** A rule may be asked for thousands of years, so a plain date skips the making of its name. */
function readEntry(entry: unknown, name: string, index: number): CivilDate {
  const clean = typeof entry === 'string' ? cleanDateOf(entry) : undefined;
  return clean ?? readOption(`${name}[${index}]`, () => readDate(entry));
}

/** The epoch days that a rule gives for one year. */
export function askRule(rule: (year: number) => unknown, year: number): readonly number[] {
  const name = `holidays(${year})`;
  let days: number[];
  try {
    days = readDays(rule(year), name, MAX_DATES_PER_YEAR);
  } catch (cause) {
    if (cause instanceof ClockConfigError) throw cause;
    const said = quote(cause instanceof Error ? cause.message : cause);
    throw new ClockConfigError(
      `The rule ${name} threw ${said}: see this error's cause. Fix the rule, or limit its years.`,
      { cause },
    );
  }
  // That other year may have been answered already, without this date.
  const first = epochDayOf(year, 1, 1);
  const last = epochDayOf(year, 12, 31);
  const stray = days.find((day) => day < first || day > last);
  if (stray !== undefined) {
    throw new ClockConfigError(
      `The rule ${name} gave a date in ${yearOf(stray)}. Give each date under the year that it falls in.`,
    );
  }
  return days;
}
