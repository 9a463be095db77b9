import { Clock, checkClock } from '../clock/clock.js';
import { SERVICE_OPTION_NAMES } from '../clock/service-options.js';
import { type DateInput, readDate } from '../values/date.js';
import { epochDayOf, isLeapYear, plainDateOf } from '../values/epoch-day.js';
import { InvalidDateOfBirthError } from '../values/errors.js';
import { badOption, checkOptionNames } from '../values/options.js';

/** When someone born on 29 February has a birthday in other years. Laws differ. */
export type LeapDayBirthday = 'march-1' | 'february-28';

/** Options of {@link ageInYears}. */
export interface AgeOptions {
  /** `'march-1'` by default. */
  readonly leapDayBirthday?: LeapDayBirthday | undefined;
}

export function readLeapDayBirthday(value: unknown = 'march-1'): LeapDayBirthday {
  if (value === 'march-1' || value === 'february-28') return value;
  throw badOption('leapDayBirthday', value, "'march-1' or 'february-28'");
}

/**
 * Whole years from `dateOfBirth` to today in the clock's zone.
 * @throws InvalidDateOfBirthError if the date is after today.
 */
export function ageInYears(
  dateOfBirth: DateInput,
  clock: Clock = Clock.system(),
  options: AgeOptions = {},
): number {
  checkClock(clock, 'The clock of ageInYears');
  checkOptionNames(options, SERVICE_OPTION_NAMES, 'ageInYears');
  return countAge(dateOfBirth, clock, readLeapDayBirthday(options.leapDayBirthday));
}

/** As {@link ageInYears}, for a clock and a rule that have been checked. */
export function countAge(dateOfBirth: DateInput, clock: Clock, rule: LeapDayBirthday): number {
  const { year, month, day } = readDate(dateOfBirth);
  const date = clock.today();
  // Each getter of a Temporal value is slow, so each is read once.
  const today = { year: date.year, month: date.month, day: date.day };

  const movesBack = rule === 'february-28' && month === 2 && day === 29 && !isLeapYear(today.year);
  const birthday = movesBack ? 28 : day;
  const hadBirthday = today.month > month || (today.month === month && today.day >= birthday);
  const age = today.year - year - (hadBirthday ? 0 : 1);
  if (age < 0) throw new InvalidDateOfBirthError(plainDateOf(epochDayOf(year, month, day)), date);
  return age;
}
