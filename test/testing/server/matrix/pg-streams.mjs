import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import { DataSource } from 'typeorm';
import { POSTGRES, check, checkEverywhere, elapsed } from './harness.mjs';

const ROWS = 'SELECT generate_series(1, 250) AS n';
const client = new pg.Client(POSTGRES);
await client.connect();
const source = new DataSource({ type: 'postgres', ...POSTGRES, username: POSTGRES.user });
await source.initialize();

async function readCursor() {
  const cursor = client.query(new Cursor(ROWS));
  let count = 0;
  for (let rows; (rows = await cursor.read(100)).length > 0;) count += rows.length;
  await cursor.close();
  return count;
}

async function readStream() {
  const stream = await source.createQueryBuilder().select('n').from(`(${ROWS})`, 'rows').stream();
  return (await stream.toArray()).length;
}

await checkEverywhere(['pg-cursor', readCursor, 250], ["TypeORM's stream()", readStream, 250]);

await client.query('CREATE TEMPORARY TABLE copied (n int)');
await check('sleeps inside COPY FROM', [3000, 3], async (clock) => {
  async function* slowRows() {
    for (const n of [1, 2, 3]) {
      await clock.sleep(1000);
      yield `${n}\n`;
    }
  }
  const rowCount = await clock.run(async () => {
    const copy = client.query(copyFrom('COPY copied FROM STDIN'));
    await pipeline(slowRows, copy);
    return copy.rowCount;
  });
  return [elapsed(clock), rowCount];
});
await Promise.all([client.end(), source.destroy()]);
