// The schema `nestjs_clock`: all that is stored in a user's database, and its removal. It may be on
// the app's search_path, so its inner names start with "_", to keep clear of the app's own.
import { LIMIT_LOCK_WAITS, REDEFINING, SETTINGS } from './redefine.js';
import { RESTORE } from './restore.js';
import { SEQUENCE } from './stored-time.js';
import { STAND_INS, type StoredFunction } from './time-functions.js';

/** The schema's comment. Each format brings its own `uninstall()`, which a later one can call. */
export const FORMAT = 'nestjs-clock format 1';

/** The comment of the schema, or null if there is no such schema. */
export const STORED_FORMAT = `(select coalesce(obj_description(oid, 'pg_namespace'), '')
  from pg_namespace where nspname = 'nestjs_clock')`;

const NEEDED_BY_UNINSTALL = [...STAND_INS, ...REDEFINING, RESTORE];
const SIGNATURES = NEEDED_BY_UNINSTALL.map(({ signature }) => `nestjs_clock.${signature}`);

const UNINSTALL: StoredFunction = {
  signature: 'uninstall()',
  definition: `returns setof text language plpgsql
    ${SETTINGS.map((setting) => `set ${setting}`).join(' ')} set lock_timeout = 0 as $$
    begin
      perform ${LIMIT_LOCK_WAITS};
      return query select nestjs_clock._restore(null);
      begin
        drop sequence ${SEQUENCE};
      exception when lock_not_available then
        raise lock_not_available using message = 'an open transaction has read ${SEQUENCE}';
      end;
      drop function ${SIGNATURES.join(', ')}, nestjs_clock.uninstall();
      drop schema nestjs_clock;
      -- What an open migration has bound to our functions cannot be seen yet, and would break.
      if exists (
        select from pg_locks held
        where held.mode = 'AccessExclusiveLock' and held.locktype = 'relation' and held.granted
          and held.database = (select oid from pg_database where datname = current_database())
          and held.pid <> pg_backend_pid()
          and held.pid in (select pid from pg_locks where locktype = 'transactionid')
      ) then
        raise lock_not_available using message = 'another connection is changing the schema';
      end if;
    end $$`,
};

/** Every role that uses the tables must be able to read the time, whatever the default rights. */
export const INSTALL = [
  'create schema nestjs_clock',
  `comment on schema nestjs_clock is '${FORMAT}'`,
  `create sequence ${SEQUENCE} minvalue -9223372036854775808 start 0`,
  ...[...NEEDED_BY_UNINSTALL, UNINSTALL].map(
    ({ signature, definition }) => `create function nestjs_clock.${signature} ${definition}`,
  ),
  'grant usage on schema nestjs_clock to public',
  `grant select on sequence ${SEQUENCE} to public`,
  'grant execute on all functions in schema nestjs_clock to public',
].join(';\n');
