// Uses private methods of TypeORM. It leaves its date columns to the database, and its subscribers
// reach neither soft deletes nor upserts. So the clock's time goes in where every write passes: as a
// query builder makes its own statement, apart from any comment and CTEs.
import type { DataSource, EntityMetadata, ObjectLiteral, QueryBuilder } from 'typeorm';
import type { Clock } from '../../clock/clock.js';
import { warn } from '../../values/warn.js';
import { dialectOf, stampsChange, stampsDefault } from '../columns.js';
import { STAMP_PARAMETER, Stamp } from './stamp.js';
import { stampedInsert } from './stamped-insert.js';
import { stampedUpdate } from './stamped-update.js';
import type { TypeOrmClasses } from '../typeorm-classes.js';
import { hasMethod, wrapMethod } from '../../nest/wrap-method.js';

type Builder = QueryBuilder<ObjectLiteral>;

/** Gives the clock that stamps a data source's rows, if there is one. */
export type ClockOf = (source: DataSource) => Clock | undefined;

/** Stamps writes until the returned function is called. */
export function stampWrites(classes: TypeOrmClasses, clockOf: ClockOf): () => void {
  const statements = [
    [classes.InsertQueryBuilder.prototype, 'createInsertExpression', stampedInsert],
    [classes.UpdateQueryBuilder.prototype, 'createUpdateExpression', stampedUpdate],
    [classes.SoftDeleteQueryBuilder.prototype, 'createUpdateExpression', stampedUpdate],
  ] as const;
  if (!statements.every(([prototype, name]) => hasMethod(prototype, name))) {
    warnOfChange();
    return () => undefined;
  }
  const undos = statements.map(([prototype, name, stamped]) =>
    wrapMethod(prototype, name, (builder: Builder, getSql: () => string): string => {
      // TypeORM 0.3 calls it the connection.
      const key: string = 'dataSource' in builder ? 'dataSource' : 'connection';
      const source = Reflect.get(builder, key) as DataSource;
      const { mainAlias } = builder.expressionMap;
      const clock = clockOf(source);
      if (!clock || !mainAlias?.hasMetadata) return getSql();
      return stamped(new Stamp(builder, source, clock), mainAlias.metadata, getSql);
    }),
  );
  return () => undos.forEach((undo) => undo());
}

/** Makes one statement of each kind, without running it, and warns if it holds no stamp. */
export function checkStamps(source: DataSource): void {
  const dialect = dialectOf(source);
  const builder = ({ target }: EntityMetadata): ReturnType<DataSource['createQueryBuilder']> =>
    source.createQueryBuilder(target, 'row');
  const entities = source.entityMetadatas;
  const inserted = entities.find(({ columns }) =>
    columns.some((each) => each.isInsert && !each.transformer && stampsDefault(each, dialect)),
  );
  const [updated, deleted] = (['updateDateColumn', 'deleteDateColumn'] as const).map((key) =>
    entities.find((entity) => entity[key] && stampsChange(entity[key], dialect)),
  );
  const statements = [
    inserted && builder(inserted).insert().values({}),
    updated && builder(updated).update().set({}),
    deleted && builder(deleted).softDelete(),
  ];
  if (statements.some((each) => each && !each.getQuery().includes(STAMP_PARAMETER))) warnOfChange();
}

function warnOfChange(): void {
  warn(
    'CLOCK_TYPEORM_CHANGED',
    'This version of TypeORM writes its SQL in a way that TypeOrmOnClockModule does not know, so ' +
      "date columns may get the database's time. Use TypeORM 0.3 or 1, or update nestjs-clock.",
  );
}
