// Changes TypeORM's metadata, for entities with a Temporal key only. TypeORM takes any object but a
// Date for a row, so it looks for the key inside the Temporal value and finds nothing. A relation would
// be saved as NULL, and `whereInIds` would match every row.
import type { DataSource, EntityMetadata } from 'typeorm';
import { isTemporal } from '../values/kind.js';
import { warn } from '../values/warn.js';
import { type Column, usesTransformer } from './columns.js';
import { instantTransformer, plainDateTransformer } from './transformers.js';
import { hasMethod, wrapMethod } from '../module/wrap-method.js';

type Undo = () => void;

function isTemporalColumn(column: Column | undefined): column is Column {
  const transformers = [instantTransformer, plainDateTransformer];
  return !!column && transformers.some((transformer) => usesTransformer(column, transformer));
}

/** Makes a Temporal value work as an id and as a foreign key, until the returned functions are called. */
export function supportTemporalKeys(source: DataSource): Undo[] {
  const joins = source.entityMetadatas
    .flatMap(({ columns }) => columns)
    .filter(({ referencedColumn }) => isTemporalColumn(referencedColumn));
  const keys = new Set(joins.flatMap(({ referencedColumn }) => referencedColumn ?? []));
  const entities = source.entityMetadatas.filter(
    ({ primaryColumns }) => primaryColumns.length === 1 && isTemporalColumn(primaryColumns[0]),
  );
  if (!entities.every((entity) => hasMethod(entity, 'ensureEntityIdMap'))) {
    warn(
      'CLOCK_TYPEORM_CHANGED',
      'This version of TypeORM reads ids in a way that TypeOrmOnClockModule does not know. Give a ' +
        'Temporal id with its name, as in whereInIds({ day }), or it may match every row.',
    );
    return [];
  }
  return [
    ...joins.filter(isMadeByTypeOrm).map(shareTransformer),
    ...[...keys].map(acceptBareValue),
    ...entities.map(acceptBareId),
  ];
}

/** A join column that the app declared keeps the type that the app gave it. */
function isMadeByTypeOrm({ isVirtual, entityMetadata, transformer }: Column): boolean {
  return !transformer && (isVirtual || entityMetadata.isJunction);
}

function shareTransformer(join: Column): Undo {
  join.transformer = join.referencedColumn?.transformer;
  return () => delete join.transformer;
}

/** TypeORM sends what it gets here to the driver, so that has to be the stored form. */
function acceptBareValue(key: Column): Undo {
  const stored = (value: unknown): unknown =>
    [key.transformer ?? []]
      .flat()
      .reduce((each, transformer): unknown => transformer.to(each), value);
  return wrapMethod(key, 'getEntityValue', (_, valueIn: () => unknown, row: unknown): unknown =>
    isTemporal(row) ? stored(row) : valueIn(),
  );
}

function acceptBareId(entity: EntityMetadata): Undo {
  return wrapMethod(entity, 'ensureEntityIdMap', (_, idMap: () => unknown, id: unknown): unknown =>
    isTemporal(id) ? entity.primaryColumns[0]?.createValueMap(id) : idMap(),
  );
}
