import type { TimeOwner } from '../clock/follower.js';
import { ClockConfigError } from '../values/errors.js';
import { Connection } from './connection.js';
import { explain } from './failures.js';
import { addressOf } from './postgres-option.js';
import { SETTINGS } from './sql/redefine.js';

const OLDEST_VERSION = 14;

const SERVER_FACTS = `select
  current_setting('server_version_num') as version,
  current_setting('transaction_read_only') as read_only,
  has_database_privilege(current_database(), 'CREATE') as may_create,
  format('GRANT CREATE ON DATABASE %I TO %I', current_database(), current_user) as grant`;

const SESSION_SETTINGS = [
  ...SETTINGS,
  'lock_timeout = 100',
  'statement_timeout = 0',
  'idle_session_timeout = 0',
  // A process that freezes in the middle of a change must not keep the tables locked.
  'idle_in_transaction_session_timeout = 30000',
  'plan_cache_mode = force_generic_plan',
];

/** Connects to a server that is able to follow the clock. */
export async function connect(url: string, owner: TimeOwner): Promise<Connection> {
  const address = addressOf(url);
  let connection: Connection | undefined;
  try {
    connection = new Connection(url);
    await connection.open();
    await checkServer(connection, address);
    // A test's time need not outlast a crash of the server, so its steps do not wait for the disk.
    const durability = `synchronous_commit = ${owner === 'process' ? 'off' : 'on'}`;
    const settings = [...SESSION_SETTINGS, durability];
    await connection.query(settings.map((setting) => `set ${setting}`).join(';'));
    return connection;
  } catch (error) {
    connection?.destroy();
    throw explain(`Could not connect to PostgreSQL at ${address}`, error);
  }
}

async function checkServer(connection: Connection, address: string): Promise<void> {
  const [facts] = await connection.query(SERVER_FACTS);
  const version = Math.floor(Number(facts?.version) / 10_000);
  if (version < OLDEST_VERSION) {
    throw new ClockConfigError(
      `PostgreSQL at ${address} is version ${version}, which cannot follow the clock. ` +
        `Use version ${OLDEST_VERSION} or later, or set \`postgres: false\`.`,
    );
  }
  if (facts?.read_only === 'on') {
    throw new ClockConfigError(
      `PostgreSQL at ${address} is read-only, so it cannot follow the clock. ` +
        "Give the primary server's URL, with a role that may write.",
    );
  }
  if (facts?.may_create !== 't') {
    throw new ClockConfigError(
      `PostgreSQL at ${address} does not let this role create the schema nestjs_clock. ` +
        `Connect as the database's owner, or run: ${facts?.grant ?? ''}`,
    );
  }
}
