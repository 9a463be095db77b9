import { type CivilDate, daysInMonth, epochDayOf } from './epoch-day.js';
import { isLibraryMoment, kindOf } from './kind.js';
import { splitNamedDate } from './named-date.js';
import { Temporal } from './temporal.js';
import { type Refuse, tidy, twoDigitsAt, unreadable } from './text.js';

/** A day with no time or zone: a `PlainDate`, year-first text, or `21 Mar 2024`. */
export type DateInput = Temporal.PlainDate | string;

const LEADING_DATE =
  /^(?:(\d{4}|[+-]\d{6})([-/.])(\d\d?)\2(\d\d?)|(\d{4})(\d\d)(\d\d))(?!\d)(.*)$/s;
const YEAR_LAST = /^(\d\d?\s*[-/. ]\s*\d\d?\s*[-/. ]\s*\d{2,4}(?!\d)|\d{4}(19|20)\d\d$)/;
const LAST_EPOCH_DAY = 100_000_000;
const MOMENT_KINDS = new Set([
  'Date',
  'Number',
  'Temporal.Instant',
  'Temporal.ZonedDateTime',
  'Temporal.PlainDateTime',
]);
const WRITE_A_DATE = 'Write it year first, as 2024-03-21, or pass a PlainDate.';
const IS_A_MOMENT =
  'it is a moment, and its day depends on a zone. Convert it with toPlainDate(moment, zone).';

/** The polyfill has ISO months only, and not asking for the calendar makes a read 25% faster. */
const HAS_OTHER_CALENDARS = ((): boolean => {
  try {
    return new Temporal.PlainDate(2000, 1, 1, 'hebrew').year !== 2000;
  } catch {
    return false;
  }
})();

/** A date, and the text that follows it. */
export interface LeadingDate {
  readonly date: CivilDate;
  readonly rest: string;
}

/** Splits tidy text into the date that starts it and the rest, if it has one. */
export function splitLeadingDate(text: string, refuse: Refuse): LeadingDate | undefined {
  const cleanLength = text[10] === 'T' ? 10 : text.length;
  const clean = cleanDateOf(text.slice(0, cleanLength));
  if (clean) return { date: clean, rest: text.slice(cleanLength) };
  const match = LEADING_DATE.exec(text);
  const month = Number(match?.[3] ?? match?.[6]);
  if (!(month <= 12) && YEAR_LAST.test(text)) {
    throw refuse(`day-first and month-first dates are ambiguous. ${WRITE_A_DATE}`);
  }
  if (!match) {
    const named = splitNamedDate(text, refuse);
    return named && { date: checkDate(named[0], refuse), rest: named[1] };
  }
  const date = { year: Number(match[1] ?? match[5]), month, day: Number(match[4] ?? match[7]) };
  return { date: checkDate(date, refuse), rest: match[8] ?? '' };
}

/** A valid `2024-03-21` or `20240321` is nearly all real input, and needs no pattern. */
export function cleanDateOf(text: string): CivilDate | undefined {
  const hasDashes = text.length === 10 && text[4] === '-' && text[7] === '-';
  if (!hasDashes && text.length !== 8) return undefined;
  const year = twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2);
  const month = twoDigitsAt(text, hasDashes ? 5 : 4);
  const day = twoDigitsAt(text, hasDashes ? 8 : 6);
  const isValid =
    year >= 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return isValid ? { year, month, day } : undefined;
}

function checkDate(date: CivilDate, refuse: Refuse): CivilDate {
  const { year, month, day } = date;
  if (month < 1 || month > 12) throw refuse(`the month must be 1 to 12. ${WRITE_A_DATE}`);
  const lastDay = daysInMonth(year, month);
  if (day < 1 || day > lastDay) throw refuse(`that month has days 1 to ${lastDay}. Check the day.`);
  if (Math.abs(epochDayOf(year, month, day)) >= LAST_EPOCH_DAY) {
    throw refuse('it is outside the range of dates. Check the year.');
  }
  return date;
}

/** The ISO text of another copy's Temporal value, without its calendar's name. */
export function isoTextOf(value: unknown): string {
  return String(value).replace(/\[!?u-ca=[^\]]*\]$/, '');
}

/** Reads a {@link DateInput}. */
export function readDate(input: unknown, refuse?: Refuse): CivilDate {
  if (typeof input === 'string') return cleanDateOf(input) ?? parseDate(input, refuse);
  if (
    input instanceof Temporal.PlainDate &&
    (!HAS_OTHER_CALENDARS || input.calendarId === 'iso8601')
  ) {
    return { year: input.year, month: input.month, day: input.day };
  }
  return parseDate(input, refuse);
}

function parseDate(
  input: unknown,
  refuse: Refuse = (reason) => unreadable(input, 'date', reason),
): CivilDate {
  const text = typeof input === 'string' ? input : textOfDateValue(input, refuse);
  const { date, rest } = splitLeadingDate(tidy(text, refuse), refuse) ?? {};
  if (date && rest === '') return date;
  if (rest !== undefined && /^(t|,?\s+)\d/i.test(rest)) throw refuse(IS_A_MOMENT);
  throw refuse(`it is not in a known form. ${WRITE_A_DATE}`);
}

function textOfDateValue(input: unknown, refuse: Refuse): string {
  const kind = kindOf(input);
  if (kind === 'Temporal.PlainDate') return isoTextOf(input);
  throw refuse(
    MOMENT_KINDS.has(kind) || isLibraryMoment(input)
      ? IS_A_MOMENT
      : `it is not text. ${WRITE_A_DATE}`,
  );
}

/** Reads a {@link DateInput} as days since 1970-01-01. */
export function readEpochDay(input: unknown, refuse?: Refuse): number {
  const { year, month, day } = readDate(input, refuse);
  return epochDayOf(year, month, day);
}

/** Whether the input names a whole day and not a moment. */
export function isDateInput(input: unknown): boolean {
  if (typeof input === 'number' || input instanceof Temporal.Instant) return false;
  if (typeof input !== 'string') return kindOf(input) === 'Temporal.PlainDate';
  const refuse: Refuse = (reason) => unreadable(input, 'date or moment', reason);
  return splitLeadingDate(tidy(input, refuse), refuse)?.rest === '';
}
