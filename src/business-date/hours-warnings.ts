// Hours that are valid, and so are used as written, but are probably not what was meant.
import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { plainDateOf, yearOf } from '../values/epoch-day.js';
import { DAY_NAMES } from '../values/named-date.js';
import { warnOnce } from '../values/warn.js';
import type { Schedule } from './schedule.js';
import { MINUTES_PER_DAY } from './spans.js';

/** In minutes from local midnight. An end on the next day is above 1,440. */
export interface WrittenSpan {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Of each kind. Every customer may have hours of their own. */
const MAX_WARNINGS = 20;
const HOUR = 60;
const HALF_DAY = 12 * HOUR;

/** Checks the spans of one day, in the order in which they were written. */
export function warnOfMistypedSpans(spans: readonly WrittenSpan[]): void {
  spans.forEach((span, index) => {
    const { text, start, end } = span;
    if (end === MINUTES_PER_DAY - 1) {
      warnOnce(
        'CLOCK_HOURS_LAST_MINUTE',
        `The span '${text}' in openingHours is closed for the last minute of the day, since a ` +
          "span does not include its end. To stay open until midnight, end it at '24:00'.",
        text,
        MAX_WARNINGS,
      );
    }
    if (endsInAfternoon(span) || startsInAfternoon(span, spans[index - 1])) {
      warnOnce(
        'CLOCK_HOURS_12_HOUR',
        `The span '${text}' in openingHours was read on the 24-hour clock, as ` +
          `${Math.round((end - start) / HOUR)} hours that end in the morning. ` +
          "Write afternoon times from 13:00 on, as in '09:00-17:00'.",
        text,
        MAX_WARNINGS,
      );
    }
  });
}

/** `9:00-5:00` or `09:00-05:00`, but not a bar's `11:00-02:00`. */
function endsInAfternoon({ text, start, end }: WrittenSpan): boolean {
  const endNextDay = end - MINUTES_PER_DAY;
  if (endNextDay < HOUR || start >= HALF_DAY + HOUR) return false;
  return /-\d:/.test(text) || (endNextDay >= 3 * HOUR && end - start >= 18 * HOUR);
}

/** The second span of `['9:00-12:00', '1:00-5:00']`. */
function startsInAfternoon({ text, start }: WrittenSpan, previous?: WrittenSpan): boolean {
  if (!previous || previous.start >= HALF_DAY || !/^[1-6]:/.test(text)) return false;
  return start < previous.start && start + HALF_DAY >= previous.end;
}

/** Checks that the calendar opens each weekday and date that was given hours of its own. */
export function warnOfUnusedHours(schedule: Schedule, calendar: BusinessCalendar): void {
  for (const [weekday, { untilMidnight }] of schedule.byWeekday) {
    if (untilMidnight.length === 0 || !calendar.neverOpensOn(weekday)) continue;
    const name = DAY_NAMES[weekday - 1] ?? '';
    warnOfClosedDay(name, `Pass a calendar from BusinessCalendar.of whose weekend lacks ${name}.`);
  }
  const { years } = calendar;
  for (const [day, { untilMidnight }] of schedule.byEpochDay) {
    const [firstYear, lastYear] = years === 'all' ? [1, 9999] : years;
    const isCovered = yearOf(day) >= firstYear && yearOf(day) <= lastYear;
    if (untilMidnight.length === 0 || !isCovered || calendar.isOpenOn(day)) continue;
    const date = plainDateOf(day).toString();
    warnOfClosedDay(date, `To open it, pass calendar.with({ workingDays: ['${date}'] }).`);
  }
}

function warnOfClosedDay(day: string, fix: string): void {
  warnOnce(
    'CLOCK_HOURS_CLOSED_DAY',
    `The openingHours for ${day} have no effect, because the calendar closes that day. ${fix}`,
    day,
    MAX_WARNINGS,
  );
}
