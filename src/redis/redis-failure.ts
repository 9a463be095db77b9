import { ClockConfigError } from '../values/errors.js';
import type { RedisAddress } from './redis-address.js';

const LOGIN_FIX = 'Check the user name and the password in the URL.';
const FIXES: readonly (readonly [RegExp, string])[] = [
  [/NOAUTH/, LOGIN_FIX],
  [
    /NOPERM|can't (run|access)/,
    'Give its user that right with ACL SETUSER, or limit the keys with { url, match }.',
  ],
  [/unknown command/, 'Use a server that allows that command.'],
  [/DB index|SELECT is not allowed/, "Check the database's number at the end of the URL."],
  [/READONLY/, 'Give the URL of the primary, not of a replica.'],
];
const LAST_FIX = 'Check that it is running, and that the URL in the option redis is right.';

/** Says why the database cannot follow, and what to do. */
export function cannotFollow(address: RedisAddress, reason: string, fix: string): ClockConfigError {
  const { host, port, db } = address;
  return new ClockConfigError(
    `Redis at ${host}:${port} (database ${db}) cannot follow the clock: ${reason}. ${fix}`,
  );
}

/** Explains an error of ioredis or a socket. It is not kept as a cause: it may list the password. */
export function explainFailure(address: RedisAddress, error: unknown): ClockConfigError {
  if (error instanceof ClockConfigError) return error;
  const { message = '', code = 'the connection failed' } = error as Partial<NodeJS.ErrnoException>;
  if (/WRONGPASS|invalid password/.test(message)) {
    return cannotFollow(address, 'it refused the credentials', LOGIN_FIX);
  }
  // Redis repeats the arguments of a command that it does not know.
  const text = (message || code).replace(/, with args beginning with.*| script: .*|\.$/s, '');
  const fix = FIXES.find(([sign]) => sign.test(text))?.[1] ?? LAST_FIX;
  const reason = address.password === '' ? text : text.replaceAll(address.password, '***');
  return cannotFollow(address, reason, fix);
}
