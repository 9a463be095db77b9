import pg from 'pg';
import { POSTGRES, checkEverywhere } from './harness.mjs';

const SLOW = 'SELECT 1 AS one, pg_sleep(0.002)';
const pool = new pg.Pool(POSTGRES);
const tlsPool = new pg.Pool({ ...POSTGRES, ssl: { rejectUnauthorized: false } });

await checkEverywhere(
  ['a pool', async () => (await pool.query(SLOW)).rows[0].one, 1],
  ['a pool on TLS', async () => (await tlsPool.query(SLOW)).rows[0].one, 1],
);
await Promise.all([pool.end(), tlsPool.end()]);
