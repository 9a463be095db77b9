import { readExpiry } from '../cards/card-expiry.js';
import { expectManyZones } from '../current-app/zone-loading.js';
import { type DateInput, readEpochDay } from '../values/date.js';
import { epochDayOf } from '../values/epoch-day.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import { readEpochNanos } from '../values/moment.js';
import { checkCountOption } from '../values/options.js';
import { unreadable } from '../values/text.js';
import { constrain } from './time-constraint.js';
import type { ZonedValidationOptions } from './zone-option.js';

const FIRST_DAY_OF_YEAR_1000 = epochDayOf(1000, 1, 1);

const readWhen = (value: unknown): unknown => readEpochNanos(checkEpochUnit(value), 'UTC');

/** A browser's date field sends a year that was typed as 15 as 0015, which would pass any age. */
function readDayOfBirth(input: unknown): number {
  const day = readEpochDay(input);
  if (day >= FIRST_DAY_OF_YEAR_1000) return day;
  throw unreadable(
    input,
    'date of birth',
    'the year is before 1000. Write all four of its digits.',
  );
}

/** If the youngest is old enough, all are. The list has at least one date. */
function youngestOf(datesOfBirth: readonly DateInput[]): DateInput {
  const days = datesOfBirth.map(readDayOfBirth);
  const latest = days.reduce((a, b) => Math.max(a, b));
  return datesOfBirth[days.indexOf(latest)] as DateInput;
}

/** A date before today, or a moment before now, on the app's clock. */
export function IsPast(options?: ZonedValidationOptions): PropertyDecorator {
  if (options?.each) expectManyZones();
  return constrain(
    {
      name: 'isPast',
      expectation: 'in the past',
      read: readWhen,
      allPass: (values, { dates }) => values.every((when) => dates.isPast(checkEpochUnit(when))),
    },
    options,
  );
}

/** A date after today, or a moment after now, on the app's clock. */
export function IsFuture(options?: ZonedValidationOptions): PropertyDecorator {
  if (options?.each) expectManyZones();
  return constrain(
    {
      name: 'isFuture',
      expectation: 'in the future',
      read: readWhen,
      allPass: (values, { dates }) => values.every((when) => dates.isFuture(checkEpochUnit(when))),
    },
    options,
  );
}

/**
 * A date of birth at least `years` ago, by the module's `leapDayBirthday`. A year before
 * 1000 fails, since it was typed with too few digits.
 */
export function MinAge(years: number, options?: ZonedValidationOptions): PropertyDecorator {
  checkCountOption('years', years);
  return constrain(
    {
      name: 'minAge',
      constraints: [years],
      expectation: 'a date of birth at least $constraint1 years ago',
      read: readDayOfBirth,
      allPass: (values, { dates }) => dates.ageInYears(youngestOf(values)) >= years,
    },
    options,
  );
}

/** A card or expiry that is `VALID` or `EXPIRES_SOON`, within the module's `cardMaxYearsAhead`. */
export function IsUnexpiredCard(options?: ZonedValidationOptions): PropertyDecorator {
  return constrain(
    {
      name: 'isUnexpiredCard',
      expectation: 'a card expiry that is neither past nor too far ahead',
      read: readExpiry,
      allPass: (values, { cards }) =>
        values.every((card) => cards.validateExpiration(card) !== 'EXPIRED'),
    },
    options,
  );
}
