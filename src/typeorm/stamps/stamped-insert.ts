import type { EntityMetadata } from 'typeorm';
import { type Column, stampsDefault } from '../columns.js';
import type { Stamp } from './stamp.js';
import { onUpdateOf, stampedUpsert } from './stamped-upsert.js';
import { wrapMethod } from '../../nest/wrap-method.js';

/**
 * The SQL of an insert or an upsert, on the clock's time. The app's own objects are left as they
 * are: while TypeORM writes the SQL, the date columns give the stamp in place of a missing value.
 */
export function stampedInsert(
  stamp: Stamp,
  metadata: EntityMetadata,
  getSql: () => string,
): string {
  const map = stamp.builder.expressionMap;
  const columns = metadata.columns.filter((column) => stampsDefault(column, stamp.dialect));
  if (columns.length === 0 || Reflect.get(map, 'insertFromSelect')) return getSql();

  const { insertColumns } = map;
  const inserted = columns.filter(({ isInsert }) => isInsert);
  const isListed = ({ propertyPath }: Column): boolean =>
    insertColumns.length === 0 || insertColumns.includes(propertyPath);
  // CockroachDB's UPSERT overwrites every column that it lists.
  if (insertColumns.length > 0 && onUpdateOf(stamp)?.upsertType !== 'primary-key') {
    map.insertColumns = [...insertColumns, ...inserted.map(({ propertyPath }) => propertyPath)];
  }
  const undos = inserted.map((column) =>
    wrapMethod(column, 'getEntityValue', (_, valueInRow: () => unknown): unknown => {
      const asStamp = (): string => stamp.sqlFor(column);
      if (!isListed(column)) return asStamp;
      const value = valueInRow();
      return value !== undefined || isFilledByTransformer(stamp, column) ? value : asStamp;
    }),
  );
  try {
    const updateDates = columns.filter(({ isUpdateDate }) => isUpdateDate);
    return stampedUpsert(stamp, updateDates, getSql);
  } finally {
    map.insertColumns = insertColumns;
    for (const undo of undos) undo();
  }
}

/** A transformer that turns a missing value into a usable one is the app's own default. */
function isFilledByTransformer({ source }: Stamp, column: Column): boolean {
  if (!column.transformer) return false;
  try {
    const value: unknown = source.driver.preparePersistentValue(undefined, column);
    return value !== undefined && value !== null && !Number.isNaN(value.valueOf());
  } catch {
    return false;
  }
}
