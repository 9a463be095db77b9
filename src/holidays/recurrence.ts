import type ICAL from 'ical.js';
import { ClockError } from '../values/errors.js';
import type { CalendarEvent } from './ical-event.js';

export type Ical = typeof ICAL;

/** For a whole file. ical.js would search for ever for a date such as 30 February. */
const MOST_STEPS = 60_000;
const STEPS_FOR_A_YEAR = 5;

type Rule = Record<string, unknown>;

export function rulesOf(event: CalendarEvent): Rule[] {
  return event.properties('rrule').map(([, , , rule]) => rule as Rule);
}

export function isEndless({ count, until }: Rule): boolean {
  return count === undefined && until === undefined;
}

const WEEKDAYS = ['', 'SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];

/** For a date that does not exist, such as 30 February, ical.js gives one nearby. */
function fits({ bymonth, bymonthday, byday }: Rule, time: ICAL.Time): boolean {
  const allows = (part: unknown, test: (value: string) => boolean): boolean =>
    part === undefined || [part].flat().map(String).some(test);
  return (
    allows(bymonth, (month) => Number(month) === time.month) &&
    allows(bymonthday, (day) => Number(day) < 0 || Number(day) === time.day) &&
    allows(byday, (day) => day.endsWith(WEEKDAYS[time.dayOfWeek()] ?? ''))
  );
}

/** To find a weekday in a month, ical.js tries each day, and with BYSETPOS it does so many times. */
function stepsForOccurrence(rule: Rule): number {
  if (rule.freq !== 'MONTHLY' || !('byday' in rule)) return 1;
  return 'bysetpos' in rule ? 20 : 4;
}

/** Expands the rules of one file, within a bound on the work. */
export class Recurrences {
  private stepsLeft = MOST_STEPS;

  constructor(private readonly ical: Ical) {}

  /** The local start of each occurrence. An endless rule stops at `horizon`. */
  startsOf(event: CalendarEvent, rule: Rule, horizon: number): number[] {
    if (!/^(DAILY|WEEKLY|MONTHLY|YEARLY)$/.test(String(rule.freq)) || 'rscale' in rule) {
      throw event.refuse(
        'only a Gregorian rule of days, weeks, months or years can give holidays.',
      );
    }
    const isWithinMonth = rule.freq === 'MONTHLY' || (rule.freq === 'YEARLY' && 'bymonth' in rule);
    if ('byweekno' in rule || ('bysetpos' in rule && !isWithinMonth)) {
      throw event.refuse('BYWEEKNO, and BYSETPOS outside a month, are not read. List the dates.');
    }
    const { until, ...rest } = rule;
    const isDate = typeof until === 'string' && !until.includes('T');
    const end =
      until === undefined ? undefined : event.localTime(isDate ? `${until}T23:59:59` : until);
    const last = end ?? (isEndless(rule) ? horizon : Infinity);
    try {
      const iterator = this.iteratorFor(event, rest);
      const starts: number[] = [];
      for (let time = iterator.next() as ICAL.Time | null; time; time = iterator.next()) {
        const start = time.toUnixTime() * 1000;
        if (start > last) break;
        if (fits(rule, time)) starts.push(start);
      }
      return starts;
    } catch (error) {
      throw error instanceof ClockError ? error : event.refuse('its RRULE is not a valid rule.');
    }
  }

  private iteratorFor(event: CalendarEvent, rule: Rule): ICAL.RecurIterator {
    const { Recur, RecurIterator, Time } = this.ical;
    const spend = (steps: number): void => {
      if ((this.stepsLeft -= steps) >= 0) return;
      throw event.refuse(
        'its recurrence is too long, or never occurs. End it with COUNT or UNTIL.',
      );
    };
    // It steps through an interval a day at a time.
    const stride = Math.ceil(Number(rule.interval ?? 1) / 100) * stepsForOccurrence(rule);
    class BoundedIterator extends RecurIterator {
      override check_contracting_rules(): boolean {
        spend(stride);
        return super.check_contracting_rules();
      }

      override expand_year_days(year: number): number {
        spend(STEPS_FOR_A_YEAR);
        return super.expand_year_days(year);
      }
    }
    spend(stride);
    const dtstart = Time.fromDateTimeString(new Date(event.start()).toISOString().slice(0, 19));
    // Left to itself, it would move 29 February to 1 March in a common year.
    const isAnniversary =
      rule.freq === 'YEARLY' && !Object.keys(rule).some((part) => part.startsWith('by'));
    const parts = isAnniversary
      ? { ...rule, bymonth: dtstart.month, bymonthday: dtstart.day }
      : rule;
    return new BoundedIterator({ rule: Recur.fromData(parts), dtstart });
  }
}
