import type { DataSource } from 'typeorm';
import { warn } from '../../values/warn.js';
import { dialectOf, keepsDatabaseTime, nameOf } from '../columns.js';

/** Names, in one warning, the date columns that are left to the database. */
export function checkColumns(source: DataSource): void {
  const dialect = dialectOf(source);
  const names = source.entityMetadatas
    .flatMap((entity) => entity.columns)
    .filter((column) => keepsDatabaseTime(column, dialect))
    .map(nameOf);
  if (names.length === 0) return;
  warn(
    'CLOCK_TYPEORM_UNSTAMPED',
    `${[...new Set(names)].join(', ')} cannot be stamped from the clock, and will get the ` +
      "database's time. Use a date or time type. An update column with a default of its own " +
      'needs a type with a time zone.',
  );
}
