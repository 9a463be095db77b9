// Uses private methods of TypeORM, and changes the metadata of entities with a Temporal key only.
// TypeORM takes any object but a Date for a row, so it looks for the key inside the Temporal value and
// finds nothing. A relation would be saved as NULL, and `whereInIds` would match every row.
import { CannotCreateEntityIdMapError, EntityMetadata, type ValueTransformer } from 'typeorm';
import { EntityMetadataBuilder } from 'typeorm/metadata-builder/EntityMetadataBuilder.js';
import { hasMethod, wrapMethod } from '../../nest/wrap-method.js';
import { isTemporal } from '../../values/kind.js';
import { type Column, usesTransformer } from '../columns.js';

/**
 * Makes a column with one of the `transformers` work as an id and as a foreign key, in each data
 * source that is initialized from now on, and says whether it could. This is never undone: the
 * transformers need it, and they belong to no app.
 */
export function supportTemporalKeys(transformers: readonly ValueTransformer[]): boolean {
  if (!hasMethod(EntityMetadataBuilder.prototype, 'build')) return false;
  if (!hasMethod(EntityMetadata.prototype, 'ensureEntityIdMap')) return false;
  const isTemporalColumn = (column: Column | undefined): boolean =>
    !!column && transformers.some((transformer) => usesTransformer(column, transformer));

  // No earlier hook works: a data source that finds its entities by a glob imports them as it
  // starts.
  wrapMethod(EntityMetadataBuilder.prototype, 'build', (_, build: () => EntityMetadata[]) => {
    const entities = build();
    const joins = entities
      .flatMap(({ columns }) => columns)
      .filter(({ referencedColumn }) => isTemporalColumn(referencedColumn));
    joins.filter(isMadeByTypeOrm).forEach(shareTransformer);
    new Set(joins.flatMap((join) => join.referencedColumn ?? [])).forEach(acceptBareValue);
    entities.filter((each) => each.primaryColumns.some(isTemporalColumn)).forEach(acceptBareId);
    return entities;
  });
  return true;
}

/** A join column that the app declared keeps the type that the app gave it. */
function isMadeByTypeOrm({ isVirtual, entityMetadata, transformer }: Column): boolean {
  return !transformer && (isVirtual || entityMetadata.isJunction);
}

function shareTransformer(join: Column): void {
  join.transformer = join.referencedColumn?.transformer;
}

/** TypeORM sends what it gets here to the driver, so that has to be the stored form. */
function acceptBareValue(key: Column): void {
  const stored = (value: unknown): unknown =>
    [key.transformer ?? []]
      .flat()
      .reduce((each, transformer): unknown => transformer.to(each), value);
  wrapMethod(key, 'getEntityValue', (_, valueIn: () => unknown, row: unknown): unknown =>
    isTemporal(row) ? stored(row) : valueIn(),
  );
}

/** One value for a key of several columns is refused, as TypeORM refuses text there. */
function acceptBareId(entity: EntityMetadata): void {
  wrapMethod(entity, 'ensureEntityIdMap', (_, idMap: () => unknown, id: unknown): unknown => {
    if (!isTemporal(id)) return idMap();
    if (entity.hasMultiplePrimaryKeys) throw new CannotCreateEntityIdMapError(entity, id);
    return entity.primaryColumns[0]?.createValueMap(id);
  });
}
