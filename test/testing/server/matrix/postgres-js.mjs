import { POSTGRES, checkEverywhere } from './harness.mjs';

const { default: postgres } = await import(process.argv[2]);
const sql = postgres({ ...POSTGRES, max: 2 });
const query = async (on) => (await on`SELECT ${1}::int AS one, pg_sleep(0.002)`)[0].one;

await checkEverywhere(
  ['a query', () => query(sql), 1],
  ['a transaction', () => sql.begin(query), 1],
  [
    '1,000 rows',
    async () => (await sql`SELECT repeat('x', 200), generate_series(1, 1000)`).length,
    1000,
  ],
);
await sql.end();
