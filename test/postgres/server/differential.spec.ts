// Twin databases get the same random schema and statements. Only one of them is on the clock.
import fc from 'fast-check';
import { Database, SEARCH_PATH } from './database.js';
import { IN_2101, onClock, warnings } from './following.js';
import { COLUMNS, PIECES, type Piece, READS, SCHEMAS, SUFFIXES } from './schemas.js';

const PIECES_PER_SCHEMA = 24;
const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 4) }, (_, index) => index + 1);
const CREATE_SCHEMAS = SCHEMAS.map((schema) => `create schema if not exists ${schema}`).join(';');
const TIME = /^(\d{4}-\d\d-\d\d) \d\d:\d\d:\d\d(\.\d+)?(\+00)?$/;

function randomPieces(seed: number): Piece[] {
  const choices = fc.record({
    schema: fc.constantFrom(...SCHEMAS),
    suffix: fc.constantFrom(...SUFFIXES),
    column: fc.constantFrom(...COLUMNS),
    read: fc.constantFrom(...READS),
  });
  const kinds = Object.values(PIECES);
  const chosen = fc.sample(choices, { seed, numRuns: PIECES_PER_SCHEMA, unbiased: true });
  return chosen.map(({ schema, suffix, column, read }, index) => {
    const n = (name: string) => `${schema}."${name}_${seed}_${index}${suffix.replace('"', '""')}"`;
    return kinds[index % kinds.length]({ n, column, read });
  });
}

/** The rows of all statements, with each time that `isNow` accepts replaced by a word. */
async function rowsOf(database: Database, pieces: Piece[], isNow: (time: string) => boolean) {
  const results = [];
  for (const statement of pieces.flatMap(({ statements }) => statements)) {
    const rows = JSON.stringify(await database.run(statement), (_, value) =>
      typeof value === 'string' && TIME.test(value) && isNow(value) ? 'NOW' : value,
    );
    results.push([statement, rows]);
  }
  return results;
}

const isClockTime = (time: string) => time.startsWith('2101-02-03 04:05:06');
const isRealTime = (time: string) => !/^(2001|2101)/.test(time);

async function runOnBoth(databases: Database[], pieces: Piece[]) {
  const ddl = pieces.map((piece) => piece.ddl).join(';\n');
  await Promise.all(databases.map((database) => database.run(ddl)));
}

it.each(SEEDS)('changes only the time, and leaves no trace (seed %i)', async (seed) => {
  const warned = warnings();
  const twins = [await Database.create(CREATE_SCHEMAS), await Database.create(CREATE_SCHEMAS)];
  const [plain, followed] = twins;
  const first = randomPieces(seed);
  await runOnBoth(twins, first);
  const clock = await onClock(followed);

  // With this search_path, a migration binds to the clock's functions by itself.
  if (seed % 2 === 0) await followed.run(`set search_path = ${SEARCH_PATH}`);
  const migration = randomPieces(seed + 1000);
  await runOnBoth(twins, migration);
  await clock.follow(IN_2101);

  const pieces = [...first, ...migration];
  const expected = await rowsOf(plain, pieces, isRealTime);
  expect(JSON.stringify(expected)).toContain('NOW');
  expect(await rowsOf(followed, pieces, isClockTime)).toEqual(expected);

  await (seed % 4 < 2 ? clock.close() : followed.run('select nestjs_clock.uninstall()'));
  expect(await followed.dump()).toBe(await plain.dump());
  expect(warned).toEqual([]);
});
