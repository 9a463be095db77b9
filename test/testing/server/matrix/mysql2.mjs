import mysql from 'mysql2/promise';
import { MARIADB, checkEverywhere } from './harness.mjs';

const options = { ...MARIADB, database: 'test' };
const pool = mysql.createPool(options);
const query = async (on) => (await on.query('SELECT 1 AS one, SLEEP(0.002)'))[0][0].one;

async function connectAndQuery() {
  const newPool = mysql.createPool(options);
  return query(newPool).finally(() => newPool.end());
}

async function manyRows() {
  const [rows] = await pool.query("SELECT REPEAT('x', 200) FROM seq_1_to_1000");
  return rows.length;
}

await checkEverywhere(
  ['a pool', () => query(pool), 1],
  ['a pool that must connect', connectAndQuery, 1],
  ['1,000 rows', manyRows, 1000],
);
await pool.end();
