import type { DayName } from '../calendar/calendar-options.js';
import { readEpochDay } from '../values/date.js';
import { ClockConfigError } from '../values/errors.js';
import { isRecord } from '../values/kind.js';
import { DAY_NAMES } from '../values/named-date.js';
import { badOption, readOption } from '../values/options.js';
import { quote } from '../values/text.js';
import { type WrittenSpan, warnOfMistypedSpans } from './hours-warnings.js';
import type { DayHours, Schedule } from './schedule.js';
import { MINUTES_PER_DAY, mergeSpans } from './spans.js';

/** A span such as `'09:00-17:00'`, or a list of them. An empty list is a closed day. */
export type DailyHours = string | readonly string[];

type HoursByDayName = Readonly<Partial<Record<DayName | 'default', DailyHours>>>;
type HoursByDate = Readonly<Record<`${number}-${number}-${number}`, DailyHours | undefined>>;

/**
 * The same hours for every open day, or hours by date and by day name. A date such as
 * `'2025-12-24'` wins over the day's name, and the name wins over `default`.
 */
export type OpeningHours = DailyHours | HoursByDayName | (HoursByDayName & HoursByDate);

const CLOSED: DayHours = { untilMidnight: [], afterMidnight: [] };
const SPAN = /^([01]?\d|2[0-3]):([0-5]\d)\s*[-–]\s*(?:([01]?\d|2[0-3]):([0-5]\d)|24:00)$/;

export function readOpeningHours(input: unknown): Schedule {
  let otherDays = CLOSED;
  const byWeekday = new Map<number, DayHours>();
  const byEpochDay = new Map<number, DayHours>();
  for (const [key, hours] of Object.entries(isRecord(input) ? input : { default: input })) {
    const name = key.toLowerCase();
    const weekday = DAY_NAMES.indexOf(name) + 1;
    const epochDay = weekday > 0 || name === 'default' ? undefined : readDateKey(key, byEpochDay);
    if (hours === undefined) continue;
    if (epochDay !== undefined) byEpochDay.set(epochDay, readDay(hours));
    else if (weekday > 0) byWeekday.set(weekday, readDay(hours));
    else otherDays = readDay(hours);
  }
  const week = DAY_NAMES.map((_, index) => byWeekday.get(index + 1) ?? otherDays);
  if ([...week, ...byEpochDay.values()].every((day) => day.untilMidnight.length === 0)) {
    throw new ClockConfigError(
      "The option openingHours has no hours. Give some, as '09:00-17:00'.",
    );
  }
  return { otherDays, byWeekday, byEpochDay };
}

function readDateKey(key: string, earlier: ReadonlyMap<number, unknown>): number {
  if (!/\d/.test(key)) {
    throw new ClockConfigError(
      `openingHours has no option ${quote(key)}. ` +
        `Its options are ${DAY_NAMES.join(', ')}, default, and dates such as '2025-12-24'.`,
    );
  }
  const day = readOption('openingHours', () => readEpochDay(key));
  if (!earlier.has(day)) return day;
  throw new ClockConfigError(`The option openingHours has the date ${quote(key)} twice. Keep one.`);
}

function readDay(hours: unknown): DayHours {
  const spans = Array.from(Array.isArray(hours) ? hours : [hours], readSpanText);
  warnOfMistypedSpans(spans);
  return {
    untilMidnight: mergeSpans(
      spans.map(({ start, end }) => [start, Math.min(end, MINUTES_PER_DAY)]),
    ),
    afterMidnight: mergeSpans(spans.map(({ end }) => [0, end - MINUTES_PER_DAY])),
  };
}

function readSpanText(text: unknown): WrittenSpan {
  const match = typeof text === 'string' ? SPAN.exec(text.trim()) : null;
  const [, startHour = '', startMinute = '', endHour = '24', endMinute = '00'] = match ?? [];
  const start = Number(startHour) * 60 + Number(startMinute);
  const end = Number(endHour) * 60 + Number(endMinute);
  if (!match || start === end) {
    throw badOption(
      'openingHours',
      text,
      "spans such as '09:00-17:00', or '00:00-24:00' for all day",
    );
  }
  return {
    start,
    end: end > start ? end : end + MINUTES_PER_DAY,
    text: `${startHour}:${startMinute}-${endHour}:${endMinute}`,
  };
}
