// What a conflict does to an update date depends on the database.
import type { Column } from '../columns.js';
import type { Stamp } from './stamp.js';

type OnUpdate = Stamp['builder']['expressionMap']['onUpdate'];

/** What the statement does on a conflict. TypeORM's type leaves out that a plain insert has none. */
export function onUpdateOf({ builder }: Stamp): OnUpdate | undefined {
  return builder.expressionMap.onUpdate;
}

/** Stamps the update date `columns` of the row that an insert conflicts with, if it updates one. */
export function stampedUpsert(stamp: Stamp, columns: Column[], getSql: () => string): string {
  const map = stamp.builder.expressionMap;
  const onUpdate = onUpdateOf(stamp);
  if (!onUpdate) return getSql();
  const { overwrite = [], skipUpdateIfNoValuesChanged } = onUpdate;
  const moved = columns.filter(({ databaseName }) => !overwrite.includes(databaseName));

  // TypeORM itself sets the column to DEFAULT, and PostgreSQL skips an unchanged row if asked.
  if (stamp.dialect === 'postgres') {
    return moved.reduce((sql, column) => stamp.replace(sql, column, 'DEFAULT'), getSql());
  }
  if (overwrite.length === 0 || moved.length === 0) return getSql();

  const overwritten = overwrite.map((name) => stamp.builder.escape(name));
  // MySQL's ON UPDATE never moves the date of an unchanged row.
  if (stamp.dialect === 'mysql') {
    const isSame = overwritten.map(isSameInMySql);
    return assignFirst(getSql(), ' ON DUPLICATE KEY UPDATE ', stamp, moved, isSame);
  }
  if (stamp.dialect === 'sqlite' && skipUpdateIfNoValuesChanged) {
    const isSame = overwritten.map((name) => `${name} IS EXCLUDED.${name} COLLATE BINARY`);
    return assignFirst(getSql(), ' DO UPDATE SET ', stamp, moved, isSame);
  }
  // Among the overwritten columns, a stamp would make every row count as changed.
  if (skipUpdateIfNoValuesChanged) return getSql();

  const added = moved.filter(({ isInsert }) => isInsert).map(({ databaseName }) => databaseName);
  map.onUpdate = { ...onUpdate, overwrite: [...overwrite, ...added] };
  try {
    return getSql();
  } finally {
    map.onUpdate = onUpdate;
  }
}

/**
 * Compares both ways: `<=>` misses a change of case, and comparing bytes misses a small change in a
 * float.
 */
function isSameInMySql(name: string): string {
  const bytes = (value: string): string => `CAST(CONCAT(${value}) AS BINARY)`;
  return `${name} <=> VALUES(${name}) AND ${bytes(name)} <=> ${bytes(`VALUES(${name})`)}`;
}

/** First, because in MySQL an assignment sees the results of those before it. */
function assignFirst(
  sql: string,
  clause: string,
  stamp: Stamp,
  columns: Column[],
  isSame: string[],
): string {
  if (!sql.includes(clause)) return sql;
  const assignments = columns.map((column) => {
    const name = stamp.builder.escape(column.databaseName);
    const now = stamp.sqlFor(column);
    return `${name} = CASE WHEN ${isSame.join(' AND ')} THEN ${name} ELSE ${now} END, `;
  });
  const start = sql.lastIndexOf(clause) + clause.length;
  return sql.slice(0, start) + assignments.join('') + sql.slice(start);
}
