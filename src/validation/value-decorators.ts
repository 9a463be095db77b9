import type { ValidationOptions } from 'class-validator';
import { readAppInstant } from '../http/app-instant.js';
import { transformerForFields } from '../http/serialization.js';
import { readEpochDay } from '../values/date.js';
import { plainDateOf } from '../values/epoch-day.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import { readMoment } from '../values/moment.js';
import { attempt, constrain } from './time-constraint.js';

/** Each costs an error, and the first already fails the list. */
const MOST_UNREADABLE_ITEMS = 100;

/** A date. With `transform: true`, the handler gets it as a `PlainDate`. */
export function IsPlainDate(options?: ValidationOptions): PropertyDecorator {
  const read = (value: unknown): unknown => plainDateOf(readEpochDay(value));
  const check = constrain({ name: 'isPlainDate', expectation: 'a date', read }, options);
  return converting(check, read, options);
}

/**
 * A moment, which with no offset is local to the zone of the app's clock. With `transform: true`,
 * the handler gets it as an `Instant`.
 */
export function IsInstant(options?: ValidationOptions): PropertyDecorator {
  const read = (value: unknown): unknown => readMoment(checkEpochUnit(value), 'UTC');
  const check = constrain({ name: 'isInstant', expectation: 'a moment', read }, options);
  return converting(
    check,
    (value) => readAppInstant(checkEpochUnit(value), '@IsInstant()'),
    options,
  );
}

/** Unreadable input is left as it came, for `check` to refuse with its cause. */
function converting(
  check: PropertyDecorator,
  convert: (value: unknown) => unknown,
  options: ValidationOptions | undefined,
): PropertyDecorator {
  const convertAll = (items: unknown[]): unknown[] => {
    let unreadable = 0;
    return items.map((item) => {
      if (unreadable === MOST_UNREADABLE_ITEMS) return item;
      const outcome = attempt(() => convert(item));
      if (!(outcome instanceof Error)) return outcome;
      unreadable++;
      return item;
    });
  };
  const transform = transformerForFields()?.Transform(
    ({ value }) =>
      options?.each && Array.isArray(value) ? convertAll(value) : convertAll([value])[0],
    { toClassOnly: true },
  );
  return (target, property) => {
    transform?.(target, property);
    check(target, property);
  };
}
