import type { EntityMetadata } from 'typeorm';
import { type Column, isPlainNow, stampsChange } from '../columns.js';
import type { Stamp } from './stamp.js';

/** The SQL of an update, a soft delete or a restore, on the clock's time. */
export function stampedUpdate(
  stamp: Stamp,
  metadata: EntityMetadata,
  getSql: () => string,
): string {
  const { queryType, valuesSet } = stamp.builder.expressionMap;
  const isSetByApp = (column: Column): boolean =>
    column.isUpdate && !!valuesSet && column.getEntityValue(valuesSet) !== undefined;

  let sql = getSql();
  for (const column of metadata.columns) {
    const isDeleted = column === metadata.deleteDateColumn && queryType === 'soft-delete';
    if (!column.isUpdateDate && !isDeleted) continue;
    if (!stampsChange(column, stamp.dialect) || isSetByApp(column)) continue;
    if (isDeleted || column === metadata.updateDateColumn) {
      sql = stamp.replace(sql, column, 'CURRENT_TIMESTAMP');
    } else if (stamp.dialect === 'mysql' && isPlainNow(column.onUpdate)) {
      // TypeORM sets only an entity's first update column. MySQL's ON UPDATE would set the others.
      sql = sql.replace(' SET ', () => ` SET ${stamp.target(column)}${stamp.sqlFor(column)}, `);
    }
  }
  return sql;
}
