// ical.js expands many combinations of BY parts wrongly. So it is given a simpler rule, which it
// gets right and which has every date of the real one, and its dates are filtered.
import type ICAL from 'ical.js';
import { MILLIS_PER_DAY, epochDayOf, yearOf } from '../../values/epoch-day.js';
import type { CalendarEvent } from './ical-event.js';
import {
  type DayInYear,
  type Rule,
  dateFilter,
  dayInYear,
  periodOf,
  positionFilter,
  valuesOf,
  weekdayFilter,
} from './rule-filter.js';
import {
  ALL_MONTHS,
  checkRule,
  isEndless,
  plainWeekdays,
  timesOfDay,
  untilOf,
  withDefaults,
  withMonths,
} from './rule-parts.js';

export type Ical = typeof ICAL;

/** The work allowed for a whole file. One date of a monthly or yearly rule is one step. */
const MOST_STEPS = 300_000;
const STEPS_TO_FIND_YEAR_DAYS = 4;
/** Limits a file to about 250 years of monthly rules with BYSETPOS. */
const STEPS_FOR_A_MONTHLY_POSITION = 100;
const TOO_LONG = 'its recurrence is too long, or never occurs. End it with COUNT or UNTIL.';

/** Expands the rules of one file, within a bound on the work. */
export class Recurrences {
  private stepsLeft = MOST_STEPS;
  private commonAndLeapYear: DayInYear[] | undefined;

  constructor(private readonly ical: Ical) {}

  /** The local start of each occurrence. An endless rule stops at `horizon`. */
  startsOf(event: CalendarEvent, written: Rule, horizon: number): number[] {
    checkRule(event, written);
    const first = event.start();
    const last = untilOf(event, written) ?? (isEndless(written) ? horizon : Infinity);
    const firstDay = Math.floor(first / MILLIS_PER_DAY);
    const rule = withDefaults(withMonths(written, firstDay), firstDay);
    const times = timesOfDay(event, rule);
    this.spend(event, times.length);
    const isAtPosition = positionFilter(rule);
    // DTSTART counts as the first occurrence, even if the rule does not have it (RFC 5545, 3.3.10).
    const starts = [first];
    if (rule.count === 1) return starts;
    for (const days of this.daysByPeriod(event, rule, last / MILLIS_PER_DAY)) {
      this.spend(event, days.length * (times.length - 1));
      if (rule.freq === 'MONTHLY' && 'bysetpos' in rule) {
        this.spend(event, STEPS_FOR_A_MONTHLY_POSITION);
      }
      const inPeriod = days.flatMap((day) => times.map((time) => day * MILLIS_PER_DAY + time));
      for (const start of inPeriod.filter(isAtPosition)) {
        if (start > first && start <= last && starts.push(start) === rule.count) return starts;
      }
    }
    return starts;
  }

  /** The days that pass the filters, one at a time. For BYSETPOS, a month or a year at a time. */
  private *daysByPeriod(event: CalendarEvent, rule: Rule, lastDay: number): Generator<number[]> {
    const [allowsDate, allowsWeekday] = [dateFilter(rule), weekdayFilter(rule)];
    const firstDay = Math.floor(event.start() / MILLIS_PER_DAY);
    const firstPeriod = periodOf(rule, firstDay, dayInYear(firstDay));
    const interval = Number(rule.interval ?? 1);
    let current = firstPeriod;
    const days: number[] = [];
    for (const day of this.candidates(event, rule, firstDay)) {
      const place = dayInYear(day);
      const period = periodOf(rule, day, place);
      if (period !== current && days.length > 0) yield days.splice(0);
      if (day > lastDay && days.length === 0) return;
      current = period;
      const isInInterval = (period - firstPeriod) % interval === 0;
      if (isInInterval && allowsDate(place) && allowsWeekday(day, place)) days.push(day);
      if (!('bysetpos' in rule) && days.length > 0) yield days.splice(0);
    }
  }

  /** The days of the simpler rule, from ical.js. They never end. */
  private *candidates(event: CalendarEvent, rule: Rule, firstDay: number): Generator<number> {
    const { Recur, RecurIterator, Time } = this.ical;
    const simpler = this.simplify(event, rule);
    if (!simpler) return;
    const isYearly = simpler.freq === 'YEARLY';
    const steps = stepsForADate(simpler);
    // BYSETPOS also counts the days of the first period that are before DTSTART.
    const from = isYearly ? epochDayOf(yearOf(firstDay), 1, 1) : firstDay;
    const dtstart = Time.fromDateTimeString(
      new Date(from * MILLIS_PER_DAY).toISOString().slice(0, 19),
    );
    const iterator = new RecurIterator({ rule: Recur.fromData(simpler), dtstart });
    // The simpler rule has nothing for this check to do, and it takes most of ical.js's time.
    iterator.check_contracting_rules = (): boolean => true;
    for (let previous = -Infinity; ;) {
      this.spend(event, steps);
      const time = iterator.next() as ICAL.Time | null;
      if (!time || time.year > 275_000) throw event.refuse(TOO_LONG);
      const day = epochDayOf(time.year, time.month, time.day);
      if (day > previous) yield (previous = day);
    }
  }

  /** Undefined if the rule asks for a date that no year has, such as 30 February. */
  private simplify(event: CalendarEvent, rule: Rule): Rule | undefined {
    const { freq } = rule;
    const interval = freq === 'MONTHLY' ? 1 : (rule.interval ?? 1);
    const byday = plainWeekdays(rule);
    // ical.js 1.0 is right only about weeks that start on a Sunday.
    if (freq === 'WEEKLY') return { freq, byday, wkst: 'SU' };
    if (freq !== 'DAILY' && !('bymonthday' in rule || 'byyearday' in rule)) {
      const months = valuesOf(rule.bymonth).map(Number);
      const bymonth = ALL_MONTHS.filter((month) => months.length === 0 || months.includes(month));
      return { freq: 'YEARLY', interval, bymonth, byday };
    }
    this.spend(event, STEPS_TO_FIND_YEAR_DAYS);
    const byyearday = this.possibleYearDays(rule);
    if (freq === 'DAILY' && byyearday.length === 0) throw event.refuse(TOO_LONG);
    if (freq === 'DAILY') return { freq, interval };
    return byyearday.length === 0 ? undefined : { freq: 'YEARLY', interval, byyearday };
  }

  private possibleYearDays(rule: Rule): number[] {
    const start = epochDayOf(2023, 1, 1);
    this.commonAndLeapYear ??= Array.from({ length: 365 + 366 }, (_, at) => dayInYear(start + at));
    const days = this.commonAndLeapYear.filter(dateFilter(rule)).map(({ inYear }) => inYear[0]);
    // ical.js gives up after a few years with no date.
    if (days.includes(366)) days.push(365);
    return [...new Set(days)].sort((a, b) => a - b);
  }

  private spend(event: CalendarEvent, steps: number): void {
    if ((this.stepsLeft -= steps) < 0) throw event.refuse(TOO_LONG);
  }
}

/** ical.js walks through a daily or weekly rule's interval one day at a time. */
function stepsForADate({ freq, interval }: Rule): number {
  if (freq === 'DAILY') return 5 * Math.ceil(Number(interval) / 100);
  return freq === 'WEEKLY' ? 2 : 1;
}
