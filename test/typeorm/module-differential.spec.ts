// The same random writes, with the module and without it, leave the same rows but for the time.
import { TestClock } from 'nestjs-clock/testing';
import * as orm from 'typeorm';
import {
  DATABASES,
  type Database,
  closeAll,
  collectWarnings,
  connect,
  startApp,
} from './databases.js';
import { Random, SEEDS, STEPS } from './random.js';

type Row = orm.ObjectLiteral;
type Rows = orm.Repository<Row>;
/** Makes its random choices at once, so that both sides get the same write. */
type Operation = (random: Random) => (rows: Rows) => Promise<unknown>;

const OLD = '1990-06-15 12:00:00';
const OWN = new Date('1980-06-15T12:00:00Z');

const OWN_DEFAULTS = {
  sqljs: ["datetime('now', '+1 hour')", "strftime('%s', 'now')", 'CURRENT_TIMESTAMP'],
  postgres: ["timezone('utc', now())", 'extract(epoch from now())', 'CURRENT_TIMESTAMP'],
  mariadb: ['utc_timestamp()', 'unix_timestamp()', 'CURRENT_TIMESTAMP(6)'],
};

function entityFor({ name }: Database) {
  const [shifted, seconds, plain] = OWN_DEFAULTS[name].map((sql) => () => sql);

  class Audit {
    @orm.UpdateDateColumn() touchedAt!: Date;
  }

  @orm.Entity('item')
  class Item {
    @orm.PrimaryColumn('int') shop!: number;
    @orm.PrimaryColumn('varchar') code!: string;
    @orm.Column('varchar', { default: 'none' }) text!: string;
    @orm.Column('int', { nullable: true }) amount!: number | null;
    @orm.VersionColumn({ default: 1 }) version!: number;
    @orm.CreateDateColumn() createdAt!: Date;
    @orm.CreateDateColumn({ default: plain }) plainAt!: Date;
    @orm.CreateDateColumn({ default: shifted }) shiftedAt!: Date;
    @orm.CreateDateColumn({ type: 'bigint', default: seconds, precision: null }) seconds!: string;
    @orm.UpdateDateColumn() updatedAt!: Date;
    @orm.DeleteDateColumn() deletedAt!: Date;
    @orm.Column(() => Audit) audit!: Audit;
  }
  return Item;
}

const KEYS = [1, 2].flatMap((shop) => ['a', 'b', 'c'].map((code) => ({ shop, code })));
const CONFLICT = ['shop', 'code'];

function changes(random: Random): Row {
  return {
    text: random.pick(['x', 'X', 'x ', '"updatedAt" = CURRENT_TIMESTAMP']),
    ...random.pick([{}, {}, { amount: null }, { amount: 1 }, { amount: 2 }]),
    ...random.pick([{}, {}, {}, {}, { createdAt: OWN }, { updatedAt: OWN }]),
  };
}

const batch = (random: Random) => random.some(KEYS).map((key) => ({ ...key, ...changes(random) }));
const where = (random: Random): Row =>
  random.pick([random.pick(KEYS), { shop: 1 }, { amount: orm.LessThan(2) }]);
/** TypeORM writes into the objects that it is given. */
const copy = (values: Row[]) => values.map((value) => ({ ...value }));

function operation<Input>(
  choose: (random: Random) => Input,
  write: (rows: Rows, input: Input) => Promise<unknown>,
): Operation {
  return (random) => {
    const input = choose(random);
    return (rows) => write(rows, input);
  };
}

const load = (rows: Rows, key: Row) =>
  rows.find({ where: key, withDeleted: true, order: { shop: 'ASC', code: 'ASC' } });
const insertInto = (rows: Rows, columns?: string[]) =>
  rows.createQueryBuilder().insert().into(rows.target, columns);
const both = (random: Random) => [where(random), changes(random)] as const;

const OPERATIONS: Record<string, Operation> = {
  save: operation(batch, (rows, values) => rows.save(copy(values))),
  'save a loaded row': operation(both, async (rows, [key, values]) =>
    rows.save((await load(rows, key)).map((row) => Object.assign(row, values))),
  ),
  insert: operation(batch, (rows, values) => rows.insert(copy(values))),
  'insert some columns': operation(batch, (rows, values) =>
    insertInto(rows, [...CONFLICT, 'text'])
      .values(copy(values))
      .orIgnore()
      .updateEntity(false)
      .execute(),
  ),
  upsert: operation(batch, (rows, values) => rows.upsert(copy(values), CONFLICT)),
  'upsert if changed': operation(batch, (rows, values) =>
    rows.upsert(copy(values), { conflictPaths: CONFLICT, skipUpdateIfNoValuesChanged: true }),
  ),
  'upsert one column': operation(batch, (rows, values) =>
    insertInto(rows).values(copy(values)).orUpdate(['text'], CONFLICT).execute(),
  ),
  update: operation(both, (rows, [key, values]) => rows.update(key, { ...values })),
  increment: operation(where, (rows, key) => rows.increment(key, 'amount', 1)),
  softDelete: operation(where, (rows, key) => rows.softDelete(key)),
  restore: operation(where, (rows, key) => rows.restore(key)),
  softRemove: operation(where, async (rows, key) => rows.softRemove(await load(rows, key))),
  recover: operation(where, async (rows, key) => rows.recover(await load(rows, key))),
  delete: operation(where, (rows, key) => rows.delete(key)),
  remove: operation(where, async (rows, key) => rows.remove(await load(rows, key))),
  'update with a CTE that reads': operation(both, (rows, [key, values]) =>
    rows
      .createQueryBuilder()
      .update()
      .addCommonTableExpression('SELECT 1 AS one', 'unused')
      .set({ ...values })
      .where(key)
      .execute(),
  ),
};

/** Each shop has its own statement: PostgreSQL leaves open which of two writes to a row wins. */
const WRITING_CTE: Operation = (random) => {
  const [inner, outer] = [random.below(3), random.below(3)];
  const [first, second] = [changes(random), changes(random)];
  return (rows) => {
    const builder = () => rows.createQueryBuilder();
    const cte = [
      builder().softDelete().where('shop = :one', { one: 1 }),
      builder().restore().where('shop = 1'),
      builder()
        .update()
        .set({ text: () => "'cte'" })
        .where('shop = 1'),
    ][inner]!;
    const statement = [
      builder()
        .delete()
        .where({ shop: 2, createdAt: orm.LessThan(new Date('1985-01-01')) }),
      builder()
        .update()
        .set({ ...first })
        .where({ shop: 2 }),
      insertInto(rows)
        .values({ shop: 2, code: 'a', ...second })
        .orUpdate(['text'], CONFLICT),
    ][outer]!;
    return statement.addCommonTableExpression(cte, 'written').execute();
  };
};

/** Dates every stamp long ago, so that the next write's are told from those before it. */
async function age(rows: Rows) {
  const escape = (name: string) => rows.createQueryBuilder().escape(name);
  const assignments = rows.metadata.columns
    .filter((column) => column.isUpdateDate || column.isDeleteDate || column.isCreateDate)
    .filter((column) => column.propertyName !== 'seconds')
    .map((column) => escape(column.databaseName))
    .map((name) => `${name} = CASE WHEN ${name} > '${OLD}' THEN '${OLD}' ELSE ${name} END`);
  await rows.query(`UPDATE ${escape(rows.metadata.tableName)} SET ${assignments.join(', ')}`);
}

const isRecent = (date: Date) => Math.abs(date.getTime() - Date.now()) < 2 * 86_400_000;

async function snapshot(rows: Rows, isNow: (date: Date) => boolean) {
  const stamp = (date: unknown) => (date && isNow(date as Date) ? 'now' : date);
  const ownDefault = (date: Date) => (isRecent(date) ? "the database's" : date.toISOString());
  return (await load(rows, {})).map((row) => ({
    ...row,
    createdAt: stamp(row.createdAt),
    plainAt: stamp(row.plainAt),
    updatedAt: stamp(row.updatedAt),
    deletedAt: stamp(row.deletedAt),
    audit: stamp(row.audit.touchedAt),
    shiftedAt: ownDefault(row.shiftedAt as Date),
    seconds: ownDefault(new Date(row.seconds * 1000)),
  }));
}

afterEach(closeAll);

describe.each(DATABASES)('on $name', (database) => {
  const Item = entityFor(database);
  const operations = { ...OPERATIONS };
  if (database.name === 'postgres') operations['a CTE that writes'] = WRITING_CTE;
  // MariaDB has no WITH before UPDATE.
  if (database.name === 'mariadb') delete operations['update with a CTE that reads'];

  it.each(SEEDS)(
    'the module changes only the time, from seed %i',
    async (seed) => {
      const random = new Random(seed);
      const clock = new TestClock('2400-01-01T00:00:00.123Z');
      const [ours, theirs] = [await connect(database, [Item]), await connect(database, [Item])];
      // On a host that is not on UTC, PostgreSQL's plain timestamps get a warning.
      collectWarnings();
      await startApp(ours, clock);
      const [stamped, plain] = [ours.getRepository<Row>(Item), theirs.getRepository<Row>(Item)];
      const succeeded = new Set<string>();

      for (let step = 0; step < STEPS; step++) {
        const name = random.pick(Object.keys(operations));
        const write = operations[name]!(random);
        clock.set(clock.now().add({ hours: 1 }));
        const outcome = async (rows: Rows, isNow: (date: Date) => boolean) => {
          await age(rows);
          const failed = await write(rows).then(
            () => false,
            () => true,
          );
          let left = await snapshot(rows, isNow);
          // The one difference: on SQLite, TypeORM alone never moves an update date in an upsert.
          if (database.name === 'sqljs' && name.startsWith('upsert')) {
            left = left.map((row) => ({ ...row, updatedAt: '', audit: '' }));
            await rows.query(
              `UPDATE ${rows.metadata.tableName} SET updatedAt = '${OLD}', auditTouchedat = '${OLD}'`,
            );
          }
          return { step, name, failed, left };
        };
        const expected = await outcome(plain, isRecent);
        const isClocks = (date: Date) => date.getTime() === clock.toDate().getTime();
        expect(await outcome(stamped, isClocks)).toEqual(expected);
        if (!expected.failed) succeeded.add(name);
      }
      // An insert may meet a taken key every time.
      expect(
        Object.keys(operations).filter((name) => !succeeded.has(name) && name !== 'insert'),
      ).toEqual([]);
    },
    120_000,
  );
});
