// Uses a private method of TypeORM. Version 0.3 compares a transformed moment with text, and finds it
// changed at every save. An update date would then pass for one that the app had set, and never move.
import type { ValueTransformer } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject.js';
import { wrapMethod } from '../../nest/wrap-method.js';
import { warn } from '../../values/warn.js';
import { type Column, usesTransformer } from '../columns.js';
import { loadedTransformers } from './loaded-transformers.js';
import type { TypeOrmClasses } from '../typeorm-classes.js';

interface Computer {
  computeDiffColumns(subject: object): void;
}

/** Keeps an unchanged `Instant` out of a save, until the returned function is called. */
export function skipUnchangedInstants(classes: TypeOrmClasses): () => void {
  const computer = classes.SubjectChangedColumnsComputer.prototype as unknown as Computer;
  const { instant } = loadedTransformers;
  if (!instant || !findsFalseChange(computer, instant)) return () => undefined;
  return wrapMethod(computer, 'computeDiffColumns', (_, compute: () => void, subject: Subject) => {
    compute();
    const isChanged = (column: Column | undefined): boolean =>
      !column || !usesTransformer(column, instant) || !isUnchanged(subject, column);
    subject.changeMaps = subject.changeMaps.filter(({ column }) => isChanged(column));
    subject.diffColumns = subject.diffColumns.filter(isChanged);
  });
}

/** Asks TypeORM to compare a row with itself. */
function findsFalseChange(computer: Computer, transformer: ValueTransformer): boolean {
  const column = {
    propertyName: 'at',
    type: 'datetime',
    transformer,
    getEntityValue: () => new Date(0),
  };
  const rows = { entity: {}, databaseEntity: {}, metadata: { columns: [column] } };
  const subject = { ...rows, changeMaps: [], diffColumns: [] };
  try {
    computer.computeDiffColumns(subject);
  } catch {
    warn(
      'CLOCK_TYPEORM_CHANGED',
      'This version of TypeORM finds changes in a way that TypeOrmOnClockModule does not know, so ' +
        'save() may write an unchanged Instant again. Use TypeORM 0.3 or 1, or update nestjs-clock.',
    );
  }
  return subject.changeMaps.length > 0;
}

function isUnchanged({ entity, databaseEntity }: Subject, column: Column): boolean {
  if (!entity || !databaseEntity) return false;
  const [own, stored] = [entity, databaseEntity].map(
    (row) => column.getEntityValue(row, true) as unknown,
  );
  return typeof own !== 'function' && JSON.stringify(own) === JSON.stringify(stored);
}
