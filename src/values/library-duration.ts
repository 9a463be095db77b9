// Luxon's, moment's and dayjs's durations, known by their shape, so that none need be installed.
import { MILLIS_PER_DAY } from './epoch-day.js';
import { isRecord } from './kind.js';
import type { Refuse } from './text.js';
import { warnOnce } from './warn.js';

type Units = Record<string, number | undefined>;

/** A Luxon duration, or one of moment or dayjs. */
export type LibraryDuration =
  | { shiftTo(...units: never[]): unknown; toMillis(): number }
  | { asMilliseconds(): number; toISOString(): string };

function isMethod(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function';
}

/** Its units as Temporal takes them, if the value is a library's duration. */
export function unitsOfLibraryDuration(
  value: Record<string, unknown>,
  refuse: Refuse,
): Units | undefined {
  const units = luxonUnits(value) ?? dayjsUnits(value) ?? momentUnits(value);
  if (!units) return undefined;
  if (Object.values(units).some(Number.isNaN)) {
    throw refuse('its library marks it as invalid. Check where it was made.');
  }
  return wholeUnits(units);
}

/** Temporal takes no quarters, and no fraction of an hour. A fraction of a day stays, to be refused. */
export function wholeUnits(units: Units): Units {
  const { years = 0, quarters = 0, months = 0, weeks = 0, days = 0 } = units;
  const { hours = 0, minutes = 0, seconds = 0, milliseconds: rest = 0 } = units;
  const millis = ((hours * 60 + minutes) * 60 + seconds) * 1000 + rest;
  const milliseconds = Math.trunc(millis);
  const nanoseconds = Math.round((millis - milliseconds) * 1e6);
  return { years, months: months + 3 * quarters, weeks, days, milliseconds, nanoseconds };
}

function luxonUnits(value: Record<string, unknown>): Units | undefined {
  if (value.isLuxonDuration !== true || !isMethod(value.toObject)) return undefined;
  return value.isValid ? (value.toObject() as Units) : { days: NaN };
}

/** Its public getters would fold 36 hours into a day, and 40 days into a month. */
function momentUnits(value: Record<string, unknown>): Units | undefined {
  if (!isMethod(value.asMilliseconds) || typeof value._milliseconds !== 'number') return undefined;
  const { _months: months, _days: days, _milliseconds: milliseconds } = value as Units;
  return { months, days, milliseconds: Number.isNaN(value.asMilliseconds()) ? NaN : milliseconds };
}

function dayjsUnits(value: Record<string, unknown>): Units | undefined {
  if (!isMethod(value.asMilliseconds) || !isRecord(value.$d)) return undefined;
  // dayjs keeps amounts as they were given, such as '30' or null, and converts them as it adds.
  const given = Object.entries(value.$d).map(
    ([unit, amount]) => [unit, Number(amount ?? 0)] as const,
  );
  const units: Units = Object.fromEntries(given);
  const millis = Number(value.asMilliseconds());
  // It gives NaN for text or a unit that it does not know. Of such units, we know quarters.
  if (Number.isNaN(millis) && !units.quarters) return { days: NaN };
  const { years, months, ...smaller } = units;
  // From one number, dayjs fills in all seven units, with months of 30.4 days: 40 days get a month.
  const isSplit = given.length === 7 && !('weeks' in units);
  if (!isSplit || !(years || months)) return units;
  if (Object.values(smaller).some(Boolean)) {
    return { days: Math.trunc(millis / MILLIS_PER_DAY), milliseconds: millis % MILLIS_PER_DAY };
  }
  warnOnce(
    'CLOCK_DAYJS_MONTHS',
    'A dayjs duration was read as calendar months or years. Made from one number, 730 hours and ' +
      'a month are the same object in dayjs, as are 365 days and a year. Name the unit in an ' +
      'object, as in dayjs.duration({ hours: 730 }) or dayjs.duration({ months: 1 }).',
  );
  return units;
}
