// Pieces of varied schemas. Each has DDL, and statements whose rows show what it does.
export interface Piece {
  ddl: string;
  statements: string[];
}

/** `n` makes a qualified name, and `read` is SQL that gives the time. */
export interface Names {
  n: (name: string) => string;
  column: string;
  read: string;
}

export const SCHEMAS = ['public', '"Odd ""Schema"""', '"now()"', 'billing'];
export const COLUMNS = [
  'at',
  '"Created At"',
  '"current_date"',
  '"now()"',
  `"it's"`,
  'now',
  '"é;$$"',
];
export const SUFFIXES = ['', ' X', '"q', "'s", '.now()', ' -- /*', '\\', '%s'];

export const READS = [
  'now()',
  'NOW ( )',
  '"now"()',
  'pg_catalog.now()',
  'PG_CATALOG /* x */ . Now()',
  'CURRENT_TIMESTAMP',
  'current_timestamp(3)',
  'Current_Timestamp ( /* whole */ 0 )',
  'LOCALTIMESTAMP',
  'localtimestamp(2)',
  'transaction_timestamp()',
  'statement_timestamp()',
  'clock_timestamp()',
  'timeofday()::timestamptz',
  '(CURRENT_DATE + CURRENT_TIME)',
  '(current_date + LOCALTIME(1))',
  "('now'::text)::timestamptz",
  "'now'::text::timestamp(3)",
  "(timezone('utc', now()) at time zone 'utc')",
  "(now() + interval '1 day' - interval '1 day')",
  "(case when 'now()' <> 'CURRENT_DATE' then now() end)",
];

export const PIECES: Record<string, (names: Names) => Piece> = {
  table: ({ n, column, read }) => ({
    ddl: `create table ${n('t')} (id serial primary key, ${column} timestamptz default ${read},
      note text default 'now() nestjs_clock.now() \\ CURRENT_DATE', twice int generated always as (id * 2) stored);
      comment on column ${n('t')}.${column} is 'now()'`,
    statements: [`insert into ${n('t')} default values returning *`],
  }),
  partitions: ({ n, column, read }) => ({
    ddl: `create table ${n('p')} (k int, ${column} timestamp(3) default ${read},
        check (${column} < ${read} + interval '500 years')) partition by list (k);
      create table ${n('p1')} partition of ${n('p')} for values in (1);
      create table ${n('p2')} partition of ${n('p')} (${column} default '2001-01-01') for values in (2)`,
    statements: [
      `insert into ${n('p')} (k) values (2) returning *`,
      `insert into ${n('p1')} (k) values (1) returning *`,
      `insert into ${n('p2')} (k) values (2) returning *`,
    ],
  }),
  inheritance: ({ n, column, read }) => ({
    ddl: `create table ${n('a')} (${column} timestamptz default ${read});
      create table ${n('b')} (extra int default 7) inherits (${n('a')})`,
    statements: [`insert into ${n('b')} default values returning *`],
  }),
  domains: ({ n, column, read }) => ({
    ddl: `create domain ${n('d')} as timestamptz default ${read}
        constraint recent check (value > ${read} - interval '500 years');
      comment on constraint recent on domain ${n('d')} is 'it''s kept';
      create domain ${n('dd')} as ${n('d')};
      create table ${n('t')} (${column} ${n('d')}, other ${n('dd')})`,
    statements: [`insert into ${n('t')} default values returning *`],
  }),
  views: ({ n, column, read }) => ({
    ddl: `create table ${n('t')} (k int, status varchar(9));
      insert into ${n('t')} values (1, 'a'), (2, 'b'), (9, 'c');
      create view ${n('v')} with (security_barrier) as select k, ${read} as ${column} from ${n('t')}
        where k between 1 and 5 and status in ('a', 'b') with local check option;
      create view ${n('w')} (one, two) as select v.*, current_timestamp(3), now(), localtimestamp
        from ${n('v')} v, current_date, now() n where n is not null;
      alter view ${n('w')} rename column one to "One";
      alter view ${n('v')} alter column ${column} set default ${read};
      comment on view ${n('w')} is 'kept'; grant select on ${n('w')} to reader`,
    statements: [`select * from ${n('v')} order by 1`, `select * from ${n('w')} order by 1`],
  }),
  materializedView: ({ n, column, read }) => ({
    ddl: `create view ${n('v')} as select ${read} as ${column};
      create materialized view ${n('m')} as select * from ${n('v')};
      create unique index on ${n('m')} (${column})`,
    statements: [`refresh materialized view ${n('m')}`, `select * from ${n('m')}`],
  }),
  trigger: ({ n, column, read }) => ({
    ddl: `create table ${n('t')} (k int, ${column} timestamptz, note text);
      create function ${n('f')}() returns trigger language plpgsql set search_path = pg_catalog as $body$
        -- it's now(), in a comment
        DECLARE now timestamptz := ${read}; /* now() /* nested */ isn't code */
        BEGIN
          NEW.${column} := now;
          NEW.note := E'\\' now()' || $x$ now() ' $x$ || 'CURRENT_DATE''s' || $function$now()$function$;
          RETURN NEW;
        END $body$;
      create trigger stamp before insert on ${n('t')} for each row
        when (${read} > '1990-01-01') execute function ${n('f')}();
      create trigger off before insert on ${n('t')} for each row
        when (${read} is null) execute function ${n('f')}();
      alter table ${n('t')} disable trigger off; comment on trigger stamp on ${n('t')} is 'kept'`,
    statements: [`insert into ${n('t')} values (1) returning *`],
  }),
  functions: ({ n, read }) => ({
    ddl: `create function ${n('f')}(given timestamptz default ${read}) returns table (a timestamptz, b timestamptz)
        language sql stable security definer cost 7 set search_path = '' as $$select given, ${read}::timestamptz -- now()
      $$;
      revoke all on function ${n('f')} from public; comment on function ${n('f')} is 'kept';
      create function ${n('g')}() returns timestamptz begin atomic select ${read}; end;
      create function ${n('h')}() returns timestamptz return ${read};
      create procedure ${n('p')}(inout t timestamptz) language plpgsql as $$begin t:=${read}; end$$`,
    statements: [`select *, ${n('g')}() g, ${n('h')}() h from ${n('f')}()`, `call ${n('p')}(null)`],
  }),
  policyAndRule: ({ n, column, read }) => ({
    ddl: `create table ${n('t')} (k int); create table ${n('log')} (${column} timestamptz);
      create rule logged as on insert to ${n('t')} do also insert into ${n('log')} values (${read});
      alter table ${n('log')} enable row level security, force row level security;
      create policy fresh on ${n('log')} using (${column} > ${read} - interval '1 hour')
        with check (${column} < ${read} + interval '1 hour')`,
    statements: [`insert into ${n('t')} values (1)`, `select distinct * from ${n('log')}`],
  }),
};
