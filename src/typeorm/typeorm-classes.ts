import type { DataSource, InsertQueryBuilder, UpdateQueryBuilder } from 'typeorm';
import type { SubjectChangedColumnsComputer } from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import type { SoftDeleteQueryBuilder } from 'typeorm/query-builder/SoftDeleteQueryBuilder.js';
import { requireFromDisk } from '../values/require-from-disk.js';
import { requireTypeOrm } from '../values/typeorm.peer.js';

/** What stamping needs of TypeORM. It is passed in, so that an app without TypeORM can load it. */
export interface TypeOrmClasses {
  readonly DataSource: typeof DataSource;
  readonly InsertQueryBuilder: typeof InsertQueryBuilder;
  readonly UpdateQueryBuilder: typeof UpdateQueryBuilder;
  readonly SoftDeleteQueryBuilder: typeof SoftDeleteQueryBuilder;
  readonly SubjectChangedColumnsComputer: typeof SubjectChangedColumnsComputer;
}

const FOLDERS: Record<keyof TypeOrmClasses, string> = {
  DataSource: 'data-source',
  InsertQueryBuilder: 'query-builder',
  UpdateQueryBuilder: 'query-builder',
  SoftDeleteQueryBuilder: 'query-builder',
  SubjectChangedColumnsComputer: 'persistence',
};

/** `undefined` unless TypeORM 0.3 or later is installed. */
export function loadTypeOrmClasses(): TypeOrmClasses | undefined {
  const classes: Record<string, unknown> = {};
  for (const [name, folder] of Object.entries(FOLDERS)) {
    const path = `typeorm/${folder}/${name}.js`;
    const loaded = requireTypeOrm(path) ?? requireFromDisk(path);
    classes[name] = (loaded as Record<string, unknown> | undefined)?.[name];
    if (!classes[name]) return undefined;
  }
  return classes as unknown as TypeOrmClasses;
}
