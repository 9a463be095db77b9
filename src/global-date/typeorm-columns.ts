// TypeORM keeps its own copy of each column's type, and tests it with `type === Date`.
import { requireFromDisk } from '../values/require-from-disk.js';
import { requireTypeOrm } from '../values/typeorm.peer.js';
import { isDateClass } from './declared-types.js';
import { wrapOrWarn } from './wrap-or-warn.js';

interface Source {
  readonly entityMetadatas?: readonly { readonly columns: readonly { readonly type: unknown }[] }[];
}

/** A data source, or a schema builder, which in TypeORM 0.3 calls its own the connection. */
type SourceUser = Source & { readonly dataSource?: Source; readonly connection?: Source };

const converted = new WeakSet<object>();

function prototypeIn(folder: string, name: string): object | undefined {
  const path = `typeorm/${folder}/${name}.js`;
  const loaded = requireTypeOrm(path) ?? requireFromDisk(path);
  return (loaded as Record<string, { prototype: object } | undefined> | undefined)?.[name]
    ?.prototype;
}

function setColumnType(column: object, type: unknown): void {
  const member = isDateClass(type)
    ? { get: (): unknown => Date, set: (next: unknown): void => setColumnType(column, next) }
    : { value: type, writable: true };
  Object.defineProperty(column, 'type', { ...member, configurable: true, enumerable: true });
}

function convertColumnsFirst(user: SourceUser, callOriginal: () => unknown): unknown {
  const { entityMetadatas } = user.dataSource ?? user.connection ?? user;
  if (entityMetadatas && !converted.has(entityMetadatas)) {
    converted.add(entityMetadatas);
    for (const column of entityMetadatas.flatMap(({ columns }) => columns)) {
      if (isDateClass(column.type)) setColumnType(column, column.type);
    }
  }
  return callOriginal();
}

/**
 * From now on a `Date` column names whichever `Date` is the global one. That is not undone, since an
 * entity that is declared while `Date` is replaced keeps that type afterwards.
 */
export function prepareTypeOrmColumns(): void {
  const column = prototypeIn('metadata', 'ColumnMetadata');
  if (!column || 'type' in column) return;
  Object.defineProperty(column, 'type', {
    configurable: true,
    set(this: object, type: unknown) {
      setColumnType(this, type);
    },
  });
  // A data source that is already built calls one of these before a query or a schema change.
  const source = prototypeIn('data-source', 'DataSource');
  const builder = prototypeIn('schema-builder', 'RdbmsSchemaBuilder');
  wrapOrWarn('TypeORM', source, 'getMetadata', convertColumnsFirst);
  wrapOrWarn('TypeORM', builder, 'getTablePath', convertColumnsFirst);
}
