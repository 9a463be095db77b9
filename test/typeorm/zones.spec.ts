// The servers are on UTC. These specs need one, and a host that is on another zone.
import { Clock, Temporal } from 'nestjs-clock';
import { instantTransformer, plainDateTransformer } from 'nestjs-clock/typeorm';
import * as orm from 'typeorm';
import { DATABASES, closeAll, collectWarnings, connect, startApp } from './databases.js';

const minutesWest = new Date('2025-01-15').getTimezoneOffset();
const isAway = minutesWest !== 0;

const stamp = (type: orm.ColumnType) => ({ type, createDate: true });
const day = { type: 'date', transformer: plainDateTransformer } as const;
const instant = { type: 'datetime', transformer: instantTransformer } as const;
const DEFAULTS = { timezone: undefined, dateStrings: undefined };

const CASES: [string, string, orm.EntitySchemaColumnOptions, object, RegExp | false][] = [
  ['sqljs', 'a stamp', stamp('datetime'), {}, false],
  ['postgres', 'a timestamptz stamp', stamp('timestamptz'), {}, false],
  ['postgres', 'a timestamp stamp', stamp('timestamp'), {}, isAway && /note\.at .*timestamptz/],
  ['mariadb', 'a stamp', stamp('datetime'), DEFAULTS, isAway && /note\.at .*timezone: 'Z'/],
  ['mariadb', 'a stamp, with the fix', stamp('datetime'), {}, false],
  ['mariadb', 'a day', day, DEFAULTS, false],
  ['mariadb', 'a day, with Z alone', day, { dateStrings: false }, minutesWest > 0 && /dateStrings/],
  ['mariadb', 'a day, with the fix', day, {}, false],
  ['mariadb', 'an instant read as text', instant, { dateStrings: true }, isAway && /dateStrings/],
  ['mariadb', 'an instant, with the fix', instant, {}, false],
];

afterEach(closeAll);

describe.each(DATABASES)('on $name', (database) => {
  const schemaWith = (at: orm.EntitySchemaColumnOptions) =>
    new orm.EntitySchema<orm.ObjectLiteral>({
      name: 'note',
      columns: { id: { type: 'int', primary: true }, at },
    });

  for (const [, name, column, options, warning] of CASES.filter(([on]) => on === database.name)) {
    it(`${name} gets ${warning ? 'a' : 'no'} warning`, async () => {
      const source = await connect(database, [schemaWith(column)], options);
      const warnings = collectWarnings();
      await startApp(source, Clock.system());
      expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    });
  }

  it("reads a day from the query cache with the driver's defaults", async () => {
    const schema = schemaWith(day);
    const source = await connect(database, [schema], { ...DEFAULTS, cache: true });
    const notes = source.getRepository(schema);
    await notes.insert({ id: 1, at: Temporal.PlainDate.from('2024-02-29') });
    await notes.find({ cache: 600_000 });
    await notes.delete(1);
    expect(String((await notes.find({ cache: 600_000 }))[0]?.at)).toBe('2024-02-29');
  });
});

it('refuses a cached day that is midnight nowhere', () => {
  expect(() => void plainDateTransformer.from('2024-02-29T10:11:12.000Z')).toThrow(/one zone/);
});
