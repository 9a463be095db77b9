import type { DataSource, EntityMetadata, ValueTransformer } from 'typeorm';

export type Column = EntityMetadata['columns'][number];

/** Databases for which TypeORM writes the same SQL. */
export type Dialect = 'postgres' | 'mysql' | 'sqlite' | 'other';

export function dialectOf({ options: { type } }: DataSource): Dialect {
  if (/postgres|cockroach/.test(type)) return 'postgres';
  if (/mysql|mariadb/.test(type)) return 'mysql';
  return /sqlite|sqljs|capacitor|cordova|expo|native/.test(type) ? 'sqlite' : 'other';
}

/** The ways to write "now" in SQL with nothing done to it. */
const PLAIN_NOW =
  /^\(?(now|(current_|local|sys|(clock|statement|transaction)_)timestamp|getdate|sysdatetime(offset)?|datetime\('now'\))(\(\d?\))?\)?$/i;

export function isPlainNow(sql: unknown): boolean {
  const text: unknown = typeof sql === 'function' ? (sql as () => unknown)() : sql;
  return typeof text === 'string' && PLAIN_NOW.test(text.trim());
}

export function typeNameOf({ type }: Column): string {
  return typeof type === 'function' ? (type as { name: string }).name : type;
}

/** Whether the column holds a wall-clock time, whose meaning depends on who wrote it. */
export function lacksZone(column: Column): boolean {
  return !/tz$|with (local )?time zone|offset/.test(typeNameOf(column));
}

const DATE_TYPE = /^((small|second)?date(time(2|offset)?)?|time(stamp)?(tz| with.*)?)$/i;

/**
 * SQLite keeps a date as text in any column, unless TypeORM makes a boolean of it first. Elsewhere,
 * a number or text column would get the database's own format.
 */
function takesDate(column: Column, dialect: Dialect): boolean {
  if (dialect === 'sqlite') return !/boolean/i.test(typeNameOf(column));
  return !column.isArray && DATE_TYPE.test(typeNameOf(column));
}

/** Whether the clock replaces the column's default. A default that the app wrote is kept. */
export function stampsDefault(column: Column, dialect: Dialect): boolean {
  const isDateColumn = column.isCreateDate || column.isUpdateDate;
  return isDateColumn && takesDate(column, dialect) && isPlainNow(column.default);
}

/**
 * Whether the clock stands in for the `CURRENT_TIMESTAMP` of an update or a soft delete. It does not
 * where the app's own default may keep the column in another zone than the driver's.
 */
export function stampsChange(column: Column, dialect: Dialect): boolean {
  if (!takesDate(column, dialect)) return false;
  if (column.isDeleteDate || isPlainNow(column.default)) return true;
  return dialect === 'sqlite' || !lacksZone(column);
}

export function isStamped(column: Column, dialect: Dialect): boolean {
  const changes = column.isUpdateDate || column.isDeleteDate;
  return stampsDefault(column, dialect) || (changes && stampsChange(column, dialect));
}

/** Whether a write puts the database's time in a date column, other than by the app's own default. */
export function keepsDatabaseTime(column: Column, dialect: Dialect): boolean {
  if (column.isUpdateDate || column.isDeleteDate) return !stampsChange(column, dialect);
  return column.isCreateDate && isPlainNow(column.default) && !takesDate(column, dialect);
}

/** Whether the column has this transformer, alone or in a list. */
export function usesTransformer(column: Column, transformer: ValueTransformer): boolean {
  return [column.transformer].flat().some((each) => each?.to === transformer.to);
}

/** The same column with another transformer, or with none. */
export function withTransformer(column: Column, transformer?: ValueTransformer): Column {
  return Object.create(column, { transformer: { value: transformer } }) as Column;
}

export function nameOf({ entityMetadata, propertyPath }: Column): string {
  return `${entityMetadata.name}.${propertyPath}`;
}
