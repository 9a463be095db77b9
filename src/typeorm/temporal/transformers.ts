import { types } from 'node:util';
import { FindOperator, type ValueTransformer } from 'typeorm';
import { readEpochDay } from '../../values/date.js';
import { epochDayOf, plainDateOf } from '../../values/epoch-day.js';
import { ClockConfigError } from '../../values/errors.js';
import { readMoment } from '../../values/moment.js';
import { warn } from '../../values/warn.js';
import { loadedTransformers } from './loaded-transformers.js';
import { tellTemporalIdsApart } from './typeorm-ids.js';
import { supportTemporalKeys } from './typeorm-keys.js';

// On import, because a cascading save compares ids before it calls any transformer.
if (!tellTemporalIdsApart()) {
  warn(
    'CLOCK_TYPEORM_CHANGED',
    'This version of TypeORM may take two Temporal ids for the same, and save() would then lose a ' +
      'row. Keep a date in a primary key as text, use TypeORM 0.3 or 1, or update nestjs-clock.',
  );
}

/** TypeORM also passes `null`, an array column, and the list of an `Any` condition. */
function eachValue(convert: (value: unknown) => unknown): (value: unknown) => unknown {
  const each = (value: unknown): unknown => {
    if (value === null || value === undefined) return value;
    return Array.isArray(value) ? value.map(each) : convert(value);
  };
  return each;
}

/** Text goes to the database unchanged: it may be a `Like` pattern, or the SQL of a `Raw`. */
function toColumn(convert: (value: unknown) => unknown): (value: unknown) => unknown {
  const to = eachValue((value) => {
    if (value instanceof FindOperator) return withConvertedValue(value, to);
    return typeof value === 'string' ? value : convert(value);
  });
  return to;
}

/** TypeORM 0.3 passes a whole condition: that of an update or a delete, and each one in an `And`. */
function withConvertedValue(
  condition: FindOperator<unknown>,
  convert: (value: unknown) => unknown,
): FindOperator<unknown> {
  const { type, child, value, useParameter, multipleParameters } = condition;
  const { getSql, objectLiteralParameters } = condition;
  if (child) return new FindOperator(type, convert(child));
  return new FindOperator(
    type,
    convert(value),
    useParameter,
    multipleParameters,
    getSql,
    objectLiteralParameters,
  );
}

const DATE_AS_JSON = /^\d{4}-\d\d-\d\dT[\d:.]{12}Z$/;

/** Drivers give a date that TypeORM has not turned into text as midnight in the host's zone. */
function dayOf(value: unknown): number {
  if (typeof value === 'string' && DATE_AS_JSON.test(value)) return dayOfCached(value);
  if (!types.isDate(value)) return readEpochDay(value);
  return epochDayOf(value.getFullYear(), value.getMonth() + 1, value.getDate());
}

/** The query cache keeps the driver's midnight as JSON. It is UTC's, or else the host's. */
function dayOfCached(json: string): number {
  if (json.endsWith('T00:00:00.000Z')) return readEpochDay(json.slice(0, 10));
  const date = new Date(json);
  if (new Date(json).setHours(0, 0, 0, 0) === date.getTime()) return dayOf(date);
  throw new ClockConfigError(
    `A date column gave ${json}, which is midnight neither in UTC nor on this host, so its day is ` +
      "unknown. Hosts that share a query cache need one zone; with mysql2, set dateStrings: ['DATE'].",
  );
}

/** For a `date` column whose property is a `PlainDate`. */
export const plainDateTransformer: ValueTransformer = {
  to: toColumn((value) => plainDateOf(readEpochDay(value)).toString()),
  from: eachValue((value) => plainDateOf(dayOf(value))),
};

/** For a `timestamptz` or `datetime` column whose property is an `Instant`, to the millisecond. */
export const instantTransformer: ValueTransformer = {
  to: toColumn((value) => new Date(readMoment(value, 'UTC').epochMilliseconds)),
  from: eachValue((value) => readMoment(value, 'UTC')),
};

loadedTransformers.plainDate = plainDateTransformer;
loadedTransformers.instant = instantTransformer;

// On import, because a wrong key loses data, and an app may use the transformers without the module.
if (!supportTemporalKeys([plainDateTransformer, instantTransformer])) {
  warn(
    'CLOCK_TYPEORM_CHANGED',
    'This version of TypeORM may save a relation to a Temporal key as NULL, and match every row to ' +
      'a Temporal id. Keep a date in a primary key as text, use TypeORM 0.3 or 1, or update nestjs-clock.',
  );
}
