import { BoundedCache } from '../values/bounded-cache.js';
import { epochDayOf, plainDateOf, roughYearOf, yearOf } from '../values/epoch-day.js';
import { CalendarRangeError } from '../values/errors.js';
import { type CalendarRules, FIRST_YEAR, LAST_YEAR, openDaysOf } from './calendar-rules.js';
import type { YearDays } from './year-days.js';

/** A search gives up after this many years in a row with no open day. */
const MAX_CLOSED_YEARS = 10;

/** Consecutive loaded years, whose open days are numbered in one sequence. */
interface Stretch {
  first: Year;
  last: Year;
}

type Tables = Pick<Year, 'openBefore' | 'openDays'>;

/** One call may load thousands of years, and they have few patterns of open days between them. */
const tablesByPattern = new BoundedCache<Tables>(256);

function tablesOf(days: YearDays): Tables {
  const openBefore = new Uint16Array(days.length + 1);
  const openDays = new Uint16Array(days.length);
  let count = 0;
  for (let index = 0; index < days.length; index++) {
    if (days.isOpen(index)) openDays[count++] = index;
    openBefore[index + 1] = count;
  }
  return { openBefore, openDays: openDays.subarray(0, count) };
}

class Year {
  /** For each day of the year, and for its end, how many open days come before it. */
  readonly openBefore: Uint16Array;
  /** The open days, counted from 1 January. */
  readonly openDays: Uint16Array;
  readonly firstDay: number;
  /** The number, within the stretch, of this year's first open day. */
  start = 0;
  stretch: Stretch = { first: this, last: this };

  constructor(
    readonly year: number,
    days: YearDays,
  ) {
    const tables = tablesByPattern.get(days.pattern, () => tablesOf(days));
    this.openBefore = tables.openBefore;
    this.openDays = tables.openDays;
    this.firstDay = epochDayOf(year, 1, 1);
  }

  get end(): number {
    return this.start + this.openDays.length;
  }

  /** The number of the first open day on or after `day`. */
  numberFrom(day: number): number {
    return this.start + (this.openBefore[day - this.firstDay] ?? 0);
  }
}

/**
 * Numbers the open days of the years that have been asked about, so that counting is a
 * subtraction and adding is a look-up. All days here are epoch days.
 */
export class OpenDayIndex {
  /** A place for each year in range, filled on demand. */
  private readonly years: (Year | undefined)[];

  constructor(readonly rules: CalendarRules) {
    this.years = new Array<Year | undefined>(Math.max(0, rules.to - rules.from + 1));
  }

  isOpen(day: number): boolean {
    const year = this.yearContaining(day);
    return year.numberFrom(day + 1) > year.numberFrom(day);
  }

  /** Open days in [from, to), for `from <= to`. Day `to` itself may be out of range. */
  count(from: number, to: number): number {
    const first = this.yearContaining(from);
    if (from === to) return 0;
    const last = this.yearContaining(to - 1);
    while (first.stretch !== last.stretch) this.load(first.stretch.last.year + 1);
    return last.numberFrom(to) - first.numberFrom(from);
  }

  /** The n-th open day after `day`, or before it. For 0, the first on or after it. */
  add(day: number, n: number): number {
    const startYear = this.yearContaining(day);
    const steps = n > 0 ? n - 1 : n;
    const origin = n > 0 ? day + 1 : day;
    let target = startYear.numberFrom(origin) + steps;
    if (target < startYear.stretch.first.start || target >= startYear.stretch.last.end) {
      this.loadUntil(startYear, origin, steps);
      target = startYear.numberFrom(origin) + steps;
    }
    const year = this.yearWithOpenDay(target, startYear.stretch);
    return year.firstDay + (year.openDays[target - year.start] ?? 0);
  }

  /** Loads years until the stretch contains the open day that is `steps` from `origin`. */
  private loadUntil(startYear: Year, origin: number, steps: number): void {
    const { from, to } = this.rules;
    const beyond = (): CalendarRangeError =>
      this.outside(
        `The answer from ${plainDateOf(origin).toString()}`,
        steps < 0 ? from - 1 : to + 1,
      );
    // Even with every day open it would be out of range, so no year need be loaded to say so.
    if (origin + steps < epochDayOf(from, 1, 1) || origin + steps > epochDayOf(to, 12, 31))
      throw beyond();

    for (let closedYears = 0; closedYears < MAX_CLOSED_YEARS;) {
      const { first, last } = startYear.stretch;
      const target = startYear.numberFrom(origin) + steps;
      if (target >= first.start && target < last.end) return;
      const next = steps < 0 ? first.year - 1 : last.year + 1;
      if (next < from || next > to) throw beyond();
      closedYears = this.load(next).openDays.length === 0 ? closedYears + 1 : 0;
    }
    throw new CalendarRangeError(
      `This calendar has no open day in ${MAX_CLOSED_YEARS} years in a row. Check its holidays.`,
    );
  }

  /** Years have nearly equal numbers of open days, so the first guess is right or next to it. */
  private yearWithOpenDay(target: number, { first, last }: Stretch): Year {
    const share = (target - first.start) / (last.end - first.start);
    let year = this.load(first.year + Math.floor(share * (last.year - first.year + 1)));
    while (target < year.start) year = this.load(year.year - 1);
    while (target >= year.end) year = this.load(year.year + 1);
    return year;
  }

  private yearContaining(day: number): Year {
    const likely = this.loaded(roughYearOf(day));
    if (likely && day >= likely.firstDay) return likely;
    const year = yearOf(day);
    if (year < this.rules.from || year > this.rules.to)
      throw this.outside(plainDateOf(day).toString(), year);
    return this.load(year);
  }

  private loaded(year: number): Year | undefined {
    return this.years[year - this.rules.from];
  }

  private load(year: number): Year {
    return this.loaded(year) ?? this.insert(new Year(year, openDaysOf(this.rules, year)));
  }

  private insert(year: Year): Year {
    this.years[year.year - this.rules.from] = year;
    const before = this.loaded(year.year - 1);
    const after = this.loaded(year.year + 1);
    if (before) {
      // Renumbers the new year, and any stretch that it now connects.
      const { stretch } = before;
      for (let next: Year | undefined = year; next; next = this.loaded(next.year + 1)) {
        next.start = stretch.last.end;
        next.stretch = stretch;
        stretch.last = next;
      }
    } else if (after) {
      year.start = after.start - year.openDays.length;
      year.stretch = after.stretch;
      year.stretch.first = year;
    }
    return year;
  }

  private outside(subject: string, year: number): CalendarRangeError {
    const { from, to } = this.rules;
    const fix =
      year < FIRST_YEAR || year > LAST_YEAR
        ? 'No calendar goes further: check the date and the count.'
        : `Add the holidays of ${year}, or pass years: 'all'.`;
    const cover = from > to ? 'no year' : `${from} to ${to}`;
    return new CalendarRangeError(
      `${subject} is outside this calendar, whose holidays cover ${cover}. ${fix}`,
    );
  }
}
