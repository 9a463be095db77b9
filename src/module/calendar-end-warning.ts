import { Logger } from '@nestjs/common';
import type { BusinessCalendar } from '../calendar/business-calendar.js';
import { Clock } from '../clock/clock.js';
import { TIMING } from '../clock/timing.js';
import { readEpochDay } from '../values/date.js';
import { epochDayOf } from '../values/epoch-day.js';

const DAYS_OF_NOTICE = 90;

/** Gives notice before a list of holidays runs out, and every business-day call starts to throw. */
export function warnIfCalendarEnds(calendar: BusinessCalendar | undefined, clock: Clock): void {
  const years = calendar?.years ?? 'all';
  // Reading a mocked or scripted clock here would use up a reading that the test expects.
  if (years === 'all' || !(clock instanceof Clock) || clock[TIMING].motion() === 'scripted') return;
  const [from, to] = years;
  if (epochDayOf(to, 12, 31) - readEpochDay(clock.today()) > DAYS_OF_NOTICE && from <= to) return;
  const state = from > to ? 'covers no year' : `ends on ${to}-12-31`;
  new Logger('ClockModule').warn(
    `The business calendar ${state}, and throws CalendarRangeError beyond that. Add holidays.`,
  );
}
