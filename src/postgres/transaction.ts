import { Clock } from '../clock/clock.js';
import type { Connection } from './connection.js';
import { mayPass } from './failures.js';
import { LIMIT_LOCK_WAITS } from './sql/redefine.js';

/** Under the five seconds that Jest gives to a hook, so that our error is the one that is seen. */
const PATIENCE_MILLIS = 4000;
const PAUSE_MILLIS = 40;

/**
 * Whoever waits for a catalog row that we changed, or for a sequence that we dropped, would fail
 * when we commit. Whoever waits for a table would not.
 */
const WOULD_FAIL_ANOTHER = `exists (
  select from pg_locks waiting
  where not waiting.granted and pg_backend_pid() = any (pg_blocking_pids(waiting.pid))
    and (waiting.locktype in ('transactionid', 'object') or waiting.locktype = 'relation'
      and not exists (select from pg_class where oid = waiting.relation)))`;

/** Changes the schema wholly or not at all. It gives way to the app, and then tries again. */
export async function inTransaction<Result>(
  connection: Connection,
  change: () => Promise<Result>,
): Promise<Result> {
  const clock = Clock.system();
  const deadline = clock.monotonic() + PATIENCE_MILLIS;
  for (;;) {
    try {
      await connection.query(`begin isolation level read committed; select ${LIMIT_LOCK_WAITS}`);
      const result = await change();
      await commit(connection);
      return result;
    } catch (error) {
      if (!connection.isLost) await connection.query('rollback').catch(() => connection.destroy());
      if (!mayPass(error) || clock.monotonic() > deadline) throw error;
    }
    await clock.sleep({ milliseconds: PAUSE_MILLIS });
  }
}

/** One message, so that hardly any time passes between the look and the commit. */
async function commit(connection: Connection): Promise<void> {
  await connection.query(`
    do $$ begin
      if ${WOULD_FAIL_ANOTHER} then
        raise lock_not_available using message = 'another connection is waiting for the same objects';
      end if;
    end $$;
    commit`);
}
