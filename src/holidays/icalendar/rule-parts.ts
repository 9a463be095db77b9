// Checks an RRULE, and fills in the parts that it leaves to DTSTART.
import { weekdayOf } from '../../values/epoch-day.js';
import type { CalendarEvent } from './ical-event.js';
import { type Rule, WEEKDAYS, dayInYear, valuesOf } from './rule-filter.js';

const KNOWN_BY_PARTS = /^by(second|minute|hour|day|monthday|yearday|month|setpos)$/;
export const ALL_MONTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

/** An empty `RRULE:` is no rule. */
export function rulesOf(event: CalendarEvent): Rule[] {
  return event
    .properties('rrule')
    .map(([, , , rule]) => (rule ?? {}) as Rule)
    .filter((rule) => Object.keys(rule).some(Boolean));
}

export function isEndless({ count, until }: Rule): boolean {
  return count === undefined && until === undefined;
}

function lacksMonth(rule: Rule): boolean {
  const picksMonths = 'bymonth' in rule || 'byyearday' in rule || 'byday' in rule;
  return rule.freq === 'YEARLY' && !picksMonths;
}

/** Calendar programs differ on such a rule: some repeat it in every month. */
export function doubtAbout(rule: Rule): string | undefined {
  if (!lacksMonth(rule) || !('bymonthday' in rule)) return undefined;
  return 'A yearly RRULE with BYMONTHDAY keeps to the month of DTSTART. To name its months, add BYMONTH.';
}

export function checkRule(event: CalendarEvent, rule: Rule): void {
  const { freq } = rule;
  if (!/^(DAILY|WEEKLY|MONTHLY|YEARLY)$/.test(String(freq)) || 'rscale' in rule) {
    throw event.refuse('only a Gregorian rule of days, weeks, months or years can give holidays.');
  }
  const isWithinMonth = freq === 'MONTHLY' || (freq === 'YEARLY' && 'bymonth' in rule);
  if ('byweekno' in rule || ('bysetpos' in rule && !isWithinMonth)) {
    throw event.refuse('BYWEEKNO, and BYSETPOS outside a month, are not read. List the dates.');
  }
  const isInvalid =
    Object.keys(rule).some((part) => part.startsWith('by') && !KNOWN_BY_PARTS.test(part)) ||
    [rule.bymonthday, rule.byyearday, rule.bysetpos].flatMap(valuesOf).includes('0') ||
    Number(rule.count) < 1 ||
    ('byyearday' in rule && freq !== 'YEARLY') ||
    ('bymonthday' in rule && freq === 'WEEKLY');
  if (isInvalid) throw event.refuse('its RRULE is not a valid rule. Fix it, or list the dates.');
}

export function untilOf(event: CalendarEvent, { until }: Rule): number | undefined {
  if (until === undefined) return undefined;
  const isDate = typeof until === 'string' && !until.includes('T');
  return event.localTime(isDate ? `${until}T23:59:59` : until);
}

/** `2MO` gives `MO`. */
export function plainWeekdays({ byday }: Rule): string[] {
  return WEEKDAYS.filter((weekday) => valuesOf(byday).some((value) => value.endsWith(weekday)));
}

/** Names the months that a monthly rule can reach, so that ical.js skips the others. */
export function withMonths(rule: Rule, firstDay: number): Rule {
  if (rule.freq !== 'MONTHLY') return rule;
  const { month } = dayInYear(firstDay);
  const interval = Number(rule.interval ?? 1) % 12;
  return { bymonth: ALL_MONTHS.map((turn) => ((month - 1 + turn * interval) % 12) + 1), ...rule };
}

/** A rule that names no day or month takes it from DTSTART. */
export function withDefaults(rule: Rule, firstDay: number): Rule {
  const hasNoMonths = rule.freq === 'DAILY' || rule.freq === 'WEEKLY';
  if ('byday' in rule) return hasNoMonths ? { ...rule, byday: plainWeekdays(rule) } : rule;
  if (rule.freq === 'WEEKLY') return { ...rule, byday: WEEKDAYS[weekdayOf(firstDay) - 1] };
  if (hasNoMonths || 'byyearday' in rule) return rule;
  const { month, inMonth } = dayInYear(firstDay);
  return { ...(lacksMonth(rule) && { bymonth: month }), bymonthday: inMonth[0], ...rule };
}

/** In milliseconds after midnight. An all-day event ignores BYHOUR, BYMINUTE and BYSECOND. */
export function timesOfDay(event: CalendarEvent, rule: Rule): number[] {
  if (event.startsWithDate()) return [0];
  const start = new Date(event.start());
  const listed = (part: unknown, ofStart: number): number[] =>
    valuesOf(part ?? ofStart).map(Number);
  const minutes = listed(rule.byminute, start.getUTCMinutes());
  const seconds = listed(rule.bysecond, start.getUTCSeconds());
  return listed(rule.byhour, start.getUTCHours())
    .flatMap((hour) => minutes.map((minute) => hour * 60 + minute))
    .flatMap((minute) => seconds.map((second) => (minute * 60 + second) * 1000))
    .sort((a, b) => a - b);
}
