// The same random calls give the same answers and rows with Temporal columns as with text ones.
import { Clock, Temporal } from 'nestjs-clock';
import { instantTransformer, plainDateTransformer } from 'nestjs-clock/typeorm';
import * as orm from 'typeorm';
import { DATABASES, type Database, closeAll, connect, startApp } from './databases.js';
import { Random, SEEDS, STEPS } from './random.js';

type Row = orm.ObjectLiteral;

// With days on which the clocks change in the zones that the server suite uses.
const DAYS = ['1969-12-31', '2024-02-29', '2024-03-10', '2024-11-03'];
const MOMENTS = [
  '2024-03-10T07:30:00.001Z',
  '2024-03-10T07:30:00.002Z',
  '2024-11-03T06:30:00.999Z',
];

/** One of the two tables, and how it takes a day and a moment. */
interface Side {
  rows: orm.Repository<Row>;
  day: (text: string) => unknown;
  moment: (text: string) => unknown;
}

function schemaWith(day: orm.EntitySchemaColumnOptions, moment: orm.EntitySchemaColumnOptions) {
  return new orm.EntitySchema<Row>({
    name: 'rate',
    columns: {
      day: { ...day, primary: true },
      at: { ...moment, primary: true },
      due: { ...day, nullable: true },
      sentAt: { ...moment, nullable: true },
      amount: { type: 'int', default: 0 },
    },
  });
}

async function sidesOn(database: Database, withModule: boolean): Promise<[Side, Side]> {
  const asText = schemaWith({ type: 'varchar' }, { type: 'varchar' });
  const asTemporal = schemaWith(
    { type: 'date', transformer: plainDateTransformer },
    { ...database.moment, transformer: instantTransformer },
  );
  const text = await connect(database, [asText], { cache: true });
  const temporal = await connect(database, [asTemporal], { cache: true });
  if (withModule) await startApp(temporal, Clock.fixed('2400-01-01T00:00Z'));
  return [
    { rows: text.getRepository(asText), day: String, moment: String },
    {
      rows: temporal.getRepository(asTemporal),
      day: (day) => Temporal.PlainDate.from(day),
      moment: (moment) => Temporal.Instant.from(moment),
    },
  ];
}

const KEYS = DAYS.slice(1).flatMap((day) => MOMENTS.map((at) => [day, at] as const));

function changes(random: Random, { day, moment }: Side): Row {
  return {
    amount: random.below(3),
    ...random.pick([{}, { due: null }, { due: day(random.pick(DAYS)) }]),
    ...random.pick([{}, { sentAt: null }, { sentAt: moment(random.pick(MOMENTS)) }]),
  };
}

function batch(random: Random, side: Side): Row[] {
  return random
    .some(KEYS)
    .map(([day, at]) => ({ day: side.day(day), at: side.moment(at), ...changes(random, side) }));
}

function where(random: Random, { day, moment }: Side): Row {
  const column = random.pick(['day', 'at', 'due', 'sentAt']);
  const value = () =>
    column.startsWith('d') ? day(random.pick(DAYS)) : moment(random.pick(MOMENTS));
  const condition = random.pick([
    value,
    () => orm.Equal(value()),
    () => orm.LessThan(value()),
    () => orm.Not(value()),
    () => orm.Not(orm.MoreThanOrEqual(value())),
    () => orm.Between(value(), value()),
    () => orm.In([value(), value()]),
    () => orm.Not(orm.In([value(), value()])),
    () => orm.And(orm.MoreThan(value()), orm.Not(orm.Equal(value()))),
    () => orm.Or(orm.IsNull(), orm.In([value()]), orm.And(orm.Not(value()), orm.LessThan(value()))),
    () => orm.IsNull(),
    () => orm.Not(orm.IsNull()),
    () => orm.Raw((name) => `${name} IS NOT NULL AND 1 = :one`, { one: 1 }),
  ]);
  return { [column]: condition() };
}

const order = { day: 'ASC', at: 'ASC' } as const;
const done = () => 'done';

const OPERATIONS: Record<string, (random: Random, side: Side) => Promise<unknown>> = {
  save: (random, side) => side.rows.save(batch(random, side)).then(done),
  'save loaded rows': async (random, side) => {
    const loaded = await side.rows.find({ where: where(random, side), order });
    return side.rows
      .save(loaded.map((row) => Object.assign(row, changes(random, side))))
      .then(done);
  },
  insert: (random, side) =>
    side.rows.insert(batch(random, side)).then(done, () => 'a key is taken'),
  upsert: (random, side) => side.rows.upsert(batch(random, side), ['day', 'at']).then(done),
  update: (random, side) => side.rows.update(where(random, side), changes(random, side)).then(done),
  delete: (random, side) => side.rows.delete(where(random, side)).then(done),
  remove: (random, side) => side.rows.remove(batch(random, side)).then(done),
  find: (random, side) => side.rows.find({ where: where(random, side), order }),
  count: (random, side) => side.rows.countBy(where(random, side)),
  builder: (random, side) => side.rows.createQueryBuilder().where(where(random, side)).getCount(),
  'find in the cache': async (random, { rows }) => {
    const cache = { id: `${rows.metadata.tableName}-${random.below(1e9)}`, milliseconds: 600_000 };
    await rows.find({ order, cache });
    return rows.find({ order, cache });
  },
};

afterEach(closeAll);

describe.each(DATABASES)('on $name', (database) => {
  describe.each([false, true])('with the module: %s', (withModule) => {
    it.each(SEEDS)(
      'a Temporal column is like a text one, from seed %i',
      async (seed) => {
        const [text, temporal] = await sidesOn(database, withModule);
        const random = new Random(seed);
        for (let step = 0; step < STEPS; step++) {
          const name = random.pick(Object.keys(OPERATIONS));
          const choices = random.below(2 ** 32);
          const outcome = async (side: Side): Promise<unknown> => {
            const answer = await OPERATIONS[name]!(new Random(choices), side);
            const left = await side.rows.find({ order });
            return JSON.parse(JSON.stringify({ step, name, answer, left }));
          };
          expect(await outcome(temporal)).toEqual(await outcome(text));
        }
      },
      120_000,
    );
  });
});
