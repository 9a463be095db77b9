// Tells whether a definition has been added or changed, at a cost that does not grow with the tables.
import type { Connection } from './connection.js';
import { FIRST_USER_OID } from './sql/definitions.js';

export interface Fingerprint {
  /** Whatever appears in the catalog from now on has at least this id. */
  readonly firstNewId: string;
  /** The ids of the domains, as an array's text. */
  readonly domains: string;
  readonly value: string;
}

/** A changed default or check gets a new id. With two bounds, the planner takes the index. */
const IS_NEW = 'oid between $1::oid and 4294967295';

/** These rows change in place, and then have a new `xmin`. */
function versionsOf(rows: string): string {
  return `(select sum(xmin::text::int8) from ${rows})`;
}

/** SQL for a fingerprint's `value`, from its `firstNewId` in `$1` and its `domains` in `$2`. */
export const FINGERPRINT = `concat(${[
  versionsOf(`pg_attrdef where ${IS_NEW}`),
  versionsOf(`pg_constraint where ${IS_NEW}`),
  versionsOf(`pg_type where ${IS_NEW} and typtype = 'd'`),
  versionsOf('pg_type where oid = any ($2::oid[])'),
  versionsOf(`pg_proc where oid >= ${FIRST_USER_OID}`),
  versionsOf(`pg_rewrite where oid >= ${FIRST_USER_OID}`),
  versionsOf('pg_trigger where tgconstraint = 0'),
  versionsOf('pg_policy'),
].join(", ' ', ")})`;

const IS_ANOTHER_WRITING = `exists (select from pg_stat_activity
  where datname = current_database() and pid <> pg_backend_pid() and backend_xid is not null)`;

const DOMAINS = `array(select oid from pg_type where typtype = 'd' and oid >= ${FIRST_USER_OID})`;

/** Needs a transaction, and the schema `nestjs_clock`. */
export async function takeFingerprint(connection: Connection): Promise<Fingerprint> {
  const nextId = await readNextId(connection);
  // An open migration may hold lower ids, and show them later. Then all ids count as new.
  const isAnotherWriting = (await connection.value(IS_ANOTHER_WRITING)) === 't';
  const firstNewId = isAnotherWriting ? '0' : nextId;
  const domains = (await connection.value(DOMAINS)) ?? '{}';
  const text = `select ${FINGERPRINT} as value`;
  const [row] = await connection.query({ text, values: [firstNewId, domains] });
  return { firstNewId, domains, value: row?.value ?? '' };
}

/** Ids wrap around, so only a new object shows where the server's counter stands. */
async function readNextId(connection: Connection): Promise<string> {
  await connection.query('savepoint probe; create domain nestjs_clock._probe as integer');
  const id = await connection.value(`'nestjs_clock._probe'::regtype::oid`);
  await connection.query('rollback to probe');
  return id ?? '0';
}
