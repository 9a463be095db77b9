// The functions that stand in for PostgreSQL's own. They run with each caller's search_path.
import { TIME_KEYWORDS } from '../time-reads.js';
import { OF_A_TEST, SEQUENCE, STILL, TEST_LOCK } from './stored-time.js';

export interface StoredFunction {
  /** Its name and arguments, within the schema. */
  readonly signature: string;
  /** The rest of its `CREATE FUNCTION`. */
  readonly definition: string;
}

/** Seconds are apart from microseconds, since an interval is multiplied in floating point. */
const ON_CLOCK: StoredFunction = {
  signature: '_on_clock(real_time timestamptz)',
  definition: `returns timestamptz language plpgsql stable parallel restricted as $$
    declare
      stored bigint;
    begin
      select last_value into stored from ${SEQUENCE};
      if stored & ${OF_A_TEST} <> 0 then
        if pg_catalog.pg_try_advisory_lock_shared(${TEST_LOCK}) then
          perform pg_catalog.pg_advisory_unlock_shared(${TEST_LOCK});
          return real_time;
        end if;
      end if;
      return case when stored & ${STILL} <> 0 then timestamptz 'epoch' else real_time end
        + (stored >> 3) / 1000000 * interval '1 second'
        + (stored >> 3) % 1000000 * interval '1 microsecond';
    end $$`,
};

function standIn(signature: string, type: string, value: string, kind = 'stable'): StoredFunction {
  const definition = `returns ${type} language sql ${kind} parallel restricted as $$select ${value}$$`;
  return { signature, definition };
}

function shifted(name: string, kind?: string): StoredFunction {
  return standIn(`${name}()`, 'timestamptz', `nestjs_clock._on_clock(pg_catalog.${name}())`, kind);
}

const NOW = 'nestjs_clock._on_clock(pg_catalog.now())';

/** A precision only records what was written. The cast around the call does the rounding. */
const KEYWORDS = [...TIME_KEYWORDS].flatMap(([keyword, type]) => [
  standIn(`"${keyword}"()`, type, `${NOW}::${type}`),
  standIn(`"${keyword}"(integer)`, type, `${NOW}::${type}`),
]);

/** JSON has the ISO form, which is read alike under every DateStyle. */
const MOMENT = `pg_catalog.translate(case pg_catalog.lower(pg_catalog.btrim($1))
    when 'now' then pg_catalog.to_json(${NOW})
    when 'today' then pg_catalog.to_json(${NOW}::date::timestamp)
    when 'tomorrow' then pg_catalog.to_json((${NOW}::date + 1)::timestamp)
    when 'yesterday' then pg_catalog.to_json((${NOW}::date - 1)::timestamp)
  end::text, 'T"', ' ')`;

const TIME_OF_DAY = `pg_catalog.to_char(nestjs_clock.clock_timestamp(), 'Dy Mon DD HH24:MI:SS.US YYYY TZ')`;

export const STAND_INS: readonly StoredFunction[] = [
  ON_CLOCK,
  shifted('now'),
  shifted('transaction_timestamp'),
  shifted('statement_timestamp'),
  shifted('clock_timestamp', 'volatile'),
  ...KEYWORDS,
  standIn('timeofday()', 'text', TIME_OF_DAY, 'volatile'),
  standIn('age(timestamptz)', 'interval', `pg_catalog.age(${NOW}::date::timestamptz, $1)`),
  standIn('age(timestamp)', 'interval', `pg_catalog.age(${NOW}::date::timestamp, $1)`),
  // This one reads no time, but the text of a call does not show its argument's type.
  standIn('age(xid)', 'integer', 'pg_catalog.age($1)'),
  standIn('_moment(text)', 'text', MOMENT),
  standIn('_was_valid(boolean)', 'boolean', '$1', 'immutable'),
];
