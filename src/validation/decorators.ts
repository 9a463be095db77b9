import { readExpiry } from '../cards/card-expiry.js';
import { readDate } from '../values/date.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import { readEpochNanos } from '../values/moment.js';
import { checkCountOption } from '../values/options.js';
import { unreadable } from '../values/text.js';
import { constrain } from './time-constraint.js';
import type { ZonedValidationOptions } from './zone-option.js';

const FIRST_FOUR_DIGIT_YEAR = 1000;

const readWhen = (value: unknown): unknown => readEpochNanos(checkEpochUnit(value), 'UTC');

/** A browser's date field sends a year that was typed as 15 as 0015, which would pass any age. */
function checkYearOfBirth<Input>(input: Input): Input {
  if (readDate(input).year >= FIRST_FOUR_DIGIT_YEAR) return input;
  throw unreadable(
    input,
    'date of birth',
    'the year is before 1000. Write all four of its digits.',
  );
}

/** A date before today, or a moment before now, on the app's clock. */
export function IsPast(options?: ZonedValidationOptions): PropertyDecorator {
  return constrain(
    {
      name: 'isPast',
      expectation: 'in the past',
      read: readWhen,
      passes: (when, { dates }) => dates.isPast(checkEpochUnit(when)),
    },
    options,
  );
}

/** A date after today, or a moment after now, on the app's clock. */
export function IsFuture(options?: ZonedValidationOptions): PropertyDecorator {
  return constrain(
    {
      name: 'isFuture',
      expectation: 'in the future',
      read: readWhen,
      passes: (when, { dates }) => dates.isFuture(checkEpochUnit(when)),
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
      read: checkYearOfBirth,
      passes: (dateOfBirth, { dates }) => dates.ageInYears(checkYearOfBirth(dateOfBirth)) >= years,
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
      passes: (card, { cards }) => cards.validateExpiration(card) !== 'EXPIRED',
    },
    options,
  );
}
