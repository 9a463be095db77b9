// Oracle and SQL Server, as far as TypeORM's own drivers go without a server.
import { Clock } from 'nestjs-clock';
import * as orm from 'typeorm';
import { closeAll, startApp } from './databases.js';

const NOW = new Date('2031-02-03T04:05:06.789Z');

async function insert(database: string, types: orm.ColumnType[], length = 1) {
  const dates = types.map((type, index) => [`at${index}`, { type, createDate: true }] as const);
  const schema = new orm.EntitySchema<orm.ObjectLiteral>({
    name: 'note',
    columns: { id: { type: 'int', primary: true }, ...Object.fromEntries(dates) },
  });
  const options = { type: database, driver: {}, database: 'notes', entities: [schema] };
  const source = new orm.DataSource(options as orm.DataSourceOptions);
  await (source as unknown as { buildMetadatas(): Promise<void> }).buildMetadatas();
  await startApp(source, Clock.fixed(NOW));
  const rows = Array.from({ length }, (_, id) => ({ id }));
  const builder = source.createQueryBuilder().insert().into(schema).values(rows);
  return builder.updateEntity(false).getQueryAndParameters();
}

afterEach(closeAll);

it("gives Oracle's date the time of day too", async () => {
  const [, parameters] = await insert('oracle', ['date']);
  expect(parameters).toEqual([0, NOW]);
});

it('tells SQL Server the type of each stamp', async () => {
  const [, parameters] = await insert('mssql', ['datetime', 'datetimeoffset']);
  expect(parameters.slice(1)).toMatchObject([
    { type: 'datetime', value: new Date('2031-02-03T04:05:06Z') },
    { type: 'datetimeoffset', value: NOW },
  ]);
});

it.each([
  ['oracle', 'timestamp', /TIMESTAMP '(\S+) (\S+) (\S+)'/g],
  ['mssql', 'datetimeoffset', /CAST\('(\S+) (\S+) (\S+)' AS datetimeoffset\)/g],
] as const)('adds no parameter to a large insert on %s', async (database, type, literal) => {
  const [sql, parameters] = await insert(database, [type], 1000);
  expect(parameters).toHaveLength(1000);
  const moments = [...sql.matchAll(literal)].map(
    ([, day, time, offset]) => new Date(`${day}T${time}${offset}`),
  );
  expect(moments).toEqual(Array(1000).fill(NOW));
});
