import pg from 'pg';
import { TestClock } from 'nestjs-clock/testing';
import { POSTGRES, checkEverywhere, checkWarns } from './harness.mjs';

const SLOW = 'SELECT 1 AS one, pg_sleep(0.002)';
const pool = new pg.Pool(POSTGRES);
const tlsPool = new pg.Pool({ ...POSTGRES, ssl: { rejectUnauthorized: false } });

await checkEverywhere(
  ['a pool', async () => (await pool.query(SLOW)).rows[0].one, 1],
  ['a pool on TLS', async () => (await tlsPool.query(SLOW)).rows[0].one, 1],
);

await checkWarns('a lock that is held across a sleep', /waiting for a lock.*commit/, async () => {
  const clock = new TestClock(0, 'UTC', { patience: 1000 });
  const clients = [await pool.connect(), await pool.connect()];
  const lockAndSleep = async (client) => {
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(${process.pid})`);
    await clock.sleep(100);
    await client.query('COMMIT');
    client.release();
  };
  await clock.run(() => Promise.all(clients.map(lockAndSleep)));
});
await Promise.all([pool.end(), tlsPool.end()]);
