// TypeORM's driver turns the time into a column's value, as it does with one that the app gives.
import type { DataSource } from 'typeorm';
import { type Column, typeNameOf, withTransformer } from '../columns.js';

interface SqlServerDriver {
  parametrizeValue(column: Column, value: unknown): unknown;
}

export function driverValue(source: DataSource, column: Column, now: Date): unknown {
  const converted = withTransformer(column);
  converted.type = typeToConvert(source, column);
  // A copy, since SQL Server's driver clears the milliseconds of the Date that it is given.
  return source.driver.preparePersistentValue(new Date(now), converted);
}

function typeToConvert({ options }: DataSource, { type }: Column): Column['type'] {
  // Oracle's date holds the time of day, which TypeORM's conversion for that type drops.
  if (options.type === 'oracle' && type === 'date') return 'timestamp';
  // TypeORM converts it only under its short name.
  return type === 'time without time zone' ? 'time' : type;
}

/** SQL Server's client sends a Date as a `datetime`, with no offset, unless it is told the type. */
export function driverParameter(source: DataSource, column: Column, value: unknown): unknown {
  if (source.options.type !== 'mssql') return value;
  return (source.driver as unknown as SqlServerDriver).parametrizeValue(column, value);
}

/** No driver converts to PostgreSQL's `timetz`. The server does, from a moment, as with `now()`. */
export function isTimeWithZone(column: Column): boolean {
  return /^time(tz| with time zone)$/.test(typeNameOf(column));
}
