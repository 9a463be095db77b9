import { Clock, Temporal } from 'nestjs-clock';
import { instantTransformer, plainDateTransformer } from 'nestjs-clock/typeorm';
import * as orm from 'typeorm';
import { DATABASES, closeAll, connect, startApp } from './databases.js';

type Row = orm.ObjectLiteral;

const schema = (options: orm.EntitySchemaOptions<Row>) => new orm.EntitySchema(options);
const id = { type: 'int', primary: true } as const;

afterEach(closeAll);

const SET_UPS = DATABASES.flatMap((database) =>
  [true, false].map((hasModule) => ({ ...database, hasModule })),
);

describe.each(SET_UPS)('on $name, with the module: $hasModule', (database) => {
  describe.each([
    {
      kind: 'PlainDate',
      column: { type: 'date', transformer: plainDateTransformer } as const,
      key: (day: number): unknown => Temporal.PlainDate.from(`2024-01-0${day}`),
    },
    {
      kind: 'Instant',
      column: { ...database.moment, transformer: instantTransformer },
      key: (day: number): unknown => Temporal.Instant.from(`2024-01-0${day}T00:00Z`),
    },
  ])('a key that is a $kind', ({ column, key }) => {
    const Day = schema({ name: 'day', columns: { day: { ...column, primary: true } } });
    const dayOf = (row: Row) => Number(String(row.day).slice(8, 10));
    const daysOf = (rows: Row[]) => rows.map(dayOf).sort();

    async function start(...others: orm.EntitySchema[]) {
      const source = await connect(database, [Day, ...others]);
      if (database.hasModule) await startApp(source, Clock.system());
      await source.manager.insert(
        Day,
        [1, 2, 3].map((day) => ({ day: key(day) })),
      );
      return source.manager;
    }

    it('keeps each row of a cascade', async () => {
      const Plan = schema({
        name: 'plan',
        columns: { id },
        relations: {
          rates: { type: 'one-to-many', target: 'rate', inverseSide: 'plan', cascade: true },
        },
      });
      const Rate = schema({
        name: 'rate',
        columns: { day: { ...column, primary: true } },
        relations: { plan: { type: 'many-to-one', target: 'plan' } },
      });
      const manager = await start(Plan, Rate);
      await manager.save(Plan, { id: 1, rates: [{ day: key(1) }, { day: key(2) }] });
      await manager.save(Rate, [{ day: key(1) }, { day: key(3) }]);
      expect(daysOf(await manager.find(Rate))).toEqual([1, 2, 3]);
    });

    it('deletes only the row of a bare id', async () => {
      const manager = await start();
      await manager
        .createQueryBuilder()
        .delete()
        .from(Day)
        .whereInIds([key(2)])
        .execute();
      expect(daysOf(await manager.find(Day))).toEqual([1, 3]);
    });

    it('refuses a bare id for a key of two columns, and deletes nothing', async () => {
      const Slot = schema({ name: 'slot', columns: { id, day: { ...column, primary: true } } });
      const manager = await start(Slot);
      await manager.insert(
        Slot,
        [1, 2].map((id) => ({ id, day: key(id) })),
      );
      const remove = async () =>
        manager
          .createQueryBuilder()
          .delete()
          .from(Slot)
          .whereInIds([key(2)])
          .execute();
      await expect(remove()).rejects.toThrow(orm.CannotCreateEntityIdMapError);
      expect(await manager.count(Slot)).toBe(2);
    });

    it.each([false, true])(
      'is the target of a relation, with a declared column: %s',
      async (isDeclared) => {
        const Shift = schema({
          name: 'shift',
          columns: { id, ...(isDeclared && { onDay: { ...column, nullable: true } }) },
          relations: { on: { type: 'many-to-one', target: 'day', joinColumn: { name: 'onDay' } } },
        });
        const manager = await start(Shift);
        const on = (day: number) => (isDeclared ? { onDay: key(day) } : { on: { day: key(day) } });
        await manager.save(
          Shift,
          [1, 2].map((id) => ({ id, ...on(id) })),
        );
        await manager.save(Shift, { id: 1, on: { day: key(3) } });
        const shifts = await manager.find(Shift, { relations: { on: true }, order: { id: 'ASC' } });
        expect(shifts.map((shift) => dayOf(shift.on as Row))).toEqual([3, 2]);
      },
    );

    it('is the target of a many-to-many relation', async () => {
      const Tag = schema({
        name: 'tag',
        columns: { id },
        relations: { days: { type: 'many-to-many', target: 'day', joinTable: true } },
      });
      const manager = await start(Tag);
      await manager.save(Tag, { id: 1, days: [{ day: key(1) }, { day: key(2) }] });
      await manager.save(Tag, { id: 1, days: [{ day: key(2) }, { day: key(3) }] });
      const [tag] = await manager.find(Tag, { relations: { days: true } });
      expect(daysOf(tag!.days as Row[])).toEqual([2, 3]);
    });
  });
});
