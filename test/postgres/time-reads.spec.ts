import { findTimeReads } from '../../src/postgres/time-reads.js';

function replacedIn(sql: string) {
  return findTimeReads(sql).edits.map(({ start, end }) => sql.slice(start, end));
}

it.each([
  ['select NOW ( ), 2*now()', ['NOW', 'now']],
  ['select pg_catalog /* x */ . now()', ['pg_catalog']],
  ['select current_timestamp(3)', ['current_timestamp', ')']],
  ['select age(f(a, b)), age(a, b), age(array[a, b])', ['age', 'age']],
  ['select into "Stamp" now()', ['now']],
  ['select distinct on (a) now()', ['now']],
  ['select now() at time zone \'utc\' as "now"', ['now']],
  ["select 'now'::text::date, ('today'::text)::date", ["'now'", "'today'"]],
  ["select cast('now' as date)", ["'now'"]],
  [String.raw`select '\', now(), E'\' now()'`, ['now']],
  ['select a$b$, now(), $1, $b$ now() $b$', ['now']],
  ['if a then return current_date; end if', ['current_date']],
])('finds the reads in %s', (sql, expected) => {
  expect(replacedIn(sql)).toEqual(expected);
});

it.each([
  "select 'now()', 'it''s now()', $$now()$$, $A$ $a$ now() $A$",
  "select E'a'\n'\\' now()'",
  '-- now()\n/* /* now() */ now() */',
  'select now, t.current_date, "current_date", "NOW"(), 1 as current_date, f(x) current_date',
  'select mine.now(), nestjs_clock.now(), snow(), énow(), now(1)',
  `select 1 current_date, 'a' current_time, "b" localtime`,
  'insert into age (years) values (1)',
  'with age(years) as (select 1) select * from f() age(x)',
  "select 'now'::text, f('now'::text)::date, 'today' as date",
  "select nestjs_clock._moment('now')::date",
])('leaves alone %s', (sql) => {
  expect(replacedIn(sql)).toEqual([]);
});

it.each([
  ["execute 'select now()'", 'it runs SQL from a string'],
  ["select timestamp 'today'", "the string 'today' may be read as a time"],
  ["stamp := 'now'", "the string 'now' may be read as a time"],
  ['select age(person)', 'age() may mean your own function of that name'],
])('has a doubt about %s', (sql, doubt) => {
  expect(findTimeReads(sql, ['age'])).toMatchObject({ edits: [], doubts: [doubt] });
});
