import { ClockConfigError } from '../values/errors.js';

/** One database of one server, and how to log in to it. */
export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly isTls: boolean;
  /** The IP version, or 0 for either. */
  readonly family: number;
  readonly username: string;
  readonly password: string;
}

const DEFAULT_PORT = 6379;
const LOOPBACK = ['localhost', '127.0.0.1', '::1'];

/** Reads a URL as ioredis does. An error never quotes it, since it may hold a password. */
export function readRedisUrl(text: string): RedisAddress {
  if (!URL.canParse(text)) throw badUrl('cannot be read');
  const url = new URL(text);
  if (!['redis:', 'rediss:'].includes(url.protocol) || url.hostname === '') {
    throw badUrl('does not start with redis:// or rediss:// and a host');
  }
  // A password with a bare /, ? or # spills into these parts, and its start is read as the port.
  if (url.hash !== '' || url.search.includes('@')) throw badUrl('cannot be read');
  const query = url.searchParams;
  const db = url.pathname.slice(1) || (query.get('db') ?? '0');
  if (!/^\d{1,9}$/.test(db)) throw badUrl('does not end in the number of a database');
  return {
    host: url.hostname.replace(/^\[|\]$/g, '').toLowerCase(),
    port: url.port === '' ? DEFAULT_PORT : Number(url.port),
    db: Number(db),
    isTls: url.protocol === 'rediss:',
    family: Number(query.get('family')) || 0,
    username: decode(url.username) || (query.get('username') ?? ''),
    password: decode(url.password) || (query.get('password') ?? ''),
  };
}

export function isSameDatabase(a: RedisAddress, b: RedisAddress): boolean {
  const isSameHost = a.host === b.host || (LOOPBACK.includes(a.host) && LOOPBACK.includes(b.host));
  return isSameHost && a.port === b.port && a.db === b.db;
}

/** The arguments of AUTH, or none if the URL has no login. */
export function credentialsOf({ username, password }: RedisAddress): string[] {
  if (username !== '') return [username, password];
  return password === '' ? [] : [password];
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw badUrl('has a stray % in its user name or password');
  }
}

function badUrl(fault: string): ClockConfigError {
  return new ClockConfigError(
    `The URL in the option redis ${fault}. Write it as redis://user:password@localhost:6379/0, ` +
      'and pass the password through encodeURIComponent.',
  );
}
