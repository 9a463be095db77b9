import { Clock } from 'nestjs-clock';
import { TestClock } from 'nestjs-clock/testing';
import { instantTransformer } from 'nestjs-clock/typeorm';
import * as orm from 'typeorm';
import { DATABASES, closeAll, collectWarnings, connect, startApp } from './databases.js';

type Row = orm.ObjectLiteral;
type Columns = Record<string, orm.EntitySchemaColumnOptions>;

const JAN = new Date('2400-01-01T00:00:00.123Z');
const FEB = new Date('2400-02-01T00:00:00.123Z');

afterEach(closeAll);

describe.each(DATABASES)('on $name', (database) => {
  const moment = { ...database.moment, ...(database.name === 'mariadb' && { precision: 6 }) };
  const updatedAt = { ...moment, updateDate: true };

  async function start(more: Columns) {
    const columns: Columns = {
      id: { type: 'int', primary: true },
      text: { type: 'varchar', default: '' },
      ...more,
    };
    const schema = new orm.EntitySchema<Row>({ name: 'note', columns });
    const source = await connect(database, [schema]);
    const clock = new TestClock(JAN);
    const warnings = collectWarnings();
    await startApp(source, clock);
    expect(warnings).toEqual([]);
    const notes = source.getRepository(schema);
    const load = () => notes.findOneOrFail({ where: { id: 1 }, withDeleted: true });
    return { clock, notes, load };
  }

  it.each([
    ['a', JAN],
    ['A', FEB],
  ])("an upsert of %s over 'a' that skips unchanged rows dates it %s", async (text, expected) => {
    const { clock, notes, load } = await start({ updatedAt, touchedAt: updatedAt });
    await notes.insert({ id: 1, text: 'a' });
    clock.set(FEB);
    await notes.upsert(
      { id: 1, text },
      { conflictPaths: ['id'], skipUpdateIfNoValuesChanged: true },
    );
    expect(await load()).toEqual({ id: 1, text, updatedAt: expected, touchedAt: expected });
  });

  it('moves an update column whose transformer is in a list', async () => {
    const { clock, notes, load } = await start({
      updatedAt: { ...updatedAt, transformer: [instantTransformer] },
    });
    await notes.save({ id: 1 });
    clock.set(FEB);
    await notes.save({ ...(await load()), text: 'b' });
    expect(String((await load()).updatedAt)).toBe('2400-02-01T00:00:00.123Z');
  });

  it('stamps an update column that the app may not set', async () => {
    const { clock, notes, load } = await start({ updatedAt: { ...updatedAt, update: false } });
    await notes.insert({ id: 1 });
    clock.set(FEB);
    await notes.update(1, { text: 'b', updatedAt: new Date(0) });
    expect((await load()).updatedAt).toEqual(FEB);
  });

  it('lets a transformer fill a missing value', async () => {
    const own = new Date('1999-09-01T00:00:00Z');
    const transformer = { to: (date?: Date) => date ?? own, from: (date: Date) => date };
    const { notes, load } = await start({
      createdAt: { ...moment, createDate: true, transformer },
    });
    await notes.insert({ id: 1 });
    expect((await load()).createdAt).toEqual(own);
  });

  it('leaves alone a comment that looks like an assignment', async () => {
    const { clock, notes, load } = await start({ updatedAt });
    await notes.insert({ id: 1 });
    clock.set(FEB);
    const builder = notes.createQueryBuilder().update().set({ text: 'b' });
    await builder.comment(`SET ${builder.escape('updatedAt')} = CURRENT_TIMESTAMP, `).execute();
    expect((await load()).updatedAt).toEqual(FEB);
  });

  if (database.name === 'postgres') {
    it("gives a timetz the clock's time in the database's zone", async () => {
      const { notes, load } = await start({ at: { type: 'timetz', createDate: true } });
      await notes.insert({ id: 1 });
      expect((await load()).at).toBe('00:00:00.123+00');
    });

    it('warns of an update column with no zone and a default of its own', async () => {
      const at = { type: 'timestamp', updateDate: true, default: () => "timezone('utc', now())" };
      const columns = { id: { type: 'int', primary: true }, at } as Columns;
      const source = await connect(database, [new orm.EntitySchema({ name: 'note', columns })]);
      const warnings = collectWarnings();
      await startApp(source, Clock.fixed(JAN));
      expect(warnings).toEqual([expect.stringContaining('note.at cannot be stamped')]);
    });

    it("keeps a delete's cutoff beside a soft delete in a CTE", async () => {
      const { notes } = await start({ until: moment, deletedAt: { ...moment, deleteDate: true } });
      const years = ['2300', '2000', '2300'];
      await notes.insert(years.map((year, index) => ({ id: index + 1, until: new Date(year) })));
      await notes
        .createQueryBuilder()
        .delete()
        .addCommonTableExpression(notes.createQueryBuilder().softDelete().where('id = 1'), 'hidden')
        .where({ until: orm.LessThan(new Date('2100')) })
        .execute();
      const left = await notes.find({ withDeleted: true, order: { id: 'ASC' } });
      expect(left.map((row): unknown => [row.id, row.deletedAt])).toEqual([
        [1, JAN],
        [3, null],
      ]);
    });
  }

  if (database.name === 'mariadb') {
    it('upserts columns of any type', async () => {
      const { clock, notes, load } = await start({
        updatedAt,
        place: { type: 'point' },
        data: { type: 'json' },
        ratio: { type: 'float' },
      });
      const row = { id: 1, place: 'POINT(1 2)', data: { a: 1 }, ratio: 1.0000001 };
      await notes.insert({ ...row });
      clock.set(FEB);
      await notes.upsert({ ...row }, ['id']);
      expect((await load()).updatedAt).toEqual(JAN);
      await notes.upsert({ ...row, ratio: 1.0000004 }, ['id']);
      expect((await load()).updatedAt).toEqual(FEB);
    });
  }
});

describe("TypeORM's own methods", () => {
  const entity = new orm.EntitySchema<Row>({
    name: 'note',
    columns: { id: { type: 'int', primary: true }, at: { type: 'datetime', updateDate: true } },
  });
  const prototype = orm.UpdateQueryBuilder.prototype as unknown as Row;
  const original: unknown = prototype.createUpdateExpression;
  const open = async () => startApp(await connect(DATABASES[0]!, [entity]), Clock.fixed(JAN));

  it('are put back when the last app closes', async () => {
    const [first, second] = [await open(), await open()];
    await first.close();
    const notes = second.get(orm.DataSource).getRepository(entity);
    expect((await notes.save<Row>({ id: 1 })).at).toEqual(JAN);
    await second.close();
    expect(prototype.createUpdateExpression).toBe(original);
  });

  it('get a warning at start-up if they write other SQL', async () => {
    const warnings = collectWarnings();
    prototype.createUpdateExpression = () => 'UPDATE note SET at = now()';
    try {
      await (await open()).close();
    } finally {
      prototype.createUpdateExpression = original;
    }
    expect(warnings).toEqual([expect.stringContaining("may get the database's time")]);
  });
});
