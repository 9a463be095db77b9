import { BusinessCalendar, checkCalendar } from '../calendar/business-calendar.js';
import type { Temporal } from '../values/temporal.js';
import { type AgeOptions, type LeapDayBirthday, readLeapDayBirthday } from './age.js';
import { type CutOff, readCutOff } from './cut-off.js';
import { readLocale } from './format.js';
import { warnOfUnusedHours } from './hours-warnings.js';
import { type OpeningHours, readOpeningHours } from './opening-hours.js';
import type { Schedule } from './schedule.js';

const MONDAY_TO_FRIDAY = BusinessCalendar.of();

/** Options of `BusinessDateService`. */
export interface BusinessDateOptions extends AgeOptions {
  /** The locale of `formatNow`. `en-US` by default, never the host's. */
  readonly locale?: string | undefined;
  /** Which days are open. Monday to Friday by default. */
  readonly calendar?: BusinessCalendar | undefined;
  /** The local time from which work is booked to the next open day. `'17:00'` by default. */
  readonly cutOff?: string | Temporal.PlainTime | undefined;
  /** The local hours of the calendar's open days, such as `'09:00-17:00'`. None by default. */
  readonly openingHours?: OpeningHours | undefined;
}

/** The options, checked. */
export interface BusinessDateRules {
  readonly locale: string;
  readonly calendar: BusinessCalendar;
  readonly cutOff: CutOff;
  readonly schedule: Schedule | undefined;
  readonly leapDayBirthday: LeapDayBirthday;
}

/** An option that is left out has its value in `base`, or else its default. */
export function readBusinessDateOptions(
  options: BusinessDateOptions,
  base?: BusinessDateRules,
): BusinessDateRules {
  const { calendar = base?.calendar ?? MONDAY_TO_FRIDAY } = options;
  const { cutOff, openingHours, locale, leapDayBirthday = base?.leapDayBirthday } = options;
  checkCalendar(calendar, 'calendar');
  const rules = {
    calendar,
    cutOff: base && cutOff === undefined ? base.cutOff : readCutOff(cutOff),
    schedule: openingHours === undefined ? base?.schedule : readOpeningHours(openingHours),
    locale: base && locale === undefined ? base.locale : readLocale(locale),
    leapDayBirthday: readLeapDayBirthday(leapDayBirthday),
  };
  if (rules.schedule) warnOfUnusedHours(rules.schedule, calendar);
  return rules;
}
