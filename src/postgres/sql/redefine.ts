// The stored functions that lock objects and define them again, on the way out and on the way back.
import type { StoredFunction } from './time-functions.js';

/** With these, what the server prints is read back as the same thing, whatever the user has set. */
export const SETTINGS = [
  'search_path = pg_catalog, pg_temp',
  'standard_conforming_strings = on',
  'quote_all_identifiers = off',
  'check_function_bodies = off',
  'array_nulls = on',
  'transform_null_equals = off',
  'datestyle = iso',
  'intervalstyle = postgres',
  'extra_float_digits = 3',
  'jit = off',
];

const DEADLOCK_TIMEOUT = `current_setting('deadlock_timeout')::interval`;

/** Limits each wait for a lock in this transaction, so that we give way before a deadlock is seen. */
export const LIMIT_LOCK_WAITS = `set_config('lock_timeout',
  ceil(least(extract(epoch from ${DEADLOCK_TIMEOUT}), 1) * 100)::text, true)`;

/** The server prints strings and names with doubled quotes, and with no comments. */
export const QUOTED = `'[^']*'|"[^"]*"`;

const NAME_THE_FAILURE = `exception when others then
  raise exception '%: %', current_name, sqlerrm using errcode = sqlstate;`;

const LOCK_ALL: StoredFunction = {
  signature: '_lock_all(names text[], locks text[])',
  definition: `returns void language plpgsql as $$
    declare
      deadline timestamptz := clock_timestamp() + ${DEADLOCK_TIMEOUT} / 2;
      current_name text;
      statement text;
    begin
      for statement, current_name in
        select lock, min(name) from unnest(locks, names) given (lock, name)
        group by lock order by lock like 'ALTER ROUTINE%', lock
      loop
        -- From here on, a wait could last until the other side looks for a deadlock.
        if clock_timestamp() > deadline then
          perform set_config('lock_timeout', '1', true);
        end if;
        execute statement;
      end loop;
    ${NAME_THE_FAILURE}
    end $$`,
};

/**
 * Two things that the server prints are parsed into another tree: `(a AND b) AND c`, which comes
 * from BETWEEN, and the cast of an IN list of varchar. An idle cast keeps the first apart, and the
 * parser puts the second back by itself.
 */
const REDEFINE: StoredFunction = {
  signature: '_redefine(names text[], scripts text[], sources text[])',
  definition: String.raw`returns void language plpgsql as $$
    declare
      current_name text;
      script text;
      source text;
    begin
      for current_name, script, source in select * from unnest(names, scripts, sources) loop
        if script ~ ' AND | OR |ARRAY' then
          select string_agg(coalesce(part[1], replace(
              regexp_replace(part[2], '\) (AND|OR) ', ')::boolean \1 ', 'g'),
              '::character varying])::text[])', '::character varying]))')), '' order by position)
            into script
            from regexp_matches(script, $p$(${QUOTED})|([^'"]+)$p$, 'g')
              with ordinality parts (part, position);
        end if;
        execute concat(script, quote_literal(source));
      end loop;
    ${NAME_THE_FAILURE}
    end $$`,
};

export const REDEFINING: readonly StoredFunction[] = [LOCK_ALL, REDEFINE];
