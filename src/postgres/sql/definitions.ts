// Reads from the catalog each object that can hold a time read, as SQL that defines it again.
import { TIME_FUNCTIONS } from '../time-reads.js';

export interface Definition {
  /** Such as `view public.overdue`. It is unique, and stays when the object is defined again. */
  readonly name: string;
  /** Statements that define the object as it is. A function's stop before its `source`. */
  readonly script: string;
  /** A function's body, if it is stored as text. */
  readonly source: string | null;
  readonly language: string | null;
  /** The time functions that share a name with one of the user's. */
  readonly ambiguous: readonly string[] | null;
  /** SQL that keeps others from changing the object. It changes nothing, even if they just did. */
  readonly lock: string;
  /** Why the object must stay as it is. */
  readonly obstacle: string | null;
  readonly is_owned: boolean;
}

export const FIRST_USER_OID = 16384;
const FUNCTION_NAMES = TIME_FUNCTIONS.map((name) => `'${name}'`).join(', ');

/** Each part gives a class, id, name, relation, schema, owner, lock, script and obstacle. */
const COLUMN_DEFAULTS = `
  select 'pg_class', d.adrelid, format('default of %s.%I', d.adrelid::regclass, a.attname),
    d.adrelid, 0::oid, 0::oid, null::text,
    format('ALTER TABLE ONLY %s ALTER COLUMN %I SET DEFAULT %s',
      d.adrelid::regclass, a.attname, pg_get_expr(d.adbin, 0)),
    null::text
  from pg_attrdef d
  join pg_attribute a on a.attrelid = d.adrelid and a.attnum = d.adnum
  where d.adbin::text ~ (select tree from wanted) and a.attgenerated = ''`;

/** A domain cannot be locked, but a rename holds its row in the catalog. */
const LOCK_DOMAIN = `
  format('ALTER DOMAIN %s RENAME TO nestjs_clock; ALTER DOMAIN %s.nestjs_clock RENAME TO %I',
    t.oid::regtype, t.typnamespace::regnamespace, t.typname)`;

const DOMAIN_DEFAULTS = `
  select 'pg_type', t.oid, format('default of domain %s', t.oid::regtype),
    0, t.typnamespace, t.typowner, ${LOCK_DOMAIN},
    format('ALTER DOMAIN %s SET DEFAULT %s', t.oid::regtype, pg_get_expr(t.typdefaultbin, 0)), null
  from pg_type t
  where t.oid >= ${FIRST_USER_OID} and t.typdefaultbin::text ~ (select tree from wanted)`;

function optionsOf(relation: string): string {
  return `(
    select ' WITH (' || string_agg(format('%I = %L', option_name, option_value), ', ') || ')'
    from pg_options_to_table(${relation}.reloptions))`;
}

function replaceView(view: string): string {
  return `format('CREATE OR REPLACE VIEW %s%s AS %s',
    ${view}.oid::regclass, ${optionsOf(view)}, pg_get_viewdef(${view}.oid))`;
}

/** A materialized view cannot be replaced. So a new one takes its name, and all that it had. */
const REBUILD_MATERIALIZED_VIEW = `concat(
  format('ALTER TABLE %s RENAME TO nestjs_clock_old;', c.oid::regclass),
  format('CREATE MATERIALIZED VIEW %s%s%s AS %s WITH %s DATA;', c.oid::regclass, ${optionsOf('c')},
    (select format(' TABLESPACE %I', spcname) from pg_tablespace where oid = c.reltablespace),
    rtrim(pg_get_viewdef(c.oid), ';'), case when not c.relispopulated then 'NO' end),
  (select string_agg(${replaceView('v')}, '') from pg_class v where v.relkind = 'v' and v.oid in (
    select u.ev_class from pg_rewrite u
    join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = u.oid
    where d.refclassid = 'pg_class'::regclass and d.refobjid = c.oid)),
  format('DROP MATERIALIZED VIEW %s.nestjs_clock_old;', c.relnamespace::regnamespace),
  format('ALTER TABLE %s OWNER TO %s;', c.oid::regclass, c.relowner::regrole),
  (select string_agg(format('%s; COMMENT ON INDEX %s IS %L;', pg_get_indexdef(indexrelid),
      indexrelid::regclass, obj_description(indexrelid, 'pg_class')), '')
    from pg_index where indrelid = c.oid),
  format('COMMENT ON MATERIALIZED VIEW %s IS %L;',
    c.oid::regclass, obj_description(c.oid, 'pg_class')),
  (select string_agg(format('COMMENT ON COLUMN %s.%I IS %L;',
      c.oid::regclass, attname, col_description(c.oid, attnum)), '')
    from pg_attribute where attrelid = c.oid and attnum > 0),
  (select string_agg(format('REVOKE ALL ON %s FROM %s;', c.oid::regclass,
      coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC')), '')
    from pg_default_acl, aclexplode(defaclacl) where grantee <> c.relowner),
  (select string_agg(format('GRANT %s %s ON %s TO %s%s;', privilege_type, columns, c.oid::regclass,
      coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'),
      case when is_grantable then ' WITH GRANT OPTION' end), '')
    from (
      select '', c.relacl
      union all
      select format('(%I)', attname), attacl from pg_attribute where attrelid = c.oid
    ) rights (columns, acl), aclexplode(acl)))`;

const VIEWS_AND_RULES = `
  select 'pg_class', c.oid,
    case
      when r.rulename <> '_RETURN' then format('rule %I on %s', r.rulename, c.oid::regclass)
      when c.relkind = 'm' then format('materialized view %s', c.oid::regclass)
      else format('view %s', c.oid::regclass)
    end,
    c.oid, 0, 0, null,
    case
      when r.rulename <> '_RETURN' then 'CREATE OR REPLACE' || substr(pg_get_ruledef(r.oid), 7)
      when c.relkind = 'm' then ${REBUILD_MATERIALIZED_VIEW}
      else ${replaceView('c')}
    end,
    case when c.relkind = 'm' then 'changing it would change its rows' end
  from pg_rewrite r
  join pg_class c on c.oid = r.ev_class
  where case when r.oid >= ${FIRST_USER_OID}
    then concat(r.ev_qual, r.ev_action) ~ (select tree from wanted) end`;

/** Old rows need not pass at the clock's time. So a check is NOT VALID, and notes what it was. */
const CHECKS = `
  select case when k.conrelid = 0 then 'pg_type' else 'pg_class' end,
    greatest(k.conrelid, k.contypid), format('check %I on %s', k.conname, target.name),
    k.conrelid, t.typnamespace, t.typowner, case when k.conrelid = 0 then ${LOCK_DOMAIN} end,
    format('ALTER %1$s %2$s DROP CONSTRAINT %3$I; '
      'ALTER %1$s %2$s ADD CONSTRAINT %3$I CHECK (%4$s(%5$s))%6$s NOT VALID; '
      'COMMENT ON CONSTRAINT %3$I ON %7$s %2$s IS %8$L',
      target.kind, target.name, k.conname,
      case when k.convalidated then 'nestjs_clock._was_valid' end,
      pg_get_expr(k.conbin, k.conrelid), case when k.connoinherit then ' NO INHERIT' end,
      nullif(target.kind, 'TABLE'), obj_description(k.oid, 'pg_constraint')),
    (select 'a child table has its own version of it' from pg_constraint child
      where child.conname = k.conname and child.coninhcount > 0 and (
        child.conislocal or child.coninhcount > 1 or child.convalidated <> k.convalidated
        or obj_description(child.oid, 'pg_constraint') is not null)
      limit 1)
  from pg_constraint k
  left join pg_type t on t.oid = k.contypid
  cross join lateral (select
    case when k.conrelid = 0 then 'DOMAIN' else 'TABLE' end,
    case when k.conrelid = 0 then k.contypid::regtype::text else k.conrelid::regclass::text end
  ) target (kind, name)
  where k.oid >= ${FIRST_USER_OID} and k.contype = 'c' and k.coninhcount = 0
    and k.conbin::text ~ (select tree from wanted)`;

const POLICIES = `
  select 'pg_class', p.polrelid, format('policy %I on %s', p.polname, p.polrelid::regclass),
    p.polrelid, 0, 0, null,
    concat(format('ALTER POLICY %I ON %s', p.polname, p.polrelid::regclass),
      ' USING (' || pg_get_expr(p.polqual, p.polrelid) || ')',
      ' WITH CHECK (' || pg_get_expr(p.polwithcheck, p.polrelid) || ')'),
    null
  from pg_policy p
  where concat(p.polqual, p.polwithcheck) ~ (select tree from wanted)`;

/** A partition's copy of a trigger is made anew with it, and has its own state and comment. */
const TRIGGERS = `
  select 'pg_class', g.tgrelid, format('trigger %I on %s', g.tgname, g.tgrelid::regclass),
    g.tgrelid, 0, 0, null,
    format('DROP TRIGGER %I ON %s; %s; %s', g.tgname, g.tgrelid::regclass, pg_get_triggerdef(g.oid), (
      select string_agg(format(
        'ALTER TABLE ONLY %1$s %2$s TRIGGER %3$I; COMMENT ON TRIGGER %3$I ON %1$s IS %4$L;',
        copy.tgrelid::regclass,
        case copy.tgenabled
          when 'D' then 'DISABLE' when 'R' then 'ENABLE REPLICA' when 'A' then 'ENABLE ALWAYS'
          else 'ENABLE'
        end,
        copy.tgname, obj_description(copy.oid, 'pg_trigger')), '' order by copy.tgrelid)
      from pg_trigger copy
      where copy.tgname = g.tgname and (copy.oid = g.oid
        or copy.tgrelid in (select relid from pg_partition_tree(g.tgrelid))))),
    null
  from pg_trigger g
  where g.tgparentid = 0 and g.tgqual::text ~ (select tree from wanted)`;

/** This trigger function, which comes with PostgreSQL, reads the time in C. */
const MODDATETIME_TRIGGERS = `
  select 'pg_class', g.tgrelid, format('function of trigger %I on %s', g.tgname, g.tgrelid::regclass),
    g.tgrelid, 0, 0, null, 'now()', 'moddatetime is written in C'
  from pg_trigger g
  where g.tgparentid = 0 and 'now' ~* (select source from wanted)
    and g.tgfoid in (select oid from pg_proc where proname = 'moddatetime' and probin is not null)`;

/** The server prints a body last, between two dollar quotes. A rename holds the function's row. */
const FUNCTIONS = `
  select 'pg_proc', p.oid, format('function %s', p.oid::regprocedure),
    0, p.pronamespace, p.proowner,
    format('ALTER ROUTINE %s RENAME TO nestjs_clock; ALTER ROUTINE %s.nestjs_clock(%s) RENAME TO %I',
      p.oid::regprocedure, p.pronamespace::regnamespace, oidvectortypes(p.proargtypes), p.proname),
    case when body.source is null then printed.text
      else left(printed.text,
        -length(body.source) - 2 * length(substring(right(printed.text, 99) from '[$][a-z]+[$]\\n$')) + 1)
    end,
    null, body.source, l.lanname::text
  from pg_proc p
  join pg_language l on l.oid = p.prolang
  cross join lateral (select
    case when l.lanname not in ('c', 'internal') and p.prosqlbody is null then p.prosrc end
  ) body (source)
  cross join lateral (select pg_get_functiondef(p.oid)) printed (text)
  where p.oid >= ${FIRST_USER_OID} and p.prokind <> 'a'
    and p.pronamespace is distinct from to_regnamespace('nestjs_clock')
    and (p.prosrc ~* (select source from wanted)
      or concat(p.proargdefaults, p.prosqlbody) ~ (select tree from wanted))`;

const WITHOUT_SOURCE = [
  COLUMN_DEFAULTS,
  DOMAIN_DEFAULTS,
  VIEWS_AND_RULES,
  CHECKS,
  POLICIES,
  TRIGGERS,
  MODDATETIME_TRIGGERS,
];

/**
 * `wanted` selects two patterns, for parse trees and for bodies. They spare most objects from being
 * printed, which would wait for their locks.
 */
function definitions(wanted: string): string {
  return `
    with wanted (tree, source) as materialized (${wanted})
    select found.name, found.script, found.source, found.language,
      (select array_agg(proname::text) from pg_proc
        where proname in (${FUNCTION_NAMES}) and pronargs - pronargdefaults <= (proname = 'age')::int
          and pronamespace::regnamespace::text not in ('pg_catalog', 'nestjs_clock')) as ambiguous,
      coalesce(found.lock, case
        when c.relkind in ('r', 'p') then format('LOCK TABLE %s', c.oid::regclass)
        else format('ALTER TABLE %s SET SCHEMA %s', c.oid::regclass, c.relnamespace::regnamespace)
      end) as lock,
      case
        when (found.class::regclass, found.id) in (select classid, objid from pg_depend
          where refclassid = 'pg_extension'::regclass and deptype = 'e')
          then 'it belongs to an extension'
        when pg_is_other_temp_schema(home.schema) then 'it is temporary'
        when not has_schema_privilege(home.schema, 'USAGE') then 'this role cannot use its schema'
        else found.obstacle
      end as obstacle,
      pg_has_role(home.owner, 'USAGE') as is_owned
    from (
      select *, null::text, null::text from (${WITHOUT_SOURCE.join('\n  union all')}) others
      union all ${FUNCTIONS}
    ) found (class, id, name, relation, schema, owner, lock, script, obstacle, source, language)
    left join pg_class c on c.oid = found.relation
    cross join lateral (
      select coalesce(c.relnamespace, found.schema), coalesce(c.relowner, found.owner)
    ) home (schema, owner)
    where found.script is not null`;
}

function callsOf(condition: string): string {
  return `(select ':funcid (' || string_agg(oid::text, '|') || ') ' from pg_proc where ${condition})`;
}

/** Everything that may read the real time. A cast from text may be one of `'now'`. */
export const MAYBE_ON_REAL_TIME = definitions(`select
  'SQLVALUEFUNCTION|COERCEVIAIO|' ||
    ${callsOf(`proname in (${FUNCTION_NAMES}) and oid < ${FIRST_USER_OID}`)},
  '\\m(${TIME_FUNCTIONS.join('|')}|current_(time|date)|localtime|today|tomorrow|yesterday)'`);

/** Everything that reads the clock, whoever made it so. */
export const ON_THE_CLOCK = definitions(`select
  ${callsOf(`pronamespace = to_regnamespace('nestjs_clock')`)}, '/[*]nestjs_clock:'`);
