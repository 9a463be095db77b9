import type { DataSource, ObjectLiteral, QueryBuilder } from 'typeorm';
import type { Clock } from '../../clock/clock.js';
import { type Column, type Dialect, dialectOf } from '../columns.js';
import { literalOf } from './stamp-literal.js';
import { driverParameter, driverValue, isTimeWithZone } from './stamp-value.js';

export const STAMP_PARAMETER = 'clock_stamp_';

/** An old SQLite takes 999 parameters in a statement, and SQL Server 2,100. */
const LOWEST_PARAMETER_LIMIT = 999;

/** TypeORM merges the parameters of a statement and its CTEs by name, so no name is used twice. */
let parameterCount = 0;

/** One reading of the clock, for the SQL that one query builder is writing. */
export class Stamp {
  readonly dialect: Dialect;
  private now: Date | undefined;
  private readonly sqlByColumn = new Map<Column, string>();

  constructor(
    readonly builder: QueryBuilder<ObjectLiteral>,
    readonly source: DataSource,
    private readonly clock: Clock,
  ) {
    this.dialect = dialectOf(source);
  }

  /** The SQL that stands for the time in this column. Like a default, it skips transformers. */
  sqlFor(column: Column): string {
    let sql = this.sqlByColumn.get(column);
    if (sql === undefined) {
      this.now ??= this.clock.toDate();
      const value = driverValue(this.source, column, this.now);
      const literal = this.isCrowded() ? literalOf(this.source, value) : undefined;
      sql = literal ?? this.bind(column, value);
      if (isTimeWithZone(column)) sql = `CAST(${sql} AS timestamptz)`;
      this.sqlByColumn.set(column, sql);
    }
    return sql;
  }

  /** Whether the statement's own values may use up all the parameters that the database allows. */
  private isCrowded(): boolean {
    const { valuesSet, mainAlias } = this.builder.expressionMap;
    if (!Array.isArray(valuesSet) || !mainAlias) return false;
    return valuesSet.length * mainAlias.metadata.columns.length > LOWEST_PARAMETER_LIMIT;
  }

  private bind(column: Column, value: unknown): string {
    const name = `${STAMP_PARAMETER}${parameterCount++}`;
    this.builder.setParameter(name, driverParameter(this.source, column, value));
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
    return sql.replace(new RegExp(whole), () => target + this.sqlFor(column));
  }
}
