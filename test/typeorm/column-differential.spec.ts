// Whatever type a date column has, and however many rows an insert has, a write that works without
// the module works with it.
import { Clock } from 'nestjs-clock';
import * as orm from 'typeorm';
import {
  DATABASES,
  type Database,
  closeAll,
  collectWarnings,
  connect,
  startApp,
} from './databases.js';

type Row = orm.ObjectLiteral;
type Columns = Record<string, orm.EntitySchemaColumnOptions>;

const NOW = new Date('2031-02-03T04:05:06Z');
const id = { type: 'int', primary: true } as const;

/** The types that take the database's time, and yet cannot be stamped. */
const UNSTAMPED = {
  sqljs: /^boolean$/,
  postgres: /char|text/,
  mariadb: /char|text|blob|binary|int|^(dec|decimal|numeric|fixed|float|double.*|real|year|bit)$/,
};

/** Three values for each row fill the statement to the database's limit. MariaDB has none. */
const MOST_ROWS = { sqljs: 32_766 / 3, postgres: 65_535 / 3, mariadb: 2000 };

async function open(database: Database, columns: Columns) {
  const schema = new orm.EntitySchema<Row>({ name: 'note', columns });
  const source = await connect(database, [schema], { synchronize: false });
  return { source, notes: source.getRepository(schema) };
}

function dateColumns(type: orm.ColumnType): Columns {
  const column = { type, precision: null as never, default: () => 'CURRENT_TIMESTAMP' };
  return {
    id,
    made: { ...column, createDate: true },
    changed: { ...column, updateDate: true },
    gone: { type, precision: null as never, deleteDate: true },
  };
}

/** Writes in each way, and gives the date columns' stored values, without repeats. */
async function write(notes: orm.Repository<Row>) {
  const insert = (rows: Row[]) =>
    notes.createQueryBuilder().insert().values(rows).updateEntity(false).execute();
  await insert([{ id: 1 }, { id: 2 }]);
  await insert(Array.from({ length: 300 }, (_, index) => ({ id: index + 3 })));
  await notes.update(1, { id: 0 });
  await notes.softDelete(2);
  const rows = await notes.query<Row[]>(`SELECT * FROM ${notes.metadata.tableName}`);
  const values = rows.flatMap((row): unknown[] => [row.made, row.changed, row.gone]);
  return [...new Set(values.filter((each) => each !== null).map((each) => JSON.stringify(each)))];
}

afterEach(closeAll);

describe.each(DATABASES)('on $name', (database) => {
  it("stamps every type that takes the database's time, or warns of it", async () => {
    const { driver } = await connect(database, []);
    const stamped: string[] = [];
    for (const type of driver.supportedDataTypes as (orm.ColumnType & string)[]) {
      await closeAll();
      let source: orm.DataSource;
      let notes: orm.Repository<Row>;
      try {
        ({ source, notes } = await open(database, dateColumns(type)));
        const [create] = (await source.driver.createSchemaBuilder().log()).upQueries;
        // MariaDB has ON UPDATE for two types only.
        await notes.query(create!.query.replace(/ON UPDATE CURRENT_TIMESTAMP(\(\d\))?/, ''));
        await write(notes);
      } catch {
        // TypeORM or the database refuses this type without the module too.
        continue;
      }
      await notes.clear();
      const warnings = collectWarnings();
      await startApp(source, Clock.fixed(NOW));
      const stored = await write(notes);

      const named = warnings.filter((each) => each.includes('cannot be stamped'));
      if (named.length > 0) {
        expect(type).toMatch(UNSTAMPED[database.name]);
        expect(named).toEqual([expect.stringContaining('note.made, note.changed, note.gone')]);
        continue;
      }
      stamped.push(type);
      // A time of day is in the host's zone or the database's, but its seconds are the same.
      expect([type, stored]).toEqual([type, [expect.stringMatching(/2031-02-0|:06\b/)]]);
    }
    const own = database.name === 'postgres' ? ['timetz', 'timestamptz'] : ['datetime'];
    expect(stamped).toEqual(expect.arrayContaining(['date', 'time', ...own]));
  }, 120_000);

  it('inserts as many rows as the database takes', async () => {
    const text = { type: 'varchar' } as const;
    const made = { ...database.moment, createDate: true, precision: undefined };
    const schema = new orm.EntitySchema<Row>({
      name: 'note',
      columns: { a: { ...text, primary: true }, b: text, c: text, made },
    });
    const source = await connect(database, [schema]);
    const notes = source.getRepository(schema);
    const length = MOST_ROWS[database.name];
    const rows = Array.from({ length }, (_, index) => ({ a: `${index}`, b: 'b', c: 'c' }));
    await startApp(source, Clock.fixed(NOW));
    await notes.createQueryBuilder().insert().values(rows).updateEntity(false).execute();
    expect(await notes.countBy({ made: NOW })).toBe(length);
  }, 120_000);
});
