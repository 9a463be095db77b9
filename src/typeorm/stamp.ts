import type { DataSource, ObjectLiteral, QueryBuilder } from 'typeorm';
import type { Clock } from '../clock/clock.js';
import { type Column, type Dialect, dialectOf, withTransformer } from './columns.js';

export const STAMP_PARAMETER = 'clock_stamp_';

/** TypeORM merges the parameters of a statement and its CTEs by name, so no name is used twice. */
let parameterCount = 0;

/** One reading of the clock, for the SQL that one query builder is writing. */
export class Stamp {
  readonly dialect: Dialect;
  private now: Date | undefined;
  private readonly parameters = new Map<Column, string>();

  constructor(
    readonly builder: QueryBuilder<ObjectLiteral>,
    readonly source: DataSource,
    private readonly clock: Clock,
  ) {
    this.dialect = dialectOf(source);
  }

  /**
   * One parameter for all rows, since a database limits their number. Like a column default, it
   * skips transformers.
   */
  parameterFor(column: Column): string {
    let name = this.parameters.get(column);
    if (name === undefined) {
      name = `${STAMP_PARAMETER}${parameterCount++}`;
      this.now ??= this.clock.toDate();
      const { driver } = this.source;
      this.builder.setParameter(
        name,
        driver.preparePersistentValue(this.now, withTransformer(column)),
      );
      this.parameters.set(column, name);
    }
    return `:${name}`;
  }

  /** `"column" = `, as TypeORM starts an assignment. */
  target(column: Column): string {
    return `${this.builder.escape(column.databaseName)} = `;
  }

  /** Puts the stamp in place of `value`, where that is the whole of an assignment to the column. */
  replace(sql: string, column: Column, value: string): string {
    const target = this.target(column);
    const assignment = (target + value).replace(/\W/g, '\\$&');
    const whole = `(?<=SET |, )${assignment}(?=,| *$| +(WHERE|RETURNING|OUTPUT|THEN RETURN) )`;
    return sql.replace(new RegExp(whole), () => target + this.parameterFor(column));
  }
}
