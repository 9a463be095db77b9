// A database limits the parameters of a statement, and some drivers repeat one for every row. So a
// large insert holds its stamp as text. That text comes from the clock, never from the app's rows.
import type { DataSource } from 'typeorm';
import { dialectOf } from '../columns.js';

interface PostgresDriver {
  postgres?: { defaults?: { parseInputDatesAsUTC?: boolean } };
}

interface SqlServerOptions {
  options?: { useUTC?: boolean };
  extra?: { options?: { useUTC?: boolean } };
}

/**
 * SQL that means what the driver's `value` would mean as a parameter, or `undefined` to keep the
 * parameter. MySQL needs none: its client puts parameters into the text itself.
 */
export function literalOf(source: DataSource, value: unknown): string | undefined {
  const dialect = dialectOf(source);
  if (dialect === 'sqlite') return quoted(sentToSqlite(source, value));
  if (dialect === 'postgres' && typeof value === 'string') return quoted(value);
  if (!(value instanceof Date) || !hasPlainYear(value)) return undefined;

  if (dialect === 'postgres') {
    const { postgres } = source.driver as PostgresDriver;
    return quoted(withOffset(value, postgres?.defaults?.parseInputDatesAsUTC));
  }
  if (source.options.type === 'mssql') {
    const { options, extra } = source.options as SqlServerOptions;
    return `CAST('${withOffset(value, (extra?.options ?? options)?.useUTC)}' AS datetimeoffset)`;
  }
  return source.options.type === 'oracle' ? `TIMESTAMP '${withOffset(value)}'` : undefined;
}

/** This driver converts a Date only as it binds it. The third argument is for TypeORM 0.3. */
function sentToSqlite({ driver }: DataSource, value: unknown): unknown {
  const escape: (sql: string, named: object, native: object) => [string, unknown[]] =
    driver.escapeQueryWithParameters.bind(driver);
  const [, [sent]] = escape(':value', { value }, {});
  return sent;
}

function quoted(text: unknown): string | undefined {
  return typeof text === 'string' ? `'${text.replaceAll("'", "''")}'` : undefined;
}

/** Whether the year has four digits in every zone. */
function hasPlainYear(date: Date): boolean {
  return date.getUTCFullYear() > 1 && date.getUTCFullYear() < 9999;
}

/** As in `2025-01-15 13:00:00.000 +01:00`. A column with no zone keeps the wall time of it. */
function withOffset(date: Date, isUtc = false): string {
  const minutesEast = isUtc ? 0 : -Math.round(date.getTimezoneOffset());
  const wall = new Date(date.getTime() + minutesEast * 60_000).toISOString();
  const offset = new Date(Math.abs(minutesEast) * 60_000).toISOString().slice(11, 16);
  return `${wall.slice(0, 10)} ${wall.slice(11, 23)} ${minutesEast < 0 ? '-' : '+'}${offset}`;
}
