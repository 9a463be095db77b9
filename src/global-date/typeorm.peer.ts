// Loaded as values/peers.ts explains. A bundle must give us the very copy that the app uses.
/* eslint-disable @typescript-eslint/no-require-imports */
import { requireFromDisk } from '../values/require-from-disk.js';

export function loadColumnMetadata(): unknown {
  try {
    return require('typeorm/metadata/ColumnMetadata.js');
  } catch {
    return requireFromDisk('typeorm/metadata/ColumnMetadata.js');
  }
}

export function loadDataSource(): unknown {
  try {
    return require('typeorm/data-source/DataSource.js');
  } catch {
    return requireFromDisk('typeorm/data-source/DataSource.js');
  }
}

export function loadSchemaBuilder(): unknown {
  try {
    return require('typeorm/schema-builder/RdbmsSchemaBuilder.js');
  } catch {
    return requireFromDisk('typeorm/schema-builder/RdbmsSchemaBuilder.js');
  }
}
