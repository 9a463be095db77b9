import { ClockConfigError } from '../values/errors.js';

/**
 * The URL of each database that follows the clock, such as `postgres://app@localhost/shop`. Its role
 * must own the definitions, and have `CREATE` on the database and on their schemas.
 *
 * These reads follow: `now()`, `transaction_timestamp()`, `statement_timestamp()`,
 * `clock_timestamp()`, `timeofday()`, `age(x)`, `CURRENT_TIMESTAMP`, `LOCALTIMESTAMP`,
 * `CURRENT_TIME`, `LOCALTIME`, `CURRENT_DATE`, and casts such as `'now'::text::date`. They also
 * follow in a domain's default and in a procedure, and for every role.
 *
 * These stay on real time, with a warning:
 * - a materialized view's own query, though a view or function that it calls does follow;
 * - SQL that a function runs from a string, a function in another language, and `moddatetime`;
 * - an extension's objects, temporary tables, and schemas that the role cannot use;
 * - a definition that could not be restored exactly, such as a check that its rows already fail.
 *
 * A rewrite locks its tables briefly, and gives way to the app. If it cannot get a lock within four
 * seconds, it fails with the object's name and changes nothing. After the restore,
 * `pg_dump --schema-only` gives what it would have given without the clock.
 */
export type PostgresOption = string | readonly string[];

const LOOPBACK = ['', 'localhost', '127.0.0.1', '[::1]'];

/** The option's URLs, one for each database. */
export function readPostgresOption(option: unknown): string[] {
  const listed: readonly unknown[] = Array.isArray(option) ? option : [option];
  const urlsByAddress = new Map<string, string>();
  for (const url of listed) {
    if (typeof url !== 'string') throw badUrl(`it got a value of type ${typeof url}`);
    const address = addressOf(url);
    if (!urlsByAddress.has(address)) urlsByAddress.set(address, url);
  }
  return [...urlsByAddress.values()];
}

/** Names the URL's database as `host:port/name`, which holds no password. */
export function addressOf(text: string): string {
  const url = parse(text);
  const host = url.searchParams.get('host') ?? url.hostname.toLowerCase();
  const port = url.searchParams.get('port') ?? (url.port || '5432');
  const database = url.pathname.slice(1) || url.username;
  return `${LOOPBACK.includes(host) ? 'localhost' : host}:${port}/${database}`;
}

function parse(text: string): URL {
  if (!/^postgres(ql)?:\/\//i.test(text)) throw badUrl('this one does not start with postgres://');
  // A socket's URL may have a user and no host, which `URL` refuses.
  const withHost = text.replace('@/', '@localhost/');
  const url = URL.canParse(withHost) ? new URL(withHost) : undefined;
  // An "@" after the host means that a character of the password ended the host early.
  if (!url || [url.pathname, url.hash, ...url.searchParams.keys()].join().includes('@')) {
    throw badUrl('this one cannot be read. Write its password with encodeURIComponent');
  }
  return url;
}

function badUrl(reason: string): ClockConfigError {
  return new ClockConfigError(
    'The option `postgres` takes a URL such as postgres://user@localhost:5432/database, a list ' +
      `of URLs, or false, and ${reason}.`,
  );
}
