// Each `require` is literal and in a `try`, so that a bundler takes it in if it is installed. Import
// nothing here: the ES build takes this file from the CommonJS one.
/* eslint-disable @typescript-eslint/no-require-imports */

/** A part of the app's own TypeORM, even in a bundle. `undefined` if `require` fails. */
export function requireTypeOrm(path: string): unknown {
  try {
    switch (path) {
      case 'typeorm/metadata/ColumnMetadata.js':
        return require('typeorm/metadata/ColumnMetadata.js');
      case 'typeorm/data-source/DataSource.js':
        return require('typeorm/data-source/DataSource.js');
      case 'typeorm/schema-builder/RdbmsSchemaBuilder.js':
        return require('typeorm/schema-builder/RdbmsSchemaBuilder.js');
      case 'typeorm/query-builder/InsertQueryBuilder.js':
        return require('typeorm/query-builder/InsertQueryBuilder.js');
      case 'typeorm/query-builder/UpdateQueryBuilder.js':
        return require('typeorm/query-builder/UpdateQueryBuilder.js');
      case 'typeorm/query-builder/SoftDeleteQueryBuilder.js':
        return require('typeorm/query-builder/SoftDeleteQueryBuilder.js');
      case 'typeorm/persistence/SubjectChangedColumnsComputer.js':
        return require('typeorm/persistence/SubjectChangedColumnsComputer.js');
      default:
        return undefined;
    }
  } catch {
    return undefined;
  }
}
